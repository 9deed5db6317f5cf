"""How a sweep's curves show which method gave each value.

A computed method has a line of its own, and a simulated one has points. But where the methods of a
curve take turns, with one value at each x, all have points, and one line joins them. The filling
of a marker always tells the method.
"""

from typing import Any, NamedTuple

import matplotlib as mpl
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from . import looks, style
from .looks import Look
from .style import SIMULATED, key

Drawn = dict[tuple[Any, str], Look]  # by curve and method

JOINT = "joint"  # in place of a method, for the line that joins a curve's points


class _Method(NamedTuple):
    text: str  # of its key
    line: str  # against p
    filling: str
    scale: float  # of its points


_METHODS = {
    "reduced": _Method("reduced chain (the paper's)", "-", "left", 1.4),
    "exact": _Method("exact chain", ":", "full", 0.7),
    "rose_reconstruction": _Method("Rose baseline (reconstruction)", "--", "bottom", 1.4),
    "simulation": _Method("Monte Carlo, 95% interval", "none", "none", 1),
    "splitting": _Method("Monte Carlo by splitting, 95% interval", "none", "none", 1),
}
# Of each method against K: what the heading says, and how a computed one's line is drawn.
_AGAINST_PLAYERS: dict[str, tuple[str, Look]] = {
    "reduced": ("lines: the paper's reduced chains", {"marker": ""}),
    "exact": ("lines with dots: the exact chains", {}),
    "rose_reconstruction": ("faint lines: Rose (reconstruction)", {"marker": "", "alpha": 0.35}),
    **dict.fromkeys(SIMULATED, ("points: the rules simulated, with 95% intervals", {})),
}


def against_experiment(table: pd.DataFrame) -> Drawn:
    """The line tells the method. It has markers of its own, unless points lie on it."""
    drawn = {}
    for curve, look in looks.by_rule(table).items():
        rows = table[table["curve"] == curve]
        marks: Look = {"marker": ""} if rows["method"].isin(SIMULATED).any() else _sized(7 / 9)
        for method in rows["method"].unique():
            _, line, filling, _ = _METHODS[method]
            layer = 2 if line == "-" else 2.5  # a solid line would hide a broken one
            own = {"linestyle": line, "fillstyle": filling, "zorder": layer}
            drawn[curve, method] = look | own | marks
        drawn |= _as_points(curve, rows, "experiment", look | {"linestyle": "-."})
    return drawn


def against_players(table: pd.DataFrame) -> Drawn:
    """The line tells the curve, and its markers the method."""
    drawn = {}
    look_of = looks.by_rule(table.sort_values(["spare", "experiment"], kind="stable"))
    for curve, look in look_of.items():
        rows = table[table["curve"] == curve]
        for method in rows["method"].unique():
            drawn[curve, method] = look | _sized(5 / 9) | _AGAINST_PLAYERS[method][1]
        drawn |= _as_points(curve, rows, "players", look)
    if any(method != JOINT and not look["marker"] for (_, method), look in drawn.items()):
        for curve in joined(drawn):  # or its line would pass for that of a chain
            drawn[curve, JOINT]["linewidth"] = max(0.4 * mpl.rcParams["lines.linewidth"], 0.3)
    return drawn


def _as_points(curve: Any, rows: pd.DataFrame, x: str, look: Look) -> Drawn:
    """The methods of one curve that get no line of their own, and the line that joins them."""
    places = rows.groupby("method")[x].nunique()
    has_loose_points = len(places) > 1 or places.index[0] in SIMULATED
    is_joined = (
        has_loose_points and rows[x].nunique() > 1 and not rows.duplicated(["panel", x]).any()
    )
    drawn = {(curve, JOINT): look | {"marker": ""}} if is_joined else {}
    for method in map(str, places.index):
        if is_joined or method in SIMULATED or places[method] == 1:
            drawn[curve, method] = look | _point(method, look["color"])
    return drawn


def _point(method: str, colour: str) -> Look:
    """The smaller lie on top, since those of one x often nearly coincide."""
    _, _, filling, scale = _METHODS[method]
    marker = {"fillstyle": filling, "markeredgecolor": colour}
    return marker | _sized(scale) | {"linestyle": "none", "zorder": 4 - scale}


def _sized(scale: float) -> Look:
    return {"markersize": scale * mpl.rcParams["lines.markersize"]}


def joined(drawn: Drawn) -> list[Any]:
    return [curve for curve, method in drawn if method == JOINT]


def draw(axes: Axes, table: pd.DataFrame, x: str, drawn: Drawn) -> None:
    table = table.sort_values(x)
    for curve in joined(drawn):
        if len(rows := table[table["curve"] == curve]) > 1:
            axes.plot(rows[x], rows["value"], **drawn[curve, JOINT])
    for (curve, method), rows in table.groupby(["curve", "method"]):
        look = drawn[curve, str(method)]
        if method in SIMULATED:
            value, low, high = rows[["value", "low", "high"]].to_numpy(float).T
            reach = [value - low, high - value]
            axes.errorbar(rows[x].to_numpy(), value, reach, elinewidth=0.8, capsize=1.5, **look)
            style.mark_unreliable(axes, rows[x], rows)
        else:
            lone = {"marker": look["marker"] or "o", "fillstyle": _METHODS[str(method)].filling}
            axes.plot(rows[x], rows["value"], **(look | lone if len(rows) == 1 else look))


def keys_of_curves(drawn: Drawn) -> list[Line2D]:
    """Each has its curve's first line, and the marker of the last method that has one."""
    keys = []
    for curve in dict.fromkeys(curve for curve, _ in drawn):
        own = [drawn[curve, method] for method in (JOINT, *_METHODS) if (curve, method) in drawn]
        marked = [look for look in own if look["marker"]] or own
        first = next((look for look in own if look["linestyle"] != "none"), own[0])
        line = {name: first[name] for name in ("linestyle", "linewidth") if name in first}
        keys.append(key(curve, **marked[-1] | line))
    return keys


def keys_against_experiment(drawn: Drawn) -> list[Line2D]:
    """One for the line of each method, and one for its points."""
    keys = [
        _key_of_points(method)
        if look["linestyle"] == "none"
        else key(_METHODS[method].text, linestyle=look["linestyle"])
        for method, look in _by_method(drawn)
    ]
    return _distinct(keys)


def keys_against_players(drawn: Drawn) -> list[Line2D]:
    """One for the bare line of each method, and one for its markers."""
    keys = [
        _key_of_points(method)
        if look["marker"]
        else key(_METHODS[method].text, alpha=look.get("alpha"))
        for method, look in _by_method(drawn)
    ]
    for curve in joined(drawn):
        if width := drawn[curve, JOINT].get("linewidth"):
            keys.append(key("line that only joins points", linewidth=width))
    return _distinct(keys)


def heading(drawn: Drawn) -> str:
    """Against K, in place of the methods' keys. Empty unless each computed method has its lines."""
    with_points = {method for (_, method), look in drawn.items() if look["linestyle"] == "none"}
    if joined(drawn) or with_points.difference(SIMULATED):
        return ""
    methods = {method for _, method in drawn}
    clauses = [text for method, (text, _) in _AGAINST_PLAYERS.items() if method in methods]
    text = "; ".join(dict.fromkeys(clauses))
    return text[0].upper() + text[1:]


def _by_method(drawn: Drawn) -> list[tuple[str, Look]]:
    return [
        (each, look) for method in _METHODS for (_, each), look in drawn.items() if each == method
    ]


def _key_of_points(method: str) -> Line2D:
    return key(_METHODS[method].text, marker="o", **_point(method, style.grey()))


def _distinct(keys: list[Line2D]) -> list[Line2D]:
    """The first of each look, so that the two simulators share one."""
    first: dict[Any, Line2D] = {}
    for each in keys:
        look = each.get_linestyle(), each.get_linewidth(), each.get_alpha(), each.get_fillstyle()
        first.setdefault(look, each)
    return list(first.values())
