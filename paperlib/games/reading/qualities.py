"""The resources of a graph game, and what each is worth to each node."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ... import checks
from ...checks import warn
from ...simulation.direct import MAX_RESOURCES
from .labels import (
    Labels,
    are_default,
    are_numbers,
    are_the_names,
    listed,
    matches,
    names_from,
    require_unlike,
    warn_if_jumbled,
)
from .strays import label_column, warn_of_label_column
from .tables import Table, axis_of, hint_of_labels, read_table


def read_resources(resources: Any) -> tuple[int, Labels | None]:
    """Their number, and their names if the user gave those."""
    names = None
    if isinstance(resources, np.ndarray | pd.Index | pd.Series):
        resources = resources.tolist()
    if isinstance(resources, list | tuple | range) and len(resources):
        _require_few(len(resources))
        names = tuple(each.item() if isinstance(each, np.generic) else each for each in resources)
        if not all(isinstance(name, Hashable) and pd.isna(name) is not True for name in names):
            raise ValueError(
                f"resources must be names, such as numbers or text, got {listed(names)}"
            )
        require_unlike("resources", names)
        return len(names), names
    if not checks.is_number(resources):
        raise TypeError(f"resources must be their number, or a list of names, got {resources!r}")
    count = checks.whole_number("resources", resources, 1)
    _require_few(count)
    return count, names


def _require_few(resources: int) -> None:
    if resources > MAX_RESOURCES:
        raise ValueError(f"resources must be at most {MAX_RESOURCES:,}, got {resources:,}")


def read_quality(quality: Any, nodes: Labels, N: int, names: Labels | None) -> Table:
    """[resource], or [node, resource]. `names` are those of the resources."""
    table = read_table("quality", quality)
    if _ends_with_nodes(table, nodes, N):
        table = table.transposed() if table.values.ndim == 2 else _for_every_resource(table, N)
    else:
        warn_of_label_column("quality", label_column(quality, nodes))
    if table.values.ndim == 2 and table.labels[0] and not _has_other_count(table, nodes):
        table = table.in_order("quality", 0, nodes)
    if table.values.shape not in ((N,), (len(nodes), N)):
        raise ValueError(
            f"quality must have the shape {(len(nodes), N)} or {(N,)}, got {table.values.shape}"
            + _hint_of_shape(quality, table, nodes, N)
        )
    if table.values.ndim == 2 and table.labels[0] is None:
        recipes = "pd.DataFrame(quality)", "pd.DataFrame(quality, index=list(graph))"
        warn_if_jumbled("the rows of quality are", table.values, nodes, *recipes)
    last = table.values.ndim - 1
    if labels := table.labels[last]:
        names = names or names_from(axis_of("quality", last, last + 1), labels)
    return table.in_order("quality", last, names)


def _hint_of_shape(quality: Any, table: Table, nodes: Labels, N: int) -> str:
    if isinstance(quality, pd.Series) and len(quality) == len(nodes):
        return (
            ". To give each node one quality on every resource, pass "
            f"pd.concat({N} * [quality], axis=1, ignore_index=True)"
        )
    hint = hint_of_labels(quality, columns=N)
    if not hint and table.labels and table.labels[-1] and not are_default(table.labels[-1]):
        return f". Its labels for the resources are {listed(table.labels[-1])}"
    return hint


def _has_other_count(table: Table, nodes: Labels) -> bool:
    """Whether unnamed rows are not one for each node, which the shape explains best."""
    rows = table.labels[0] or ()
    return len(rows) != len(nodes) and are_default(rows)


def _ends_with_nodes(table: Table, nodes: Labels, N: int) -> bool:
    """Whether the last axis, which should hold the resources, is labelled with the nodes."""
    shape = table.values.shape
    if not shape or shape[:-1] not in ((), (N,)):
        return False
    last = table.labels[-1] or ()
    first = (table.labels[0] or ()) if len(shape) == 2 else ()
    if not matches(last, nodes) or are_the_names(first, nodes):
        return False
    fits_as_it_is = shape in ((N,), (len(nodes), N))
    if are_default(last):
        return not fits_as_it_is and not are_default(first)
    if not fits_as_it_is:
        return True
    if not are_numbers(last):
        return len(last) == len(nodes)
    if are_the_names(last, nodes):
        warn(
            "quality's numbered labels are read as resources, though they are the nodes' names "
            "too. To mean the nodes, pass a table with a row for each node"
        )
    return False


def _for_every_resource(by_node: Table, N: int) -> Table:
    values = np.repeat(by_node.values[:, None], N, axis=1)
    return Table(values, (by_node.labels[0], None), by_node.epsilon)
