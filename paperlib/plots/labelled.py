"""Curves by name: the welfare over time, and whatever else a notebook compares."""

from collections.abc import Container, Mapping
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import looks, naming, style, texts
from .style import AXIS_LABELS, key

_YARDSTICKS = ["optimum", "bound", "random_play"]


@style.in_any_style
def labelled_curves(
    table: pd.DataFrame, x: str, ylabel: str, bare: Container[str] = (), **settings: Any
) -> Figure:
    """`value` against the column `x`: a panel for each `panel`, and a line for each `curve`.

    Columns `low` and `high` give a band, and a point that is not `reliable` is crossed out. A
    column `note` is written below its point. The curves in `bare`, such as formulas, get no
    markers. `settings` go to each panel.
    """
    table = naming.each_point_once(table, x, within=["panel"])
    groups = table.groupby("panel", sort=False)
    hollow = {"markerfacecolor": style.background()}
    look_of = {
        curve: look | ({"marker": ""} if curve in bare else hollow)
        for curve, look in looks.by_name(table["curve"]).items()
    }
    rows_of_panels = -(-len(groups) // 2)
    size = rows_of_panels, min(len(groups), 2), 0.6 + 2.4 * rows_of_panels
    figure, panels = style.panels(*size, sharey=True)
    for axes, (title, part) in zip(panels, groups, strict=False):
        for curve, rows in part.sort_values(x).groupby("curve", sort=False):
            _draw_curve(axes, rows[x], rows, look_of[curve])
        axes.set(**{"title": texts.label(title), "xlabel": AXIS_LABELS.get(x, x), **settings})
        style.space_log_labels(axes)
    for axes in panels[len(groups) :]:
        axes.set_axis_off()
    figure.supylabel(ylabel, size=mpl.rcParams["axes.labelsize"])
    handles = [key(curve, **look) for curve, look in look_of.items()]
    handles += style.key_of_unreliable(table)
    style.legend_below(figure, handles, len(handles) if len(handles) <= 5 else 4)
    return figure


def _draw_curve(axes: Axes, x: pd.Series, rows: pd.DataFrame, look: dict[str, Any]) -> None:
    is_lone = len(rows) == 1
    if is_lone and rows["curve"].item() in looks.FLAT:
        axes.axhline(rows["value"].item(), **look)
    elif is_lone:
        point: looks.Look = look | {"marker": look["marker"] or "o"}
        axes.plot(x, rows["value"], **point)
    else:
        axes.plot(x, rows["value"], markevery=1 + len(rows) // 16, **look)
    if "low" in rows:
        band = x, rows["low"], rows["high"]
        shade, width = (axes.vlines, 6) if is_lone else (axes.fill_between, 0)
        shade(*band, color=look["color"], alpha=0.25, linewidth=width)
    style.mark_unreliable(axes, x, rows)
    if "note" in rows:
        for at, value, note in zip(x, rows["value"], rows["note"].fillna(""), strict=True):
            if note:
                text = {"textcoords": "offset points", "color": look["color"], "size": "small"}
                axes.annotate(note, (at, value), (0, -12), **text)


def with_yardsticks(table: pd.DataFrame, x: str) -> pd.DataFrame:
    """With a flat curve in each `panel` for the columns `optimum` and `random_play`, if given.

    An optimum that lies below its `bound` is not proved, and is named so.
    """
    flat = []
    for panel, rows in table.groupby("panel", sort=False):
        optimum, bound, chance = rows.iloc[0].reindex(_YARDSTICKS).astype(float)
        levels = {"best plan found" if optimum < bound else "optimum": optimum}
        levels["random play"] = chance
        flat += [
            {"panel": panel, "curve": name, x: end, "value": level}
            for name, level in levels.items()
            for end in (rows[x].min(), rows[x].max())
            if pd.notna(level)
        ]
    return pd.concat([table, pd.DataFrame(flat)], ignore_index=True) if flat else table


def welfare_over_time(
    tables: Mapping[str, pd.DataFrame],
    optimum: float | None = None,
    *,
    random_play: float | None = None,
    title: str = "",
    bound: float | None = None,
) -> Figure:
    """Tables of `paperlib.welfare_over_time` on a log axis, each span at its last iteration.

    Parameters
    ----------
    tables : dict
        A table for each name in the legend. Its 95% intervals are drawn as a band.
    optimum, random_play : float, optional
        Welfares to draw as lines, such as `game.optimum().welfare`.
    title : str
    bound : float, optional
        If it lies above `optimum`, that line is called the best plan found.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import paperlib as pl
    >>> rules = {"TEL": pl.TEL(3, 4, 0.01), "ODL": pl.ODL(3, 4, 0.01)}
    >>> tables = {name: pl.welfare_over_time(model, 1000) for name, model in rules.items()}
    >>> pl.plots.welfare_over_time(tables, optimum=1).axes[0].get_xscale()
    'log'
    """
    if not isinstance(tables, Mapping) or not tables:
        raise TypeError(f"tables must be a dict of tables by name, got {type(tables).__name__}")
    curves = pd.concat(table.assign(curve=name) for name, table in tables.items())
    curves = curves.assign(value=curves["welfare"], panel=title)
    curves = curves.assign(optimum=optimum, bound=bound, random_play=random_play)
    drawn = with_yardsticks(curves, "iteration")
    return labelled_curves(drawn, "iteration", "welfare", xscale="log")
