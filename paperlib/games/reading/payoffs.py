"""One table for each player becomes one array of payoffs."""

from typing import Any

from ...checks import warn
from .labels import are_default, are_the_names
from .strays import label_column, warn_of_label_column
from .tables import Table, read_table, stacked


def read_payoffs(payoffs: tuple[Any, ...]) -> Table:
    """[player, the first player's action, the second's, ...]."""
    names = [f"payoffs of player {k}" for k in range(len(payoffs))]
    tables = list(map(read_table, names, payoffs))
    for name, given, twin in zip(names, payoffs, payoffs[::-1], strict=True):
        warn_of_label_column(name, label_column(given, twin=twin))
    if len(tables) == 2 and _has_axes_swapped(*tables):
        warn(f"{names[1]} are read transposed, since their rows name the columns of player 0's")
        tables[1] = tables[1].transposed()
    shapes = [table.values.shape for table in tables]
    if len(set(shapes)) != 1 or len(shapes[0]) != len(tables):
        raise ValueError(
            "payoffs must be one array for each player, all of one shape with an axis for each "
            f"player, as in matrix_game(A, B); got the shapes {shapes}"
        )
    return stacked(names, tables)


def _has_axes_swapped(first: Table, second: Table) -> bool:
    if not first.values.ndim == second.values.ndim == 2:
        return False
    rows, columns, other_rows, other_columns = (x or () for x in first.labels + second.labels)
    if are_default(rows) or are_default(columns) or are_the_names(other_rows, rows):
        return False
    return are_the_names(other_rows, columns) and are_the_names(other_columns, rows)
