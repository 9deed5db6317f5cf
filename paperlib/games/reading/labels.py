"""One rule for every labelled input: labels are matched to names.

Letter case, stray spaces and number or text make no difference, where that is unambiguous. Labels
that are not the names are taken by position in two cases only: silently if they are pandas'
default 0, 1, 2, ..., and with a warning if none of them is a name. Anything else is refused.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from ...checks import warn

Labels = Sequence[Hashable]

_SHOWN = 8  # labels in a message


def positions(where: str, labels: Labels, names: Labels) -> list[int]:
    """Where each name stands among `labels`. `where` says whose labels they are."""
    require_distinct(where, labels)
    found = matches(labels, names)
    if len(found) == len(labels) == len(names):
        return [found[name] for name in names]
    if len(labels) == len(names):
        if are_default(labels):
            return list(range(len(names)))
        if not {_plain(label) for label in labels} & {_plain(name) for name in names}:
            warn(
                f"{where} are taken by position, since none of their labels {listed(labels)} is "
                f"among the names {listed(names)}. Rename them to have them matched"
            )
            return list(range(len(names)))
    used = set(found.values())
    missing = [name for name in names if name not in found]
    unknown = [label for place, label in enumerate(labels) if place not in used]
    faults = [f"nothing is labelled {listed(missing)}"] if missing else []
    if unknown:
        faults.append(f"the labels {listed(unknown)} match no single name")
    raise ValueError(f"{where} must have one label for each name, but {', and '.join(faults)}")


def matches(labels: Labels, names: Labels) -> dict[Hashable, int]:
    """The place of each name that has one label: the same, or else the only one like it."""
    place_of = {label: place for place, label in enumerate(labels)}
    found = {name: place_of[name] for name in names if name in place_of}
    spare_labels = _by_plain_form(label for label in labels if label not in found)
    for form, alike in _by_plain_form(name for name in names if name not in found).items():
        if len(alike) == len(spare_labels[form]) == 1:
            found[alike[0]] = place_of[spare_labels[form][0]]
    return found


def are_the_names(labels: Labels, names: Labels) -> bool:
    return len(labels) == len(names) == len(matches(labels, names))


def are_default(labels: Labels) -> bool:
    """Whether they are 0, 1, 2, ..., perhaps as the text that a CSV file gives back."""
    return all(_plain(label) == place for place, label in enumerate(labels))


def are_numbers(labels: Labels) -> bool:
    return all(isinstance(_plain(label), Decimal) for label in labels)


def warn_if_jumbled(what: str, entries: Any, nodes: Labels, *recipes: str) -> None:
    """For unlabelled `entries`, where the nodes are called 0, 1, 2, ... but stand in another order.

    The `recipes` label them by those numbers, and by that order.
    """
    number_of = matches(range(len(nodes)), nodes)
    if len(number_of) < len(nodes):
        return
    if not np.array_equal([entries[number_of[node]] for node in nodes], entries):
        warn(
            f"{what} read in the graph's order of nodes, {listed(nodes)}, and not by their "
            f"numbers. For the numbers pass {recipes[0]}, and for the graph's order {recipes[1]}"
        )


def names_from(where: str, labels: Labels) -> Labels:
    """The names that `labels` give to actions. A shuffle of 0, 1, 2, ... means those numbers."""
    require_unlike(where, labels)
    numbers = tuple(range(len(labels)))
    return numbers if are_the_names(labels, numbers) else labels


def require_distinct(where: str, labels: Labels) -> None:
    repeated = [label for label, count in Counter(labels).items() if count > 1]
    if repeated:
        raise ValueError(
            f"{where} must have distinct labels, but have duplicate {listed(repeated)}"
        )


def require_unlike(where: str, names: Labels, strictly: bool = False) -> None:
    """New names that are alike are mostly one name in two forms, such as 1 and "1".

    If all are text, such as "L" and "l", they may be meant: unless `strictly`, that is a warning.
    """
    if sum(isinstance(name, float) and np.isnan(name) for name in names) > 1:
        raise ValueError(f"{where} have missing labels; drop empty rows with dropna(how='all')")
    require_distinct(where, names)
    twins = [alike for alike in _by_plain_form(names).values() if len(alike) > 1]
    mixed = [alike for alike in twins if not all(isinstance(name, str) for name in alike)]
    if mixed or (twins and strictly):
        raise ValueError(
            f"{where} must differ by more than type, case or spaces, but {(mixed or twins)[0]} do "
            "not. pandas keeps such labels apart when it aligns tables, as in A + A.T. If they are "
            "one, go back to the tables before that step; if not, rename them"
        )
    if twins:
        warn(f"{where} include {twins[0]}, which look alike but are kept apart; if one, merge them")


def listed(labels: Sequence[Hashable]) -> str:
    shown = [repr(label) for label in labels[:_SHOWN]]
    if len(labels) > _SHOWN:
        shown.append(f"and {len(labels) - _SHOWN:,} more")
    return f"[{', '.join(shown)}]"


def _by_plain_form(labels: Iterable[Hashable]) -> dict[Hashable, list[Hashable]]:
    groups = defaultdict(list)
    for label in labels:
        groups[_plain(label)].append(label)
    return groups


def _plain(label: Hashable) -> Hashable:
    """A label without its case, its stray spaces and its type."""
    text = unicodedata.normalize("NFKC", str(label)).replace("\ufeff", "")
    text = " ".join(text.casefold().split())
    if text.startswith("("):  # a tuple, or what a file holds of one, as in "('a', np.int64(1))"
        text = re.sub(r"np\.\w+\((.*?)\)", r"\1", text)
        return re.sub(r"""['"]|(?<=,) """, "", text)
    try:
        number = Decimal(text)
    except InvalidOperation:
        return text
    return number if number.is_finite() and "_" not in text else text  # Decimal skips those
