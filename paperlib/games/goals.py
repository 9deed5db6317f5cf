"""Which profiles are the goal."""

import math
from typing import NamedTuple

import numpy as np

from ..checks import warn
from ..markov.absorption import Mask
from .game import Game
from .optimum.search import SECONDS, Optimum

NEEDS_REST = (
    "A goal also needs all players at rest at once: content, and each getting the payoff that "
    "it expects. Where that is rare, a lower goal= does not help"
)
_MISLEADING_SHARE = 0.1  # of all iterations


class Goal(NamedTuple):
    welfare: float  # the least that counts, as a payoff, with room for ties
    allowed: Mask  # by profile; a single entry on a graph
    doubt: str = ""  # why no profile may have that welfare, until a run finds one
    impossible: str = ""  # why none has, which is proved


def goal_of(game: Game, seconds: float = SECONDS) -> Goal:
    """`seconds` is for the search of a graph."""
    return _goal_of_table(game) if game.graph is None else _goal_of_graph(game, seconds)


def require_goal(game: Game, seconds: float = SECONDS) -> Goal:
    """The goal, unless it is proved impossible."""
    goal = goal_of(game, seconds)
    if goal.impossible:
        raise ValueError(
            f"goal={game.goal!r} cannot be reached: {goal.impossible}. "
            "Pass a welfare that can as goal=, or use simulate_welfare, which needs none"
        )
    return goal


def warn_if_restless(game: Game, away: float, restless: float) -> None:
    """The shares of the iterations that end outside the goal: all, and those of enough welfare."""
    if not isinstance(game.goal, str) and restless > max(away / 2, _MISLEADING_SHARE):
        warn(
            f"goal={game.goal!r} is missed for lack of rest, not of welfare: {restless:.0%} of the "
            f"iterations had that welfare and still ended outside the goal. {NEEDS_REST}. "
            "For the welfare alone, use welfare_over_time or simulate_welfare"
        )


def goal_or_wider(game: Game) -> Goal:
    """With no search: on a graph, all that is as good as a quick plan."""
    if game.graph is None or not isinstance(game.goal, str):
        return goal_of(game, 0)
    plan = game.first_plan
    return Goal(plan.welfare - _tie_at(game, plan), np.ones(1, bool))


def _goal_of_table(game: Game) -> Goal:
    welfare = game.payoffs.mean(axis=0)
    allowed = game.equilibria() if game.goal == "equilibrium" else np.ones(len(welfare), bool)
    if not allowed.any():
        return Goal(math.inf, allowed, impossible="the game has no pure Nash equilibrium")
    best = np.where(allowed, welfare, -math.inf).argmax()
    if isinstance(game.goal, str):
        return Goal(welfare[best] - game.tie(np.abs(game.payoffs[:, best]).mean()), allowed)
    least = game.goal - game.tie(abs(game.goal))
    return Goal(least, allowed, impossible=_why_too_high(least, welfare[best]))


def _goal_of_graph(game: Game, seconds: float) -> Goal:
    """On a graph the optimum is an equilibrium, so the two named goals are the same.

    An optimum that is not proved is aimed at through its bound: a run that gets there proves it.
    """
    if isinstance(game.goal, str):
        best = game.optimum(seconds)
        least = best.bound - _tie_at(game, best)
    else:
        least = game.goal - game.tie(abs(game.goal))
        best = game.first_plan
        if best.welfare < least <= best.bound and seconds:
            best = game.optimum(seconds)
    doubt = ""
    if best.welfare < least <= best.bound:
        doubt = (
            f"the optimum is not proved: the best welfare found is {best.welfare:.6g}, and the "
            f"bound is {float(best.bound)!r}. game.optimum(seconds=...) searches for longer, and "
            f"goal={best.welfare!r} asks for the best found"
        )
    return Goal(least, np.ones(1, bool), doubt, _why_too_high(least, best.bound))


def _tie_at(game: Game, plan: Optimum) -> float:
    return game.tie(np.abs(game.network.payoffs(np.array(plan.profile))).mean())


def _why_too_high(least: float, bound: float) -> str:
    """With all digits of the bound, which may be typed back as the goal."""
    return f"no profile has a welfare above {float(bound)!r}" if least > bound else ""
