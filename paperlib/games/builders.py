"""The two builders of a game. Everything is copied, and checked at once."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .. import checks
from ..labels import Labels, are_default
from .game import Game
from .goals import require_goal
from .reading.cautions import require_collisions_to_cost, warn_if_squeezed
from .reading.graphs import read_graph
from .reading.payoffs import read_payoffs
from .reading.qualities import read_quality, read_resources
from .reading.starts import Naming, read_profile
from .reading.ties import with_ties_made_exact


def matrix_game(*payoffs: Any, goal: str | float = "optimum", start: Any = None) -> Game:
    """A game from one table of payoffs for each player.

    Parameters
    ----------
    *payoffs : array, list or DataFrame
        One for each player, indexed by the actions of all players in order: rows for the first,
        columns for the second. Labelled tables are matched by label.
    goal : "optimum", "equilibrium" or float
        The profiles of the largest welfare, the best pure Nash equilibria, or those with at least
        this welfare. The players are in the goal only while all of them rest on such a profile.
    start : tuple, dict or Series, optional
        An action for each player: a number is a position from 0, and text is a label.
        By default all start on their first.

    Returns
    -------
    Game
        For `TEL.on` and `ODL.on`. It has the methods `optimum` and `outcome`.

    Examples
    --------
    >>> import paperlib as pl
    >>> dilemma = pl.matrix_game([[4, 0], [5, 2]], [[4, 5], [0, 2]])
    >>> dilemma.optimum()
    Optimum(welfare=4.0, profile=(0, 0), bound=4.0)
    """
    table = read_payoffs(payoffs)
    counts = table.values.shape[1:]
    naming = Naming(tuple(range(len(payoffs))), tuple(map(_action_names, table.labels[1:], counts)))
    values = with_ties_made_exact(table.values.reshape(len(payoffs), -1), table.epsilon)
    game = Game(
        naming=naming,
        actions=np.array(counts),
        payoffs=values,
        graph=None,
        goal=_checked_goal(goal),
        start=read_profile("start", start, naming),
        epsilon=table.epsilon,
    )
    require_goal(game)
    warn_if_squeezed("payoffs", values)
    return game


def graph_game(
    graph: Any,
    resources: int | Sequence[Any],
    quality: Any = None,
    *,
    goal: str | float = "optimum",
    start: Any = None,
) -> Game:
    """Node k gets `quality[k, n]` on resource n, or 0 if a neighbour plays n too.

    Parameters
    ----------
    graph : networkx graph, or symmetric matrix
        A matrix holds only 0 and 1, or truth values. Self-loops are ignored, and so are the
        numbers on the edges of a networkx graph. But a weight must be above 0, and if all pairs
        have an edge, then no number on them may vary, be it a weight or a distance.
    resources : int or sequence
        Their number, or their names, such as `[1, 6, 11]`.
    quality : array, list, DataFrame, Series or dict, optional
        One row for all nodes, or a row for each. Labels are matched to the names of the nodes and
        the resources; unlabelled rows are in the graph's order, which for numbered nodes must be
        that of their numbers. By default all are 1.
    goal : "optimum", "equilibrium" or float
        The plans of the largest welfare, or those with at least this welfare. The nodes are in the
        goal only while all of them rest on such a plan at once, which in a large or lossy network
        is rare whatever the number. To ask about the welfare alone, use `welfare_over_time`.
    start : tuple, dict or Series, optional
        A resource for each node: its name if `resources` gave names, or else its position from 0
        or its label as text. By default all start on the first.

    Returns
    -------
    Game
        For `TEL.on` and `ODL.on`. It has the methods `optimum` and `outcome`.

    Examples
    --------
    >>> import networkx as nx
    >>> import paperlib as pl
    >>> game = pl.graph_game(nx.cycle_graph(5), resources=[1, 6])
    >>> game.optimum().welfare
    0.6
    """
    nodes, adjacency = read_graph(graph)
    N, names = read_resources(resources)
    table = read_quality(np.ones(N) if quality is None else quality, nodes, N, names)
    values = with_ties_made_exact(np.atleast_2d(table.values), table.epsilon)
    require_collisions_to_cost(values, can_collide=np.diff(adjacency.indptr) > 0)
    goal = _checked_goal(goal)
    if goal == "equilibrium" and values.min() < 0:
        raise ValueError('goal="equilibrium" needs a quality of at least 0; use matrix_game')
    actions = names or _action_names(table.labels[-1], N)
    naming = Naming(nodes, (actions,) * len(nodes), numbers_are_names=names is not None)
    game = Game(
        naming=naming,
        actions=np.full(len(nodes), N),
        payoffs=values,
        graph=adjacency,
        goal=goal,
        start=read_profile("start", start, naming),
        epsilon=table.epsilon,
    )
    has_penalty_beside_collisions = values.min() < 0 < values.max() and adjacency.nnz
    warn_if_squeezed("quality", np.append(values, [0] if has_penalty_beside_collisions else []))
    return game


def _action_names(labels: Labels | None, count: int) -> Any:
    return range(count) if labels is None or are_default(labels) else labels


def _checked_goal(goal: Any) -> str | float:
    if checks.is_number(goal) and math.isfinite(checks.as_float(goal)):
        return float(goal)
    if not (isinstance(goal, str) and goal in ("optimum", "equilibrium")):
        raise ValueError(f"goal must be 'optimum', 'equilibrium' or a welfare, got {goal!r}")
    return goal
