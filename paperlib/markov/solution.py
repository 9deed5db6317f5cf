"""The metrics of one matrix, start and goal, each worked out when it is first asked for.

Let Q be the matrix without the goal, and visits(b) = b (I - Q)^-1 the expected visits to each
state before the goal is reached from the distribution b. Every mean here comes from that:

    hitting time     E[T]   = sum of visits(start)
    its spread       E[T^2] = 2 * sum of visits(visits(start)) - E[T]
    stationary law   π      ∝ g in the goal, and visits(g P) elsewhere

Here g is the stationary law of the chain watched only in the goal: 1, if that is a single state.
"""

import math
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from .absorption import Absorption, Mask, closed_classes, long_run, reachable
from .arrivals import Arrivals
from .elimination import Floats, Integers
from .first_passage import FirstPassage
from .krylov import Krylov

MAX_DENSE_STATES = 3000
_MAX_SQUARED_STATES = 600  # past this, Arnoldi is tried first
_MAX_WATCHED_GOALS = 256  # each costs a solve; past this, a second elimination is cheaper
# Asked of Arnoldi's estimated error: where squaring can take over, and where it cannot.
_LIKE_SQUARING = 1e-9
_GOOD_ENOUGH = 3e-7


class Solution:
    def __init__(
        self, matrix: sparse.csr_array, start: int, in_goal: Mask, levels: Integers | None
    ) -> None:
        self.matrix = matrix
        self.start = start
        self.in_goal = in_goal
        self.levels = levels

    @cached_property
    def hitting_time(self) -> float:
        if self._running is None:
            return math.inf
        return float(self._visits_from_start.sum())

    @cached_property
    def hitting_time_std(self) -> float:
        mean = self.hitting_time
        if mean in (0, math.inf):
            return mean
        later = self._until_goal.visits(self._visits_from_start / mean).sum()
        return math.sqrt(mean) * math.sqrt(max(2 * later - 1 - mean, 0))

    @cached_property
    @np.errstate(all="ignore")
    def stationary(self) -> Floats:
        goals = self.in_goal
        if not self.always_returns or goals.sum() > _MAX_WATCHED_GOALS:
            return long_run(self.matrix, self.start)
        weights = goals.astype(float)
        if goals.sum() > 1:
            rows = self.matrix[goals].toarray()
            watched = (rows + self._until_goal.visits(rows) @ self.matrix)[:, goals]
            weights[goals] = long_run(sparse.csr_array(watched), 0)
        weights += self._until_goal.visits(weights @ self.matrix)
        return weights / weights.sum()

    @cached_property
    def always_returns(self) -> bool:
        """Whether there is one closed class, and the goal has a state in it."""
        return self._classes.max() == 0 and 0 in self._classes[self.in_goal]

    @np.errstate(all="ignore")
    def distribution(self, question: str, argument: Any) -> Any:
        """The hitting time's "survival" or "quantile", from the solver that suits the size."""
        if self.in_goal[self.start]:
            return 0
        if self._running is None:
            return getattr(self._arrivals, question)(argument)
        size = self._until_goal.inside.sum()
        if size > MAX_DENSE_STATES:
            with suppress(ArithmeticError):
                return getattr(self._krylov, question)(argument, _GOOD_ENOUGH)
            return getattr(self._krylov.stepping, question)(argument)
        if size > _MAX_SQUARED_STATES:
            with suppress(ArithmeticError):
                return getattr(self._krylov, question)(argument, _LIKE_SQUARING)
        return getattr(self._squaring, question)(argument)

    @cached_property
    def _arrivals(self) -> Arrivals:
        return Arrivals(self.matrix, self.start, self.in_goal, self._is_lost, Solution)

    @cached_property
    def _krylov(self) -> Krylov:
        return Krylov(self._until_goal, self.start, self.hitting_time)

    @cached_property
    def _squaring(self) -> FirstPassage:
        return FirstPassage(self._until_goal, self.start, self.hitting_time)

    @cached_property
    def _classes(self) -> Integers:
        return closed_classes(self.matrix)

    @cached_property
    def _running(self) -> Mask | None:
        """The states on the way to the goal, or None if a run may never get there."""
        if self.always_returns:
            return ~self.in_goal
        if self.in_goal[self.start]:
            return np.zeros_like(self.in_goal)
        running = reachable(self.matrix, self.start, barred=self.in_goal)
        return None if (running & self._is_lost).any() else running

    @cached_property
    def _is_lost(self) -> Mask:
        """The closed classes that hold no state of the goal."""
        return ~np.isin(self._classes, [-1, *self._classes[self.in_goal]])

    @cached_property
    def _until_goal(self) -> Absorption:
        assert self._running is not None  # its callers deal with a goal that can be missed
        return Absorption(self.matrix, self._running, self.levels)

    @cached_property
    def _visits_from_start(self) -> Floats:
        return self._until_goal.visits(np.eye(1, len(self.in_goal), self.start)[0])
