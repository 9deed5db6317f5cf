"""One run, iteration by iteration."""

import numpy as np
import pandas as pd

from .. import checks
from ..models import AnyModel
from .direct import direct_simulator
from .iteration import C1
from .streams import DEFAULT_BUDGET

MAX_ROWS = 5_000_000
MOODS = ("content", "hopeful", "watchful", "discontent")


def trace(model: AnyModel, iterations: int = 2000, seed: checks.Seed = 0) -> pd.DataFrame:
    """A run from the start, with a row for each iteration and player.

    `resource`, `roamed` and `collided` describe the play. `mood`, `benchmark` and `goal` describe
    the state after the update. Iterations count from 1, players and resources from 0.
    """
    simulator = direct_simulator(model)(model, seed, DEFAULT_BUDGET, 1)
    iterations = checks.whole_number("iterations", iterations, 1)
    players = model.players
    if iterations * players > MAX_ROWS:
        raise ValueError(
            f"iterations must be at most {MAX_ROWS // players:,} for a trace of {players} "
            f"players, got {iterations:,}"
        )
    history, in_goal, own_columns = simulator.history(iterations)
    mood, benchmark, played, roamed = history.transpose(1, 0, 2).astype(np.int64).reshape(4, -1)
    table = pd.DataFrame(
        {
            "iteration": np.repeat(np.arange(1, iterations + 1), players),
            "player": np.tile(np.arange(players), iterations),
            "resource": played,
            "roamed": roamed.astype(bool),
        }
    )
    return table.assign(
        collided=table.duplicated(["iteration", "resource"], keep=False),
        mood=pd.Categorical.from_codes(np.maximum(mood - C1, 0), pd.Index(MOODS)),
        benchmark=benchmark,
        goal=np.repeat(in_goal, players),
    ).assign(**own_columns)
