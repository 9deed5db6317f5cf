"""The two pictures of the explorer's panel."""

import pandas as pd
from matplotlib.axes import Axes

from . import looks
from .curves import points_with_intervals
from .style import AXIS_LABELS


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
