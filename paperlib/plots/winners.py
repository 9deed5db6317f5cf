"""Beyond the paper: a map of which rule wins where."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from . import style
from .style import ALGORITHMS, AXIS_LABELS, Plot, key, styled

_LOOKS = {  # of a winner: its colour, that of the text on it, and that text
    "TEL": (style.paler(ALGORITHMS["TEL"]["color"]), "black", "TEL"),
    "TEL, F(0) = 1": ("#9CC9E8", "black", "$F(0) = 1$"),
    "either TEL": ("#CFE8E2", "black", "either"),
    "ODL": (ALGORITHMS["ODL"]["color"], "white", "ODL"),
    "ODL, c = 1": ("#E8C9DA", "black", "$c = 1$"),
    "too close": ("#EEEEEE", "black", "–"),
}
_STAR: dict[str, Any] = {"marker": "*", "linestyle": "", "markeredgecolor": "black"}
_STAR |= {"markerfacecolor": "white", "markersize": 7, "markeredgewidth": 0.5}
_DOT: dict[str, Any] = _STAR | {"marker": "D", "markersize": 3.5, "markeredgecolor": "white"}
_DOT |= {"markerfacecolor": ALGORITHMS["ODL"]["color"]}


@styled()
def winner_maps(table: pd.DataFrame) -> Plot:
    """A panel for each `panel`, a row for each `setting`, and a column for each `level` of the
    quantity that `varies`. A cell shows its `winner`, a star if `simplest_wins`, and a diamond
    if `odl_beats_tel`."""
    groups = table.groupby("panel", sort=False)
    rows_of_panels = -(-len(groups) // 2)
    height = 0.7 + rows_of_panels * (0.8 + 0.24 * table["setting"].nunique())
    figure, panels = style.panels(rows_of_panels, 2, height)
    for axes, (title, part) in zip(panels, groups, strict=False):
        _draw_cells(axes, part)
        axes.set(title=title, xlabel=AXIS_LABELS[part["varies"].iloc[0]])
    present = set(table["winner"])
    handles: list[Any] = [
        Patch(color=look[0], label=name) for name, look in _LOOKS.items() if name in present
    ]
    star = key("the simplest rule does better still", **_STAR)
    handles.append(star)
    if "odl_beats_tel" in table:
        handles.append(key("ODL beats the paper's TEL", **_DOT))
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
        if cell["simplest_wins"]:
            axes.plot(x + 0.9, y + 0.28, **_STAR)
        if cell.get("odl_beats_tel"):
            axes.plot(x + 0.9, y + 0.75, **_DOT)
    axes.set_xticks(np.arange(len(levels)) + 0.5, [f"{level:,g}" for level in levels])
    axes.set_yticks(np.arange(len(settings)) + 0.5, settings)
    axes.set(xlim=(0, len(levels)), ylim=(len(settings), 0))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(False)
