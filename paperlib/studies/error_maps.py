"""The map of a reduced chain's errors."""

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from ..plots import style, texts
from ..plots.style import AXIS_LABELS

_METRIC_NAMES = {"hitting_time": "hitting time", "stability": "α", "instability": "1 − α"}
_ERROR_SHADES = ListedColormap(["#F7F7F7", "#C9BFDF", "#54278F"])
_ERROR_BANDS = BoundaryNorm([0, 1, 10, 1e9], 3)


def error_maps(table: pd.DataFrame) -> Figure:
    """The column `error` of one algorithm over K and p: a panel for each metric and spare."""
    groups = table.groupby(["metric", "spare"])
    rows_of_panels = table["metric"].nunique()
    height = rows_of_panels * (0.75 + 0.19 * table["players"].nunique()) + 0.6
    figure, panels = style.panels(rows_of_panels, table["spare"].nunique(), height)
    for axes, ((metric, spare), rows) in zip(panels, groups, strict=True):
        percent = 100 * rows.pivot(index="players", columns="experiment", values="error")
        mesh = axes.pcolormesh(
            percent.abs(), cmap=_ERROR_SHADES, norm=_ERROR_BANDS, edgecolors="white", linewidth=0.5
        )
        for (row, column), value in np.ndenumerate(percent.to_numpy()):
            text = "0.0" if abs(value) < 0.05 else f"{value:+.{int(abs(value) < 9.95)}f}"
            colour = "white" if abs(value) >= 10 else "black"
            at = column + 0.5, row + 0.45
            axes.text(*at, text.replace("-", "−"), ha="center", va="center", color=colour, size=7)
        ticks = [f"${style.power_text(p)}$" for p in percent.columns]
        is_crowded = len(ticks) * table["spare"].nunique() > 14
        axes.set_xticks(np.arange(len(ticks)) + 0.5, ticks, size=6.5, rotation=90 * is_crowded)
        axes.set_yticks(np.arange(len(percent)) + 0.5, percent.index)
        title = f"{rows['algorithm'].iloc[0]}, {_METRIC_NAMES[metric]}, {style.spare_text(spare)}"
        axes.set(xlabel=AXIS_LABELS["experiment"], ylabel=AXIS_LABELS["players"], title=title)
        axes.grid(False)
    bar = figure.colorbar(mesh, ax=panels, location="bottom", shrink=0.5, aspect=30, pad=0.02)
    bar.set_ticks([1, 10], labels=[texts.escaped("1%"), texts.escaped("10%")])
    bar.minorticks_off()
    bar.set_label("size of the error; the cells give 100 (reduced / exact − 1)")
    texts.typeset(figure)
    return figure
