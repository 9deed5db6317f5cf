"""The distribution of the hitting time, by repeated squaring.

With the goal made absorbing, P^t is a product of the powers P, P^2, P^4, ... Each power's rows are
rescaled to sum to 1, which keeps rare moves accurate next to a diagonal close to 1.

At small p, most squarings come after the short-lived states have emptied. Every row is then a
combination of the rows of the few long-lived states, P^t = mix @ rows, and only those rows
are squared from there on. So a smaller p adds almost no work.
"""

from abc import ABC, abstractmethod

import numpy as np

from .absorption import Absorption
from .elimination import Floats

_LONG_LIVED = 0.9
_MIX_TOLERANCE = 1e-12  # relative, on every entry
_NEGLIGIBLE = 1e-290
_TIMES_AT_ONCE = 1024


class Doubling(ABC):
    """Survival and quantiles of anything that can be advanced by 2^bit iterations."""

    _start: Floats
    _running: Floats  # times a distribution, the share that has not arrived

    @abstractmethod
    def _advance(self, where: Floats, bit: int) -> Floats:
        """The distributions 2^bit iterations later."""

    def _arrived(self, where: Floats) -> float:
        return 1 - float((where @ self._running).real)

    def survival(self, times: Floats) -> Floats:
        """P(T > t) for each whole t of a flat array."""
        result = np.empty(len(times))
        for first in range(0, len(times), _TIMES_AT_ONCE):
            chunk = slice(first, first + _TIMES_AT_ONCE)
            remaining, bit = times[chunk], 0
            where = np.tile(self._start, (len(remaining), 1))
            while remaining.any():
                remaining, odd = np.divmod(remaining, 2)
                where[odd > 0] = self._advance(where[odd > 0], bit)
                if abs(self._advance(self._start, bit) @ self._running) < _NEGLIGIBLE:
                    where[remaining > 0] = 0
                    break
                bit += 1
            result[chunk] = (where @ self._running).real
        return result

    def quantile(self, share: float, bits: int = 0) -> int:
        """The least t with P(T <= t) >= share. The search starts at 2^bits."""

        def reached(where: Floats) -> bool:  # as odds, to be accurate in both tails
            return bool(self._arrived(where) * (1 - share) >= (where @ self._running).real * share)

        while not reached(self._advance(self._start, bits)):
            bits += 1
            if bits >= np.finfo(float).maxexp:
                raise ArithmeticError("the quantile is past the range of double precision")
        where, time = self._start, 0
        for bit in reversed(range(bits)):
            later = self._advance(where, bit)
            if not reached(later):
                where, time = later, time + 2**bit
        return time + 1


class FirstPassage(Doubling):
    """On the dense matrix, with one last state for everything that is not `running`."""

    def __init__(self, running: Absorption, start: int, mean: float) -> None:
        # An error this small adds up to nothing over the whole life of the chain.
        self._harmless = _MIX_TOLERANCE / mean
        rows, inside = running.matrix[running.inside], running.inside
        matrix = np.eye(inside.sum() + 1)
        matrix[:-1, :-1], matrix[:-1, -1] = rows[:, inside].toarray(), rows @ ~inside
        self._start = np.append(np.flatnonzero(inside) == start, 0.0)
        self._running = 1 - matrix[-1]
        self._powers: list[tuple[Floats | None, Floats]] = [(None, matrix)]

    def _arrived(self, where: Floats) -> float:
        return where[-1]

    def _advance(self, where: Floats, bit: int) -> Floats:
        while len(self._powers) <= bit:
            mix, rows = self._powers[-1]
            rows = (rows if mix is None else rows @ mix) @ rows
            rows /= rows.sum(axis=1, keepdims=True)
            self._powers.append(_compress(rows, self._harmless) if mix is None else (mix, rows))
        mix, rows = self._powers[bit]
        return (where if mix is None else where @ mix) @ rows


def _compress(power: Floats, harmless: float) -> tuple[Floats | None, Floats]:
    """Write `power` as mix @ rows if that holds for every entry, else leave it whole."""
    slow = np.flatnonzero(power.diagonal() > _LONG_LIVED)
    if len(slow) == 1:
        return None, power
    rows = power[slow]
    mix = power[:, slow] @ np.linalg.inv(rows[:, slow])
    for part in (slice(None, None, 50), slice(None)):  # a sample of rows rejects most tries
        error = np.abs(mix[part] @ rows - power[part])
        if (error > _MIX_TOLERANCE * power[part] + harmless).any():
            return None, power
    return mix, rows
