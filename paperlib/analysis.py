"""Summaries of a sweep's table, whether fresh, read from a CSV file, or put together from both."""

import numpy as np
import pandas as pd

from .checks import is_number
from .tables import as_swept, require_truth_values, settings_of

_SETTING = ["algorithm", "metric", "spare", "players", "experiment"]
_ROUNDING = 1e-9  # relative; a saved table keeps ten digits


def with_spare(table: pd.DataFrame) -> pd.DataFrame:
    """Add the column `spare`, N - K."""
    return table.assign(spare=table["resources"] - table["players"])


def by_method(table: pd.DataFrame) -> pd.DataFrame:
    """The values of each method, side by side.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`, with at most one value for each model, method and metric.

    Returns
    -------
    pandas.DataFrame
        A column for each method, indexed by algorithm, metric, spare, players and experiment.
        Where models differ in more than that, as in c, the index goes on with those columns.

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep(pl.ODL(5, 7, 1e-3), ["reduced", "exact"], "stability")
    >>> by_method(table).round(3).to_dict("records")
    [{'exact': 0.662, 'reduced': 0.731}]
    """
    rows, setting = with_setting(table)
    rows = rows[~is_repeated(rows, [*setting, "method"])]
    if rows.duplicated([*setting, "method"]).any():
        raise ValueError(f"table has two values by one method for the same {', '.join(setting)}")
    return rows.pivot(index=setting, columns="method", values="value").sort_index()


def true_values(table: pd.DataFrame) -> pd.Series:
    """The exact values, or else the simulated ones.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`.

    Returns
    -------
    pandas.Series
        Indexed as in `by_method`. It is NaN where no such row is there and `reliable`.

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep(pl.ODL(5, 7, 1e-3), ["reduced", "exact"], "stability")
    >>> true_values(table).round(3).tolist()
    [0.662]
    """
    trusted = table.assign(value=table["value"].mask(is_unreliable(table)))
    methods = by_method(trusted).reindex(columns=["exact", "simulation", "splitting"])
    return methods.astype(float).bfill(axis=1)["exact"].rename("true")


def reduced_errors(table: pd.DataFrame) -> pd.Series:
    """The relative error of the reduced chain: its value over the true one, less 1.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`.

    Returns
    -------
    pandas.Series
        Indexed as in `by_method`, for each "reduced" row that has one of the `true_values`.

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep(pl.ODL(5, 7, 1e-3), ["reduced", "exact"], "stability")
    >>> reduced_errors(table).round(2).tolist()
    [0.1]
    """
    reduced = by_method(table).reindex(columns=["reduced"])["reduced"]
    return (reduced / true_values(table) - 1).dropna().rename("error")


def crossovers(table: pd.DataFrame) -> pd.Series:
    """The K at which TEL overtakes ODL in hitting time, and from which it stays ahead.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`, with one hitting time for each rule, K, N and p.

    Returns
    -------
    pandas.Series
        Indexed by spare and experiment. It is NA unless the table shows the crossing: that TEL
        is ahead at K and at each larger K of the table, and not at K - 1. A K at which the
        two intervals overlap shows neither.

    Examples
    --------
    >>> import paperlib as pl
    >>> models = [rule(K, K, 1e-4) for rule in (pl.TEL, pl.ODL) for K in range(7, 11)]
    >>> crossovers(pl.sweep(models, "reduced", "hitting_time")).tolist()
    [9]
    """
    point = ["spare", "experiment", "players", "algorithm"]
    times = tidied(table).query("metric == 'hitting_time' and algorithm in ['TEL', 'ODL']")
    times = times[~is_repeated(times, point)]
    if times["algorithm"].nunique() < 2 or times.duplicated(point).any():
        raise ValueError(
            "table must have hitting times of TEL and of ODL, and only one for each rule, K, N "
            "and p. Of several methods or settings, select one"
        )
    ends = times.set_index(point).reindex(columns=["value", "low", "high"]).astype(float)
    ends[is_unreliable(times)] = np.nan
    low, high = (ends[end].fillna(ends["value"]).unstack("algorithm") for end in ("low", "high"))
    is_ahead, is_behind = high["TEL"] < low["ODL"], low["TEL"] >= high["ODL"]
    leads = is_ahead.astype(float).where(is_ahead | is_behind).unstack("players")
    return leads.apply(_crossing, axis=1).astype("Int64").rename("crossover")


def _crossing(leads: pd.Series) -> float:
    known = leads.dropna()
    last_behind = known.index[known == 0].max()
    return last_behind + 1 if last_behind + 1 in known.index else np.nan


def tidied(table: pd.DataFrame) -> pd.DataFrame:
    """As `sweep` gives it today, with `spare`, and with one value for those that a file changed."""
    rows = with_spare(as_swept(table))
    rows["c"] = rows.get("c", np.nan)
    for column in ["experiment", *settings_of(rows)]:
        rows[column] = _as_before_saving(rows[column])
    return rows


def _as_before_saving(column: pd.Series) -> pd.Series:
    """A file rounds numbers, and gives them back as text where they stood among words."""
    if column.dtype.kind == "f":
        return _unrounded(column)
    if column.dtype != object or not column.dropna().map(is_number).any():
        return column
    numbers = pd.to_numeric(column, errors="coerce").dropna()
    return column.mask(column.index.isin(numbers.index), _unrounded(numbers))


def with_setting(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The tidied table, and the columns that it takes to tell its models apart."""
    rows = tidied(table)
    setting = list(_SETTING)
    for column in settings_of(rows):
        if len(rows[[*setting, column]].drop_duplicates()) > len(rows[setting].drop_duplicates()):
            setting.append(column)
    return rows, setting


def is_repeated(table: pd.DataFrame, place: list[str]) -> np.ndarray:
    """For each row, whether an earlier one has its `place` and, but for rounding, its value."""
    rows = table[place].reset_index(drop=True)
    values = pd.Series(table["value"].to_numpy(float, na_value=np.nan))
    return rows.assign(value=_unrounded(values)).duplicated().to_numpy()


def is_unreliable(table: pd.DataFrame) -> np.ndarray:
    require_truth_values(table)
    return table.reindex(columns=["reliable"])["reliable"].isin([False]).to_numpy()


def _unrounded(numbers: pd.Series) -> pd.Series:
    """Numbers that differ only by rounding all become the first of them."""
    ordered = numbers.sort_values()
    is_new = ~np.isclose(ordered, ordered.shift(), rtol=_ROUNDING, atol=0)
    return numbers.groupby(pd.Series(is_new.cumsum(), ordered.index)).transform("first")
