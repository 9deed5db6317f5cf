"""A game as numbers for the simulator, laid out for one question.

A run keeps a total of the players' *costs*: by how much their payoffs fall short of the best. Costs
are whole points, so that the total never drifts. The welfare needs all of them in proportion. The
goal needs only those that are small enough to allow it, and so can tell those apart far better.
"""

from typing import NamedTuple

import numpy as np

from ...markov import Floats, Integers
from ...markov.absorption import Mask
from ...simulation.iteration import Small
from ..controllers import GameModel
from ..game import Game
from ..goals import Goal

_POINTS = 2.0**61  # in the largest total


class Board(NamedTuple):
    actions: Integers
    # These two are laid out like `outcome_payoffs`:
    utilities: Floats
    costs: Integers
    # The goal:
    most_cost: int
    allowed: Mask  # by profile; a single entry on a graph
    # A matrix game has the first, and a graph game the other two:
    strides: Integers
    first_link: Integers  # of each node
    neighbours: Small
    # The start:
    start: Integers
    start_clashes: Integers  # each node's neighbours on the same resource


def outcome_payoffs(game: Game) -> Floats:
    """The game's payoffs. On a graph, one more column holds that of a collision."""
    if game.graph is None:
        return game.payoffs
    collision = 0 if game.graph.nnz else game.levels[-1]  # else it is never used
    return np.column_stack([game.payoffs, np.full(len(game.payoffs), collision)])


def board_for_welfare(model: GameModel) -> tuple[Board, float]:
    """The board, and the welfare that a point takes off the largest payoff."""
    game = model.game
    shortfalls = game.levels[-1] - outcome_payoffs(game)
    largest = float(shortfalls.max()) or 1.0
    costs = _in_points(shortfalls / largest, game)
    no_goal = np.zeros(game.payoffs.shape[1] if game.graph is None else 1, bool)
    return _board(model, costs, 0, no_goal), largest / _POINTS


def board_for_goal(model: GameModel, goal: Goal) -> Board:
    game = model.game
    payoffs = outcome_payoffs(game)
    if game.graph is None:
        is_goal = goal.allowed & (payoffs.mean(axis=0) >= goal.welfare)
        return _board(model, np.zeros(payoffs.shape, np.int64), 0, is_goal)
    best = payoffs.max(axis=1, keepdims=True)
    room = len(game.names) * (best.mean() - goal.welfare)  # for the sum of the shortfalls
    ruinous = 2 * room if room > 0 else np.finfo(float).tiny  # any more makes no difference
    costs = _in_points(np.minimum(best - payoffs, ruinous) / ruinous, game)
    most_cost = int(_in_points(np.array(0.5), game)) if room > 0 else 0
    return _board(model, costs, most_cost, np.array([room >= 0]))


def _in_points(shares: Floats, game: Game) -> Integers:
    return np.rint(shares * (_POINTS / len(game.names))).astype(np.int64)


def started_on(board: Board, game: Game, start: Integers) -> Board:
    """The same board with another start."""
    return board._replace(start=start, start_clashes=_clashes(game, start))


def _clashes(game: Game, profile: Integers) -> Integers:
    if game.graph is None:
        return np.zeros(len(profile), np.int64)
    one = np.repeat(np.arange(len(profile)), game.network.degrees)
    is_clash = profile[one] == profile[game.graph.indices]
    return np.bincount(one[is_clash], minlength=len(profile)).astype(np.int64)


def _board(model: GameModel, costs: Integers, most_cost: int, allowed: Mask) -> Board:
    game = model.game
    start = np.array(game.start, np.int64)
    strides = first_link = neighbours = np.zeros(0, np.int64)
    if game.graph is None:
        strides = game.strides
    else:
        first_link, neighbours = game.graph.indptr, game.graph.indices
    return Board(
        actions=game.actions.copy(),
        utilities=game.level_utilities[game.level_of(outcome_payoffs(game))],
        costs=costs,
        most_cost=most_cost,
        allowed=allowed,
        strides=strides,
        first_link=first_link.astype(np.uint32),
        neighbours=neighbours.astype(np.uint32),
        start=start,
        start_clashes=_clashes(game, start),
    )
