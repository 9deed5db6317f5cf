"""Which rows of a table make one curve, and what tells it from the others.

A curve is one rule, with one value of each setting. Against p it has one K and one N. Against K it
has one p, and one N - K or one N, and ODL's default c = K counts as one value.
"""

import pandas as pd

from ..analysis import is_repeated, tidied
from ..checks import is_number
from ..tables import settings_of
from .style import SIMULATED, power_text, spare_text
from .texts import plain

_SYMBOLS = {"players": "K", "resources": "N", "c": "c"}
_SYMBOLS |= {f"{line}{end}": f"{line}({end})" for line in "FG" for end in "01"}


def with_curves(table: pd.DataFrame, x: str) -> pd.DataFrame:
    """A sweep with a `curve` for each model along `x`, where the table names none."""
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise ValueError(f"table must be a DataFrame with the rows of a sweep, got {table!r}")
    table = tidied(table)
    is_named = table.reindex(columns=["curve"])["curve"].notna()
    if not is_named.all():
        name = _along_players if x == "players" else _along_experiment
        named_here = _parted_by_settings(name(table[~is_named]))
        table = pd.concat([named_here, table[is_named]]).sort_index(kind="stable")
    return each_point_once(table.assign(curve=table["curve"].map(str)), x, ["metric", "method"])


def each_point_once(table: pd.DataFrame, x: str, within: list[str]) -> pd.DataFrame:
    """Two values at one x are refused, unless they are simulated ones, which no line joins."""
    place = ["curve", *within, x]
    table = table[~is_repeated(table, place)].reset_index(drop=True)
    joined = table[~table["method"].isin(SIMULATED)] if "method" in within else table
    if len(twice := joined[joined.duplicated(place)]):
        raise ValueError(
            f"the curve {twice['curve'].iloc[0]} has two values at {x} = {twice[x].iloc[0]}. "
            "Give the table a column `curve`, with another name for each curve"
        )
    return table


def _along_experiment(table: pd.DataFrame) -> pd.DataFrame:
    names = _texts("players", table["players"])
    if table["algorithm"].nunique() > 1:
        names = _joined(names, table["algorithm"].map(plain))
    if table["spare"].nunique() > 1 and table["resources"].nunique() > 1:
        names = _joined(names, _texts("resources", table["resources"]))
    own_c = table["c"].where(table["c"] != table["players"])
    return table.assign(curve=_joined(names, _texts("c", own_c)))


def _along_players(table: pd.DataFrame) -> pd.DataFrame:
    if table["resources"].nunique() < table["spare"].nunique():
        resources = _texts("resources", table["resources"])
    else:
        resources = table["spare"].map(spare_text)
    names = _joined(table["algorithm"].map(plain), resources)
    if table["experiment"].nunique() > 1:
        powers = table["experiment"].map(lambda p: f"$p = {power_text(p)}$")
        names = _parted(_joined(names, powers), _texts("experiment", table["experiment"]))

    # At K = 3, one row may lie on the curve of c = 3 and on that of the default.
    is_default = table["c"].isna() | (table["c"] == table["players"])
    has_fixed_c = (~is_default).groupby([names, table["c"]], dropna=False).transform("any")
    has_default_c = is_default & (~has_fixed_c).groupby(names).transform("any")
    fixed = table.assign(curve=_joined(names, _texts("c", table["c"])))[has_fixed_c]
    return pd.concat([table.assign(curve=names)[has_default_c], fixed])


def _parted_by_settings(table: pd.DataFrame) -> pd.DataFrame:
    rows = table.reset_index(drop=True)
    names = rows["curve"]
    for column in settings_of(rows):
        if column != "c":
            names = _parted(names, _texts(column, rows[column]))
    return table.assign(curve=names.to_numpy())


def _parted(names: pd.Series, trait: pd.Series) -> pd.Series:
    """With the trait, if it tells any rows of one name apart."""
    longer = _joined(names, trait)
    return longer if longer.nunique() > names.nunique() else names


def _joined(names: pd.Series, trait: pd.Series) -> pd.Series:
    return names.mask(trait != "", names + ", " + trait)


def _texts(column: str, values: pd.Series) -> pd.Series:
    """As "$c = 2$" or "theta = 0.5", and empty where there is no value."""
    form = f"${_SYMBOLS[column]} = {{}}$" if column in _SYMBOLS else None
    texts = _digits(values).map(form.format if form else lambda text: plain(f"{column} = {text}"))
    return texts.where(values.notna(), "")


def _digits(values: pd.Series) -> pd.Series:
    """Numbers get six, unless it takes all to keep them apart."""
    if values.dtype.kind in "iu":
        return values.map(str)
    short = values.map(lambda value: f"{value:.6g}" if is_number(value) else str(value))
    return short if short.nunique() == values.nunique(dropna=False) else values.map(str)
