"""The distribution of the hitting time in a large chain, by shift-and-invert Arnoldi.

With A = I - Q and a shift γ, the rows start, start B, start B², ... for B = (I + γA)^-1 soon span
all that lives longer than a fraction of γ. B costs one solve, in the chain with a leak of 1/γ.
On that span B is a small matrix H, so A is (H^-1 - I) / γ, and its powers come by squaring.

The error is estimated as the difference from smaller spans. The span grows until that is small
enough, or else `ArithmeticError` is raised.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import schur, solve_sylvester

from .absorption import Absorption
from .elimination import Floats
from .first_passage import Doubling

_SHIFT = 1 / 20  # of the mean
_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, *range(22, 160, 8))
_ROUNDING = 2e-13  # relative, in a survival
_INSTANT = 1e-10  # eigenvalues of H that are lost in rounding
_UNDERFLOW = 1e-280
_MAX_FACTORED_STATES = 8000  # with so many solves to come, elimination pays for longer


class _Projection(Doubling):
    """The chain on a span. `H` acts on rows, and `masses` are the sums of the basis vectors."""

    def __init__(self, H: Floats, masses: Floats, shift: float) -> None:
        def lasts(value: complex) -> bool:
            return abs(value) > _INSTANT and abs(1 - (1 / value - 1) / shift) < 1

        # The other modes are over at once, or artefacts that would grow: split them off.
        T, Z, n = schur(H, output="complex", sort=lasts)
        coupling = solve_sylvester(T[:n, :n], -T[n:, n:], T[:n, n:])
        masses = Z.conj().T @ masses
        self._start, self._running = Z[0, :n], masses[:n] + coupling @ masses[n:]
        # I - Q^t while that is small, since 1 - it would lose its digits; then Q^t itself.
        self._gone = (np.linalg.inv(T[:n, :n]) - np.eye(n)) / shift
        self._powers = [np.eye(n) - self._gone]

    def _advance(self, where: Floats, bit: int) -> Floats:
        while len(self._powers) <= bit:
            if np.abs(self._gone.diagonal()).min(initial=1) < 0.5:
                self._gone = 2 * self._gone - self._gone @ self._gone
                self._powers.append(np.eye(len(self._gone)) - self._gone)
            else:
                self._powers.append(self._powers[-1] @ self._powers[-1])
        return where @ self._powers[bit]


class Krylov:
    def __init__(self, running: Absorption, start: int, mean: float, patient: bool) -> None:
        self._sizes = _SIZES if patient else _SIZES[:14]
        self._shift, self._ladder = _SHIFT * mean, np.floor(mean * np.geomspace(1e-3, 1, 31))
        levels = running.levels if running.inside.sum() > _MAX_FACTORED_STATES else None
        self._leaky = Absorption(running.matrix, running.inside, levels, 1 / self._shift)
        self._basis, self._masses = [np.eye(1, len(running.inside), start)[0]], [1.0]
        self._H = np.zeros((_SIZES[-1], _SIZES[-1] + 1))
        self._size = 0
        self._projections: list[_Projection] = []

    def survival(self, times: Floats, tolerance: float) -> Floats:
        for spans in self._growing():
            value, error = _with_error(spans, times)
            # Early times converge last. But a survival never rises, so a later one bounds them.
            later, doubt = _with_error(spans, self._ladder)
            flat = times <= self._ladder[later - doubt >= 1 - tolerance].max(initial=0)
            value, error = np.where(flat, 1, value), np.where(flat, 0, error)
            if (doubtful := ~(error <= tolerance * value + _UNDERFLOW)).sum() == 0:
                return value
        raise ArithmeticError(
            f"the survival at t = {times[doubtful][0]:g} cannot be found to {tolerance:g}, "
            "relative, in a chain this large; ask for a less extreme time, or use fewer players"
        )

    def quantile(self, share: float, tolerance: float) -> int:
        for spans in self._growing():
            time = spans[-1].quantile(share)
            slack = math.floor(tolerance * time)
            value, error = _with_error(spans, np.array([time - 1 - slack, time + slack], float))
            if value[0] - error[0] > 1 - share >= value[1] + error[1]:
                return time
        raise ArithmeticError(
            f"the quantile for share={share} cannot be found to {tolerance:g}, relative, in a "
            "chain this large; ask for a less extreme share, or use fewer players"
        )

    def _growing(self) -> Iterator[list[_Projection]]:
        """Ever larger spans, three at a time, so that an agreement by chance does not count."""
        for number, size in enumerate(self._sizes):
            if number == len(self._projections):
                while self._size < min(size, len(self._basis)):
                    self._extend()
                n, masses = self._size, np.array(self._masses)
                self._projections.append(_Projection(self._H[:n, :n], masses[:n], self._shift))
            if number >= 2:
                yield self._projections[number - 2 : number + 1]

    def _extend(self) -> None:
        row, vector = self._H[self._size], self._leaky.visits(self._basis[-1]) / self._shift
        for _ in range(2):  # once is not enough to stay orthogonal
            for j, earlier in enumerate(self._basis):
                overlap = vector @ earlier
                row[j] += overlap
                vector -= overlap * earlier
        self._size += 1
        row[self._size] = np.linalg.norm(vector)
        if row[self._size] > 1e-15:  # else the span is whole
            self._basis.append(vector / row[self._size])
            self._masses.append(self._basis[-1].sum())


def _with_error(spans: list[_Projection], times: Floats) -> tuple[Floats, Floats]:
    both = np.array([span.survival(np.append(0, times)) for span in spans])
    mislaid, values = np.abs(both[:, 0] - 1).max(), both[:, 1:]  # weight in the modes split off
    error = np.ptp(values, axis=0) + (_ROUNDING + mislaid) * np.abs(values[-1])
    return values[-1], error
