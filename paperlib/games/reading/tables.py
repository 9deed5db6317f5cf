"""Numbers as people have them: arrays, lists, DataFrames, Series and dicts, nested or not."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...labels import Labels, are_default, listed, names_from, positions
from ...markov import Floats

_DOUBLE, _SINGLE = float(np.finfo(np.float64).eps), float(np.finfo(np.float32).eps)


class Table(NamedTuple):
    values: Floats
    labels: tuple[Labels | None, ...]  # of each axis
    epsilon: float  # of the type that the numbers came in

    def transposed(self) -> "Table":
        return Table(self.values.T, self.labels[::-1], self.epsilon)

    def labels_or_numbers(self, axis: int) -> Labels:
        return self.labels[axis] or tuple(range(self.values.shape[axis]))

    def in_order(self, name: str, axis: int, names: Labels | None) -> "Table":
        """With one axis in the order of `names`, if it has labels."""
        labels = self.labels[axis]
        if labels is None or names is None:
            return self
        order = positions(axis_of(name, axis, self.values.ndim), labels, names)
        all_labels = *self.labels[:axis], names, *self.labels[axis + 1 :]
        return Table(self.values.take(order, axis), all_labels, self.epsilon)


def axis_of(name: str, axis: int, axes: int) -> str:
    """An axis in words, for a message."""
    if axes == 1:
        return f"the entries of {name}"
    if axes == 2:
        return f"the {('rows', 'columns')[axis]} of {name}"
    return f"the entries along axis {axis} of {name}"


def read_table(name: str, given: Any) -> Table:
    """A checked copy. The keys of a dict label its first axis."""
    table = labelled(name, given)
    if not table.values.size:
        raise ValueError(f"{name} must hold numbers, and is empty")
    _require_finite(name, table)
    return table


def require_no_dict(name: str, given: Any) -> None:
    """For a table of two axes whose labels do not tell its rows from its columns."""
    if isinstance(given, Mapping):
        raise ValueError(
            f"{name} must not be a dict here, since its outer keys may be rows or columns. For "
            "columns, as in frame.to_dict(), pass pd.DataFrame(table), and for rows pass "
            "pd.DataFrame(table).T"
        )


def has_unnamed_rows(table: Any) -> bool:
    """As `read_csv` leaves them with no `index_col`, even if they were sorted since."""
    is_frame = isinstance(table, pd.DataFrame)
    return is_frame and table.index.name is None and pd.api.types.is_integer_dtype(table.index)


def hint_of_frame(given: Any) -> str:
    """For a DataFrame that may have a column which is no data."""
    if not isinstance(given, pd.DataFrame):
        return ""
    labels = ". If the first holds the labels of the rows, read it with index_col=0"
    return f". Its columns are {listed(list(given))}{labels if has_unnamed_rows(given) else ''}"


def labelled(name: str, given: Any) -> Table:
    if isinstance(given, pd.DataFrame):
        _require_well_read(name, given)
        return _unlabelled(name, given)._replace(labels=(tuple(given.index), tuple(given.columns)))
    if isinstance(given, pd.Series | Mapping):
        entries = given.to_numpy() if isinstance(given, pd.Series) else list(given.values())
        inner = labelled(name, list(entries))
        return inner._replace(labels=(tuple(given.keys()), *inner.labels[1:]))
    if _holds_labels(given):
        parts = [labelled(name, part) for part in given]
        if len({part.values.shape for part in parts}) > 1:
            raise ValueError(f"{name} must be a rectangular array, but its parts differ in shape")
        return stacked([f"part {place} of {name}" for place in range(len(parts))], parts)
    return _unlabelled(name, given)


def stacked(names: Sequence[str], tables: Sequence[Table]) -> Table:
    """Tables of one shape along a new first axis, with their labels matched to each other."""
    axes = tables[0].values.ndim
    shared: list[Labels | None] = []
    for axis in range(axes):
        shared.append(_first_labels(names, tables, axis))
        tables = [
            t.in_order(name, axis, shared[axis]) for name, t in zip(names, tables, strict=True)
        ]
    values = np.stack([table.values for table in tables])
    return Table(values, (None, *shared), max(table.epsilon for table in tables))


def _first_labels(names: Sequence[str], tables: Sequence[Table], axis: int) -> Labels | None:
    """The names along `axis`, from the first table that has labels of its own there."""
    for name, table in zip(names, tables, strict=True):
        labels = table.labels[axis]
        if labels is not None and not are_default(labels):
            return names_from(axis_of(name, axis, table.values.ndim), labels)
    return next(filter(None, (table.labels[axis] for table in tables)), None)


def _holds_labels(given: Any) -> bool:
    if isinstance(given, list | tuple):
        return any(_holds_labels(part) for part in given)
    return isinstance(given, pd.DataFrame | pd.Series | Mapping)


def _require_well_read(name: str, frame: pd.DataFrame) -> None:
    if frame.empty:
        raise ValueError(f"{name} is empty. If it comes from a file, check the separator, sep=")
    if "Unnamed: 0" in list(frame.columns):
        raise ValueError(
            f"{name} has its row labels in the column 'Unnamed: 0'; read the file with index_col=0"
        )


def _unlabelled(name: str, given: Any) -> Table:
    if np.ma.is_masked(given):
        raise ValueError(f"{name} must have no masked entries; give them a value with .filled()")
    try:
        array = np.array(given, order="C")
        if array.dtype == object:  # which may hold pandas' NA
            array = np.where(pd.isna(array), np.nan, array).astype(float)
        values = array.astype(float, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must be a rectangular array of real numbers: {error}{hint_of_frame(given)}"
        ) from None
    types = list(given.dtypes) if isinstance(given, pd.DataFrame) else [array.dtype]
    is_single = any(str(each).lower() in ("float32", "float16") for each in types)
    return Table(values, (None,) * values.ndim, _SINGLE if is_single else _DOUBLE)


def _require_finite(name: str, table: Table) -> None:
    values = table.values
    if math.isfinite(float(values.max()) - float(values.min())):
        return
    place = np.unravel_index(np.abs(np.nan_to_num(values, nan=np.inf)).argmax(), values.shape)
    where = str(list(map(int, place)))
    if values.ndim == 2 and any(table.labels):
        row, column = (table.labels_or_numbers(axis)[int(place[axis])] for axis in range(2))
        where = f"row {row!r}, column {column!r}"
    raise ValueError(
        f"{name} must hold finite numbers, not NaN or infinity, but has {values[place]} at {where}"
        ". Drop empty rows with dropna(how='all'), and empty columns with dropna(axis=1, how='all')"
    )
