"""The long-run welfare by simulation, in any game."""

from functools import partial
from typing import Any

import numpy as np

from ... import checks, limits
from ...models import papers_rule
from ...simulation.effort import estimate_of
from ...simulation.estimate import Estimate
from ...simulation.remedies import warn_if_short
from ...simulation.streams import DEFAULT_BUDGET
from ..builders import graph_game
from ..controllers import GameModel
from ..game import Game
from .runs import Runs

_LEAST_SIZE = 0.1  # of the smallest payoff other than 0


def simulate_welfare(
    model: Any,
    iterations: int | None = None,
    seed: checks.Seed = 0,
    *,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> Estimate:
    """Estimate a player's long-run mean payoff, experiments included.

    A network can take very long to get there. `welfare_over_time` shows the way.

    Parameters
    ----------
    model
        TEL or ODL, on the paper's game or on your own.
    iterations : int, optional
        The least length of all runs together. By default they go on until the interval is honest.
    seed : int, numpy.random.Generator or None
        None draws a fresh one.
    precision : float, optional
        With 0.02, the runs go on until the interval lies within ±2% of the mean. While it holds 0,
        that is 2% of a tenth of the smallest payoff other than 0.
    budget : int
        The most player moves to compute; the default is about half a minute's worth. Work that
        cannot be done within it raises `BudgetExceeded`.
    cores : int, optional
        How many threads, by default all. The result does not depend on it.

    Returns
    -------
    Estimate
        With its 95% interval. If that cannot be made honest, `BudgetExceeded` is raised. Only with
        `iterations` can you get one that is not `reliable`, along with a `ShortRunWarning`.

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.simulate_welfare(pl.TEL(3, 5, 0.01)).mean, 2)
    0.99
    """
    estimate = estimate_welfare(model, iterations, precision, seed, budget, cores)
    warn_if_short(model, estimate, "welfare")
    return estimate


def estimate_welfare(
    model: Any, iterations: int | None, precision: float | None, *effort: object
) -> Estimate:
    """`effort` is the seed, the budget and the cores."""
    runs = Runs(as_game_model(model), *effort)
    return estimate_of(runs, "welfare", iterations, precision, partial(_size, runs.model.game))


def _size(game: Game, welfare: Estimate) -> float:
    """What a precision is a share of. No interval lies within a share of 0."""
    if not welfare.low <= 0 <= welfare.high:
        return abs(welfare.mean)
    return _LEAST_SIZE * float(min(np.abs(game.levels[game.levels != 0]), default=0))


def as_game_model(model: Any) -> GameModel:
    """The paper's game is the complete graph."""
    if isinstance(model, GameModel):
        return model
    limits.require("simulation", model)
    if not papers_rule(model):
        raise TypeError(
            f"only TEL and ODL have an estimate of the welfare, got {model!r}. For that of one "
            "run, take 1 - trace(model, iterations).collided.mean()"
        )
    game = graph_game(np.ones((model.players, model.players)), model.resources)
    parameters = {"c": model.c} if hasattr(model, "c") else {}
    return model.on(game, model.experiment, **parameters)
