"""Metrics against p and against K, from a sweep's table."""

from collections.abc import Sequence
from string import ascii_lowercase

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter
from matplotlib.transforms import Bbox

from ..analysis import crossovers, is_unreliable
from . import looks, marks, naming, style, texts
from .marks import Drawn
from .style import AXIS_LABELS, SIMULATED

_SUBJECTS = {
    "hitting_time": "time to reach the goal",
    "stability": "share of time in the goal",
    "instability": "share of time outside the goal",
}
_ERROR = "error (%)"
_REFERENCES = {"exact": "the exact chain", **dict.fromkeys(SIMULATED, "the simulation")}
_SHARES = "stability", "welfare"  # the metrics that take a linear axis
_ROOM_FOR_AN_INSET = 3  # inches of a panel's width
_INSET = 0.05, 0.57, 0.42, 0.33  # its left, bottom, width and height, as shares of the panel
_INSET_WITH_LABELS = Bbox([[0.03, 0.5], [0.55, 0.96]])
_ROUND_PLAYERS = (2, 3, 5, 10, 20, 30, 50, 100, 300, 1000)


def _what_all_share(table: pd.DataFrame) -> str:
    rules = table["algorithm"].unique()
    shared = [texts.plain(" and ".join(rules)) if len(rules) <= 2 else f"{len(rules)} rules"]
    if table["spare"].nunique() == 1 and "model" not in table:
        shared.append(style.spare_text(table["spare"].iloc[0]))
    elif table["resources"].nunique() == 1:
        shared.append(f"$N = {table['resources'].iloc[0]}$")
    return ", ".join(shared)


def _centre_on(axes: Axes, p: float) -> None:
    """With a single p, matplotlib would zoom in on its rounding errors."""
    axes.set_xticks([p], [f"{p:g}"])
    axes.set_xticks([], minor=True)
    axes.set_xlim(p / 2, p * 2)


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
    marks.draw(axes, errors, "experiment", drawn)
    against = ", or else ".join(sorted(set(errors["reference"].map(_REFERENCES))))
    axes.set_title(f"error against {against}" if against else "nothing to compare", size="medium")
    axes.set(ylabel=_ERROR, label=_ERROR)
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))


@style.in_any_style
def against_experiment(table: pd.DataFrame, errors: bool = False) -> Figure:
    """A sweep against p: a panel for each metric, and a curve for each model.

    Parameters
    ----------
    table : pandas.DataFrame
        From `sweep`. Each model but for its p gets a curve, or as a column `curve` says. Where
        its methods take turns, one line joins their values, and the markers tell the method.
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
    drawn = marks.against_experiment(table.assign(panel=table["metric"]))
    compared = _errors(table)
    if errors and (compared["method"] != compared["reference"]).any():
        figure, panels = style.panels(2, len(metrics), 4.7, sharex=True, height_ratios=[2, 1])
    else:
        figure, panels = style.panels(1, len(metrics), 3.2)
    for column, (letter, metric) in enumerate(zip(ascii_lowercase, metrics, strict=False)):
        part, (axes, *strip) = table[table["metric"] == metric], panels[column :: len(metrics)]
        marks.draw(axes, part, "experiment", drawn)
        axes.set(xscale="log", yscale="linear" if metric in _SHARES else "log")
        axes.set(ylabel=AXIS_LABELS.get(metric, metric))
        if part["experiment"].nunique() == 1:
            _centre_on(axes, part["experiment"].iloc[0])
        else:
            style.space_log_labels(axes)
        axes.set_title(f"({letter}) {_what_all_share(part)}")
        if metric == "stability":
            axes.set_ylim(0, 1.03)
        if strip:
            _draw_errors(strip[0], compared[compared["metric"] == metric], drawn)
        (strip[0] if strip else axes).set_xlabel(AXIS_LABELS["experiment"])
    keys = marks.keys_of_curves(drawn) + style.key_of_unreliable(table)
    style.legend_below(figure, keys + marks.keys_against_experiment(drawn), 2)
    return figure


def share_error_scales(one: Figure, other: Figure) -> None:
    """Give the strips of two figures of `against_experiment` the same scales."""
    for pair in zip(one.axes, other.axes, strict=False):
        if all(axes.get_label() == _ERROR for axes in pair):
            lows, highs = zip(*(axes.get_ylim() for axes in pair), strict=True)
            for axes in pair:
                axes.set_ylim(min(lows), max(highs))


def _would_hide_data(axes: Axes, box: Bbox) -> bool:
    axes.autoscale_view()
    to_shares = axes.transScale + axes.transLimits
    paths = (to_shares.transform_path(line.get_path()) for line in axes.lines)
    return any(path.intersects_bbox(box, filled=False) for path in paths)


def _inset_crossover(axes: Axes, table: pd.DataFrame, drawn: Drawn) -> None:
    is_chain = table["method"].isin(["reduced", "exact"])
    lines = table[is_chain | table["curve"].isin(marks.joined(drawn))]
    if not {"TEL", "ODL"} <= set(lines["algorithm"]) or _would_hide_data(axes, _INSET_WITH_LABELS):
        return
    found = crossovers(lines.drop_duplicates(["algorithm", "players", "spare", "experiment"]))
    near = lines[lines["players"] <= max(found.dropna() + 2, default=0)]
    if len(near) and near["players"].max() < table["players"].max():
        inset = axes.inset_axes(_INSET)
        marks.draw(inset, near, "players", drawn)
        inset.set(yscale="log", ylim=(None, 2 * near.query("algorithm == 'TEL'")["value"].max()))
        inset.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        inset.yaxis.tick_right()  # away from the labels of the main axis
        inset.yaxis.set_minor_formatter(NullFormatter())
        inset.spines[:].set(visible=True, color=style.ink(), linewidth=0.8)
        inset.tick_params(labelsize="small")
        inset.set_title("the crossover", size="small", pad=3)


@style.in_any_style
def against_players(parts: pd.DataFrame | Sequence[tuple[pd.DataFrame, str, str]]) -> Figure:
    """A sweep against K: a panel for each metric, and a curve for each model.

    Parameters
    ----------
    parts : pandas.DataFrame, or list of (table, x scale, y scale)
        From `sweep`; a column `curve` may name the curves. Where a curve's methods take turns, one
        line joins their values, and the markers tell the method. A list gives each table panels
        of its own, on "linear" or "log" scales. Hitting times of TEL and ODL get an inset on
        their crossover, if there is room.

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
    whole = pd.concat(rows.assign(panel=n) for n, (rows, *_) in enumerate(shown))
    drawn = marks.against_players(whole)
    for letter, axes, (part, metric, xscale, yscale) in zip(
        ascii_lowercase, panels, shown, strict=False
    ):
        marks.draw(axes, part, "players", drawn)
        axes.locator_params(axis="x", integer=True, min_n_ticks=min(part["players"].nunique(), 2))
        axes.set(
            yscale=yscale, xlabel=AXIS_LABELS["players"], ylabel=AXIS_LABELS.get(metric, metric)
        )
        rules = part["algorithm"].unique()
        subject = texts.plain(rules[0]) if len(rules) == 1 else _SUBJECTS.get(metric, metric)
        if part["experiment"].nunique() == 1:
            subject += f", $p = {style.power_text(part['experiment'].iloc[0])}$"
        axes.set_title(f"({letter}) {subject}")
        if xscale != "linear":
            ticks = [k for k in _ROUND_PLAYERS if k <= part["players"].max()]
            axes.set_xscale(xscale)
            axes.set_xticks(ticks, map(str, ticks))
            axes.xaxis.set_minor_formatter(NullFormatter())
        if metric == "hitting_time" and figure.get_figwidth() / columns >= _ROOM_FOR_AN_INSET:
            _inset_crossover(axes, part, drawn)
    for axes in panels[len(shown) :]:
        axes.set_axis_off()
    keys = marks.keys_of_curves(drawn) + style.key_of_unreliable(whole)
    if heading := marks.heading(drawn):
        figure.suptitle(heading, size="medium")
    else:
        keys += marks.keys_against_players(drawn)
    style.legend_below(figure, keys, 2)
    return figure


@style.in_any_style
def state_counts(table: pd.DataFrame) -> Figure:
    """Columns algorithm, players, full and reduced. The first panel marks TEL's count at K = 3."""
    figure, (near, far) = style.panels(1, 2, 3)
    handles = []
    for algorithm, rows in table.groupby("algorithm", sort=False):
        hollow: looks.Look = {"markersize": 3.5, "markerfacecolor": style.background()}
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
