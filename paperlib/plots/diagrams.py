"""State diagrams, read off the matrix of a reduced chain."""

from itertools import product
from string import ascii_lowercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from ..markov import Chain
from . import looks, style
from .style import background, grey, ink, key

Point = tuple[float, float]
_MEANINGS = {
    "TEL": {
        "Z": "all are content and at rest",
        "ξ0": "a lone player is hopeful",
        "ξ1": "a lone player is watchful",
        "ξ2": "a lone player is discontent",
        "ξ3": "two lone players have met; one is watchful",
        "ξ4": "two lone players have met; one is discontent",
    },
    "ODL": {
        "Z": "all are content and at rest",
        "ξ1": "a lone player is discontent",
        "ξ2": "two lone players are discontent",
        "ξ3": "one player of a pair is discontent",
    },
}


def _transitions(chain: Chain) -> pd.DataFrame:
    """A row for each move between two states of a reduced chain, with their symbols and sets."""
    links = chain.matrix.tocoo()
    table = pd.DataFrame({"algorithm": chain.model.algorithm}, index=range(links.nnz))
    labels = pd.Series(chain.states).str.extract(r"(\w+)(\(.*\))").to_numpy()
    table[["source", "source_set"]] = labels[links.row]
    table[["target", "target_set"]] = labels[links.col]
    return table.assign(probability=links.data)[links.row != links.col].reset_index(drop=True)


def links_between_sets(chain: Chain) -> pd.DataFrame:
    """The ordered pairs of sets that some transition joins."""
    pairs = _transitions(chain)[["source_set", "target_set"]].query("source_set != target_set")
    return pairs.drop_duplicates().sort_values(list(pairs), ignore_index=True)


def arrows_between(chains: list[Chain], left: str, rights: list[str]) -> pd.DataFrame:
    """The table of `state_sets`: each chain's moves within `left` and each of `rights`."""
    links = links_between_sets(chains[0])
    up = links[links["source_set"].str.count(",") < links["target_set"].str.count(",")]
    if not set(rights) <= set(up["target_set"][up["source_set"] == left]):
        left = up["source_set"].mode()[0]
        rights = list(up["target_set"][up["source_set"] == left])[:2]
        print(f"Those are not neighbouring sets of these players, so here is {left} instead.")
    pieces = []
    for right, moves in product(rights, map(_transitions, chains)):
        inside = moves[["source_set", "target_set"]].isin([left, right]).all(axis=1)
        pieces.append(moves[inside].assign(left=left, right=right))
    return pd.concat(pieces)


@style.in_any_style
def state_sets(table: pd.DataFrame) -> Figure:
    """Rows of `arrows_between`, whose `left` and `right` name each panel's two sets."""
    groups = table.groupby(["right", "left", "algorithm"], sort=False)
    heights = [3.3] * -(-len(groups) // 2) + [1.2]
    figure, panels = style.panels(len(heights), 2, sum(heights), height_ratios=heights)
    for axes, (algorithm, meanings) in zip(panels[-2:], _MEANINGS.items(), strict=True):
        lines = [f"{_symbol(symbol)}   {meaning}" for symbol, meaning in meanings.items()]
        axes.text(0.1, 1, "\n".join([f"States of {algorithm}", *lines]), va="top")
        axes.set_axis_off()
    for letter, axes, (names, rows) in zip(ascii_lowercase, panels, groups, strict=False):
        right, left, algorithm = names
        colour = looks.of_rules()[algorithm]["color"]
        symbols = sorted({*rows["source"], *rows["target"]})
        place = {
            (symbol, name): (x, 1 - rank / (len(symbols) - 1))
            for rank, symbol in enumerate(symbols)
            for x, name in enumerate((left, right))
        }
        used = set()
        for row in rows.itertuples():
            ends = (row.source, row.source_set), (row.target, row.target_set)
            start, end = (place[state] for state in ends)
            used |= set(ends)
            if start[0] == end[0]:  # bow outwards, and further on the way up
                drop = round((start[1] - end[1]) * (len(symbols) - 1))
                bow = 0 if drop == 1 else 0.55 if drop > 0 else -0.9
                _arrow(axes, start, end, bow * (1 - 2 * start[0]), 11, color=grey())
            else:
                _arrow(axes, start, end, 0.05, 12, color=colour, linestyle=(0, (4, 1.5)))
        for symbol, name in sorted(used):
            axes.plot(*place[symbol, name], "o", markersize=20, color=background(), mec=ink())
            axes.text(*place[symbol, name], _symbol(symbol), ha="center", va="center")
        for x, name in enumerate((left, right)):
            axes.text(x, -0.15, name, ha="center", va="center")
        axes.set(xlim=(-0.85, 1.85), ylim=(-0.22, 1.1), title=f"({letter}) {algorithm}")
        axes.set_axis_off()
    style.legend_below(figure, [key("within a set"), key("between the sets", linestyle="--")], 2)
    return figure


@style.in_any_style
def partition_links(table: pd.DataFrame) -> Figure:
    """The graph of `links_between_sets`, laid out by the number of resources in use."""
    names = pd.Series(sorted(set(table["source_set"]), reverse=True))
    used = names.str.count(",") + 1
    height = names.groupby(used).transform("size") / 2 - names.groupby(used).cumcount() - 0.5
    scale = min(1, 5 / used.max())  # more players make more and smaller circles
    figure, (axes,) = style.panels(1, 1, 0.6 + 0.9 * scale * (2 * height.max() + 1))
    place = dict(zip(names, zip(used, height, strict=True), strict=True))
    for source, target in table.itertuples(index=False):
        up = place[target][0] > place[source][0]
        look = {"color": ink()} if up else {"color": grey(), "linestyle": (0, (4, 1.5))}
        _arrow(axes, place[source], place[target], -0.12, 27 * scale, **look)
    for name, (x, y) in place.items():
        axes.plot(x, y, "o", markersize=51 * scale, color=background(), mec=ink())
        axes.text(x, y, name, ha="center", va="center", fontsize=8 * scale**1.5)
    axes.set(xlim=(0.6, used.max() + 0.4), ylim=(height.min() - 0.45, height.max() + 0.45))
    axes.set(xticks=sorted(set(used)), yticks=[], xlabel="resources in use $n$")
    axes.grid(False)
    axes.spines["left"].set_visible(False)
    up_key = key("a player finds a free resource", color=ink())
    style.legend_below(figure, [up_key, key("a lone player joins others", linestyle="--")], 2)
    return figure


def _symbol(state: str) -> str:
    return "$Z$" if state == "Z" else rf"$\xi_{state[1]}$"


def _arrow(axes: Axes, start: Point, end: Point, bow: float, gap: float, **look: Any) -> None:
    look |= {"connectionstyle": f"arc3,rad={bow}", "shrinkA": gap, "shrinkB": gap, "linewidth": 0.8}
    axes.add_patch(FancyArrowPatch(start, end, arrowstyle="-|>", mutation_scale=8, **look))
