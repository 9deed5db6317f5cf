"""The reduced chains against the truth."""

import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..plots import looks, style
from ..plots.curves import points_with_intervals
from ..plots.style import AXIS_LABELS, GREY, METHODS, key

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
    bar.set_ticks([1, 10], labels=["1%", "10%"])
    bar.minorticks_off()
    bar.set_label("size of the error; the cells give 100 (reduced / exact − 1)")
    return figure


def discontent_shares(table: pd.DataFrame, cap: int) -> Figure:
    """Columns players, experiment, discontent, and the shares `exact` and `reduced`."""
    groups = table.groupby(["players", "experiment"])
    figure, panels = style.panels(1, len(groups), 2.7, sharey=True)
    look_of = looks.in_turn(table["players"])
    for axes, ((players, p), rows) in zip(panels, groups, strict=True):
        x, colour = rows["discontent"], look_of[players]["color"]
        axes.bar(x - 0.2, rows["exact"], 0.4, color=colour)
        axes.bar(x + 0.2, rows["reduced"], 0.4, color="white", edgecolor=colour, hatch="////")
        axes.axvline(cap + 0.5, color=GREY, linestyle="--")
        title = f"ODL, $K = N = {players}$, $p = {style.power_text(p)}$"
        axes.set(xticks=x, xlabel="discontent players", title=title)
        axes.grid(False, axis="x")
    panels[0].set_ylabel("share of iterations with any discontent")
    bars = panels[-1].containers
    for bar, method in zip(bars, ("exact", "reduced"), strict=True):
        bar.set_label(METHODS[method][0])
    style.legend_below(figure, [*bars, key("the reduced chain's cap", linestyle="--")], 3)
    return figure


def speed_ratios(table: pd.DataFrame) -> Figure:
    """ODL's hitting time over TEL's, in `value`, `low` and `high`: a panel for each spare and p."""
    groups = table.groupby(["spare", "experiment"])
    figure, panels = style.panels(table["spare"].nunique(), table["experiment"].nunique(), 4.9)
    for axes, ((spare, p), part) in zip(panels, groups, strict=True):
        axes.axhline(1, color=GREY, linewidth=0.8, linestyle="--")
        for method, rows in part.groupby("method"):
            if method == "reduced":
                axes.plot(rows["players"], rows["value"], color=GREY)
            elif method == "exact":
                axes.plot(rows["players"], rows["value"], "o", color="black", markersize=3.5)
            else:
                points_with_intervals(axes, rows["players"], rows, color="black", marker="s")
        title = f"{style.spare_text(spare)}, $p = {style.power_text(p)}$"
        axes.set(yscale="log", title=title, xlabel=AXIS_LABELS["players"])
        ticks = [t for t in (0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20) if t < 1.2 * part["value"].max()]
        axes.set_yticks(ticks, map("{:g}".format, ticks))
        axes.yaxis.set_minor_formatter(NullFormatter())
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.supylabel("ODL's hitting time / TEL's (above 1, TEL is faster)")
    handles = [
        key("reduced chains"),
        key("exact chains", color="black", markerfacecolor="black", marker="o", linestyle=""),
        key(METHODS["simulation"][0], color="black", marker="s", linestyle=""),
    ]
    style.legend_below(figure, handles, 3)
    return figure


def slowdowns(table: pd.DataFrame) -> Figure:
    """TEL's hitting time over our formula, in `value`, `low` and `high`, against K²p."""
    table = table.assign(crowding=table["players"] ** 2 * table["experiment"])
    figure, panels = style.panels(1, table["spare"].nunique(), 3.3, sharex=True, sharey=True)
    look_of = looks.in_turn(sorted(table["experiment"]))
    for axes, (spare, part) in zip(panels, table.groupby("spare"), strict=True):
        axes.axhline(1, color=GREY, linewidth=0.8)
        for p, rows in part.sort_values("crowding").groupby("experiment"):
            axes.plot(rows["crowding"], rows["value"], color=look_of[p]["color"], linewidth=0.8)
            points_with_intervals(axes, rows["crowding"], rows, **look_of[p])
        top = part.loc[part["value"].idxmax()]
        text = f"$K = {top['players']}$, $p = {style.power_text(top['experiment'])}$"
        at = top["crowding"], top["high"]
        axes.annotate(text, at, (4, 3), textcoords="offset points", ha="right")
        axes.set(xscale="log", xlabel="$K^2 p$", title=style.spare_text(spare), ymargin=0.08)
    panels[0].set_ylabel("hitting time / our formula for small $p$")
    figure.suptitle("Where TEL stops scaling: the rules simulated, with 95% intervals")
    handles = [key(f"$p = {style.power_text(p)}$", **look) for p, look in look_of.items()]
    style.legend_below(figure, handles + style.key_of_unreliable(table), 6)
    return figure


def correct_digits(table: pd.DataFrame) -> Figure:
    """Columns algorithm, players, experiment, digits_hitting_time and digits_rarest_state."""
    figure, (axes,) = style.panels(1, 1, 3)
    look_of = looks.of_rules()
    quantities = {"hitting_time": ("hitting time", "-"), "rarest_state": ("rarest state's π", "--")}
    for algorithm, rows in table.groupby("algorithm", sort=False):
        for column, (name, line) in quantities.items():
            look = {"linestyle": line, "label": f"{algorithm}, {name}", **look_of[algorithm]}
            axes.plot(rows["experiment"], rows[f"digits_{column}"], markerfacecolor="white", **look)
    axes.set(xscale="log", xlabel=AXIS_LABELS["experiment"], ylabel="correct digits")
    axes.set_title(f"The fundamental-matrix formula, $K = N = {table['players'].iloc[0]}$")
    style.legend_below(figure, list(axes.lines), 2)
    return figure
