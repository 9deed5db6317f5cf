"""Within a figure, each entry has a look of its own."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import Any

import pandas as pd

from .. import checks
from .style import ALGORITHMS, CURVES

Look = dict[str, Any]

MOST_LOOKS = 100
_PREFERRED = 7  # the first colours, which suit colour-blind readers
_COLOURS = """
    #000000 #CC79A7 #999933 #E69F00 #56B4E9 #0072B2 #D55E00 #5E17EB #8C510A #999999 #7FD000 #FF00CC
    #00CED1 #332288 #FB9A99 #117733 #E6D800 #7F0000 #B39DDB #C49C74 #003C30 #9400D3 #A6CE8A #4A6572
""".split()  # noqa: SIM905
_MARKERS = "^PXovsh*<>p"  # 11 of them and 24 colours, so that the pairs are slow to repeat
_MARKERS_OF_A_RULE = {"TEL": "os<P^vXh*>pD", "ODL": "D^>Xosvh*<pP"}
_LINES = "-", "--", ":", "-."


def numbered(wishes: Mapping[Any, int], taken: Iterable[Look] = ()) -> dict[Any, Look]:
    """Each gets the look of its number while that is free, so a K mostly keeps its own."""
    if len(wishes) > MOST_LOOKS:
        checks.warn(f"a figure has looks for {MOST_LOOKS} entries, so some repeat")
    used = {_COLOURS.index(look["color"]) for look in taken if look["color"] in _COLOURS}
    looks = {}
    for name, wish in wishes.items():
        n = next(n for each in ([wish % _PREFERRED], count()) for n in each if n not in used)
        used.add(n)
        looks[name] = {"color": _COLOURS[n % len(_COLOURS)], "marker": _MARKERS[n % len(_MARKERS)]}
    return looks


def in_turn(names: Iterable[Any], taken: Iterable[Look] = ()) -> dict[Any, Look]:
    return numbered({name: 3 + 2 * n for n, name in enumerate(dict.fromkeys(names))}, taken)


def by_name(names: Iterable[Any]) -> dict[Any, Look]:
    """Those of `CURVES` keep theirs from figure to figure."""
    names = list(dict.fromkeys(names))
    known = {name: CURVES[name] for name in names if name in CURVES}
    others = in_turn([name for name in names if name not in known], known.values())
    return {
        name: known.get(name) or others[name] | {"linestyle": _LINES[n % len(_LINES)]}
        for n, name in enumerate(names)
    }


def of_rules(names: Iterable[str]) -> dict[str, Look]:
    return ALGORITHMS | in_turn(name for name in names if name not in ALGORITHMS)


def by_rule(table: pd.DataFrame) -> dict[Any, Look]:
    """For each `curve`. Where rules are compared, TEL and ODL come first, in their colours."""
    rules = table.groupby("curve", sort=False)["algorithm"].first()
    looks = {}
    for rule, markers in _MARKERS_OF_A_RULE.items() if rules.nunique() > 1 else ():
        for n, (curve, marker) in enumerate(zip(rules.index[rules == rule], markers, strict=False)):
            looks[curve] = ALGORITHMS[rule] | {"marker": marker, "linestyle": _line(n)}
    others = numbered({curve: 6 - n for n, curve in enumerate(rules.index.drop(list(looks)))})
    for n, (curve, look) in enumerate(others.items(), start=3 if looks else 0):
        looks[curve] = look | {"linestyle": _line(n % 5)}
    return looks


def _line(number: int) -> Any:
    """Past the usual four, a dash that grows, and two dots."""
    return _LINES[number] if number < 4 else (0, (2 * number - 4, 1.5, 1, 1.5, 1, 1.5))
