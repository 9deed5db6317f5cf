"""One run of any game, iteration by iteration, for `trace`."""

from copy import deepcopy
from typing import Any

import numpy as np
from numpy.random import Generator

from ...labels import Labels
from ...markov import Floats
from ...markov.absorption import Mask
from ...simulation.iteration import PLAYED, ROAMS, Small
from ..controllers import GameModel
from ..game import Game
from ..goals import Goal, goal_of, goal_or_wider
from .board import board_for_goal
from .loops import record
from .play import CLASHES, LOST, empty_run


def history_of(model: GameModel, rng: Generator, iterations: int) -> tuple[Any, ...]:
    """As `Direct.history`, with the players' names, their payoffs and their losses."""
    game = model.game
    # A run that stays below a quick plan is outside the goal, and the search can be spared.
    crowds, in_goal = _recorded(model, goal_or_wider(game), rng, iterations)
    if in_goal.any() and game.graph is not None and isinstance(game.goal, str):
        in_goal = _at_the_optimum(model, rng, iterations)
    columns = {
        "player": np.tile(_as_column(game.names), iterations),
        "collided": crowds[:, CLASHES].ravel() > 0,
        "payoff": _payoffs(game, crowds).ravel(),
        "lost": crowds[:, LOST].ravel() > 0,
    }
    if game.has_named_actions:
        columns["action"] = _action_names(game, crowds)
    return crowds[:, : ROAMS + 1], in_goal, columns


def _at_the_optimum(model: GameModel, rng: Generator, iterations: int) -> Mask:
    """An optimum that is not proved will do if the run meets its bound, or stays below its plan."""
    goal = goal_of(model.game)
    _, in_goal = _recorded(model, goal, rng, iterations)
    if goal.doubt and not in_goal.any():
        best = model.game.optimum()
        best_found = goal._replace(welfare=goal.welfare - (best.bound - best.welfare))
        _, may_be_in_goal = _recorded(model, best_found, rng, iterations)
        if may_be_in_goal.any():
            raise ValueError(
                f"trace cannot tell whether this run of {model} is in the goal. It comes to rest "
                f"on a plan as good as any known, but {goal.doubt}"
            )
    return in_goal


def _recorded(model: GameModel, goal: Goal, rng: Generator, iterations: int) -> tuple[Small, Mask]:
    """`rng` is left as it was, so each call plays the same run."""
    crowds = np.empty((iterations, LOST + 1, model.players), np.int32)
    in_goal = np.empty(iterations, bool)
    board = board_for_goal(model, goal)
    record(board, model.controller, empty_run(model.players), deepcopy(rng), crowds, in_goal)
    return crowds, in_goal


def _as_column(labels: Labels) -> np.ndarray:
    names = np.fromiter(labels, object, len(labels))
    return names.astype(int) if all(type(name) is int for name in names) else names


def _action_names(game: Game, crowds: Small) -> np.ndarray:
    played = crowds[:, PLAYED]
    if game.graph is not None:  # all have the same
        return _as_column(game.naming.actions[0])[played.ravel()]
    first_of_each = np.cumsum(game.actions) - game.actions
    every_name = [name for names in game.naming.actions for name in names]
    return _as_column(every_name)[(first_of_each + played).ravel()]


def _payoffs(game: Game, crowds: Small) -> Floats:
    """[iteration, player]."""
    played = crowds[:, PLAYED]
    if game.graph is None:
        return game.payoffs.T[played @ game.strides]
    quality = game.network.quality[np.arange(len(game.names)), played]
    return np.where(crowds[:, CLASHES], 0.0, quality)
