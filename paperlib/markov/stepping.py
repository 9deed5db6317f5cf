"""The distribution of the hitting time, one iteration after another. It is sure, but slow."""

from bisect import bisect_left
from functools import partial

import numpy as np
from scipy import sparse

from .absorption import Absorption
from .elimination import Floats, without_diagonal

_MOST_WORK = 3 * 10**9  # entries of the matrix, over all steps: a few seconds
_LEAST_WORK = 5000  # what a step costs in any case
_STRIDE = 64  # steps between two looks at the result


class Stepping:
    def __init__(self, running: Absorption, start: int) -> None:
        inside = running.inside
        moves = without_diagonal(running.matrix)[inside]
        # As in the other solvers, a state is kept with whatever chance its moves leave over.
        stays = sparse.diags_array((1 - moves.sum(axis=1)).clip(0))
        self._step = (moves[:, inside] + stays).T.tocsr()
        self._exits = moves @ (~inside).astype(float)
        self._latest = 0, (np.flatnonzero(inside) == start).astype(float)  # a time and its law
        self._running, self._arrived = [1.0], [0.0]
        self._reach = max(_MOST_WORK // (self._step.nnz + _LEAST_WORK), _STRIDE)  # in iterations

    def survival(self, times: Floats) -> Floats:
        if (last := times.max(initial=0)) > self._reach:
            raise self._too_late(f"the survival up to t = {last:g}")
        self._step_to(int(last))
        return np.array(self._running)[times.astype(int)]

    def quantile(self, share: float) -> int:
        for last in [*range(0, self._reach, _STRIDE), self._reach]:
            if self.has_reached(share, last):
                return bisect_left(range(last), True, key=partial(self.has_reached, share))
        raise self._too_late(f"the quantile for share={share}")

    def has_reached(self, share: float, time: int) -> bool:
        self._step_to(time)
        return self._arrived[time] * (1 - share) >= self._running[time] * share  # as odds

    def _too_late(self, subject: str) -> ArithmeticError:
        return ArithmeticError(
            f"{subject} cannot be found to 1e-06, relative, in a chain this large. Any survival "
            f"or quantile up to t = {self._reach:,} can, and so can the mean and the deviation"
        )

    def _step_to(self, time: int) -> None:
        """A step counts once `_latest` has it. One that Ctrl-C cut short is written over."""
        now, where = self._latest
        for t in range(now + 1, time + 1):
            self._arrived[t:] = [self._arrived[t - 1] + float(self._exits @ where)]
            where = self._step @ where
            self._running[t:] = [float(where.sum())]
            self._latest = t, where
