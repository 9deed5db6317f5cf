"""A Markov chain with a start and a goal, and its metrics.

Let Q be the matrix without the goal, and visits(b) = b (I - Q)^-1 the expected visits to each
state before the goal is reached from the distribution b. Every mean here comes from that:

    hitting time     E[T]   = sum of visits(start)
    its spread       E[T^2] = 2 * sum of visits(visits(start)) - E[T]
    stationary law   π      ∝ 1 at the goal, and visits(the goal's row of P) elsewhere
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from .. import checks
from .aggregation import Aggregation
from .elimination import Elimination, Floats, Integers, without_diagonal
from .first_passage import FirstPassage

MAX_DENSE_STATES = 3000  # for survival, quantiles and the paper's formula
MAX_FRAME_STATES = 1000
_MAX_DIRECT_STATES = 600  # past this, a chain with levels is solved faster by aggregation


class Chain:
    """What `reduced_chain` and `exact_chain` return.

    `states` are the labels of the rows of `matrix`, and `start` and `goal` are row numbers.
    `model` and `kind` only say where it came from.
    """

    def __init__(
        self,
        model: Any,
        kind: str,
        states: Sequence[str],
        matrix: sparse.csr_array,
        start: int,
        goal: int,
        levels: Integers | None = None,
    ) -> None:
        self.model, self.kind, self.states = model, kind, tuple(states)
        self.matrix, self.start, self.goal = matrix, start, goal
        self._levels = levels
        self._others = np.arange(len(states)) != goal

    def __repr__(self) -> str:
        size = f"{len(self.states):,} states, {self.matrix.nnz:,} transitions"
        return f"<{self.kind} chain of {self.model}: {size}>"

    def hitting_time(self) -> float:
        """The mean number of iterations from the start to the goal."""
        return float(self._visits_from_start.sum())

    def stability(self) -> float:
        """α, the long-run share of iterations that end in the goal."""
        return float(self.stationary()[self.goal])

    def instability(self) -> float:
        """1 - α, to full relative precision."""
        away = self._visits_from_goal.sum()
        return float(away / (1 + away))

    def stationary(self) -> Floats:
        """The long-run share of each state, which is 0 for transient ones."""
        weights = np.insert(self._visits_from_goal, self.goal, 1)
        return weights / weights.sum()

    def hitting_time_std(self) -> float:
        """The standard deviation of the hitting time."""
        mean = self.hitting_time()
        later = self._visits(self._visits_from_start / mean).sum()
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
        return self._first_passage.survival(np.floor(values).ravel()).reshape(values.shape)[()]

    def hitting_time_quantile(self, share: float) -> int:
        """The least number of iterations by which `share` of all runs have reached the goal."""
        share = checks.probability("share", share)
        return self._first_passage.quantile(share)

    def fundamental_matrix_metrics(self) -> tuple[float, Floats]:
        """The hitting time and stationary law by the paper's F = (I - P + 1 1ᵗ)^-1.

        A cross-check only: it subtracts nearly equal numbers, and loses digits as p shrinks.
        """
        matrix = self._dense(MAX_DENSE_STATES, "the fundamental matrix")
        fundamental = np.linalg.inv(np.eye(len(matrix)) - matrix + 1)
        stationary, to_goal = fundamental.sum(axis=0), fundamental[:, self.goal]
        return float((to_goal[self.goal] - to_goal[self.start]) / stationary[self.goal]), stationary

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
                "use a smaller chain, or this one's sparse matrix, hitting_time and "
                "hitting_time_std, or sample_hitting_times"
            )
        return self.matrix.toarray()

    @cached_property
    def _first_passage(self) -> FirstPassage:
        matrix = self._dense(MAX_DENSE_STATES, "the hitting time's distribution")
        return FirstPassage(matrix, self.start, self.goal, self.hitting_time())

    @cached_property
    def _solver(self) -> Elimination | Aggregation:
        rows = self.matrix[self._others]
        moves, exits = without_diagonal(rows[:, self._others]), rows[:, [self.goal]].sum(axis=1)
        if self._levels is None or len(self.states) <= _MAX_DIRECT_STATES:
            return Elimination(moves, exits)
        return Aggregation(moves, exits, self._levels[self._others])

    @cached_property
    def _visits_from_start(self) -> Floats:
        return self._visits((np.flatnonzero(self._others) == self.start).astype(float))

    @cached_property
    def _visits_from_goal(self) -> Floats:
        return self._visits(self.matrix[[self.goal]].toarray()[0, self._others])

    def _visits(self, initial: Floats) -> Floats:
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                visits = self._solver.visits(initial)
                if np.isfinite(visits.sum()):
                    return visits
        except FloatingPointError:
            pass
        raise ArithmeticError(f"{self.model} is past the range of double precision")
