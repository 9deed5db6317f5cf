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
    """One run from the start, iteration by iteration.

    Parameters
    ----------
    model
        TEL or ODL, on the paper's game or on your own.
    iterations : int
        How many, up to 5 million rows in all.
    seed : int, numpy.random.Generator or None
        None draws a fresh one.

    Returns
    -------
    pandas.DataFrame
        A row for each `iteration`, from 1, and `player`. `resource`, `roamed` and `collided`
        describe the play, and `mood`, `benchmark` and `goal` the state after the update. Resources
        are positions from 0. Your own game adds `payoff`, `lost` and, if it names them, `action`.

    Examples
    --------
    >>> import paperlib as pl
    >>> pl.trace(pl.TEL(3, 5, 1e-9), iterations=1).collided.tolist()
    [True, True, True]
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
