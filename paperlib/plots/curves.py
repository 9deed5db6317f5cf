"""Metrics against p and against K, from a sweep's table."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..analysis import with_spare
from . import style
from .style import ALGORITHMS, AXIS_LABELS, METHODS, Plot, key, styled

_LINE_STYLES = ("-", "--", ":", "-.")


def points_with_intervals(axes: Axes, x: pd.Series, rows: pd.DataFrame, **look: Any) -> None:
    reach = [rows["value"] - rows["low"], rows["high"] - rows["value"]]
    hollow: dict[str, Any] = {"linestyle": "none", "markerfacecolor": "none"}
    axes.errorbar(x, rows["value"], reach, elinewidth=0.8, capsize=1.5, zorder=3, **hollow, **look)


@styled()
def against_experiment(table: pd.DataFrame) -> Plot:
    """A panel for each metric, a colour for each K and a line style for each method."""
    metrics, table = table["metric"].unique(), with_spare(table)
    figure, panels = style.panels(1, len(metrics), 3.9)
    for letter, axes, metric in zip("abc", panels, metrics, strict=False):
        part = table[table["metric"] == metric]
        for (players, method), rows in part.groupby(["players", "method"]):
            look, x = style.players_look(players), rows["experiment"]
            if method == "simulation":
                points_with_intervals(axes, x, rows, **look)
            else:
                line = METHODS[method][1]
                layer = 2 if line == "-" else 2.5  # a solid line would hide a broken one
                axes.plot(x, rows["value"], color=look["color"], linestyle=line, zorder=layer)
        axes.set(xscale="log", yscale="linear" if metric == "stability" else "log")
        axes.set(xlabel=AXIS_LABELS["experiment"], ylabel=AXIS_LABELS[metric])
        first = part.iloc[0]
        axes.set_title(f"({letter}) {first['algorithm']}, {style.spare_text(first['spare'])}")
        if metric == "stability":
            axes.set_ylim(0, 1.03)
    colours = [key(f"$K = {k}$", **style.players_look(k)) for k in table["players"].unique()]
    lines = [
        key(label, linestyle=line, marker="o" if method == "simulation" else "")
        for method, (label, line) in METHODS.items()
        if method in set(table["method"])
    ]
    style.legend_below(figure, colours + lines, 2)
    return figure


@styled()
def against_players(parts: Sequence[tuple[pd.DataFrame, str, str]]) -> Plot:
    """A panel for each (table of one metric, x scale, y scale).

    Algorithms differ by colour and marker, spare resources by line style, and p by marker fill.
    """
    figure, panels = style.panels(1, len(parts), 3.9)
    handles = {}
    for letter, axes, (part, xscale, yscale) in zip("abc", panels, parts, strict=False):
        part = with_spare(part)
        spares, experiments = sorted(set(part["spare"])), sorted(set(part["experiment"]))[::-1]
        for (algorithm, spare, p), rows in part.groupby(["algorithm", "spare", "experiment"]):
            label = f"{algorithm}, {style.spare_text(spare)}, $p = {style.power_text(p)}$"
            (handles[label],) = axes.plot(
                rows["players"],
                rows["value"],
                label=label,
                linestyle=_LINE_STYLES[spares.index(spare) % len(_LINE_STYLES)],
                markerfacecolor=None if p == experiments[0] else "white",
                markersize=3.5,
                markevery=2,
                **ALGORITHMS[algorithm],
            )
        axes.set(xscale=xscale, yscale=yscale, xlabel=AXIS_LABELS["players"])
        axes.set(ylabel=AXIS_LABELS[part["metric"].iloc[0]])
        axes.set_title(f"({letter}) {' and '.join(part['algorithm'].unique())}, reduced chain")
        if xscale == "log":
            ticks = [k for k in (2, 3, 5, 10, 20, 30, 50) if k <= part["players"].max()]
            axes.set_xticks(ticks, map(str, ticks))
            axes.xaxis.set_minor_formatter(NullFormatter())
    order = sorted(handles, key=lambda label: list(ALGORITHMS).index(label.split(",")[0]))
    style.legend_below(figure, [handles[label] for label in order], 2)
    return figure


@styled()
def state_counts(table: pd.DataFrame) -> Plot:
    """Columns algorithm, players, full and reduced. The first panel marks TEL's count at K = 3."""
    figure, (near, far) = style.panels(1, 2, 3.5)
    handles = []
    for algorithm, rows in table.groupby("algorithm", sort=False):
        look = {**ALGORITHMS[algorithm], "markersize": 3.5, "markerfacecolor": "white"}
        few = rows[rows["players"] <= 10]
        handles += near.plot(few["players"], few["full"], "--", label=f"{algorithm}, full", **look)
        handles += near.plot(few["players"], few["reduced"], label=f"{algorithm}, reduced", **look)
        far.plot(rows["players"], rows["reduced"], markevery=2, **look)
    for count in table.query("algorithm == 'TEL' and players == 3")["full"]:
        arrow = {"arrowstyle": "->", "color": style.GREY}
        near.annotate(f"{count:,.0f}", (3, count), (2.1, count * 1e9), arrowprops=arrow)
    titles = "(a) full and reduced chains, $N = K$", "(b) reduced chains alone"
    for axes, title in zip((near, far), titles, strict=True):
        axes.set(yscale="log", xlabel=AXIS_LABELS["players"], ylabel="states", title=title)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    style.legend_below(figure, handles, 2)
    return figure
