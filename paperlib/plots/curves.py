"""Metrics against p and against K, from a sweep's table."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..analysis import crossovers, with_spare
from . import naming, style
from .style import ALGORITHMS, AXIS_LABELS, METHODS, Plot, key, styled

_TRUE_METHODS = ("exact", "simulation", "splitting")
_SUBJECTS = {
    "hitting_time": "time to reach the goal",
    "stability": "share of time in the goal",
    "instability": "share of time outside the goal",
}
_ERROR = "error (%)"
_MARKERS = {"TEL": "os<P", "ODL": "D^>X"}
_MARKS = {  # of each method against K: what the heading says, and how a computed one is drawn
    "reduced": ("lines: the paper's reduced chains", {"marker": ""}),
    "exact": ("lines with dots: the exact chains", {"markersize": 2.5}),
    "rose_reconstruction": ("faint lines: Rose (reconstruction)", {"marker": "", "alpha": 0.35}),
    "simulation": ("points: the rules simulated, with 95% intervals", {}),
}
_ROUND_PLAYERS = (2, 3, 5, 10, 20, 30, 50, 100, 300, 1000)


def points_with_intervals(axes: Axes, x: pd.Series, rows: pd.DataFrame, **look: Any) -> None:
    value, low, high = rows[["value", "low", "high"]].to_numpy(float).T
    reach = [value - low, high - value]
    hollow: dict[str, Any] = {"linestyle": "none", "markerfacecolor": "none"}
    axes.errorbar(
        x.to_numpy(), value, reach, elinewidth=0.8, capsize=1.5, zorder=3, **hollow, **look
    )


def _what_all_share(table: pd.DataFrame) -> str:
    shared = [" and ".join(table["algorithm"].unique())]
    if table["spare"].nunique() == 1 and "model" not in table:
        shared.append(style.spare_text(table["spare"].iloc[0]))
    elif table["resources"].nunique() == 1:
        shared.append(f"$N = {table['resources'].iloc[0]}$")
    return ", ".join(shared)


def _draw_methods(axes: Axes, table: pd.DataFrame) -> None:
    for (_, method), rows in table.sort_values("experiment").groupby(["curve", "method"]):
        look = style.numbered_look(rows["look"].iloc[0])
        x = rows["experiment"]
        line = METHODS[str(method)][1]
        if line == "none":
            points_with_intervals(axes, x, rows, **look)
        else:
            layer = 2 if line == "-" else 2.5  # a solid line would hide a broken one
            look["marker"] = "_" if len(rows) == 1 else ""
            axes.plot(x, rows["value"], linestyle=line, zorder=layer, **look)


def _draw_errors(axes: Axes, table: pd.DataFrame) -> None:
    """Every method in per cent off the exact value, or off the simulated one where that ends."""
    truth = table[table["method"].isin(_TRUE_METHODS)].sort_values("method")
    truth = truth.groupby(["curve", "experiment"])["value"].first().rename("true")
    rows = table[table["method"] != "exact"].join(truth, ["curve", "experiment"], how="inner")
    rows[["value", "low", "high"]] = 100 * (rows[["value", "low", "high"]].div(rows["true"], 0) - 1)
    axes.axhline(0, color=style.GREY, linestyle=":", linewidth=1)
    _draw_methods(axes, rows)
    axes.set(xlabel=AXIS_LABELS["experiment"], ylabel=_ERROR)


@styled()
def against_experiment(table: pd.DataFrame, errors: bool = False) -> Plot:
    """A sweep against p: a panel for each metric, and a curve for each model and method.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`. Models that differ in more than p get a colour each.
    errors : bool
        Whether each panel has a strip below it with the relative error.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep([pl.TEL(3, 5, p) for p in (0.001, 0.01, 0.1)], metrics="stability")
    >>> pl.plots.against_experiment(table).axes[0].get_title()
    '(a) TEL, $N = K + 2$'
    """
    metrics = table["metric"].unique()
    table = naming.over_experiment(with_spare(table))
    if errors and table["method"].isin(_TRUE_METHODS).any():
        figure, panels = style.panels(2, len(metrics), 5.1, sharex=True, height_ratios=[2.2, 1])
    else:
        figure, panels = style.panels(1, len(metrics), 3.9)
    for column, (letter, metric) in enumerate(zip("abcd", metrics, strict=False)):
        part, (axes, *strip) = table[table["metric"] == metric], panels[column :: len(metrics)]
        _draw_methods(axes, part)
        axes.set(xscale="log", yscale="linear" if metric in ("stability", "welfare") else "log")
        axes.set(ylabel=AXIS_LABELS.get(metric, metric))
        style.space_log_labels(axes)
        axes.set_title(f"({letter}) {_what_all_share(part)}")
        if metric == "stability":
            axes.set_ylim(0, 1.03)
        if strip:
            _draw_errors(strip[0], part)
        else:
            axes.set_xlabel(AXIS_LABELS["experiment"])
    looks = dict(zip(table["curve"], table["look"], strict=True))
    colours = [key(curve, **style.numbered_look(number)) for curve, number in looks.items()]
    lines = [
        key(label, linestyle=line, marker="o" if line == "none" else "")
        for method, (label, line) in METHODS.items()
        if method in set(table["method"])
    ]
    style.legend_below(figure, colours + lines, 2)
    return figure


def share_error_scales(one: Plot, other: Plot) -> None:
    """Give the strips of two figures of `against_experiment` the same scales."""
    for pair in zip(one.axes, other.axes, strict=False):
        if all(axes.get_ylabel() == _ERROR for axes in pair):
            lows, highs = zip(*(axes.get_ylim() for axes in pair), strict=True)
            for axes in pair:
                axes.set_ylim(min(lows), max(highs))


def _looks_against_players(table: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """By curve, in the order of the legend. A rule's curves share its colour."""
    looks = {}
    for rule, look in style.looks_of_rules(table["algorithm"]).items():
        rows = table[table["algorithm"] == rule].sort_values(["spare", "experiment"], kind="stable")
        markers = _MARKERS.get(rule, f"{look['marker']}*pd")
        for n, curve in enumerate(rows["curve"].unique()):
            line = style.numbered_line(n if rule in _MARKERS else n + 3)
            looks[curve] = look | {"marker": markers[(n + n // 4) % 4], "linestyle": line}
    return looks


def _draw_against_players(axes: Axes, table: pd.DataFrame, looks: dict[Any, Any]) -> None:
    for (curve, method), rows in table.sort_values("players").groupby(["curve", "method"]):
        if method == "simulation":
            colour, marker = looks[curve]["color"], looks[curve]["marker"]
            points_with_intervals(axes, rows["players"], rows, color=colour, marker=marker)
        else:
            look = looks[curve] | _MARKS[str(method)][1]
            look["marker"] = look["marker"] or ("_" if len(rows) == 1 else "")
            axes.plot(rows["players"], rows["value"], **look)


def _inset_crossover(axes: Axes, table: pd.DataFrame, looks: dict[str, Any]) -> None:
    chains = table[table["method"].isin(["reduced", "exact"])]
    if not {"TEL", "ODL"} <= set(chains["algorithm"]):
        return
    found = crossovers(chains.drop_duplicates(["algorithm", "players", "spare", "experiment"]))
    near = chains[chains["players"] <= max(found.dropna() + 2, default=0)]
    if len(near) and near["players"].max() < table["players"].max():
        inset = axes.inset_axes((0.13, 0.58, 0.42, 0.36), title="the crossover")
        _draw_against_players(inset, near, looks)
        inset.set(yscale="log", ylim=(None, 2 * near.query("algorithm == 'TEL'")["value"].max()))
        inset.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        inset.tick_params(labelsize=7)
        inset.title.set_fontsize(7.5)


@styled()
def against_players(parts: Sequence[tuple[pd.DataFrame, str, str]]) -> Plot:
    """A sweep against K, with a curve for each model and method. Rules differ by colour.

    Parameters
    ----------
    parts : list of (table, x scale, y scale)
        A panel for each. The table is from `sweep`, with one metric, and a scale is "linear" or
        "log". Hitting times of TEL and ODL get an inset on their crossover.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep([pl.TEL(K, K, 0.01) for K in (3, 4, 5)], metrics="stability")
    >>> pl.plots.against_players([(table, "linear", "linear")])
    <figure>
    """
    rows = -(-len(parts) // 2)
    figure, panels = style.panels(rows, min(len(parts), 2), 1.7 + 2.6 * rows)
    alike = {"method": {"splitting": "simulation"}}
    tables = [naming.over_players(with_spare(part).replace(alike)) for part, *_ in parts]
    looks = _looks_against_players(pd.concat(tables))
    for n, (axes, part, (_, xscale, yscale)) in enumerate(zip(panels, tables, parts, strict=False)):
        algorithms = part["algorithm"].unique()
        metric = part["metric"].iloc[0]
        _draw_against_players(axes, part, looks)
        axes.set(xscale=xscale, yscale=yscale, xlabel=AXIS_LABELS["players"])
        subject = algorithms[0] if len(algorithms) == 1 else _SUBJECTS.get(metric, metric)
        if part["experiment"].nunique() == 1:
            subject += f", $p = {style.power_text(part['experiment'].iloc[0])}$"
        axes.set(ylabel=AXIS_LABELS[metric], title=f"({ascii_lowercase[n]}) {subject}")
        if metric == "hitting_time":
            _inset_crossover(axes, part, looks)
        if xscale == "log":
            ticks = [k for k in _ROUND_PLAYERS if k <= part["players"].max()]
            axes.set_xticks(ticks, map(str, ticks))
            axes.xaxis.set_minor_formatter(NullFormatter())
    style.legend_below(figure, [key(curve, **look) for curve, look in looks.items()], 2)
    methods = set(pd.concat(tables)["method"])
    heading = "; ".join(text for method, (text, _) in _MARKS.items() if method in methods)
    figure.suptitle(heading[0].upper() + heading[1:], size=8.5, wrap=True)
    return figure


@styled()
def state_counts(table: pd.DataFrame) -> Plot:
    """Columns algorithm, players, full and reduced. The first panel marks TEL's count at K = 3."""
    figure, (near, far) = style.panels(1, 2, 3.5)
    handles = []
    for algorithm, rows in table.groupby("algorithm", sort=False):
        look = {**ALGORITHMS[algorithm], "markersize": 3.5, "markerfacecolor": "white"}
        few = rows[rows["players"] <= max(10, rows["players"].min())]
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
