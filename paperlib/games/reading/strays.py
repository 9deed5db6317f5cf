"""Rows and columns that may not be data: a column of labels, or a table's totals.

Only text can head one, never a number. `to_keep` says how to pass the table if it is all data.
"""

from typing import Any

import numpy as np
import pandas as pd

from ...labels import Labels, are_numbers, are_the_names
from ...markov import Floats
from .tables import Table, has_unnamed_rows

_NAMES_OF_SUMS = "all", "total", "totals", "grand total", "sum"
_NAMES_OF_AVERAGES = "mean", "average", "avg", "median"


def require_no_label_column(name: str, given: Any, row_names: Labels, to_keep: str) -> None:
    """That is a column which lists the `row_names`, or a word at the head of numbered columns."""
    if not isinstance(given, pd.DataFrame) or min(given.shape) < 2:
        return
    heads_numbers = has_unnamed_rows(given) and are_numbers(given.columns[1:])
    for header, column in given.items():
        if not are_numbers([header]) and (heads_numbers or are_the_names(list(column), row_names)):
            raise ValueError(
                f"the column {header!r} of {name} looks like the labels of the rows. If it is, "
                f"pass .set_index({header!r}); if it is data, {to_keep}"
            )


def require_no_totals(name: str, table: Table, axes: tuple[int, ...], to_keep: str) -> None:
    """Along the `axes` whose labels match no name that the user gave."""
    if table.values.ndim != 2 or not any(table.labels):
        return
    labels = [[str(label) for label in table.labels_or_numbers(axis)] for axis in range(2)]
    last = labels[0][-1]
    if last == labels[1][-1] and (names_a_total(last) or _has_margins(table.values)):
        _refuse(name, last, (0, 1), to_keep)
    for axis in axes:
        is_sum = _are_sums(np.moveaxis(table.values, axis, 0))
        for place, label in enumerate(labels[axis]):
            if is_sum[place] or names_a_total(label):
                _refuse(name, label, (axis,), to_keep)


def require_no_margin_node(table: Table) -> None:
    """The margins of a graph's table make a last node that hears all, and alone hears itself."""
    hears = np.nan_to_num(table.values) != 0
    last = table.labels_or_numbers(0)[-1]
    if names_a_total(last) or (len(hears) > 2 and hears[-1].all() and hears.trace() == 1):
        _refuse("graph", last, (0, 1), "pass .to_numpy()")


def names_a_total(label: Any) -> bool:
    return str(label).strip().casefold() in _NAMES_OF_SUMS + _NAMES_OF_AVERAGES


def _refuse(name: str, label: Any, axes: tuple[int, ...], to_keep: str) -> None:
    if not are_numbers([label]):
        places = ", ".join(f"{('index', 'columns')[axis]}={label!r}" for axis in axes)
        raise ValueError(
            f"{label!r} in {name} looks like a total or an average of the others. If it is, pass "
            f".drop({places}); if it is data, {to_keep}"
        )


def _are_sums(values: Floats) -> Any:
    """For each row, whether it is the sum of two or more others, in two or more columns."""
    is_filled = values.any(axis=1)
    holds_half = np.isclose(2 * values, values.sum(axis=0), rtol=1e-6, atol=0).all(axis=1)
    return holds_half & is_filled & (is_filled.sum() > 2 and values.shape[1] > 1)


def _has_margins(values: Floats) -> bool:
    """Whether the last row and the last column both summarize the others."""
    if _are_sums(values)[-1] and _are_sums(values.T)[-1]:
        return True
    if len(np.unique(values)) <= 2:  # there ties are the rule
        return False
    without_zeros = np.where(values == 0, np.nan, values)  # which a pivot table puts in its gaps
    return any(
        _ends_in_summary(cells) and _ends_in_summary(cells.T) for cells in (values, without_zeros)
    )


def _ends_in_summary(cells: Floats) -> bool:
    """Whether the last row is the others' least, median or largest, or a mean with any weights."""
    cells = cells[:, ~np.isnan(cells[:-1]).all(axis=0)]
    others, last = cells[:-1], cells[-1]
    if len(others) < 2 or len(last) < 2:
        return False
    least, most = np.nanmin(others, axis=0), np.nanmax(others, axis=0)
    is_mean = np.where(least < most, (least < last) & (last < most), np.isclose(last, least)).all()
    # The corner is the median of all cells, and need not be that of its own column.
    is_median = np.isclose(last, np.nanmedian(others, axis=0), atol=0)[:-1].all()
    is_median &= least[-1] <= last[-1] <= most[-1]
    return bool(is_mean or is_median or (last == least).all() or (last == most).all())
