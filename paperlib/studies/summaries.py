"""Summaries of a sweep's table, with which the notebooks check their text."""

from itertools import groupby
from operator import itemgetter

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..analysis import true_values, with_setting


def small_p_law(players: int, resources: int) -> float:
    """The limit of p T in TEL, where the players leave one pile one by one."""
    K, N = players, resources
    return (N - 1) * sum(1 / ((K - j + 1) * (N - j)) for j in range(1, K))


def largest_margin(table: pd.DataFrame) -> float:
    """How far the widest 95% interval reaches from its value, as a share of that value."""
    ends = table[["low", "high"]].div(table["value"], axis=0)
    return float((ends - 1).abs().max().max())


def growth_laws(x: ArrayLike, y: ArrayLike) -> pd.Series:
    """Least-squares fits of log y to y = C x^exponent and to y = C base^x.

    Each comes with its `misfit`, the largest ratio between a point and the fit.
    """
    xs, log_y = np.asarray(x, dtype=float), np.log(np.asarray(y, dtype=float))
    if len(xs) < 3:
        raise ValueError(f"x must have at least 3 points to judge a fit, got {len(xs)}")
    fits: dict[str, float] = {}
    for law, abscissa in (("power", np.log(xs)), ("exponential", xs)):
        slope, intercept = np.polyfit(abscissa, log_y, 1)
        residual = log_y - slope * abscissa - intercept
        with np.errstate(over="ignore"):
            fits |= {"exponent": slope} if law == "power" else {"base": np.exp(slope)}
        fits[f"{law}_misfit"] = np.exp(np.abs(residual).max())
    return pd.Series(fits)


def fits_over(values: pd.Series, variable: str) -> pd.DataFrame:
    """`growth_laws` for each curve of `values` against one level of its index.

    Curves of fewer than three points are left out.
    """
    curves = values.unstack(variable).dropna(thresh=3)
    fits = [growth_laws(curve.dropna().index, curve.dropna()) for _, curve in curves.iterrows()]
    columns = ["exponent", "power_misfit", "base", "exponential_misfit"]
    return pd.DataFrame(fits, curves.index, columns, float)


def standard_scores(table: pd.DataFrame) -> pd.Series:
    """By how many standard errors each simulated row lies off the exact one."""
    rows, setting = with_setting(table)
    rows = rows.set_index(setting)
    simulated = rows[rows["stderr"].notna()]
    return ((simulated["value"] - true_values(table)[simulated.index]) / simulated["stderr"]).abs()


def range_of_p(holds: pd.Series) -> str:
    """Where a test holds, in words. It is indexed by players, spare and experiment."""
    settings: dict[str, list[str]] = {}
    for (K, spare), row in holds.unstack("experiment").sort_index(axis=1).iterrows():
        settings.setdefault(_stretches(row, "p"), []).append(f"({K}, {K + spare})")
    return "; ".join(f"{text} at (K, N) = {', '.join(each)}" for text, each in settings.items())


def range_of_k(holds: pd.Series) -> str:
    """The same, as ranges of K."""
    parts = []
    for (spare, p), row in holds.unstack("players").sort_index(axis=1).iterrows():
        resources = f"K + {spare}" if spare else "K"
        parts.append(f"{_stretches(row, 'K', name_all=True)} at N = {resources}, p = {p:g}")
    return "; ".join(parts)


def _stretches(holds: pd.Series, symbol: str, name_all: bool = False) -> str:
    """The runs of its index over which `holds` is true."""
    tried = list(holds.dropna().index)
    stretches = []
    for passed, group in groupby(tried, holds.get):
        low, high = itemgetter(0, -1)(list(group))
        if not passed:
            continue
        if (low, high) == (tried[0], tried[-1]) and not name_all:
            return f"every {symbol}"
        stretches.append(f"{symbol} = {low:g}" + (f" to {high:g}" if high > low else ""))
    return " or ".join(stretches) or f"no {symbol}"
