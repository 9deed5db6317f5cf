"""The long-run welfare by simulation, in any game."""

from typing import Any

import numpy as np

from ... import checks
from ...simulation import long_run_mean
from ...simulation.direct import Direct
from ...simulation.estimate import Estimate, warn_if_short
from ...simulation.streams import DEFAULT_BUDGET
from ..builders import graph_game
from ..controllers import GameModel
from .runs import Runs


def simulate_welfare(
    model: Any,
    iterations: int | None = None,
    seed: checks.Seed = 0,
    *,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> Estimate:
    """Estimate a player's long-run mean payoff, after a warm-up.

    It takes at least `iterations` iterations, or else goes on until the interval is honest.
    """
    estimate = estimate_welfare(model, iterations, precision, seed, budget, cores)
    warn_if_short(model, estimate, "lasting changes of a benchmark", "iterations")
    return estimate


def estimate_welfare(
    model: Any, iterations: int | None, precision: float | None, *effort: object
) -> Estimate:
    """`effort` is the seed, the budget and the cores."""
    runs = Runs(model if isinstance(model, GameModel) else _on_complete_graph(model), *effort)
    return long_run_mean(runs.welfare, runs.growth, iterations, precision)


def _on_complete_graph(model: Any) -> GameModel:
    """That is the paper's game."""
    Direct.require(model)
    game = graph_game(np.ones((model.players, model.players)), model.resources)
    parameters = {"c": model.c} if hasattr(model, "c") else {}
    return model.on(game, model.experiment, **parameters)
