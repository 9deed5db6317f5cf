"""A Markov chain with a start and a goal, and its metrics.

Let Q be the matrix without the goal, and visits(b) = b (I - Q)^-1 the expected visits to each
state before the goal is reached from the distribution b. Every mean here comes from that:

    hitting time     E[T]   = sum of visits(start)
    its spread       E[T^2] = 2 * sum of visits(visits(start)) - E[T]
    stationary law   π      ∝ g in the goal, and visits(g P) elsewhere

Here g is the stationary law of the chain watched only in the goal: 1, if that is a single state.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from .. import checks
from .absorption import Absorption, Mask, closed_classes, long_run, reachable
from .elimination import Floats, Integers
from .first_passage import FirstPassage
from .krylov import Krylov

MAX_DENSE_STATES = 3000
MAX_FRAME_STATES = 1000
_MAX_SQUARED_STATES = 600  # past this, Arnoldi is tried first
_MAX_WATCHED_GOALS = 256  # each costs a solve; past this, a second elimination is cheaper
# Asked of Arnoldi's estimated error: where squaring can take over, and where it cannot.
_LIKE_SQUARING, _GOOD_ENOUGH = 1e-11, 3e-7


class Chain:
    """What `reduced_chain` and `exact_chain` return.

    `states` are the labels of the rows of `matrix`. `start` is a row number, and `goal` one or an
    array of them. `model` and `kind` only say where the chain came from. `levels` may group the
    states for a faster solver. If states were left out, `cut_error` is the estimated effect.
    """

    def __init__(
        self,
        model: Any,
        kind: str,
        states: Sequence[str],
        matrix: sparse.csr_array,
        start: int,
        goal: Any,
        levels: Integers | None = None,
    ) -> None:
        self.model, self.kind, self.states = model, kind, tuple(states)
        self.matrix, self.start, self.goal = matrix, start, goal
        self.cut_error: float | None = None
        self._levels = levels
        self._in_goal: Mask = np.zeros(len(states), bool)
        self._in_goal[goal] = True

    def __repr__(self) -> str:
        size = f"{len(self.states):,} states, {self.matrix.nnz:,} transitions"
        cut = "" if self.cut_error is None else f", cut with an error near {self.cut_error:.0e}"
        return f"<{self.kind} chain of {self.model}: {size}{cut}>"

    def hitting_time(self) -> float:
        """The mean number of iterations from the start to the goal.

        It is 0 if the start is in the goal, and infinite if the goal may never be reached.
        """
        return math.inf if self._running is None else float(self._visits_from_start.sum())

    def stability(self) -> float:
        """α, the long-run share of iterations that end in the goal."""
        return float(self._stationary[self._in_goal].sum())

    def instability(self) -> float:
        """1 - α, to full relative precision."""
        return float(self._stationary[~self._in_goal].sum())

    def stationary(self) -> Floats:
        """The long-run share of each state from the start, which is 0 for transient ones."""
        return self._stationary.copy()

    def hitting_time_std(self) -> float:
        """The standard deviation of the hitting time."""
        mean = self.hitting_time()
        if mean in (0, math.inf):
            return mean
        later = self._until_goal.visits(self._visits_from_start / mean).sum()
        return math.sqrt(mean) * math.sqrt(max(2 * later - 1 - mean, 0))

    def survival(self, times: ArrayLike) -> Floats:
        """P(T > t) for each t, in the shape of `times`."""
        given = np.asarray(times)
        if given.dtype.kind not in "iuf" and not all(type(t) in (int, float) for t in given.flat):
            raise TypeError(f"times must be numbers of iterations, got {times!r}")
        values = given.astype(float)
        bad = ~np.isfinite(values) | (values < 0)
        if bad.any():
            raise ValueError(f"times must be finite and at least 0, got {values[bad][0]}")
        shares = self._distribution("survival", np.floor(values).ravel()) + np.zeros(values.size)
        return np.clip(shares, 0, 1).reshape(values.shape)[()]

    @overload
    def hitting_time_quantile(self, share: float) -> int: ...
    @overload
    def hitting_time_quantile(self, share: Sequence[Any] | Floats) -> Integers: ...
    def hitting_time_quantile(self, share: Any) -> Any:
        """The least number of iterations by which `share` of all runs have reached the goal."""
        given = np.asarray(share, dtype=object)
        shares = [checks.probability("share", each) for each in given.flat]
        times = [self._distribution("quantile", each) for each in shares]
        dtype = np.int64 if max(times, default=0) < 2**63 else float
        return np.array(times, dtype).reshape(given.shape) if given.ndim else times[0]

    @np.errstate(all="ignore")
    def fundamental_matrix_metrics(self) -> tuple[float, Floats]:
        """The hitting time and stationary law by the paper's F = (I - P + 1 1ᵗ)^-1.

        A cross-check only: it subtracts nearly equal numbers, and loses digits as p shrinks.
        """
        if np.size(self.goal) != 1 or not self._always_returns:
            raise ValueError(
                "the paper's formula needs a goal of one state that is reached from all others; "
                "use hitting_time and stationary"
            )
        goal = int(self._in_goal.argmax())
        matrix = self._dense(MAX_DENSE_STATES, "the fundamental matrix")
        fundamental = np.linalg.inv(np.eye(len(matrix)) - matrix + 1)
        stationary, to_goal = fundamental.sum(axis=0), fundamental[:, goal]
        return float((to_goal[goal] - to_goal[self.start]) / stationary[goal]), stationary

    def to_frame(self) -> pd.DataFrame:
        """The transition matrix, labelled by state."""
        return pd.DataFrame(
            self._dense(MAX_FRAME_STATES, "to_frame"),
            index=pd.Index(self.states, name="from"),
            columns=pd.Index(self.states, name="to"),
        )

    def _dense(self, limit: int, purpose: str) -> Floats:
        if len(self.states) > limit:
            raise ValueError(
                f"{purpose} takes a chain of at most {limit:,} states, got {len(self.states):,}; "
                "use a smaller chain, or this one's sparse matrix and its other methods"
            )
        return self.matrix.toarray()

    @np.errstate(all="ignore")
    def _distribution(self, question: str, argument: Any) -> Any:
        if self._in_goal[self.start]:
            return 0
        size = self._until_goal.inside.sum()
        if size > MAX_DENSE_STATES:
            return getattr(self._krylov, question)(argument, _GOOD_ENOUGH)
        if size > _MAX_SQUARED_STATES:
            with suppress(ArithmeticError):
                return getattr(self._krylov, question)(argument, _LIKE_SQUARING)
        return getattr(self._squaring, question)(argument)

    @cached_property
    def _krylov(self) -> Krylov:
        patient = bool(self._until_goal.inside.sum() > MAX_DENSE_STATES)
        return Krylov(self._until_goal, self.start, self.hitting_time(), patient)

    @cached_property
    def _squaring(self) -> FirstPassage:
        return FirstPassage(self._until_goal, self.start, self.hitting_time())

    @cached_property
    def _classes(self) -> Integers:
        return closed_classes(self.matrix)

    @cached_property
    def _always_returns(self) -> bool:
        """Whether there is one closed class, and the goal has a state in it."""
        return self._classes.max() == 0 and 0 in self._classes[self._in_goal]

    @cached_property
    def _running(self) -> Mask | None:
        """The states on the way to the goal, or None if a run may never get there."""
        if self._always_returns:
            return ~self._in_goal
        if self._in_goal[self.start]:
            return np.zeros_like(self._in_goal)
        running = reachable(self.matrix, self.start, barred=self._in_goal)
        lost = ~np.isin(self._classes, [-1, *self._classes[self._in_goal]])
        return None if (running & lost).any() else running

    @cached_property
    def _until_goal(self) -> Absorption:
        if self._running is None:
            raise ValueError(
                f"the goal of {self.model} may never be reached from the start: the players can "
                "get caught in a closed class of states outside it"
            )
        return Absorption(self.matrix, self._running, self._levels)

    @cached_property
    def _visits_from_start(self) -> Floats:
        return self._until_goal.visits(np.eye(1, len(self.states), self.start)[0])

    @cached_property
    @np.errstate(all="ignore")
    def _stationary(self) -> Floats:
        goals, weights = self._in_goal, self._in_goal.astype(float)
        if not self._always_returns or goals.sum() > _MAX_WATCHED_GOALS:
            return long_run(self.matrix, self.start)
        if goals.sum() > 1:
            rows = self.matrix[goals].toarray()
            watched = (rows + self._until_goal.visits(rows) @ self.matrix)[:, goals]
            weights[goals] = long_run(sparse.csr_array(watched), 0)
        weights += self._until_goal.visits(weights @ self.matrix)
        return weights / weights.sum()
