"""The best p by a score that can only be sampled: a search that brackets its peak."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

Row = dict[str, Any]  # with a `value`


def around_the_peak(
    row_at: Callable[[float], Row], first: Iterable[float], ladder: Sequence[float]
) -> list[Row]:
    """Try each p of `first`, and then the rungs of `ladder` beside the best, until it has both."""
    rows: dict[float, Row] = {}
    untried = list(first)
    while untried:
        rows |= {p: row_at(p) for p in untried}
        best = max(rows, key=lambda p: rows[p]["value"])
        below = max((p for p in ladder if p < best), default=best)
        above = min((p for p in ladder if p > best), default=best)
        untried = [p for p in (below, above) if p not in rows]
    return [rows[p] for p in sorted(rows)]


def room_above(rows: pd.DataFrame) -> float:
    """How far a parabola in log p, through the best `value` and its neighbours, rises above it.

    It is infinite if the best has the least or the largest `experiment`.
    """
    rows = rows.sort_values("experiment")
    best = int(rows["value"].to_numpy().argmax())
    if best in (0, len(rows) - 1):
        return math.inf
    near = rows.iloc[best - 1 : best + 2]
    x = np.log(near["experiment"] / near["experiment"].iloc[1])
    curvature, slope, _ = np.polyfit(x, near["value"], 2)
    return float(-(slope**2) / (4 * curvature))
