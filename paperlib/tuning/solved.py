"""The search for p on a chain."""

import math
from decimal import ROUND_DOWN, ROUND_UP, Context
from functools import cache

from scipy.optimize import brentq
from scipy.special import expit, logit

from ..checks import LEAST_SAFE_CHANCE
from ..exact import exact_chain
from ..markov import Chain
from ..models import MAX_WHOLE_PLAYERS, Model
from ..reduced import cut_chain, is_worth_cutting, reduced_chain
from .scan import ModelAt, out_of_reach, rungs

_FIRST_CROWDING = 0.1  # K²p
_TINY = 1e-300  # in place of a share of 0, which a reader's rule can have
_TOLERANCE = 1e-9  # on log p


def on_a_chain(
    kind: str, model_at: ModelAt, stability: float, lowest: float, highest: float
) -> float:
    @cache
    def log_odds(p: float) -> float:  # close to linear in log p, and accurate near 0 and 1
        solved = (exact_chain if kind == "exact" else _quick_reduced_chain)(model_at(p))
        inside, away = (max(share, _TINY) for share in (solved.stability(), solved.instability()))
        return math.log(inside / away)

    target = logit(stability)
    top = highest
    if kind == "reduced" and is_worth_cutting(model_at(lowest)):
        # A cut chain is slow or refused at large K²p, so go no higher than the target needs.
        top = max(_FIRST_CROWDING / model_at(lowest).players ** 2, lowest)
        while top < highest and log_odds(top) >= target:
            top = min(2 * top, highest)

    # α need not be monotonic in p, so walk down from the top to the first p that is enough.
    grid = rungs(lowest, top)
    p = next((p for p in grid if log_odds(p) >= target), None)
    if p is None:
        best = max(grid, key=log_odds)
        found = f"in the {kind} chain is {_alpha_text(log_odds(best))}, at {model_at(best)}"
        raise out_of_reach(stability, lowest, found, best == lowest > LEAST_SAFE_CHANCE)
    if p == grid[0]:
        return p
    # Ends that round differently after log and exp could lose their change of sign.
    low, high = math.log(p) - _TOLERANCE, math.log(grid[grid.index(p) - 1]) + _TOLERANCE
    root = brentq(lambda x: log_odds(math.exp(x)) - target, low, high, xtol=_TOLERANCE)
    return max(p, math.exp(root - 2 * _TOLERANCE))  # on the side that reaches the target


def _quick_reduced_chain(model: Model) -> Chain:
    """Where the whole chain exists but is slow, a cut that the search cannot tell from it."""
    K = model.players
    if is_worth_cutting(model) and K <= MAX_WHOLE_PLAYERS and K**2 * model.experiment <= 1:
        return cut_chain(model, _TOLERANCE / 10)
    return reduced_chain(model)


def _alpha_text(log_odds: float) -> str:
    """Rounded down, so that it can be typed back as the target."""
    if log_odds > 9:
        away = Context(3, ROUND_UP).create_decimal_from_float(expit(-log_odds))
        return f"1 - {float(away):g}"
    return f"{float(Context(6, ROUND_DOWN).create_decimal_from_float(expit(log_odds))):g}"
