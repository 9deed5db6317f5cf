"""One rule for every labelled input: labels are matched to names.

Letter case and stray spaces make no difference, and a number matches any text that spells it. So
names must differ by more than that, as the texts "1.1" and "1.10" do. pandas' default 0, 1, 2, ...
go by position if they are not the names. All else is refused.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from decimal import Decimal, InvalidOperation
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

Labels = Sequence[Hashable]

_SHOWN = 8  # labels in a message


def positions(where: str, labels: Labels, names: Labels) -> list[int]:
    """Where each name stands among `labels`. `where` says whose labels they are."""
    require_names(where, labels)
    found = matches(labels, names)
    takers = Counter(found.values())  # the label 1.1 fits both the names "1.1" and "1.10"
    found = {name: place for name, place in found.items() if takers[place] == 1}
    if len(found) == len(labels) == len(names):
        return [found[name] for name in names]
    if len(labels) == len(names) and are_default(labels):
        return list(range(len(names)))
    used = set(found.values())
    missing = [name for name in names if name not in found]
    unknown = [label for place, label in enumerate(labels) if place not in used]
    faults = [f"nothing is labelled {listed(missing)}"] if missing else []
    if unknown:
        faults.append(f"the labels {listed(unknown)} match no name")
    raise ValueError(f"{where} must have one label for each name, but {', and '.join(faults)}")


def matches(labels: Labels, names: Labels) -> dict[Hashable, int]:
    """The place of each name that has just one label."""
    places_of = defaultdict(list)
    for place, label in enumerate(labels):
        for key in {label, _plain(label)}:
            places_of[key].append(place)
    found = {}
    for name in names:
        near = {*places_of[name], *places_of[_plain(name)]}
        places = [place for place in near if not _are_two_texts(labels[place], name)]
        if len(places) == 1:
            found[name] = places[0]
    return found


def are_the_names(labels: Labels, names: Labels) -> bool:
    return len(labels) == len(names) == len(set(matches(labels, names).values()))


def are_default(labels: Labels) -> bool:
    """Whether they are 0, 1, 2, ..., perhaps as the text that a CSV file gives back."""
    return all(_plain(label) == place for place, label in enumerate(labels))


def are_numbers(labels: Labels) -> bool:
    return all(isinstance(_plain(label), Decimal) for label in labels)


def require_one_order(name: str, entries: Any, nodes: Labels, recipe: str) -> None:
    """Unlabelled `entries` may follow the graph's order of numbered `nodes`, or their numbers."""
    if not are_numbers(nodes):
        return
    by_number = np.argsort(np.array([_plain(node) for node in nodes]))
    if not np.array_equal(np.asarray(entries)[by_number], entries):
        raise ValueError(
            f"{name} must be labelled with the nodes, since the graph has them in the order "
            f"{listed(nodes)}, which is not that of their numbers. Pass {recipe}, where nodes "
            "lists them in the order that you mean"
        )


def names_from(where: str, labels: Labels) -> Labels:
    """The names that `labels` give to actions. A shuffle of 0, 1, 2, ... means those numbers."""
    require_names(where, labels)
    numbers = tuple(range(len(labels)))
    return numbers if are_the_names(labels, numbers) else labels


def require_names(where: str, names: Labels) -> None:
    """A blank is no name, and two that are alike, as "Hall" and "hall", are mostly one."""
    groups = defaultdict(list)
    for name in names:
        if pd.isna(name) is True or _plain(name) in ("", "nan"):
            raise ValueError(
                f"{where} have missing labels, such as {name!r}. Drop the empty rows of a table "
                "with dropna(how='all'), and those of an edge list with dropna(subset=['source', "
                "'target']); add_nodes_from adds the nodes that hear nobody. If a name is NA, "
                "read the file with keep_default_na=False"
            )
        groups[_plain(name)].append(name)
    for alike in groups.values():
        if not all(_are_two_texts(*pair) for pair in combinations(alike, 2)):
            raise ValueError(
                f"{where} must differ by more than type, case or spaces, but have the duplicates "
                f"{listed(alike)}. If they are one, give them one spelling from the start; if "
                "not, rename them, or read them with dtype=str if pandas made numbers of them"
            )


def listed(labels: Sequence[Hashable]) -> str:
    shown = [repr(label) for label in labels[:_SHOWN]]
    if len(labels) > _SHOWN:
        shown.append(f"and {len(labels) - _SHOWN:,} more")
    return f"[{', '.join(shown)}]"


def spelling(label: Hashable) -> str:
    """A label as text, without its case and its stray spaces."""
    text = unicodedata.normalize("NFKC", str(label)).replace("\ufeff", "")
    text = " ".join(text.casefold().split())
    if text.startswith("("):  # a tuple, or what a file holds of one, as in "('a', np.int64(1))"
        text = re.sub(r"np\.\w+\((.*?)\)", r"\1", text)
        return re.sub(r"""['"]|(?<=,) """, "", text)
    return text


def _are_two_texts(one: Hashable, other: Hashable) -> bool:
    are_unequal = isinstance(one, str) and isinstance(other, str) and one != other
    return are_unequal and spelling(one) != spelling(other)


def _plain(label: Hashable) -> Hashable:
    """The number that a label spells, or else its spelling."""
    text = spelling(label)
    try:
        number = Decimal(text)
    except InvalidOperation:
        return text
    return number if number.is_finite() and "_" not in text else text  # Decimal skips those
