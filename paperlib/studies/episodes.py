"""The mean welfare of the first τ iterations, for a world in which the players often start over."""

import numpy as np

from .. import checks
from ..games.controllers import GameModel
from ..games.exact.chain import GameChain
from ..games.simulation.over_time import FreshRuns
from ..simulation.estimate import Estimate
from ..simulation.streams import DEFAULT_BUDGET


def exact_early_welfare(model: GameModel, horizon: int) -> float:
    """By the chain, at the cost of one product with its matrix for each iteration."""
    chain = GameChain(model)
    step = chain.matrix.T.tocsr()
    law = np.zeros(len(chain.states))
    law[chain.start] = 1
    visits = np.zeros(len(chain.states))
    for _ in range(horizon):
        visits += law
        law = step @ law
    return chain._welfare_under(visits / horizon)


def simulate_early_welfare(
    model: GameModel, horizon: int, episodes: int, seed: int = 0
) -> Estimate:
    """`welfare_over_time` for one span, as an `Estimate`."""
    horizon = checks.whole_number("horizon", horizon, 1)
    runs = FreshRuns(model, np.random.SeedSequence([seed, horizon]), DEFAULT_BUDGET, None)
    (estimate,) = runs.welfares([horizon], checks.whole_number("episodes", episodes, 1))
    return estimate
