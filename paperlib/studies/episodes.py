"""The exact mean welfare of the first τ iterations, which `welfare_over_time` estimates."""

from collections.abc import Sequence

import numpy as np

from ..games.controllers import GameModel
from ..games.exact.chain import GameChain


def exact_early_welfare(model: GameModel, horizons: Sequence[int]) -> list[float]:
    """For each τ in `horizons`. It costs one product with the chain's matrix for each iteration."""
    chain = GameChain(model)
    step = chain.matrix.T.tocsr()
    law = np.zeros(len(chain.states))
    law[chain.start] = 1
    visits = np.zeros(len(chain.states))
    means = {}
    for iteration in range(1, max(horizons) + 1):
        visits += law
        law = step @ law
        if iteration in horizons:
            means[iteration] = chain._welfare_under(visits / iteration)
    return [means[horizon] for horizon in horizons]
