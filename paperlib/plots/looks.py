"""Within a figure, each entry has a look of its own. A marker or a line repeats its colour."""

from collections.abc import Iterable
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.colors import to_hex, to_rgb

from .style import ALGORITHMS, background, ink

Look = dict[str, Any]

_MORE_COLOURS = """
    #5e17eb #8c510a #999999 #7fd000 #ff00cc #00ced1 #332288 #fb9a99 #117733 #e6d800 #7f0000 #b39ddb
    #c49c74 #003c30 #9400d3 #a6ce8a #4a6572 #e69f00 #0072b2 #56b4e9 #d55e00 #cc79a7 #999933 #44aa99
    #aa4499 #ddcc77 #6699cc #661100
""".split()  # noqa: SIM905
_MARKERS = "os^PXvh*<>p"  # 11 of them and 24 colours, so that the pairs are slow to repeat
_MARKERS_OF_A_RULE = {"TEL": "os<P^vXh*>pD", "ODL": "D^>Xosvh*<pP"}
_LINES = "-", "--", ":", "-."
FLAT = {
    "optimum": (1, "--"),
    "best plan found": (1, "-."),
    "random play": (0.6, ":"),
}  # ink and line
_CONTRAST = 0.25  # the least by which a colour's red, green or blue differs from the background's


def _colours() -> list[str]:
    """Those of the current style, and then more, but none that fades into the background."""
    cycle = mpl.rcParams["axes.prop_cycle"].by_key().get("color", [])
    colours = dict.fromkeys([*map(to_hex, cycle), *_MORE_COLOURS])
    behind = np.array(to_rgb(background()))
    return [colour for colour in colours if np.abs(to_rgb(colour) - behind).max() >= _CONTRAST]


def in_turn(names: Iterable[Any], taken: Iterable[Look] = ()) -> dict[Any, Look]:
    """A colour and a marker for each, other than the colours that are `taken`."""
    used = {to_hex(look["color"]) for look in taken}
    colours = [colour for colour in _colours() if colour not in used][:24]
    return {
        name: {"color": colours[n % len(colours)], "marker": _MARKERS[n % len(_MARKERS)]}
        for n, name in enumerate(dict.fromkeys(names))
    }


def of_rules(names: Iterable[str] = ()) -> dict[str, Look]:
    """TEL and ODL have their own colours if the style holds those, and else its first two."""
    colours = _colours()
    ours = {
        rule: look if to_hex(look["color"]) in colours else look | {"color": colour}
        for (rule, look), colour in zip(ALGORITHMS.items(), colours, strict=False)
    }
    return ours | in_turn((name for name in names if name not in ours), ours.values())


def by_name(names: Iterable[Any]) -> dict[Any, Look]:
    """The paper's rules and the flat lines keep theirs from figure to figure."""
    names, rules = list(dict.fromkeys(names)), of_rules()
    fixed = {
        "TEL": rules["TEL"] | {"linestyle": "-"},
        "ODL": rules["ODL"] | {"linestyle": "--"},
        **{
            name: {"color": ink(strength), "marker": "", "linestyle": line}
            for name, (strength, line) in FLAT.items()
        },
    }
    known = {name: fixed[name] for name in names if name in fixed}
    others = in_turn([name for name in names if name not in known], known.values())
    return {
        name: known.get(name) or others[name] | {"linestyle": _line(n % 4)}
        for n, name in enumerate(names)
    }


def by_rule(table: pd.DataFrame) -> dict[Any, Look]:
    """For each `curve`. Where rules are compared, TEL and ODL come first, in their colours."""
    rules = table.groupby("curve", sort=False)["algorithm"].first()
    looks = {}
    for rule, markers in _MARKERS_OF_A_RULE.items() if rules.nunique() > 1 else ():
        for n, (curve, marker) in enumerate(zip(rules.index[rules == rule], markers, strict=False)):
            looks[curve] = of_rules()[rule] | {"marker": marker, "linestyle": _line(n)}
    others = in_turn([*looks, *rules.index], looks.values())
    for n, curve in enumerate(rules.index.drop(list(looks)), start=3 if looks else 0):
        looks[curve] = others[curve] | {"linestyle": _line(n % 5)}
    return looks


def _line(number: int) -> Any:
    """Past the usual four, a dash that grows, and two dots."""
    return _LINES[number] if number < 4 else (0, (2 * number - 4, 1.5, 1, 1.5, 1, 1.5))
