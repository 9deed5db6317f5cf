"""The two tables of a site survey: its access points, and the pairs that hear each other."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import networkx as nx
import pandas as pd

from ..games.reading.strays import names_a_total
from ..labels import matches, require_names, spelling
from .sheets import Sheet


class Points(NamedTuple):
    """Each table is indexed by the names of the access points."""

    rates: pd.DataFrame  # on each channel, or 1 if the survey has none
    today: pd.Series  # as written
    placed: pd.Series  # today's channel, of only those that are on one of the channels

    @property
    def start(self) -> dict[str, Hashable]:
        """Today's plan, with all others on the first channel."""
        return dict.fromkeys(self.today.index, self.rates.columns[0]) | self.placed.to_dict()


def read_points(
    sheet: Sheet,
    names: Hashable,
    today: Hashable,
    channels: Sequence[Hashable],
    rates: Mapping[Hashable, Hashable] | None,
) -> Points:
    """`names` and `today` are headers, and `rates` has a header for each channel."""
    require_names("SITE_CHANNELS", channels)
    headers = [] if rates is None else _headers_of_rates(rates, channels)
    cells = sheet.columns(NAMES=[names], TODAY=[today], RATES=headers)
    _require_access_points(sheet, cells, names)
    cells = cells.set_index(0).rename_axis("name")

    quality = pd.DataFrame(1.0, cells.index, channels)
    for place, header in enumerate(headers):
        column = sheet.numbers(cells.iloc[:, 1 + place], header)
        remedy = "Give rates in Mbit/s and not levels in dBm, or set RATES = None"
        sheet.refuse(f"negative rates in the column {header!r}", column.index[column < 0], remedy)
        quality[channels[place]] = column

    written = cells.iloc[:, 0]
    found = matches(channels, list(written))
    placed = {name: channels[found[cell]] for name, cell in written.items() if cell in found}
    return Points(quality, written, pd.Series(placed, dtype=object))


def _headers_of_rates(
    rates: Mapping[Hashable, Hashable], channels: Sequence[Hashable]
) -> list[Hashable]:
    found = matches(list(rates), channels) if isinstance(rates, Mapping) else {}
    if len(found) < len(channels):
        raise ValueError(
            f"RATES must be None, or a dict with a header for each of SITE_CHANNELS, {channels}; "
            f"got {rates!r}"
        )
    headers = list(rates.values())
    return [headers[found[channel]] for channel in channels]


def _require_access_points(sheet: Sheet, cells: pd.DataFrame, header: Hashable) -> None:
    """The first column has their names."""
    names = cells[0]
    nameless = cells[names == ""].to_numpy().tolist()
    sheet.refuse("rows with no name", nameless, "Name them, or delete them")
    strays = [name for name in names if names_a_total(name) or spelling(name) == spelling(header)]
    sheet.refuse("rows that look like a header or a total", strays, "Delete them, or rename them")
    repeated = names[names.map(spelling).duplicated(keep=False)]
    sheet.refuse("these names more than once", repeated, "Give each access point one row")


def read_hearing(
    sheet: Sheet, ends: Sequence[Hashable], level: Hashable | None, threshold: float, points: Points
) -> tuple[nx.Graph, int]:
    """Who hears whom, and how many pairs are listed. `ends` and `level` are headers."""
    if len(ends) != 2 or spelling(ends[0]) == spelling(ends[1]):
        raise ValueError(f"ENDS must be the headers of two columns, got {ends!r}")
    cells = sheet.columns(ENDS=list(ends), LEVEL=[] if level is None else [level])
    heard = pairs = cells[[0, 1]]
    if level is not None:
        if threshold >= 0:
            raise ValueError(f"THRESHOLD is {threshold}, but it is in dBm and needs its minus sign")
        levels = sheet.numbers(cells[2].set_axis(cells[0] + " and " + cells[1]), level)
        remedy = "Give them in dBm, or set LEVEL = None if every pair counts"
        sheet.refuse("levels with no minus sign", levels.index[levels >= 0], remedy)
        heard = pairs[levels.to_numpy() > threshold]

    names = list(points.today.index)
    written = sorted(set(heard.to_numpy().flat))
    found = matches(names, written)
    sheet.refuse(
        "names that the survey lacks",
        [name for name in written if name not in found],
        "Mend their spelling, add them to the survey, or delete their rows if they are not yours "
        "to plan",
    )
    hearing = nx.empty_graph(names)
    hearing.add_edges_from(heard.map(lambda name: names[found[name]]).to_numpy())
    hearing.remove_edges_from(list(nx.selfloop_edges(hearing)))
    distinct = {frozenset(map(spelling, pair)) for pair in pairs.to_numpy()}
    return hearing, sum(len(pair) == 2 for pair in distinct)
