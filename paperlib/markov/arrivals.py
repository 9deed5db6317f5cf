"""The distribution of the hitting time where the goal may be missed.

The runs that do arrive are, played backwards, a chain that is sure to arrive: with v the expected
visits, it steps from j to i with probability v[i] P[i, j] / v[j]. That takes no subtraction, and
keeps the length of every run. It starts in the goal, and ends one step after the old start.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .absorption import Absorption, Mask, reachable
from .elimination import Floats

_ROUNDING = 1e-12  # of the share that arrives


class Arrivals:
    """`solve` makes the `Solution` of a chain that is sure to arrive."""

    def __init__(
        self,
        matrix: sparse.csr_array,
        start: int,
        in_goal: Mask,
        is_lost: Mask,
        solve: Callable[..., Any],
    ) -> None:
        begin = np.eye(1, len(in_goal), start)[0]
        visits = np.zeros(len(in_goal))
        if not is_lost[start]:
            running = reachable(matrix, start, barred=in_goal | is_lost)
            visits = Absorption(matrix, running).visits(begin)
        ends = begin + visits @ matrix
        self._arrives = float(ends[in_goal].sum())
        self._misses = float(ends[is_lost].sum())
        if self._arrives:
            backwards = _reversed(matrix, begin, in_goal, visits)
            is_last = np.arange(backwards.shape[0]) == backwards.shape[0] - 1
            self._backwards = solve(backwards, 0, is_last, None)

    def survival(self, times: Floats) -> Floats:
        if not self._arrives:
            return np.ones(len(times))
        return self._misses + self._arrives * self._backwards.distribution("survival", times + 1)

    def quantile(self, share: float) -> int | float:
        if share < self._arrives * (1 - _ROUNDING):
            return self._backwards.distribution("quantile", share / self._arrives) - 1
        if share > self._arrives * (1 + _ROUNDING) or self._can_go_in_circles():
            return math.inf
        return self._backwards.distribution("quantile", 1.0) - 1

    def _can_go_in_circles(self) -> bool:
        """Then there is no time by which the last arrival has come."""
        on_the_way = reachable(self._backwards.matrix, 0, barred=self._backwards.in_goal)
        moves = self._backwards.matrix[on_the_way][:, on_the_way]
        classes = connected_components(moves, connection="strong")[0]
        return bool(moves.diagonal().any() or classes < on_the_way.sum())


def _reversed(
    matrix: sparse.csr_array, begin: Floats, in_goal: Mask, visits: Floats
) -> sparse.csr_array:
    """On the goal as one state, then the visited states, and last an end."""
    seen = visits > 0
    flows = sparse.diags_array(visits[seen]) @ matrix[seen]
    into_goal = sparse.csr_array([flows @ in_goal.astype(float)])
    from_outside = sparse.csr_array(begin[seen, None])
    blocks = [
        [sparse.csr_array((1, 1)), into_goal, None],
        [None, flows[:, seen].T, from_outside],
        [None, None, sparse.eye_array(1)],
    ]
    backwards = sparse.block_array(blocks, format="csr")
    backwards.data /= np.repeat(backwards.sum(axis=1), np.diff(backwards.indptr))
    backwards.eliminate_zeros()
    return backwards
