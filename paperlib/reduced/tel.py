"""The paper's reduced chain for TEL: Section VI-A and Appendix A.

Each partition has a state Z, all content and aligned, and up to five intermediate states:
ξ0 (a lone player is hopeful), ξ1 (one is watchful), ξ2 (one is discontent), ξ3 (two lone players
now share a resource, and one of them is watchful) and ξ4 (as ξ3, but it is discontent).
Every symbol below is an array, over the partitions or over their links.
"""

import numpy as np

from ..models import Model
from ..rules import TEL_RULES
from .partitions import Partitions
from .state_sets import StateSets

RULES = TEL_RULES  # the table for which these formulas hold


def state_sets(model: Model, S: Partitions) -> StateSets:
    K, N, a = model.players, float(model.resources), model.acceptance
    P = model.any_experiment(K)
    second_hit = model.any_experiment(K - 1) / (N - 1)
    M0, M1 = N - S.parts, S.singles
    pairs_and_a_single = (M1 == 1) & (S.pairs == S.parts - 1)

    sets = StateSets(
        S,
        {
            "Z": M1 >= 0,
            "ξ0": (M1 >= 1) & ~pairs_and_a_single,
            "ξ1": M1 >= 1,
            "ξ2": M1 >= 1,
            "ξ3": M1 >= 2,
            "ξ4": M1 >= 2,
        },
    )

    sets.inside("Z", "ξ1", P * (K - 1) / K * M1 / (N - 1))
    sets.inside("ξ1", "ξ2", second_hit)
    sets.inside("ξ1", "Z", (N - 2 + (1 - model.experiment) ** (K - 1)) / (N - 1))  # 1 - second_hit
    sets.inside("ξ2", "Z", (M0 + 1) / N)
    sets.inside("ξ2", "ξ3", (M1 - 1) / N * a)
    sets.inside("ξ3", "ξ4", 1.0)
    sets.inside("ξ4", "ξ0", (M0 + 1) / N)
    sets.inside("ξ4", "ξ3", (M1 - 2) / N * a)
    sets.inside("ξ0", "Z", 1.0)

    pair = S.load == 2
    finds_free = P * S.load * S.before / K * M0[S.coarse] / (N - 1)
    sets.up("Z", "Z", np.where(pair, 0, finds_free))
    sets.up("Z", "ξ0", np.where(pair, finds_free, 0))

    sets.down("ξ2", "Z", np.where(pair, 0, S.after / N * a))
    sets.down("ξ4", "Z", np.where(pair, a / N, 0))
    sets.down("ξ4", "ξ0", np.where(pair, 0, S.after / N * a))
    return sets
