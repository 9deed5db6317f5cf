"""The resources of a graph game, and what each is worth to each node."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ... import checks
from ...labels import (
    Labels,
    are_default,
    are_numbers,
    are_the_names,
    listed,
    matches,
    names_from,
    require_names,
    require_one_order,
)
from ...simulation.direct import MAX_RESOURCES
from .strays import require_no_label_column, require_no_totals
from .tables import Table, axis_of, hint_of_frame, read_table, require_no_dict


def read_resources(resources: Any) -> tuple[int, Labels | None]:
    """Their number, and their names if the user gave those."""
    if isinstance(resources, np.ndarray | pd.Index | pd.Series):
        resources = resources.tolist()
    is_list = isinstance(resources, list | tuple | range)
    if not is_list and not checks.is_number(resources):
        raise TypeError(f"resources must be their number, or a list of names, got {resources!r}")
    count = len(resources) if is_list else resources
    count = checks.whole_number("resources", count, 1, MAX_RESOURCES)
    if not is_list:
        return count, None
    names = tuple(each.item() if isinstance(each, np.generic) else each for each in resources)
    if not all(isinstance(name, Hashable) and pd.isna(name) is not True for name in names):
        raise ValueError(f"resources must be names, such as numbers or text, got {listed(names)}")
    require_names("resources", names)
    return count, names


def read_quality(quality: Any, nodes: Labels, N: int, names: Labels | None) -> Table:
    """[resource], or [node, resource]. `names` are those of the resources."""
    table = read_table("quality", quality)
    is_turned = _ends_with_nodes(quality, table, nodes, N, names)
    if not names:
        to_keep = "pass the labels of the resources as resources=[...]"
        require_no_totals("quality", table, (0 if is_turned else 1,), to_keep)
        require_no_label_column("quality", None if is_turned else quality, nodes, to_keep)
    if is_turned:
        table = table.transposed() if table.values.ndim == 2 else _for_every_resource(table, N)
    rows = (table.labels[0] or ()) if table.values.ndim == 2 else ()
    if rows and (len(rows) == len(nodes) or not are_default(rows)):  # else the shape explains best
        table = table.in_order("quality", 0, nodes)
    if table.values.shape not in ((N,), (len(nodes), N)):
        raise ValueError(
            f"quality must have the shape {(len(nodes), N)}, a row for each node, or {(N,)}, one "
            f"row for all; got {table.values.shape}{hint_of_frame(quality)}"
        )
    if table.values.ndim == 2 and not are_the_names(rows, nodes):
        require_one_order("quality", table.values, nodes, "pd.DataFrame(quality).set_axis(nodes)")
    last = table.values.ndim - 1
    if labels := table.labels[last]:
        names = names or names_from(axis_of("quality", last, last + 1), labels)
    return table.in_order("quality", last, names)


def _ends_with_nodes(
    quality: Any, table: Table, nodes: Labels, N: int, names: Labels | None
) -> bool:
    """Whether the last axis, which should hold the resources, is labelled with the nodes."""
    shape = table.values.shape
    if not shape or shape[:-1] not in ((), (N,)):
        return False
    last = table.labels[-1] or ()
    first = (table.labels[0] or ()) if len(shape) == 2 else ()

    def may_be_resources(labels: Labels) -> bool:
        return are_the_names(labels, names) if names else are_numbers(labels)

    def may_be_either(labels: Labels) -> bool:
        return are_default(labels) or (may_be_resources(labels) and are_the_names(labels, nodes))

    if shape == (N, N) == (len(nodes), N) and may_be_either(first) and may_be_either(last):
        require_no_dict("quality", quality)
    if not matches(last, nodes) or are_the_names(first, nodes):
        return False
    if shape not in ((N,), (len(nodes), N)):
        return not (are_default(first) and are_default(last))
    if are_default(last):
        return False
    if may_be_either(last):
        raise ValueError(
            f"the labels {listed(last)} of quality may be those of the resources or of the nodes. "
            "Pass a DataFrame with a row for each node, labelled with its name"
        )
    return len(last) == len(nodes) and not may_be_resources(last)


def _for_every_resource(by_node: Table, N: int) -> Table:
    values = np.repeat(by_node.values[:, None], N, axis=1)
    return Table(values, (by_node.labels[0], None), by_node.epsilon)
