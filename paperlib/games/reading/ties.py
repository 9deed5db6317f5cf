"""Numbers that differ by rounding alone, as 0.3 and 0.1 + 0.2 do, are the same number.

The rules compare utilities exactly, so ties are settled once, when a game is made.
"""

from typing import Any

import numpy as np

from ...markov import Floats

_LAST_PLACES = 4  # by which a short calculation may be off
_RESIDUE = 1e-13  # what is left when numbers near 1 cancel, as in 0.1 + 0.2 - 0.3
_ANCHORS = 0.0, 1.0  # the ends of the scale decide whether payoffs are rescaled


def tolerance(size: Any, spread: float, epsilon: float) -> Any:
    """How far apart tied numbers of this size may lie, where all payoffs lie within `spread`.

    It follows their own size, so that one huge penalty does not blur the other payoffs.
    """
    residue = _RESIDUE * np.minimum(spread, np.maximum(size, 1))
    return np.maximum(_LAST_PLACES * epsilon * size, residue)


def with_ties_made_exact(payoffs: Floats, epsilon: float) -> Floats:
    """Each group of tied payoffs becomes the one among them that is shortest to write."""
    values = np.unique(np.append(payoffs, _ANCHORS))
    reach = values + tolerance(np.abs(values), float(np.ptp(payoffs)), epsilon)
    settled = values.copy()
    end = 0
    for first in np.flatnonzero(values[1:] <= reach[:-1]):
        if first >= end:
            end = int(np.searchsorted(values, reach[first], side="right"))
            settled[first:end] = min(values[first:end].tolist(), key=_length_when_written)
    return settled[np.searchsorted(values, payoffs)] + 0.0  # and -0.0 becomes 0.0


def _length_when_written(value: float) -> int:
    return 0 if value in _ANCHORS else len(repr(value))
