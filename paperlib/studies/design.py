"""Figures for choosing an algorithm and its p."""

import pandas as pd
from matplotlib.figure import Figure

from ..plots import looks, style
from ..plots.design import draw_survival, draw_trade_off
from ..plots.style import GREY, METHODS, key


def survival_curves(table: pd.DataFrame, share: float, quantile: float, title: str) -> Figure:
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
    style.fit_texts(figure)
    return figure


def trade_off(table: pd.DataFrame, title: str) -> Figure:
    """Hitting time against 1 - α as p varies. Lower left is better."""
    figure, (axes,) = style.panels(1, 1, 3.7)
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
