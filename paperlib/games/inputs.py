"""Games from input as people have it. Everything is copied, and checked at once."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from .. import checks
from ..markov import Floats
from ..simulation.direct import MAX_RESOURCES
from .game import Game


def matrix_game(*payoffs: ArrayLike, goal: str | float = "optimum") -> Game:
    """A game from one array for each player, indexed by the actions of all players in order.

    `goal` is "optimum", "equilibrium" for the best pure Nash equilibria, or the least welfare.
    """
    arrays = [_numbers(f"payoffs of player {k}", each) for k, each in enumerate(payoffs)]
    shapes = [each.shape for each in arrays]
    if len(set(shapes)) != 1 or len(shapes[0]) != len(arrays):
        raise ValueError(
            "payoffs must be one array for each player, all of one shape with an axis for each "
            f"player, as in matrix_game(A, B); got the shapes {shapes}"
        )
    table = np.stack([each.ravel() for each in arrays])
    game = Game(tuple(range(len(arrays))), np.array(shapes[0]), table, None, _checked(goal))
    game.require_goal()
    return game


def graph_game(
    graph: Any, resources: int, quality: ArrayLike | None = None, *, goal: str | float = "optimum"
) -> Game:
    """Node k gets `quality[k, n]` on resource n, 1 by default, or 0 if a neighbour plays n too.

    `graph` is a networkx graph or a symmetric matrix. Any entry but 0 is an edge; weights and
    self-loops are ignored. `quality` has one row for all, or a row for each node in the graph's
    order; a DataFrame labelled with the nodes' names is matched by name.
    """
    names, adjacency = _read_graph(graph)
    K, N = len(names), checks.whole_number("resources", resources, 1)
    if N > MAX_RESOURCES:
        raise ValueError(f"resources must be at most {MAX_RESOURCES:,}, got {N:,}")
    rows = np.ones(N) if quality is None else _numbers("quality", quality)
    if rows.shape not in ((N,), (K, N)):
        raise ValueError(f"quality must have the shape {(K, N)} or {(N,)}, got {rows.shape}")
    if isinstance(quality, pd.DataFrame) and not isinstance(quality.index, pd.RangeIndex):
        rows = rows[_positions(names, quality.index)]
    goal = _checked(goal)
    if goal == "equilibrium" and rows.min() < 0:
        raise ValueError('goal="equilibrium" needs a quality of at least 0; use matrix_game')
    return Game(names, np.full(K, N), np.atleast_2d(rows), adjacency, goal)


def _read_graph(graph: Any) -> tuple[tuple[Hashable, ...], sparse.csr_array]:
    if hasattr(graph, "is_directed"):
        if graph.is_directed():
            raise ValueError("graph must be undirected; pass graph.to_undirected()")
        names = tuple(graph)
        number = {name: k for k, name in enumerate(names)}
        ends = [(number[a], number[b]) for a in names for b in graph.adj[a]]
        row, column = np.array(ends, int).reshape(-1, 2).T
    else:
        matrix = graph if sparse.issparse(graph) else _numbers("graph", graph)
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise ValueError(
                f"graph must be a networkx graph or a square matrix, got the shape {matrix.shape}"
            )
        names = tuple(range(matrix.shape[0]))
        if isinstance(graph, pd.DataFrame):
            names = tuple(graph.index)
            matrix = matrix[:, _positions(names, graph.columns)]
        links = sparse.coo_array(matrix)
        _numbers("graph", np.append(links.data, 0))
        row, column = links.nonzero()
    if not names:
        raise ValueError("graph must have at least one node, got an empty graph")
    apart, shape = row != column, (len(names), len(names))
    adjacency = sparse.csr_array((apart[apart], (row[apart], column[apart])), shape)
    if (adjacency != adjacency.T).nnz:
        raise ValueError("graph must be symmetric, since collisions are mutual; pass A + A.T")
    return names, adjacency


def _positions(names: tuple[Hashable, ...], labels: pd.Index) -> list[int]:
    """Where each name stands among `labels`. Other labels are taken in their order."""
    place = {label: k for k, label in enumerate(labels)}
    by_name = len(place) == len(names) and set(place) == set(names)
    return [place[name] for name in names] if by_name else list(range(len(names)))


def _numbers(name: str, given: Any) -> Floats:
    try:
        array = np.array(given, order="C")
        array = array.astype(float, casting="unsafe" if array.dtype == object else "same_kind")
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers: {error}") from None
    if not array.size or not math.isfinite(float(array.max()) - float(array.min())):
        raise ValueError(f"{name} must hold finite numbers, and is empty or has NaN or infinity")
    return array


def _checked(goal: Any) -> str | float:
    if checks.is_number(goal) and math.isfinite(goal):
        return float(goal)
    if not (isinstance(goal, str) and goal in ("optimum", "equilibrium")):
        raise ValueError(f"goal must be 'optimum', 'equilibrium' or a welfare, got {goal!r}")
    return goal
