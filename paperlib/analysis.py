"""Small summaries of a sweep's table, shared by the notebooks."""

import pandas as pd

from .tables import as_swept, settings_of

_SETTING = ["algorithm", "metric", "spare", "players", "experiment"]


def with_spare(table: pd.DataFrame) -> pd.DataFrame:
    """Add the column `spare`, N - K."""
    return table.assign(spare=table["resources"] - table["players"])


def by_method(table: pd.DataFrame) -> pd.DataFrame:
    """A column of values for each method, indexed by algorithm, metric, spare, K and p.

    Where models differ in more than that, as in c, the index goes on with those columns.
    """
    rows, setting = with_setting(table)
    rows = rows.drop_duplicates([*setting, "method", "value"])
    if rows.duplicated([*setting, "method"]).any():
        raise ValueError(f"table has two values by one method for the same {', '.join(setting)}")
    return rows.pivot(index=setting, columns="method", values="value").sort_index()


def with_setting(table: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The table, and the columns that it takes to tell its models apart."""
    rows = with_spare(as_swept(table))
    setting = list(_SETTING)
    for column in settings_of(rows):
        if len(rows[[*setting, column]].drop_duplicates()) > len(rows[setting].drop_duplicates()):
            setting.append(column)
    return rows, setting


def true_values(table: pd.DataFrame) -> pd.Series:
    """The exact values, or else the simulated ones, indexed as in `by_method`."""
    methods = by_method(table).reindex(columns=["exact", "simulation", "splitting"])
    return methods.astype(float).bfill(axis=1)["exact"].rename("true")


def reduced_errors(table: pd.DataFrame) -> pd.Series:
    """The relative error of the reduced chain against `true_values`, where both are there."""
    reduced = by_method(table).reindex(columns=["reduced"])["reduced"]
    return (reduced / true_values(table) - 1).dropna().rename("error")


def crossovers(table: pd.DataFrame) -> pd.Series:
    """For each spare and p, the least K from which TEL's hitting time stays below ODL's."""
    times = with_spare(table[table["metric"] == "hitting_time"])
    wide = times.pivot(index=["players"], columns=["algorithm", "spare", "experiment"])["value"]
    ratio = (wide["TEL"] / wide["ODL"]).sort_index(ascending=False).sort_index(axis=1)

    def least_winner(ratios: pd.Series) -> float:
        stays_ahead = (ratios.dropna() < 1).cummin()
        return stays_ahead.index[stays_ahead].min()

    return ratio.apply(least_winner).astype("Int64").rename("crossover")
