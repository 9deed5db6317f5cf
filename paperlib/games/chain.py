"""The true chain of a rule on any small game, over labelled players.

A state is each player's mood, benchmark action and benchmark utility; a discontent player needs
neither of those. The states are found breadth first, by trying every joint action in each.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..markov import Chain, Floats, Integers
from ..simulation.compiling import inlined, kernel
from ..simulation.iteration import D, H, W
from .controllers import CONTENT, Controller, GameModel, react

MAX_PROFILES, MAX_STATES, MAX_TRANSITIONS = 20_000, 40_000, 60_000_000
_MAX_WORK = 3 * 10**9  # reactions of a player, and outcomes of an iteration
_SLICE = 3_000_000
_SLOTS = 2**18  # of the hash table
_MOOD, _ACTION, _LEVEL = range(3)  # a level is a utility's place among all of the game's


def require_few_profiles(model: GameModel) -> None:
    if np.log(model.game.actions).sum() > math.log(MAX_PROFILES + 0.5):
        raise _too_large(model, MAX_PROFILES, "joint actions")


def _too_large(model: GameModel, limit: int, things: str) -> ValueError:
    return ValueError(
        f"model is too large for an exact chain: {model} needs over {limit:,} {things}. "
        "Use simulation: simulate_welfare, simulate_hitting_time or simulate_stability"
    )


class GameChain(Chain):
    """The label "C0:0.5 W1:1 D" gives each player's mood, benchmark action and its payoff."""

    def __init__(self, model: GameModel) -> None:
        require_few_profiles(model)
        game, goal = model.game, model.game.require_goal()
        values, levels = np.unique(game.table, return_inverse=True)
        levels = levels.reshape(game.table.shape)
        states, matrix = _enumerate(model, values, levels)
        self._moods, self._benchmarks, held = states.transpose(1, 0, 2)
        self._is_goal = (game.table.mean(axis=0) >= goal.welfare) & goal.allowed
        profile = self._benchmarks @ game.strides
        at_rest = ((self._moods == CONTENT) & (held == levels.T[profile])).all(axis=1)
        letters, payoffs = {CONTENT: "C", H: "H", W: "W"}, game.payoff(values)
        labels = [
            " ".join("D" if m == D else f"{letters[m]}{a}:{payoffs[u]:.12g}" for m, a, u in state)
            for state in states.transpose(0, 2, 1).tolist()
        ]
        goals = np.flatnonzero(at_rest & self._is_goal[profile])
        self._resting = np.full(len(self._is_goal), -1)
        self._resting[profile[at_rest]] = np.flatnonzero(at_rest)
        super().__init__(model, "exact", labels, matrix, 0, goals)

    def welfare(self) -> float:
        """The long-run mean payoff of a player in an iteration, experiments included."""
        return float(self.model.game.payoff(self._shares @ self.model.game.table.mean(axis=0)))

    def profiles(self) -> pd.DataFrame:
        """For each joint action: its long-run `share` of play, `welfare`, `nash` and `goal`.

        `row` is the state in which all rest on it, or -1 if that cannot be reached.
        """
        game = self.model.game
        columns: dict[str, Any] = {
            "share": self._shares,
            "welfare": game.payoff(game.table.mean(axis=0)),
        }
        index = pd.MultiIndex.from_arrays(list(game.joint_actions()), names=list(game.names))
        columns |= {"nash": game.equilibria(), "goal": self._is_goal, "row": self._resting}
        return pd.DataFrame(columns, index)

    @cached_property
    def _shares(self) -> Floats:
        game, law = self.model.game, self.stationary()
        states = self._moods, self._benchmarks, law
        return _played_shares(self.model.experiment, game.actions, game.joint_actions(), *states)


def _enumerate(
    model: GameModel, values: Floats, levels: Integers
) -> tuple[Integers, sparse.csr_array]:
    game, joint = model.game, model.game.joint_actions()
    states = np.zeros((MAX_STATES + 1, 3, model.players), np.int64)
    states[0, _MOOD], states[0, _LEVEL] = CONTENT, levels[:, 0]
    setting = model.controller, model.experiment, game.actions, joint.T.copy(), levels.T.copy()
    rows: list[list[Floats]] = []
    table, known, work, size = np.zeros((_SLOTS, 2), np.int64), 1, 0, 0
    while len(rows) < known:
        last = work + _SLICE
        while len(rows) < known <= MAX_STATES and work < last:
            *row, known, spent = _row(*setting, values, states, table, len(rows), known)
            rows.append(row)
            work, size = work + spent, size + len(row[0])
        # The states still to be explored are taken to be like those so far.
        for need, limit, things in (
            (known, MAX_STATES, "states"),
            (size * known / len(rows), MAX_TRANSITIONS, "transitions"),
            (work * known / len(rows), _MAX_WORK, "steps to list its moves"),
        ):
            if need > limit:
                raise _too_large(model, limit, things)
    targets, chances = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, targets)], dtype=np.int32)
    matrix = sparse.csr_array((np.concatenate(chances), np.concatenate(targets), starts))
    matrix.resize(known, known)
    return states[:known], matrix


@inlined
def _chance_of_playing(p: float, actions: int, mood: int, benchmark: int, action: int) -> float:
    if mood == D:
        return 1 / actions
    if mood != CONTENT or actions == 1:
        return 1.0 * (action == benchmark)
    return 1 - p if action == benchmark else p / (actions - 1)


@inlined
def _fingerprint(k: int, mood: int, action: int, level: int) -> int:
    """64 scrambled bits. A state's key is the sum over its players; that two of the most states
    we take should share one has a chance of 1e-10."""
    x = np.uint64((((k << 22 | level) << 15 | action) << 3 | mood) + 1)
    for factor in (0x5851F42D4C957F2D, 0x2545F4914F6CDD1D, 0x369DEA0F31A53F85):
        x *= np.uint64(factor)
        x ^= x >> np.uint64(31)
    return np.int64(x)  # type: ignore[return-value]


@kernel
def _row(
    rule: Controller,
    p: float,
    actions: Integers,
    joint: Integers,
    levels: Integers,
    values: Floats,
    states: Integers,
    table: Integers,
    source: int,
    known: int,
) -> tuple[Integers, Floats, int, int]:
    """The moves from `source`, the new count of states, and the work. `table` has (key, row + 1).

    Each player has one outcome, or two if it draws. The bits of a branch say who refused.
    """
    K, (mood, home, held), work = len(actions), states[source], 0
    outcomes, bits = np.zeros((2, 3, K), np.int64), np.zeros(K, np.int64)
    keys, chances, row = np.empty(2**16, np.int64), np.empty(2**16), np.zeros(len(states))
    if source == 0:
        key = sum([_fingerprint(k, mood[k], home[k], held[k]) for k in range(K)])
        table[key % _SLOTS, 0], table[key % _SLOTS, 1] = key, 1
    for profile in range(len(joint)):
        played, branches, keys[0], chances[0] = joint[profile], 1, 0, 1.0
        for k in range(K):
            chances[0] *= _chance_of_playing(p, actions[k], mood[k], home[k], played[k])
        for k in range(K if chances[0] > 0 else 0):
            level = levels[profile, k]
            x, other = react(rule, mood[k], played[k] != home[k], values[level], values[held[k]])
            accepted = CONTENT, played[k], level
            refused = other, home[k] * (other != D), held[k] * (other != D)
            yes, no = math.exp(x * rule.log_p), -math.expm1(x * rule.log_p)
            first, bits[k] = accepted if yes else refused, branches if yes and no else 0
            if bits[k] == len(keys):  # more outcomes than the most states that we take
                return np.empty(0, np.int32), row[:0], len(states), work
            for i in range(3):
                outcomes[0, i, k], outcomes[1, i, k] = first[i], refused[i]
            key, other_key = _fingerprint(k, *first), _fingerprint(k, *refused)
            for i in range(bits[k]):
                keys[branches + i], chances[branches + i] = keys[i] + other_key, chances[i] * no
                chances[i] *= yes
            for i in range(branches):
                keys[i] += key
            branches, work = branches + bits[k], work + 2
        for i in range(branches):
            if chances[i] > 0:
                slot = keys[i] % _SLOTS
                while table[slot, 1] and table[slot, 0] != keys[i]:
                    slot = (slot + 1) % _SLOTS
                if not table[slot, 1]:
                    if known == len(states):
                        return np.empty(0, np.int32), row[:0], known, work
                    for k in range(K):
                        for part in range(3):
                            states[known, part, k] = outcomes[int(i & bits[k] > 0), part, k]
                    table[slot, 0], table[slot, 1], known = keys[i], known + 1, known + 1
                row[table[slot, 1] - 1] += chances[i]
        work += branches
    targets = np.flatnonzero(row[:known])
    return targets.astype(np.int32), row[targets], known, work  # type: ignore[return-value]


@kernel
def _played_shares(
    p: float, actions: Integers, joint: Integers, moods: Integers, homes: Integers, law: Floats
) -> Floats:
    shares = np.zeros(joint.shape[1])
    for s in range(len(law)):
        for profile in range(len(shares)):
            share = law[s]
            for k in range(len(actions)):
                share *= _chance_of_playing(
                    p, actions[k], moods[s, k], homes[s, k], joint[k, profile]
                )
            shares[profile] += share
    return shares
