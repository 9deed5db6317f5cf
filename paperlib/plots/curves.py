"""Metrics against p and against K, from a sweep's table."""

import re
from collections.abc import Sequence
from itertools import cycle
from string import ascii_lowercase
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, NullFormatter

from ..analysis import crossovers, with_spare
from . import style
from .style import ALGORITHMS, AXIS_LABELS, LINE_STYLES, METHODS, Plot, key, styled

_TRUE_METHODS = ("exact", "simulation", "splitting")
_SUBJECTS = {
    "hitting_time": "time to reach the goal",
    "stability": "share of time in the goal",
    "instability": "share of time outside the goal",
}
_ERROR = "error (%)"
_MARKERS = {"TEL": "os<P", "ODL": "D^>X"}
_ROUND_PLAYERS = (2, 3, 5, 10, 20, 30, 50, 100, 300, 1000)


def points_with_intervals(axes: Axes, x: pd.Series, rows: pd.DataFrame, **look: Any) -> None:
    value, low, high = rows[["value", "low", "high"]].to_numpy(float).T
    reach = [value - low, high - value]
    hollow: dict[str, Any] = {"linestyle": "none", "markerfacecolor": "none"}
    axes.errorbar(
        x.to_numpy(), value, reach, elinewidth=0.8, capsize=1.5, zorder=3, **hollow, **look
    )


def _with_curves(table: pd.DataFrame) -> pd.DataFrame:
    """Add `curve`, which names all that tells a model from the others but p, and its `look`."""
    traits = pd.DataFrame([_traits(row) for row in table.to_dict("records")]).fillna("")
    curves = traits.pop("players")
    for name, trait in traits.items():
        tells_apart = (curves + trait).nunique() > curves.nunique()
        if tells_apart or (name == "algorithm" and trait.nunique() > 1):
            curves = (curves + ", " + trait).str.strip(", ")
    is_by_players = curves.nunique() == table["players"].nunique()
    looks = table["players"] if is_by_players else 3 + 2 * pd.factorize(curves)[0]
    return table.assign(curve=curves.to_numpy(), look=looks)


def _traits(row: dict[Any, Any]) -> dict[str, str]:
    traits = {
        "players": f"$K = {row['players']}$",
        "algorithm": row["algorithm"],
        "resources": f"$N = {row['resources']}$",
        "c": f"$c = {row['c']:g}$" if pd.notna(row.get("c")) else "",
    }
    if isinstance(model := row.get("model"), str):  # an own game, in words
        traits["loss"] = f"loss = {row.get('loss', 0):g}"
        for name, value in re.findall(r"\b(F|G|goal|start)=(\(.*?\)|<.*?>|[^,>]*)", model):
            traits[name] = f"{name} = {value}"
        traits["game"] = "".join(re.findall(r"game \w+", model))
    return traits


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
    table = _with_curves(with_spare(table))
    if errors and table["method"].isin(_TRUE_METHODS).any():
        figure, panels = style.panels(2, len(metrics), 5.1, sharex=True, height_ratios=[2.2, 1])
    else:
        figure, panels = style.panels(1, len(metrics), 3.9)
    for column, (letter, metric) in enumerate(zip("abcd", metrics, strict=False)):
        part, (axes, *strip) = table[table["metric"] == metric], panels[column :: len(metrics)]
        _draw_methods(axes, part)
        axes.set(xscale="log", yscale="linear" if metric in ("stability", "welfare") else "log")
        axes.set(ylabel=AXIS_LABELS.get(metric, metric))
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


def _draw_against_players(axes: Axes, table: pd.DataFrame) -> dict[str, Any]:
    """Chains as lines, and simulations as points. Returns the lines by label."""
    lines = {}
    for algorithm, part in table.groupby("algorithm"):
        curves = part.sort_values("players").groupby(["spare", "experiment"])
        looks = zip(cycle(LINE_STYLES), cycle(_MARKERS[str(algorithm)]))
        for ((spare, p), rows), (line, marker) in zip(curves, looks, strict=False):
            label = f"{algorithm}, {style.spare_text(spare)}"
            if table["experiment"].nunique() > 1:
                label += f", $p = {style.power_text(p)}$"
            look = {**ALGORITHMS[str(algorithm)], "marker": marker}
            real, chain = rows[rows["low"].notna()], rows[rows["low"].isna()]
            points_with_intervals(axes, real["players"], real, **look)
            lines[label] = key(label, linestyle=line, **look)
            look["marker"] = "_" if len(chain) == 1 else ""
            axes.plot(chain["players"], chain["value"], linestyle=line, **look)
    return lines


def _inset_crossover(axes: Axes, table: pd.DataFrame) -> None:
    chains = table[table["low"].isna()]
    found = crossovers(chains).dropna()
    near = chains[chains["players"] <= (found.max() + 2 if len(found) else 0)]
    if len(near) and near["players"].max() < table["players"].max():
        inset = axes.inset_axes((0.13, 0.58, 0.42, 0.36), title="the crossover")
        _draw_against_players(inset, near)
        inset.set(yscale="log", ylim=(None, 2 * near.query("algorithm == 'TEL'")["value"].max()))
        inset.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        inset.tick_params(labelsize=7)
        inset.title.set_fontsize(7.5)


@styled()
def against_players(parts: Sequence[tuple[pd.DataFrame, str, str]]) -> Plot:
    """A panel for each (table of one metric, x scale, y scale).

    Algorithms differ by colour, and their curves by line style and marker. Hitting times of both
    algorithms get an inset on their crossover.
    """
    rows = -(-len(parts) // 2)
    figure, panels = style.panels(rows, min(len(parts), 2), 1.7 + 2.6 * rows)
    handles: dict[str, Any] = {}
    for letter, axes, (part, xscale, yscale) in zip(ascii_lowercase, panels, parts, strict=False):
        part = with_spare(part)
        algorithms = part["algorithm"].unique()
        metric = part["metric"].iloc[0]
        handles |= _draw_against_players(axes, part)
        axes.set(xscale=xscale, yscale=yscale, xlabel=AXIS_LABELS["players"])
        subject = algorithms[0] if len(algorithms) == 1 else _SUBJECTS[metric]
        if part["experiment"].nunique() == 1:
            subject += f", $p = {style.power_text(part['experiment'].iloc[0])}$"
        axes.set(ylabel=AXIS_LABELS[metric], title=f"({letter}) {subject}")
        if metric == "hitting_time" and len(algorithms) == 2:
            _inset_crossover(axes, part)
        if xscale == "log":
            ticks = [k for k in _ROUND_PLAYERS if k <= part["players"].max()]
            axes.set_xticks(ticks, map(str, ticks))
            axes.xaxis.set_minor_formatter(NullFormatter())
    order = sorted(handles, key=lambda label: list(ALGORITHMS).index(label.split(",")[0]))
    style.legend_below(figure, [handles[label] for label in order], 2)
    real = any(part["low"].notna().any() for part, *_ in parts)
    points = "; points: the rules simulated, with 95% intervals" if real else ""
    figure.suptitle(f"Lines: the paper's reduced chains{points}", size=8.5)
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
