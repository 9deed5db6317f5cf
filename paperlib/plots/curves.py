"""Metrics against p and against K, from a sweep's table."""

from collections.abc import Sequence
from string import ascii_lowercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..analysis import crossovers, is_unreliable
from . import looks, naming, style, texts
from .looks import Look
from .style import AXIS_LABELS, METHODS, SIMULATED, key

Drawn = dict[tuple[Any, str], Look]  # by curve and method

_SUBJECTS = {
    "hitting_time": "time to reach the goal",
    "stability": "share of time in the goal",
    "instability": "share of time outside the goal",
}
_ERROR = "error (%)"
_REFERENCES = {"exact": "the exact chain", **dict.fromkeys(SIMULATED, "the simulation")}
_SHARES = "stability", "welfare"  # the metrics that take a linear axis
# Of each method against K: what the heading says, and how a computed one is drawn.
_MARKS: dict[str, tuple[str, Look]] = {
    "reduced": ("lines: the paper's reduced chains", {"marker": ""}),
    "exact": ("lines with dots: the exact chains", {"markersize": 2.5}),
    "rose_reconstruction": ("faint lines: Rose (reconstruction)", {"marker": "", "alpha": 0.35}),
    **dict.fromkeys(SIMULATED, ("points: the rules simulated, with 95% intervals", {})),
}
_ROOM_FOR_AN_INSET = 3  # inches of a panel's width
_ROUND_PLAYERS = (2, 3, 5, 10, 20, 30, 50, 100, 300, 1000)


def points_with_intervals(axes: Axes, x: pd.Series, rows: pd.DataFrame, **look: Any) -> None:
    value, low, high = rows[["value", "low", "high"]].to_numpy(float).T
    reach = [value - low, high - value]
    hollow: dict[str, Any] = {"linestyle": "none", "fillstyle": "none"}
    axes.errorbar(
        x.to_numpy(), value, reach, elinewidth=0.8, capsize=1.5, zorder=3, **hollow, **look
    )
    style.mark_unreliable(axes, x, rows)


def _draw(axes: Axes, table: pd.DataFrame, x: str, drawn: Drawn) -> None:
    for (curve, method), rows in table.sort_values(x).groupby(["curve", "method"]):
        look = drawn[curve, str(method)]
        if method in SIMULATED:
            points_with_intervals(axes, rows[x], rows, color=look["color"], marker=look["marker"])
        else:
            lone: Look = {"marker": look["marker"] or "_"} if len(rows) == 1 else {}
            axes.plot(rows[x], rows["value"], **(look | lone))


def _keys(table: pd.DataFrame, drawn: Drawn) -> list[Any]:
    """Each has the line of its curve's first method, and the marker of the last that has one."""
    keys = []
    for curve in dict.fromkeys(curve for curve, _ in drawn):
        methods = [method for method in METHODS if (curve, method) in drawn]
        marked = [method for method in methods if drawn[curve, method]["marker"]] or methods
        look = drawn[curve, marked[-1]] | {"linestyle": drawn[curve, methods[0]]["linestyle"]}
        if methods[0] in SIMULATED:
            look["linestyle"] = "none"
        keys.append(key(curve, fillstyle="none" if marked[-1] in SIMULATED else "full", **look))
    return keys + style.key_of_unreliable(table)


def _what_all_share(table: pd.DataFrame) -> str:
    rules = table["algorithm"].unique()
    shared = [texts.plain(" and ".join(rules)) if len(rules) <= 2 else f"{len(rules)} rules"]
    if table["spare"].nunique() == 1 and "model" not in table:
        shared.append(style.spare_text(table["spare"].iloc[0]))
    elif table["resources"].nunique() == 1:
        shared.append(f"$N = {table['resources'].iloc[0]}$")
    return ", ".join(shared)


def _drawn_against_experiment(table: pd.DataFrame) -> Drawn:
    """The line tells the method. It has markers of its own, unless points lie on it."""
    drawn = {}
    for curve, look in looks.by_rule(table).items():
        methods = set(table["method"][table["curve"] == curve])
        marks: Look = {"markersize": 3.5} if methods.isdisjoint(SIMULATED) else {"marker": ""}
        for method in methods:
            line = METHODS[method][1]
            layer = 2 if line == "-" else 2.5  # a solid line would hide a broken one
            own = {} if method in SIMULATED else marks
            drawn[curve, method] = look | {"linestyle": line, "zorder": layer} | own
    return drawn


def _errors(table: pd.DataFrame) -> pd.DataFrame:
    """Each row in per cent off its `reference`: the exact value, or else a simulated one."""
    point, numbers = ["metric", "curve", "experiment"], ["value", "low", "high"]
    truth = table[table["method"].isin(_REFERENCES) & ~is_unreliable(table)]
    truth = truth.sort_values("method", kind="stable").drop_duplicates(point)
    truth = truth[point].assign(true=truth["value"], reference=truth["method"])
    rows = table.reindex(columns=[*point, *numbers, "method", "reliable"])
    rows = rows[rows["method"] != "exact"].merge(truth, on=point)
    rows[numbers] = 100 * (rows[numbers].div(rows["true"], axis=0) - 1)
    return rows


def _draw_errors(axes: Axes, errors: pd.DataFrame, drawn: Drawn) -> None:
    axes.axhline(0, color=style.grey(), linewidth=0.5)
    _draw(axes, errors, "experiment", drawn)
    against = ", or else ".join(sorted(set(errors["reference"].map(_REFERENCES))))
    axes.set_title(f"error against {against}" if against else "nothing to compare", size="medium")
    axes.set(ylabel=_ERROR, label=_ERROR)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))


@style.in_any_style
def against_experiment(table: pd.DataFrame, errors: bool = False) -> Figure:
    """A sweep against p: a panel for each metric, and a curve for each model and method.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`. Each model but for its p gets a curve, or as a column `curve` says.
    errors : bool
        Whether each panel has a strip below it with the relative error of each method, against
        the exact chain or else the simulation. A table with nothing to compare gets none.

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
    table = naming.with_curves(table, "experiment")
    metrics = table["metric"].unique()
    drawn = _drawn_against_experiment(table)
    compared = _errors(table)
    if errors and (compared["method"] != compared["reference"]).any():
        figure, panels = style.panels(2, len(metrics), 4.7, sharex=True, height_ratios=[2, 1])
    else:
        figure, panels = style.panels(1, len(metrics), 3.2)
    for column, (letter, metric) in enumerate(zip(ascii_lowercase, metrics, strict=False)):
        part, (axes, *strip) = table[table["metric"] == metric], panels[column :: len(metrics)]
        _draw(axes, part, "experiment", drawn)
        axes.set(xscale="log", yscale="linear" if metric in _SHARES else "log")
        axes.set(ylabel=AXIS_LABELS.get(metric, metric))
        style.space_log_labels(axes)
        axes.set_title(f"({letter}) {_what_all_share(part)}")
        if metric == "stability":
            axes.set_ylim(0, 1.03)
        if strip:
            _draw_errors(strip[0], compared[compared["metric"] == metric], drawn)
        (strip[0] if strip else axes).set_xlabel(AXIS_LABELS["experiment"])
    lines = [
        key(label, linestyle=line, marker="o" if line == "none" else "", fillstyle="none")
        for method, (label, line) in METHODS.items()
        if method in set(table["method"])
    ]
    style.legend_below(figure, _keys(table, drawn) + lines, 2)
    return figure


def share_error_scales(one: Figure, other: Figure) -> None:
    """Give the strips of two figures of `against_experiment` the same scales."""
    for pair in zip(one.axes, other.axes, strict=False):
        if all(axes.get_label() == _ERROR for axes in pair):
            lows, highs = zip(*(axes.get_ylim() for axes in pair), strict=True)
            for axes in pair:
                axes.set_ylim(min(lows), max(highs))


def _drawn_against_players(table: pd.DataFrame) -> Drawn:
    """The line tells the curve, and its markers the method."""
    look_of = looks.by_rule(table.sort_values(["spare", "experiment"], kind="stable"))
    return {
        (curve, method): look | _MARKS[method][1]
        for curve, look in look_of.items()
        for method in table["method"][table["curve"] == curve].unique()
    }


def _inset_crossover(axes: Axes, table: pd.DataFrame, drawn: Drawn) -> None:
    chains = table[table["method"].isin(["reduced", "exact"])]
    if not set(chains["algorithm"]) == set(table["algorithm"]) == {"TEL", "ODL"}:
        return  # it could hide the curves of another rule
    found = crossovers(chains.drop_duplicates(["algorithm", "players", "spare", "experiment"]))
    near = chains[chains["players"] <= max(found.dropna() + 2, default=0)]
    if len(near) and near["players"].max() < table["players"].max():
        inset = axes.inset_axes((0.05, 0.57, 0.42, 0.33))
        _draw(inset, near, "players", drawn)
        inset.set(yscale="log", ylim=(None, 2 * near.query("algorithm == 'TEL'")["value"].max()))
        inset.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        inset.yaxis.tick_right()  # away from the labels of the main axis
        inset.yaxis.set_minor_formatter(NullFormatter())
        inset.spines[:].set_visible(True)
        inset.tick_params(labelsize="small")
        inset.set_title("the crossover", size="small", pad=3)


@style.in_any_style
def against_players(parts: pd.DataFrame | Sequence[tuple[pd.DataFrame, str, str]]) -> Figure:
    """A sweep against K: a panel for each metric, and a curve for each model and method.

    Parameters
    ----------
    parts : pandas.DataFrame, or list of (table, x scale, y scale)
        From `sweep`; a column `curve` may name the curves. A list gives each table panels of its
        own, on "linear" or "log" scales. Hitting times of TEL and ODL get an inset on their
        crossover, if there is room.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep([pl.TEL(K, K, 0.01) for K in (3, 4, 5)], metrics="stability")
    >>> pl.plots.against_players(table).legends[0].texts[0].get_text()
    'TEL, $N = K$'
    """
    if isinstance(parts, pd.DataFrame):
        parts = [(parts, "linear", "")]
    shown = [
        (rows, str(metric), xscale, yscale or ("linear" if metric in _SHARES else "log"))
        for table, xscale, yscale in parts
        for metric, rows in naming.with_curves(table, "players").groupby("metric", sort=False)
    ]
    columns = len(shown) if len(shown) <= 3 else 2
    height = -(-len(shown) // columns)
    figure, panels = style.panels(height, columns, 1.3 + 2.6 * height)
    whole = pd.concat(rows for rows, *_ in shown)
    drawn = _drawn_against_players(whole)
    for letter, axes, (part, metric, xscale, yscale) in zip(
        ascii_lowercase, panels, shown, strict=False
    ):
        _draw(axes, part, "players", drawn)
        axes.locator_params(axis="x", integer=True, min_n_ticks=min(part["players"].nunique(), 2))
        axes.set(
            yscale=yscale, xlabel=AXIS_LABELS["players"], ylabel=AXIS_LABELS.get(metric, metric)
        )
        rules = part["algorithm"].unique()
        subject = texts.plain(rules[0]) if len(rules) == 1 else _SUBJECTS.get(metric, metric)
        if part["experiment"].nunique() == 1:
            subject += f", $p = {style.power_text(part['experiment'].iloc[0])}$"
        axes.set_title(f"({letter}) {subject}")
        if metric == "hitting_time" and figure.get_figwidth() / columns >= _ROOM_FOR_AN_INSET:
            _inset_crossover(axes, part, drawn)
        if xscale != "linear":
            ticks = [k for k in _ROUND_PLAYERS if k <= part["players"].max()]
            axes.set_xscale(xscale)
            axes.set_xticks(ticks, map(str, ticks))
            axes.xaxis.set_minor_formatter(NullFormatter())
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    clauses = [text for method, (text, _) in _MARKS.items() if method in set(whole["method"])]
    heading = "; ".join(dict.fromkeys(clauses))
    figure.suptitle(heading[0].upper() + heading[1:], size="medium")
    style.legend_below(figure, _keys(whole, drawn), 2)
    return figure


@style.in_any_style
def state_counts(table: pd.DataFrame) -> Figure:
    """Columns algorithm, players, full and reduced. The first panel marks TEL's count at K = 3."""
    figure, (near, far) = style.panels(1, 2, 3)
    handles = []
    for algorithm, rows in table.groupby("algorithm", sort=False):
        hollow = {"markersize": 3.5, "markerfacecolor": style.background()}
        look = looks.of_rules()[algorithm] | hollow
        few = rows[rows["players"] <= max(10, rows["players"].min())]
        handles += near.plot(few["players"], few["full"], "--", label=f"{algorithm}, full", **look)
        handles += near.plot(few["players"], few["reduced"], label=f"{algorithm}, reduced", **look)
        far.plot(rows["players"], rows["reduced"], markevery=2, **look)
    for count in table.query("algorithm == 'TEL' and players == 3")["full"]:
        arrow = {"arrowstyle": "->", "color": style.grey()}
        near.annotate(f"{count:,.0f}", (3, count), (2.1, count * 1e9), arrowprops=arrow)
    titles = "(a) full and reduced chains, $N = K$", "(b) reduced chains alone"
    for axes, title in zip((near, far), titles, strict=True):
        axes.set(yscale="log", xlabel=AXIS_LABELS["players"], ylabel="states", title=title)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    style.legend_below(figure, handles, 2)
    return figure
