"""Beyond the paper: a map of which rule wins where."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ..plots import style
from ..plots.style import ALGORITHMS, AXIS_LABELS, key

_LOOKS = {  # of a winner: its colour, that of the text on it, and that text
    "TEL": ("#73CAB2", "black", "TEL"),
    "TEL, F(0) = 1": ("#9CC9E8", "black", "$F(0) = 1$"),
    "either TEL": ("#CFE8E2", "black", "either"),
    "ODL": (ALGORITHMS["ODL"]["color"], "white", "ODL"),
    "ODL, c = 1": ("#E8C9DA", "black", "$c = 1$"),
    "simplest": ("#F6D58C", "black", "simplest"),
    "too close": ("#EEEEEE", "black", "–"),
}
_LABELS = AXIS_LABELS | {"horizon": r"iterations $\tau$ before starting over"}
_MARK: dict[str, Any] = {"marker": "D", "linestyle": "", "color": ALGORITHMS["ODL"]["color"]}
_MARKS = {  # the legend's text, and the filling
    "odl_beats_tel": ("ODL beats the paper's TEL", _MARK["color"]),
    "both_lose": ("ODL beats TEL; both lose to random play", "white"),
}


def winner_maps(table: pd.DataFrame) -> Figure:
    """A panel for each `panel`, a row for each `setting`, and a column for each `level` of the
    quantity that `varies`. A cell shows its `winner`, unless `simplest_wins`. It has a diamond if
    `odl_beats_tel`, and a hollow one if `both_lose` as well."""
    table = table.assign(winner=table["winner"].mask(table["simplest_wins"], "simplest"))
    groups = table.groupby("panel", sort=False)
    rows_of_panels = -(-len(groups) // 2)
    height = 0.7 + rows_of_panels * (0.8 + 0.24 * table["setting"].nunique())
    figure, panels = style.panels(rows_of_panels, 2, height)
    for axes, (title, part) in zip(panels, groups, strict=False):
        _draw_cells(axes, part)
        axes.set(title=title, xlabel=_LABELS[part["varies"].iloc[0]])
    present = set(table["winner"])
    handles: list[Any] = [
        Patch(color=look[0], label=name) for name, look in _LOOKS.items() if name in present
    ]
    for column, (label, filling) in _MARKS.items():
        if column in table:
            handles.append(key(label, markerfacecolor=filling, **_MARK))
    style.legend_below(figure, handles, 3)
    return figure


def _draw_cells(axes: Axes, table: pd.DataFrame) -> None:
    settings = list(table["setting"].unique())
    levels = sorted(set(table["level"]))
    for cell in table.to_dict("records"):
        x, y = levels.index(cell["level"]), settings.index(cell["setting"])
        colour, ink, text = _LOOKS[cell["winner"]]
        axes.add_patch(Rectangle((x, y), 1, 1, facecolor=colour, edgecolor="white"))
        axes.text(x + 0.43, y + 0.53, text, color=ink, ha="center", va="center", size=7)
        for column, (_, filling) in _MARKS.items():
            if cell.get(column):
                axes.plot(x + 0.88, y + 0.5, markerfacecolor=filling, **_MARK)
    axes.set_xticks(np.arange(len(levels)) + 0.5, [f"{level:,g}" for level in levels])
    axes.set_yticks(np.arange(len(settings)) + 0.5, settings)
    axes.set(xlim=(0, len(levels)), ylim=(len(settings), 0))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(False)
