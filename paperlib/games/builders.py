"""The two builders of a game. Everything is copied, and checked at once."""

import math
from typing import Any

import numpy as np

from .. import checks
from ..simulation.direct import MAX_RESOURCES
from .game import Game
from .goals import require_goal
from .reading.cautions import warn, warn_if_collisions_pay, warn_if_squeezed
from .reading.graphs import read_graph
from .reading.labels import Labels, are_default, are_numbers, are_the_names, matches, names_from
from .reading.starts import read_start
from .reading.tables import Table, axis_of, read_table, stacked
from .reading.ties import with_ties_made_exact


def matrix_game(*payoffs: Any, goal: str | float = "optimum", start: Any = None) -> Game:
    """A game from one array for each player, indexed by the actions of all players in order.

    `goal` is "optimum", "equilibrium" for the best pure Nash equilibria, or the least welfare.
    `start` has an action for each player, 0 by default. Labelled tables are matched by label.
    """
    table = _read_payoffs(payoffs)
    players = tuple(range(len(payoffs)))
    counts = table.values.shape[1:]
    actions = tuple(map(_action_names, table.labels[1:], counts))
    values = with_ties_made_exact(table.values.reshape(len(players), -1), table.epsilon)
    game = Game(
        names=players,
        actions=np.array(counts),
        payoffs=values,
        graph=None,
        goal=_checked_goal(goal),
        start=read_start(start, players, actions),
        action_names=actions,
        epsilon=table.epsilon,
    )
    require_goal(game)
    warn_if_squeezed("payoffs", values)
    return game


def graph_game(
    graph: Any,
    resources: int,
    quality: Any = None,
    *,
    goal: str | float = "optimum",
    start: Any = None,
) -> Game:
    """Node k gets `quality[k, n]` on resource n, 1 by default, or 0 if a neighbour plays n too.

    `graph` is a networkx graph or a symmetric matrix. Any entry but 0 is an edge; weights and
    self-loops are ignored. `quality` has one row for all, or a row for each node in the graph's
    order. `start` has a resource for each node, 0 by default. Labels are matched to the nodes.
    """
    nodes, adjacency = read_graph(graph)
    N = checks.whole_number("resources", resources, 1)
    if N > MAX_RESOURCES:
        raise ValueError(f"resources must be at most {MAX_RESOURCES:,}, got {N:,}")
    table = _read_quality(np.ones(N) if quality is None else quality, nodes, N)
    values = with_ties_made_exact(np.atleast_2d(table.values), table.epsilon)
    goal = _checked_goal(goal)
    if goal == "equilibrium" and values.min() < 0:
        raise ValueError('goal="equilibrium" needs a quality of at least 0; use matrix_game')
    actions = (_action_names(table.labels[-1], N),) * len(nodes)
    game = Game(
        names=nodes,
        actions=np.full(len(nodes), N),
        payoffs=values,
        graph=adjacency,
        goal=goal,
        start=read_start(start, nodes, actions),
        action_names=actions,
        epsilon=table.epsilon,
    )
    warn_if_collisions_pay(values, can_collide=np.diff(adjacency.indptr) > 0)
    has_penalty_beside_collisions = values.min() < 0 < values.max() and adjacency.nnz
    warn_if_squeezed("quality", np.append(values, [0] if has_penalty_beside_collisions else []))
    return game


def _read_payoffs(payoffs: tuple[Any, ...]) -> Table:
    """[player, the first player's action, the second's, ...]."""
    names = [f"payoffs of player {k}" for k in range(len(payoffs))]
    tables = list(map(read_table, names, payoffs))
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


def _read_quality(quality: Any, nodes: Labels, N: int) -> Table:
    """[resource], or [node, resource]."""
    table = read_table("quality", quality)
    if _ends_with_nodes(table, nodes, N):
        table = table.transposed() if table.values.ndim == 2 else _for_every_resource(table, N)
    if table.values.ndim == 2 and table.labels[0] and not _has_other_count(table, nodes):
        table = table.in_order("quality", 0, nodes)
    if table.values.shape not in ((N,), (len(nodes), N)):
        raise ValueError(
            f"quality must have the shape {(len(nodes), N)} or {(N,)}, got {table.values.shape}. "
            "If its first column holds the labels, read it with index_col=0"
        )
    last = table.values.ndim - 1
    if resources := table.labels[last]:
        names = names_from(axis_of("quality", last, last + 1), resources)
        table = table.in_order("quality", last, names)
    return table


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


def _action_names(labels: Labels | None, count: int) -> Any:
    return range(count) if labels is None or are_default(labels) else labels


def _checked_goal(goal: Any) -> str | float:
    if checks.is_number(goal) and math.isfinite(goal):
        return float(goal)
    if not (isinstance(goal, str) and goal in ("optimum", "equilibrium")):
        raise ValueError(f"goal must be 'optimum', 'equilibrium' or a welfare, got {goal!r}")
    return goal
