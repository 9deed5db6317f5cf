"""Which rows of a table make one curve, and what tells it from the others."""

from collections import defaultdict
from itertools import product

import pandas as pd

from ..checks import is_number
from ..tables import RESULT, as_swept, settings_of
from .style import SIMULATED, offset_text, plain, power_text

_SYMBOLS = {"players": "K", "resources": "N", "c": "c"}
_SYMBOLS |= {f"{line}{end}": f"{line}({end})" for line in "FG" for end in "01"}


def with_curves(table: pd.DataFrame, x: str) -> pd.DataFrame:
    """A sweep with a `curve` for each model along `x`, where the table names none."""
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise ValueError(f"table must be a DataFrame with the rows of a sweep, got {table!r}")
    table = as_swept(table)
    is_named = table.reindex(columns=["curve"])["curve"].notna()
    if not is_named.all():
        name = _along_players if x == "players" else _along_experiment
        table = pd.concat([name(table[~is_named]), table[is_named]]).sort_index(kind="stable")
    table["curve"] = table["curve"].map(str)
    return parted(table, x, within=["metric", "method"])


def parted(table: pd.DataFrame, x: str, within: list[str]) -> pd.DataFrame:
    """Each point once. Where a curve has two values at one x, other columns must part them."""
    table = table.reset_index(drop=True)
    value, place = table["value"].astype(float).map("{:.8g}".format), ["curve", *within, x]

    def values_here(*more: pd.Series) -> pd.Series:
        return value.groupby([*(table[c] for c in place), *more], dropna=False).transform("nunique")

    others = table.columns.drop([*RESULT, *place, "note", "model"], errors="ignore")
    traits = [_texts(name, table[name]) for name in others] if values_here().max() > 1 else []
    for trait in sorted(traits, key=pd.Series.nunique):
        is_a_row_number = trait.is_unique and table[x].nunique() > 1
        is_parted = (values_here(trait) < values_here()).groupby(table["curve"]).transform("any")
        if is_parted.any() and not is_a_row_number:
            table["curve"] = table["curve"].mask(is_parted, _joined(table["curve"].map(str), trait))
    is_line = ~table.reindex(columns=["method"])["method"].isin(SIMULATED)
    if len(twice := table[is_line & (values_here() > 1)]):
        raise ValueError(
            f"the curve {twice['curve'].iloc[0]} has two values at {x} = {twice[x].iloc[0]}, and "
            "no column tells them apart. Add a column `curve` with the name of each row's curve"
        )
    return table[~table[place].assign(value=value).duplicated()]


def _along_experiment(table: pd.DataFrame) -> pd.DataFrame:
    names = _texts("players", table["players"])
    if table["algorithm"].nunique() > 1:
        names = _joined(names, table["algorithm"].map(plain))
    for column in ["resources", *settings_of(table)]:
        names = _with_trait(names, _texts(column, table[column]))
    return table.assign(curve=names)


def _along_players(table: pd.DataFrame) -> pd.DataFrame:
    """N and any setting may follow K. A row may then be on two curves, as c = 3 is on c = K."""
    p = table["experiment"].map(lambda p: f"$p = {power_text(p)}$")
    readings = [table["algorithm"].map(lambda name: [plain(name)]).tolist()]
    readings += [_laws(table, "resources"), [[text] if p.nunique() > 1 else [""] for text in p]]
    readings += [_laws(table, column) for column in settings_of(table)]
    by_row = [list(product(*each)) for each in zip(*readings, strict=True)]
    rows, taken = zip(*_longest_first(by_row, table["players"].tolist()), strict=True)

    traits, K = pd.DataFrame(taken), table["players"].iloc[list(rows)].reset_index(drop=True)
    names = _joined(_joined(traits[0], traits[1]), traits[2])
    for _, trait in traits.iloc[:, 3:].items():
        # One value for each K and one K for each value, as for c = K², make one curve.
        is_one_to_one = K.groupby([names, trait]).transform("nunique") == 1
        is_one_to_one &= trait.groupby([names, K]).transform("nunique") == 1
        names = _with_trait(names, trait.mask(is_one_to_one.groupby(names).transform("all"), ""))
    return table.iloc[list(rows)].assign(curve=names.to_numpy())


def _laws(table: pd.DataFrame, column: str) -> list[list[str]]:
    """For each row, the ways to read its value that fit another K too. The plainest comes first."""
    values, K = table[column], table["players"]
    laws = [_texts(column, values)]
    if values.dtype.kind in "iuf" and (values.nunique() > 1 or column == "resources"):
        forms = (
            (values - K).map(offset_text),
            _digits(values / K) + " K",
            _digits(values * K) + " / K",
        )
        for form in forms:
            law = _texts(column, form.where(values.fillna(0) != 0))
            laws.append(law.where((law != "") & (K.groupby(law).transform("nunique") > 1), laws[0]))
    laws.sort(key=lambda law: (law.nunique(), "K" not in law.iloc[0]))
    return [list(dict.fromkeys(each)) for each in zip(*laws, strict=True)]


def _longest_first(readings: list[list[tuple]], players: list[int]) -> list[tuple[int, tuple]]:
    """Take the reading that spans the most K, until each row has one. Gives (row, reading)."""
    taken: set[tuple] = set()
    while left := [row for row, each in enumerate(readings) if taken.isdisjoint(each)]:
        spans = defaultdict(set)
        for row in left:
            for reading in readings[row]:
                spans[reading].add(players[row])
        taken.add(max(spans, key=lambda reading: len(spans[reading])))
    return [(row, one) for row, each in enumerate(readings) for one in each if one in taken]


def _with_trait(names: pd.Series, trait: pd.Series) -> pd.Series:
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
    """Numbers get as few as keep them apart, up to those that a CSV file keeps for sure."""
    if values.dtype.kind in "iu":
        return values.map(str)
    few, most = (
        values.map(lambda value, n=n: f"{value:.{n}g}" if is_number(value) else str(value))
        for n in (6, 8)
    )
    return few if few.nunique() == most.nunique() else most
