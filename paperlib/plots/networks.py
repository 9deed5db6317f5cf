"""Beyond the paper: a network, coloured by channel."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection

from . import style
from .runs import resource_names
from .style import Plot, key, styled


@styled()
def network(graph: Any, positions: Mapping[Any, Any], moments: Mapping[str, pd.DataFrame]) -> Plot:
    """A panel for each title and one iteration of a trace. Nodes show their benchmark channel."""
    figure, panels = style.panels(1, len(moments), 0.7 + style.WIDTH / max(len(moments), 2))
    edges = [(a, b) for a, b in graph.edges() if a != b]
    collision: dict[str, Any] = {"color": "#D55E00", "linewidth": 1.8}
    for axes, (title, rows) in zip(panels, moments.items(), strict=True):
        channel = dict(zip(rows["player"], rows["benchmark"], strict=True))
        clashes = [(a, b) for a, b in edges if channel[a] == channel[b]]
        for links, look in ((edges, {"color": "#CCCCCC", "linewidth": 0.6}), (clashes, collision)):
            lines = [(positions[a], positions[b]) for a, b in links]
            axes.add_collection(LineCollection(lines, zorder=1, **look))
        for n, nodes in rows.groupby("benchmark")["player"]:
            x, y = np.array([positions[node] for node in nodes]).T
            axes.plot(x, y, linestyle="", markersize=5, **style.numbered_look(n))
        plural = "" if len(clashes) == 1 else "s"
        axes.set(title=f"{title}: {len(clashes)} collision{plural}", aspect="equal")
        axes.set_axis_off()
    used = sorted({n for rows in moments.values() for n in rows["benchmark"]})
    names = resource_names(moments.values())
    keys = []
    for n in used:
        name, look = names.get(n, f"at position {n}" if names else n), style.numbered_look(n)
        keys.append(key(f"channel {name}", linestyle="", markerfacecolor=look["color"], **look))
    style.legend_below(figure, [*keys, key("collision", **collision)], 7)
    return figure
