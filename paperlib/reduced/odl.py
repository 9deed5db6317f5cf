"""The paper's reduced chain for ODL, as printed: Section VI-B and Appendix B.

Each partition has a state Z, all content and aligned, and up to three intermediate states:
ξ1 (a lone player is discontent), ξ2 (two are) and ξ3 (one player of a pair is discontent).
Every symbol below is an array, over the partitions or over their links; a is the appendix's ε
and r its 1 - ε.
"""

import numpy as np

from ..models import Model
from ..rules import ODL_RULES
from .partitions import Partitions
from .state_sets import StateSets

RULES = ODL_RULES  # the table for which these formulas hold


def state_sets(model: Model, S: Partitions) -> StateSets:
    K, N, a, r = model.players, float(model.resources), model.acceptance, model.refusal
    P = model.any_experiment(K)
    M0, M1, m2 = N - S.parts, S.singles, 2 * S.pairs
    shared = S.parts - M1  # N - M(1) - M(0)

    sets = StateSets(S, {"Z": M1 >= 0, "ξ1": M1 >= 1, "ξ2": M1 >= 2, "ξ3": m2 > 0})
    # ξ3 trades its probability with the set one level up, so the solver must see them together.
    sets.levels[sets.row["ξ3"][m2 > 0]] += 1

    sets.inside("Z", "ξ1", P * (K - M1 - m2) / K * M1 / (N - 1) * r)
    sets.inside("Z", "ξ2", P * M1 / K * (M1 - 1) / (N - 1) * r**2)
    sets.inside("Z", "ξ3", P * m2 / K * M1 / (N - 1) * 2 * a * r)
    sets.inside("ξ1", "Z", (M0 + 1) / N)
    sets.inside("ξ1", "ξ2", (M1 - 1) / N * r**2)
    sets.inside("ξ2", "Z", (M0 + 2) / N * (M0 + 1) / N)
    sets.inside("ξ2", "ξ1", 2 * (M0 + 2) / N * shared / N * r)
    sets.inside("ξ3", "Z", a / N + M1 / N * a**2)

    i, pair = S.coarse, S.load == 2
    leaves = P * S.load * S.before / K
    sets.up("Z", "Z", leaves * M0[i] / (N - 1))
    sets.up("Z", "ξ1", leaves * (shared[i] - 1) / (N - 1) * r)
    sets.up("Z", "ξ2", leaves * M1[i] / (N - 1) * r**2)
    sets.up("ξ3", "Z", pair * M0[i] / N)
    sets.up("ξ3", "ξ1", pair * (shared[i] - 1) / N * r)
    sets.up("ξ3", "ξ2", pair * M1[i] / N * r**2)

    # Going down, the counts are those of the finer partition j.
    M0, M1, shared, M = M0[S.fine], M1[S.fine], shared[S.fine], S.after
    joins = np.where(pair, (M1 - 1) * a**2, M * a)
    splits = np.where(pair, (M1 - 1) * 2 * a * r, 0)
    one_left = np.where(pair, (M1 - 2) * a**2 * (shared + 1), M * a * shared)
    two_left = np.where(pair, a**2 * (M1 - 3), 2 * M * a) * (M1 - 2)
    sets.down("Z", "Z", P * M1 / K * joins / (N - 1))
    sets.down("Z", "ξ3", P * M1 / K * splits / (N - 1))
    sets.down("ξ1", "Z", joins / N)
    sets.down("ξ1", "ξ3", splits / N)
    sets.down("ξ2", "Z", np.where(pair, 1, 2) * (M0 + 2) / N * joins / N)
    sets.down("ξ2", "ξ1", 2 * one_left / N**2 * r)
    sets.down("ξ2", "ξ2", two_left / N**2 * r**2)
    sets.down("ξ2", "ξ3", (M0 + 2) / N * splits / N)
    return sets
