"""Figures for choosing an algorithm and its p."""

import pandas as pd
from matplotlib.axes import Axes

from . import looks, style
from .curves import points_with_intervals
from .style import AXIS_LABELS, GREY, METHODS, Plot, key, styled


def draw_survival(axes: Axes, table: pd.DataFrame) -> None:
    """Columns algorithm, method, time and value, and for simulated rows low and high."""
    for (algorithm, method), rows in table.groupby(["algorithm", "method"]):
        look = looks.of_rules(table["algorithm"])[algorithm]
        if method == "simulation":
            points_with_intervals(axes, rows["time"], rows, **look)
        else:
            axes.plot(rows["time"], rows["value"], color=look["color"])
    axes.set(xlabel="iterations $t$", ylabel="share of runs not yet settled, $P(T > t)$")
    axes.set(xlim=(0, None), ylim=(0, 1.03))


def draw_trade_off(axes: Axes, table: pd.DataFrame) -> None:
    """Columns algorithm, experiment, instability and hitting_time."""
    for algorithm, rows in table.groupby("algorithm", sort=False):
        look = {"label": algorithm, **looks.of_rules(table["algorithm"])[algorithm]}
        axes.plot(rows["instability"], rows["hitting_time"], markerfacecolor="white", **look)
    axes.set(xscale="log", yscale="log")
    axes.set(xlabel=AXIS_LABELS["instability"], ylabel=AXIS_LABELS["hitting_time"])


@styled()
def survival_curves(table: pd.DataFrame, share: float, quantile: float, title: str) -> Plot:
    """One model's survival curve, with the time by which `share` of the runs have settled."""
    figure, (axes,) = style.panels(1, 1, 3.2)
    draw_survival(axes, table)
    axes.plot([0, quantile, quantile], [1 - share, 1 - share, 0], color=GREY, linestyle="--")
    text = f"{share:.0%} have settled by {quantile:,.0f}"
    axes.annotate(text, (quantile, 1 - share), (4, 12), textcoords="offset points")
    look = looks.of_rules(table["algorithm"])[table["algorithm"].iloc[0]]
    handles = [
        key(METHODS[method][0], **look, linestyle="")
        if method == "simulation"
        else key(METHODS[method][0], color=look["color"])
        for method in table["method"].unique()
    ]
    axes.legend(handles=handles)
    axes.set_title(title)
    style.fit_titles(figure)
    return figure


@styled()
def trade_off(table: pd.DataFrame, title: str) -> Plot:
    """Hitting time against 1 - α as p varies. Lower left is better."""
    figure, (axes,) = style.panels(1, 1, 4)
    draw_trade_off(axes, table)
    handles = list(axes.lines)
    for p, rows in table.groupby("experiment"):
        axes.plot(rows["instability"], rows["hitting_time"], ":", color=GREY, lw=0.8, zorder=1)
        first = rows.loc[rows["instability"].idxmin()]
        at, text = (first["instability"], first["hitting_time"]), f"$p = {style.power_text(p)}$"
        axes.annotate(text, at, (-5, -5), textcoords="offset points", ha="right", va="top")
    axes.margins(0.12, 0.08)
    axes.set(title=title, xlim=(None, 1.3))
    style.space_log_labels(axes)
    style.legend_below(figure, [*handles, key("equal $p$", linestyle=":")], 3)
    return figure
