"""The true chain of a rule on any small game, over labelled players."""

from typing import Any

import numpy as np
import pandas as pd

from ...checks import require_safe_chances
from ...markov import Chain, Floats, Integers
from ...markov.absorption import Mask
from ...simulation.compiling import kernel
from ...simulation.iteration import D, H, W
from ..controllers import CONTENT, GameModel
from ..goals import require_goal, warn_if_restless
from .enumeration import ACTION, LEVEL, MOOD, chance_of_profile, enumerate_states

_LETTERS = {CONTENT: "C", H: "H", W: "W"}
_UNREACHED = -1


class GameChain(Chain):
    """The label "C0:0.5 W1:1 D" gives each player's mood, benchmark action and its payoff."""

    def __init__(self, model: GameModel) -> None:
        require_safe_chances(model.small_chances())
        self._game = model.game
        self._experiment = model.experiment
        self._parts, matrix = enumerate_states(model)
        self._resting = self._resting_rows()
        goal = require_goal(self._game)
        self._is_goal = goal.allowed & (self._welfares() >= goal.welfare)
        rows = np.sort(self._resting[self._is_goal & (self._resting != _UNREACHED)])
        super().__init__(model, "exact", self._labels(), matrix, 0, rows)

    def stability(self) -> float:
        """α, the long-run share of iterations that end in the goal."""
        alpha = super().stability()
        if not isinstance(self._game.goal, str):
            enough = float(self._shares(self.stationary()) @ self._goal_profiles())
            warn_if_restless(self._game, 1 - alpha, enough - alpha)
        return alpha

    def welfare(self) -> float:
        """The long-run mean payoff of a player in an iteration, experiments included."""
        return self._welfare_under(self.stationary())

    def profiles(self) -> pd.DataFrame:
        """For each joint action: its long-run `share` of play, `welfare`, `nash` and `goal`.

        `row` is the state in which all rest on it, or -1 if that cannot be reached. If the user's
        tables named the actions, `actions` has those names.
        """
        game = self._game
        joint = game.joint_actions()
        columns: dict[str, Any] = {
            "share": self._shares(self.stationary()),
            "welfare": self._welfares(),
            "nash": game.equilibria(),
            "goal": self._goal_profiles(),
            "row": self._resting,
        }
        if game.has_named_actions:
            columns["actions"] = list(map(game.names_of, joint.T))
        return pd.DataFrame(columns, pd.MultiIndex.from_arrays(list(joint), names=list(game.names)))

    def _welfare_under(self, law: Floats) -> float:
        return float(self._shares(law) @ self._welfares())

    def _welfares(self) -> Floats:
        return self._game.payoff_table.mean(axis=0)

    def _shares(self, law: Floats) -> Floats:
        """How often each profile is played, if the states have this law."""
        profiles = self._game.joint_actions().T.copy()
        return _played(self._experiment, self._game.actions.copy(), profiles, self._parts, law)

    def _goal_profiles(self) -> Mask:
        """As the chain's `goal` stands now, for the profiles that it has a state for."""
        return np.where(self._resting == _UNREACHED, self._is_goal, self._in_goal()[self._resting])

    def _resting_rows(self) -> Integers:
        """For each profile, the state in which all are content on it with its true payoffs."""
        game = self._game
        profile = self._parts[:, ACTION] @ game.strides
        true_levels = game.level_of(game.payoff_table).T[profile]
        is_settled = (self._parts[:, MOOD] == CONTENT) & (self._parts[:, LEVEL] == true_levels)
        at_rest = np.flatnonzero(is_settled.all(axis=1))
        rows = np.full(game.payoff_table.shape[1], _UNREACHED)
        rows[profile[at_rest]] = at_rest
        return rows

    def _labels(self) -> list[str]:
        payoffs = [f"{payoff:.12g}" for payoff in self._game.levels]

        def label(mood: int, action: int, level: int) -> str:
            return "D" if mood == D else f"{_LETTERS[mood]}{action}:{payoffs[level]}"

        return [" ".join(map(label, *state)) for state in self._parts.tolist()]


@kernel
def _played(
    p: float, actions: Integers, profiles: Integers, states: Integers, law: Floats
) -> Floats:
    shares = np.zeros(len(profiles))
    for s in range(len(law)):
        for i in range(len(profiles)):
            shares[i] += law[s] * chance_of_profile(p, actions, states[s], profiles[i])
    return shares
