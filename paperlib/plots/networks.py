"""Beyond the paper: a network, coloured by channel."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from .. import labels
from ..checks import is_number
from . import looks, style, texts
from .runs import resource_names
from .style import key

_COLLISION: dict[str, Any] = {"color": "#D55E00", "linewidth": 1.8}


@style.in_any_style
def network(
    graph: Any,
    positions: Mapping[Any, Any],
    moments: Mapping[str, pd.DataFrame],
    names: bool | None = None,
) -> Figure:
    """Plans side by side, with each node's channel and the links that collide.

    Parameters
    ----------
    graph : networkx graph
    positions : dict
        A point for each node, as from `networkx.spring_layout`.
    moments : dict
        For each title a table of `game.outcome`, or one iteration of a `trace`, whose benchmarks
        are drawn. It may have been read back from a CSV file.
    names : bool, optional
        Whether the nodes are labelled. By default they are, if their names are text.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import networkx as nx
    >>> import paperlib as pl
    >>> graph = nx.path_graph(["hall", "lab", "shop"])
    >>> plan = pl.graph_game(graph, [1, 6, 11]).outcome((6, 6, 11))
    >>> pl.plots.network(graph, nx.circular_layout(graph), {"today": plan}).axes[0].get_title()
    'today: 1 collision'
    """
    plans = _channels(moments, list(graph))
    in_any_plan = {name for plan in plans for name in plan.values()}
    used = sorted(in_any_plan, key=lambda name: (len(name), name))  # so 6 comes before 11
    look_of = looks.in_turn(used, taken=[_COLLISION])
    wide, high = np.ptp([positions[node] for node in graph], axis=0)
    shape = max(high / wide, 0.3) if high < 0.9 * wide else 1
    figure, panels = style.panels(1, len(plans), 0.4 + shape * 7.2 / max(len(plans), 2))
    edges = [(a, b) for a, b in graph.edges() if a != b]
    link: dict[str, Any] = {"color": style.ink(0.2), "linewidth": 0.6}
    is_labelled = all(isinstance(node, str) for node in graph) if names is None else names
    text: dict[str, Any] = {"textcoords": "offset points", "ha": "center"}
    text["size"] = "small" if len(graph) <= 25 else "xx-small"
    for axes, title, channel in zip(panels, moments, plans, strict=True):
        clashes = [(a, b) for a, b in edges if channel[a] == channel[b]]
        for links, look in ((edges, link), (clashes, _COLLISION)):
            lines = [(positions[a], positions[b]) for a, b in links]
            axes.add_collection(LineCollection(lines, zorder=1, **look))
        for name in sorted(set(channel.values()), key=used.index):
            x, y = np.array([positions[node] for node in channel if channel[node] == name]).T
            axes.plot(x, y, linestyle="", markersize=5, **look_of[name])
        for node in channel if is_labelled else ():
            axes.annotate(texts.plain(node), positions[node], (0, 4), **text)
        plural = "" if len(clashes) == 1 else "s"
        axes.set_title(f"{texts.label(title)}: {len(clashes)} collision{plural}")
        axes.set(aspect="equal", anchor="N", xmargin=0.1, ymargin=0.1)
        axes.set_axis_off()
    keys = [key(f"channel {name}", linestyle="", **look) for name, look in look_of.items()]
    style.legend_below(figure, [*keys, key("collision", **_COLLISION)], 7)
    return figure


def _channels(moments: Mapping[str, pd.DataFrame], nodes: list[Any]) -> list[dict[Any, str]]:
    """For each moment, the name of each node's channel. A trace has only its position."""
    names = resource_names(rows for rows in moments.values() if "resource" in rows)
    spellings: list[Any] = []

    def name_at(position: int) -> str:
        return names.get(position, f"at position {position}" if names else str(position))

    @cache
    def as_first_spelt(channel: Any) -> str:
        """A file gives back the channel "06" as 6."""
        spellings.append(channel)
        return str(next(each for each in spellings if labels.matches([each], [channel])))

    plans = []
    for title, rows in moments.items():
        if "action" not in rows and "benchmark" not in rows:
            raise ValueError(
                f"{title!r} must be a table of game.outcome or a part of a trace, but has only the "
                f"columns {list(rows)}. Of a Series of channels by node, pass game.outcome(series)"
            )
        players = list(rows.get("player", rows.index))  # a column once read from a file
        order = labels.positions(f"the players of {title!r}", players, nodes)
        if "benchmark" in rows:
            channels = rows["benchmark"].map(name_at)
        else:
            channels = rows["action"].map(
                lambda name: name if is_number(name) else texts.plain(name)
            )
        plans.append(dict(zip(nodes, map(as_first_spelt, channels.iloc[order]), strict=True)))
    return plans
