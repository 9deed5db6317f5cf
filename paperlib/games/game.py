"""A finite game, and its goal.

*Payoffs* are in the user's units, and *utilities* are those mapped into [0, 1]. A *profile* is a
joint action, numbered with the last player's action as the last digit. Its *welfare* is the mean
over the players.
"""

import zlib
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ..markov import Floats, Integers
from ..markov.absorption import Mask
from .controllers import GameModel, model_on
from .optimum import best_welfare


class Goal(NamedTuple):
    welfare: float  # the least that counts, as a utility
    allowed: Mask  # by profile; a single entry on a graph
    doubt: str = ""  # why no profile may have that welfare
    impossible: str = ""  # why none has


@dataclass(frozen=True, eq=False, repr=False)
class Game:
    """What `matrix_game` and `graph_game` return."""

    names: tuple[Hashable, ...]
    actions: Integers  # how many each player has
    payoffs: Floats  # [player, profile]; on a graph [player, resource], or one row for all
    graph: sparse.csr_array | None
    goal: str | float

    def __repr__(self) -> str:
        links = () if self.graph is None else (self.graph.indptr, self.graph.indices)
        content = np.concatenate([self.actions, self.payoffs.ravel(), *links]).tobytes()
        kind = "matrix" if self.graph is None else "graph"
        size = f"{len(self.names):,} players, {self.actions.max():,} actions"
        return f"<{kind} game {zlib.crc32(content):08x}: {size}, goal={self.goal!r}>"

    def played_by(self, rule: type, experiment: float, **parameters: Any) -> GameModel:
        return model_on(self, rule, experiment, parameters)

    @cached_property
    def _ends(self) -> tuple[float, float]:
        """The payoffs that become the utilities 0 and 1."""
        collides = self.graph is not None and self.graph.nnz
        possible = np.append(self.payoffs, [0] if collides else [])
        least, most = float(possible.min()), float(possible.max())
        if least >= 0 and most <= 1:
            return 0, 1
        return least if least < most else most - abs(most), most

    def utility(self, payoff: Any) -> Any:
        return (payoff - self._ends[0]) / (self._ends[1] - self._ends[0])

    def payoff(self, utility: Any) -> Any:
        return self._ends[0] + utility * (self._ends[1] - self._ends[0])

    @property
    def rounding(self) -> float:
        """Utilities and welfares this close are ties."""
        least, most = self._ends
        return max(2e-12, 2e-15 * max(-least, most) / (most - least))

    @property
    def strides(self) -> Integers:
        """What each player's action counts for in the number of a profile."""
        return np.append(np.cumprod(self.actions[:0:-1])[::-1], 1)

    def joint_actions(self) -> Integers:
        """[player, profile]."""
        return np.arange(self.actions.prod()) // self.strides[:, None] % self.actions[:, None]

    @cached_property
    def table(self) -> Floats:
        """Utilities by [player, profile]. On a graph, only for a small one."""
        if self.graph is None:
            return self.utility(self.payoffs)
        joint = self.joint_actions()
        payoffs = self.payoffs[np.arange(len(joint))[:, None] % len(self.payoffs), joint]
        for k, j in zip(*self.graph.nonzero(), strict=True):
            payoffs[k, joint[k] == joint[j]] = 0
        return self.utility(payoffs)

    def equilibria(self) -> Mask:
        """Which profiles are pure Nash equilibria."""
        nash = np.ones(self.table.shape[1], bool)
        for row, count, stride in zip(self.table, self.actions, self.strides, strict=True):
            own = row.reshape(-1, count, stride)
            nash &= (own >= own.max(axis=1, keepdims=True) - self.rounding).ravel()
        return nash

    @cached_property
    def target(self) -> Goal:
        """The goal, worked out. On a graph the optimum is an equilibrium, so both are the same."""
        allowed, doubt, impossible = np.ones(1, bool), "", ""
        if self.graph is not None:
            most, doubt, impossible = best_welfare(self.graph, self.payoffs, self.names)
            best = self.utility(most)
        else:
            allowed = self.equilibria() if self.goal == "equilibrium" else self.table[0] >= 0
            best = self.table.mean(axis=0)[allowed].max(initial=0)
            if not allowed.any():
                impossible = "the game has no pure Nash equilibrium"
        if isinstance(self.goal, str):
            return Goal(best - self.rounding, allowed, doubt, impossible)
        least = self.utility(self.goal) - self.rounding
        if least > best:
            impossible = f"no profile has a welfare above {self.payoff(best):g}"
        elif least < best - 2 * self.rounding:
            impossible = ""
        return Goal(least, allowed, doubt and "no profile may have that welfare", impossible)

    def require_goal(self) -> Goal:
        if self.target.impossible:
            raise ValueError(
                f"goal={self.goal!r} cannot be reached: {self.target.impossible}. "
                "Pass a welfare that can as goal=, or use simulate_welfare, which needs none"
            )
        return self.target
