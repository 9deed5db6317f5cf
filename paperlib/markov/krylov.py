"""The distribution of the hitting time in a large chain, by shift-and-invert Arnoldi.

With A = I - Q and a shift γ, the rows start, start B, start B², ... for B = (I + γA)^-1 soon span
all that lives longer than a fraction of γ. B costs one solve, in the chain with a leak of 1/γ.
On that span B is a small matrix H, so A is (H^-1 - I) / γ, and its powers come by squaring.

A span counts only if it keeps the start's weight and the mean, both of which are known. The error
is then estimated as the difference from smaller spans. The span grows until that is small enough,
or else `ArithmeticError` is raised. A span sees the first iterations worst, so those are stepped
through one by one.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import schur, solve_sylvester

from .absorption import Absorption
from .elimination import Floats
from .first_passage import Doubling
from .stepping import Stepping

_SHIFT = 1 / 20  # of the mean
_SIZES = (1, 2, 3, 4, 6, 8, 12, 16, *range(22, 160, 8))
_PLAIN_STEPS = 64
_ROUNDING = 2e-13  # relative, in a survival
_INSTANT = 1e-10  # eigenvalues of H that are lost in rounding
_MOST_LOST = 1e-6  # by a span, of the start's weight and of the mean
_SETTLED = 1e-5  # of the nearer tail; spans further apart may agree on a quantile by chance
_UNDERFLOW = 1e-280
_MAX_FACTORED_STATES = 8000  # with so many solves to come, elimination pays for longer


class _Projection(Doubling):
    """The chain on a span. `H` acts on rows, and `masses` are the sums of the basis vectors."""

    def __init__(self, H: Floats, masses: Floats, shift: float) -> None:
        def lasts(value: complex) -> bool:
            if abs(value) <= _INSTANT:
                return False
            rate = (1 / value - 1) / shift
            return abs(rate) ** 2 < 2 * rate.real  # |1 - rate| < 1, even for a rate below 1e-16

        # The other modes are over at once, or artefacts that would grow: split them off.
        T, Z, n = schur(H.astype(complex), output="complex", sort=lasts)
        coupling = T[:n, n:]
        if coupling.size:  # SciPy before 1.15 takes no empty block
            coupling = solve_sylvester(T[:n, :n], -T[n:, n:], coupling)
        masses = Z.conj().T @ masses
        self._start = Z[0, :n]
        self._running = masses[:n] + coupling @ masses[n:]
        # I - Q^t while that is small, since 1 - it would lose its digits; then Q^t itself.
        gone = (np.linalg.inv(T[:n, :n]) - np.eye(n)) / shift
        self._squared = gone, [np.eye(n) - gone]  # as one, so that Ctrl-C cannot part them
        self.mislaid = abs(self._start @ self._running - 1)  # weight in the modes split off
        self.mean = self._start @ np.linalg.solve(gone, self._running)

    def _advance(self, where: Floats, bit: int) -> Floats:
        gone, powers = self._squared
        while len(powers) <= bit:
            if np.abs(gone.diagonal()).min(initial=1) < 0.5:
                gone = 2 * gone - gone @ gone
                powers = [*powers, np.eye(len(gone)) - gone]
            else:
                powers = [*powers, powers[-1] @ powers[-1]]
        self._squared = gone, powers
        return where @ powers[bit]


class Krylov:
    def __init__(self, running: Absorption, start: int, mean: float) -> None:
        self.stepping = Stepping(running, start)
        self._mean = mean
        self._shift = _SHIFT * mean
        self._ladder = np.floor(mean * np.geomspace(1e-3, 1, 31))
        levels = running.levels if running.inside.sum() > _MAX_FACTORED_STATES else None
        self._leaky = Absorption(running.matrix, running.inside, levels, 1 / self._shift)
        self._basis = [np.eye(1, len(running.inside), start)[0]]
        self._H = np.zeros((_SIZES[-1], _SIZES[-1] + 1))
        self._size = 0
        self._projections: list[_Projection] = []

    def survival(self, times: Floats, tolerance: float) -> Floats:
        early = times <= _PLAIN_STEPS
        survival = np.empty(len(times))
        survival[early] = self.stepping.survival(times[early])
        if not early.all():
            survival[~early] = self._later_survival(times[~early], tolerance)
        return survival

    def _later_survival(self, times: Floats, tolerance: float) -> Floats:
        # A survival never rises. So none is above this, and where it is still so high at a later
        # time, it is flat until then. That helps, since early times converge last.
        ceiling = self.stepping.survival(np.array([_PLAIN_STEPS]))[0]
        for spans in self._growing():
            value, error = _with_error(spans, times)
            later, doubt = _with_error(spans, self._ladder)
            still_high = np.abs(later - ceiling) + doubt <= tolerance * ceiling
            flat = times <= self._ladder[still_high].max(initial=0)
            value[flat] = ceiling
            error[flat] = 0
            error = np.maximum(error, value - ceiling)
            if (error <= tolerance * value + _UNDERFLOW).all():
                return value
        raise ArithmeticError(f"no span gives these survivals to {tolerance:g}")

    def quantile(self, share: float, tolerance: float) -> int:
        if self.stepping.has_reached(share, _PLAIN_STEPS):
            return self.stepping.quantile(share)
        for spans in self._growing():
            # From the mean down, since a span has ripples at early times, which can cross too.
            time = spans[-1].quantile(share, bits=int(self._mean).bit_length())
            slack = math.floor(tolerance * time)
            value, error = _with_error(spans, np.array([time - 1 - slack, time + slack], float))
            all_cross_here = value[0] - error[0] > 1 - share >= value[1] + error[1]
            have_settled = error.max() <= _SETTLED * min(share, 1 - share)
            if time > _PLAIN_STEPS and all_cross_here and have_settled:
                return time
        raise ArithmeticError(f"no span gives this quantile to {tolerance:g}")

    def _growing(self) -> Iterator[list[_Projection]]:
        """Ever larger spans, three at a time, so that an agreement by chance does not count."""
        for number, size in enumerate(_SIZES):
            if number == len(self._projections):
                while self._size < min(size, len(self._basis)):
                    self._extend()
                n = self._size
                masses = np.array([vector.sum() for vector in self._basis[:n]])
                self._projections.append(_Projection(self._H[:n, :n], masses, self._shift))
            spans = self._projections[max(number - 2, 0) : number + 1]
            if len(spans) == 3 and all(map(self._holds_the_chain, spans)):
                yield spans

    def _holds_the_chain(self, span: _Projection) -> bool:
        """Spans that have lost the same part of the chain would agree, even if only on 0."""
        return bool(span.mislaid <= _MOST_LOST and abs(span.mean / self._mean - 1) <= _MOST_LOST)

    def _extend(self) -> None:
        """A vector counts once `_size` has it. What Ctrl-C cut short is written over."""
        size = self._size + 1
        basis = self._basis[:size]
        row = self._H[self._size]
        row[:] = 0
        vector = self._leaky.visits(basis[-1]) / self._shift
        for _ in range(2):  # once is not enough to stay orthogonal
            for j, earlier in enumerate(basis):
                overlap = vector @ earlier
                row[j] += overlap
                vector -= overlap * earlier
        row[size] = np.linalg.norm(vector)
        if row[size] > 1e-15:  # else the span is whole
            self._basis = [*basis, vector / row[size]]
        self._size = size


def _with_error(spans: list[_Projection], times: Floats) -> tuple[Floats, Floats]:
    values = np.array([span.survival(times) for span in spans])
    mislaid = max(span.mislaid for span in spans)
    error = np.ptp(values, axis=0) + (_ROUNDING + mislaid) * np.abs(values[-1])
    return values[-1], error
