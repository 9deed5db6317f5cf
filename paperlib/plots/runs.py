"""Pictures of traces."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from . import style, texts
from .style import key

_MOODS: dict[str, dict[str, Any]] = {
    "content": {"marker": "s", "markersize": 1.3, "markeredgewidth": 0},
    "hopeful": {"color": "#56B4E9", "marker": "^", "markersize": 4, "markeredgewidth": 0},
    "watchful": {"color": "#0072B2", "marker": "v", "markersize": 4, "markeredgewidth": 0},
    "discontent": {"color": "#D55E00", "marker": "x", "markersize": 2.6, "markeredgewidth": 0.7},
}
_AMBER = "#E9B800"


@style.in_any_style
def runs(traces: Mapping[str, pd.DataFrame], metrics: bool = False) -> Figure:
    """Traces side by side. Each player has its own lane within a resource's band.

    Parameters
    ----------
    traces : dict
        A table of `trace` for each title.
    metrics : bool
        Whether each run is marked with its own hitting time and share of time in the goal.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import paperlib as pl
    >>> pl.plots.runs({"TEL": pl.trace(pl.TEL(3, 4, 0.05), 200)}).axes[0].get_title()
    'TEL'
    """
    figure, panels = style.panels(1, len(traces), 3.6, sharey=True)
    top = max(int(table["resource"].max()) for table in traces.values()) + 1
    dark: dict[str, Any] = {"color": style.ink(11 / 15)}  # for the mood with no colour of its own
    look_of = {mood: dark | look for mood, look in _MOODS.items()}
    collision = style.ink(0.45, _AMBER)
    for axes, (title, table) in zip(panels, traces.items(), strict=True):
        player = pd.factorize(table["player"])[0]
        lane = 0.7 * (player / max(player.max(), 1) - 0.5)
        for mood, look in look_of.items():
            has = table["mood"] == mood
            x, y = table["iteration"][has], (table["resource"] + lane)[has]
            axes.plot(x, y, linestyle="", rasterized=len(table) > 20_000, **look)
        for resource, rows in table[table["collided"]].groupby("resource"):
            _shade(axes, rows["iteration"], resource - 0.45, 0.9, collision)
        _shade(axes, table["iteration"][table["goal"]], top - 0.15, 0.3, style.ink())
        axes.set(xlabel="iteration", xlim=(0, table["iteration"].max() + 1))
        axes.grid(False)
        if metrics:
            axes.set_title(
                f"{texts.label(title)}: {_mark_metrics(axes, table, top)}", size="medium"
            )
        else:
            axes.set_title(texts.label(title))
        axes.hlines(np.arange(top) + 0.5, *axes.get_xlim(), color=style.ink(2 / 15), linewidth=0.6)
    ticks = range(0, top, 1 + top // 20)
    names = resource_names(traces.values())
    labels = [names.get(tick, "") if names else str(tick) for tick in ticks]
    panels[0].set_yticks([*ticks, top], [*map(texts.escaped, labels), "in goal"])
    panels[0].set(ylabel="resource played", ylim=(-0.5, top + 0.4 + 0.1 * metrics))
    moods = [key(mood, linestyle="", **look | {"markersize": 5}) for mood, look in look_of.items()]
    style.legend_below(figure, [*moods, Patch(color=collision, label="collision")], 5)
    return figure


def resource_names(traces: Iterable[pd.DataFrame]) -> dict[Any, str]:
    """By position, for those that were played. Empty unless a trace names its actions."""
    named = [table[["resource", "action"]] for table in traces if "action" in table]
    groups = pd.concat(named).drop_duplicates().groupby("resource")["action"] if named else []
    return {position: " / ".join(map(texts.plain, names)) for position, names in groups}


def _mark_metrics(axes: Axes, table: pd.DataFrame, top: int) -> str:
    """Gives them in words too."""
    if not table["goal"].any():
        return "the goal is not reached"
    first, height = table["iteration"][table["goal"]].min(), top + 0.3
    arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "color": style.ink(), "linewidth": 1}
    axes.annotate("", (0, height), (first, height), arrowprops=arrow)
    axes.axvline(first, color=style.grey(), linestyle="--", linewidth=0.8)
    share = table["goal"][table["iteration"] >= first].mean()
    return f"hitting time {first}; then {share:.0%} in the goal"


def _shade(axes: Axes, iterations: pd.Series, bottom: float, height: float, colour: str) -> None:
    marked = np.unique(iterations)
    stretches = np.split(marked, np.flatnonzero(np.diff(marked) > 1) + 1)
    spans = [(stretch[0] - 0.5, len(stretch)) for stretch in stretches if len(stretch)]
    axes.broken_barh(spans, (bottom, height), color=colour, linewidth=0)
