"""One table for each player becomes one array of payoffs."""

from typing import Any

from ...labels import are_default, are_the_names
from .strays import require_no_label_column, require_no_totals
from .tables import Table, has_unnamed_rows, read_table, require_no_dict, stacked

_TO_KEEP = "put all tables in one order and pass .to_numpy()"


def read_payoffs(payoffs: tuple[Any, ...]) -> Table:
    """[player, the first player's action, the second's, ...]."""
    names = [f"payoffs of player {k}" for k in range(len(payoffs))]
    tables = list(map(read_table, names, payoffs))
    for name, given, table, other in zip(names, payoffs, tables, payoffs[::-1], strict=True):
        if table.values.ndim == 2:
            require_no_dict(name, given)
        require_no_label_column(name, given, _shared_first_column(given, other), _TO_KEEP)
        require_no_totals(name, table, (0, 1), _TO_KEEP)
    if len(tables) == 2 and _has_axes_swapped(*tables):
        tables[1] = tables[1].transposed()
    shapes = [table.values.shape for table in tables]
    if len(set(shapes)) != 1 or len(shapes[0]) != len(tables):
        raise ValueError(
            "payoffs must be one array for each player, all of one shape with an axis for each "
            f"player, as in matrix_game(A, B); got the shapes {shapes}"
        )
    return stacked(names, tables)


def _shared_first_column(table: Any, other: Any) -> list[Any]:
    """If the labels of the rows were read as a column, each player's table starts with it."""
    are_unnamed = has_unnamed_rows(table) and has_unnamed_rows(other)
    return (
        list(table.iloc[:, 0]) if are_unnamed and table.iloc[:, 0].equals(other.iloc[:, 0]) else []
    )


def _has_axes_swapped(first: Table, second: Table) -> bool:
    if not first.values.ndim == second.values.ndim == 2:
        return False
    rows, columns, other_rows, other_columns = (x or () for x in first.labels + second.labels)
    if are_default(rows) or are_default(columns) or are_the_names(other_rows, rows):
        return False
    return are_the_names(other_rows, columns) and are_the_names(other_columns, rows)
