"""One run, iteration by iteration."""

import numpy as np
import pandas as pd

from .. import checks
from ..models import Model
from ..rules import C1, Mood
from . import kernels
from .streams import Stream, require_simulation_size

MAX_ROWS = 5_000_000
MOODS = ("content", "hopeful", "watchful", "discontent")


def trace(model: Model, iterations: int = 2000, seed: int = 0) -> pd.DataFrame:
    """A run from the start, with a row for each iteration and player.

    `resource`, `roamed` and `collided` describe the play. `mood`, `benchmark` and `goal` describe
    the state after the update. Iterations count from 1, players and resources from 0.
    """
    require_simulation_size(model)
    iterations, players = checks.whole_number("iterations", iterations, 1), model.players
    if iterations * players > MAX_ROWS:
        raise ValueError(
            f"iterations must be at most {MAX_ROWS // players:,} for a trace of {players} "
            f"players, got {iterations:,}"
        )
    stream = Stream(model, checks.whole_number("seed", seed, 0))
    history = np.empty((iterations, *stream.crowd.shape), np.int32)
    kernels.record_run(kernels.game_of(model), stream.crowd, stream.load, history, stream.rng)

    mood, benchmark, played, roamed = history.transpose(1, 0, 2).astype(np.int64)
    in_goal = (mood == C1).all(axis=1) & np.diff(np.sort(benchmark)).all(axis=1)
    table = pd.DataFrame(
        {
            "iteration": np.repeat(np.arange(1, iterations + 1), players),
            "player": np.tile(np.arange(players), iterations),
            "resource": played.ravel(),
            "roamed": roamed.ravel().astype(bool),
        }
    )
    return table.assign(
        collided=table.duplicated(["iteration", "resource"], keep=False),
        mood=pd.Categorical.from_codes(np.maximum(mood.ravel() - Mood.C1, 0), pd.Index(MOODS)),
        benchmark=benchmark.ravel(),
        goal=np.repeat(in_goal, players),
    )
