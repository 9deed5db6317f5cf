"""Summaries of a sweep's table, with which the notebooks check their text."""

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
