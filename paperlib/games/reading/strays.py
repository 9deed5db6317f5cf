"""Rows and columns that may not be data: a column of labels, or a table's totals.

They are kept, with a warning that names them.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ...checks import warn
from ...markov import Floats
from .labels import Labels, are_default, are_numbers, are_the_names


def has_unnamed_rows(table: Any) -> bool:
    """As `read_csv` leaves them with no `index_col`, even if they were sorted since."""
    is_frame = isinstance(table, pd.DataFrame)
    return is_frame and table.index.name is None and pd.api.types.is_integer_dtype(table.index)


def label_column(table: Any, nodes: Labels = (), twin: Any = None) -> Hashable | None:
    """A column that lists the `nodes`, or a first one that looks like labels, if there is any.

    That is a word at the head of numbered columns, or the one column that a `twin` table repeats.
    """
    if not isinstance(table, pd.DataFrame) or are_default(table.columns) or len(table) < 2:
        return None
    for header, column in table.items():
        if not are_numbers([header]) and column.is_unique and are_the_names(list(column), nodes):
            return header
    first, *others = table.columns
    if not (others and has_unnamed_rows(table) and table.iloc[:, 0].is_unique):
        return None
    if are_numbers(others):
        return None if are_numbers([first]) else first
    if has_unnamed_rows(twin) and twin.columns.equals(table.columns) and not twin.equals(table):
        return first if twin.iloc[:, 0].equals(table.iloc[:, 0]) else None
    return None


def warn_of_label_column(name: str, column: Hashable | None) -> None:
    if column is not None:
        warn(
            f"the column {column!r} of {name} is read as data, though it looks like the labels of "
            f"the rows. If it is, pass .set_index({column!r}); if it is data, pass .to_numpy()"
        )


def warn_of_totals(name: str, values: Floats, rows: Labels, columns: Labels) -> None:
    """Totals are known by their numbers, whatever they are called."""
    if min(values.shape) < 2:
        return
    row = None if are_default(rows) else _row_of_sums(values)
    column = None if are_default(columns) else _row_of_sums(values.T)
    if rows[-1] == columns[-1] and not are_default(rows) and _has_margins(values):
        row = column = -1
    places = [] if row is None else [f"index={[rows[row]]!r}"]
    places += [] if column is None else [f"columns={[columns[column]]!r}"]
    if places:
        label = columns[column or 0] if row is None else rows[row]
        warn(
            f"{label!r} in {name} is read as data, though it looks like a total or an average of "
            f"the others. If it is, pass .drop({', '.join(places)}); if it is data, pass "
            ".to_numpy()"
        )


def _row_of_sums(values: Floats) -> int | None:
    if np.count_nonzero(values.any(axis=1)) < 3:  # two equal rows are each other's sum
        return None
    holds_half = np.isclose(2 * values, values.sum(axis=0), rtol=1e-6, atol=0).all(axis=1)
    found = np.flatnonzero(holds_half & values.any(axis=1))
    return int(found[-1]) if len(found) else None


def _has_margins(values: Floats) -> bool:
    """Whether the last row and the last column both summarize the others."""
    if _is_plain_adjacency(values) or len(np.unique(values)) <= 2:  # there ties are the rule
        return False
    without_zeros = np.where(values == 0, np.nan, values)  # which a pivot table puts in its gaps
    return any(
        _ends_in_summary(cells) and _ends_in_summary(cells.T) for cells in (values, without_zeros)
    )


def _is_plain_adjacency(values: Floats) -> bool:
    """Margins would give the last node a loop."""
    return np.array_equal(values, values.T) and not values.diagonal().any()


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
