"""Choosing p for a target stability."""

import math
from decimal import ROUND_DOWN, ROUND_UP, Context
from functools import cache

from scipy.optimize import brentq

from . import checks
from .exact import exact_chain
from .markov import Chain
from .models import Model
from .reduced import cut_chain, is_worth_cutting, reduced_chain
from .reduced.partitions import MAX_WHOLE_PLAYERS
from .reduced.trust import ApproximationWarning, reduced_error_bound

_HIGH_EXPERIMENTS = (0.99, 0.9, 0.7, 0.5, 0.3)
_FIRST_CROWDING = 0.1  # K²p
_TINY = 1e-300  # in place of a share of 0, which a reader's rule can have
_TOLERANCE = 1e-9  # on log p


def tune(
    algorithm: type[Model],
    players: int,
    resources: int,
    stability: float,
    *,
    chain: str = "auto",
    min_experiment: float = 1e-12,
    **parameters: float,
) -> Model:
    """The model with the largest p, up to 0.99, whose α reaches a target.

    Parameters
    ----------
    algorithm : type
        The class `TEL` or `ODL`.
    players, resources : int
        K and N of the paper's game.
    stability : float
        The target for α. If it is out of reach, a `ValueError` gives the best that was found.
    chain : "auto", "exact" or "reduced"
        "auto" takes the exact one where that is quick.
    min_experiment : float
        The least p to try.
    **parameters
        For the model, such as ODL's `c`.

    Returns
    -------
    Model

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.tune(pl.TEL, players=8, resources=10, stability=0.99).experiment, 5)
    0.00144
    """
    if not (isinstance(algorithm, type) and issubclass(algorithm, Model)):
        raise TypeError(f"algorithm must be the class TEL or ODL, got {algorithm!r}")
    if hasattr(players, "played_by"):
        raise TypeError("players must be a number: tune takes the paper's game only; use sweep")
    stability = checks.probability("stability", stability)
    lowest = checks.probability("min_experiment", min_experiment)
    checks.one_of("chain", chain, ("auto", "exact", "reduced"))

    def model_at(p: float) -> Model:
        return algorithm(players, resources, p, **parameters)

    if chain == "auto":
        quick = model_at(lowest).players <= algorithm.reach.exact_in_tune
        chain = "exact" if quick else "reduced"

    @cache
    def log_odds(p: float) -> float:  # close to linear in log p, and accurate near 0 and 1
        solved = (exact_chain if chain == "exact" else _quick_reduced_chain)(model_at(p))
        inside, away = (max(share, _TINY) for share in (solved.stability(), solved.instability()))
        return math.log(inside / away)

    # α need not be monotonic in p, so walk down from the top to the first p that is enough.
    target = math.log(stability / (1 - stability))
    grid = [*_HIGH_EXPERIMENTS, *(10.0**-n for n in range(1, 324))]
    if chain == "reduced" and is_worth_cutting(model_at(lowest)):
        # A cut chain is slow or refused at large K²p, so go no higher than the target needs.
        top = max(_FIRST_CROWDING / players**2, lowest)
        while top < grid[0] and log_odds(top) >= target:
            top = min(2 * top, grid[0])
        grid = [top, top / 2, *(top / 10**n for n in range(1, 300))]
    grid = [p for p in grid if p > lowest] + [lowest]
    p = next((p for p in grid if log_odds(p) >= target), None)
    if p is None:
        best = max(grid, key=log_odds)
        _warn_if_untrusted(model_at(best), chain)
        raise ValueError(
            f"stability={stability} is out of reach for experiment >= {lowest:g}: the best α in "
            f"the {chain} chain is {_alpha_text(log_odds(best))}, at {model_at(best)}. "
            "Lower stability or min_experiment, or add resources"
        )
    if p != grid[0]:
        bracket = math.log(p), math.log(grid[grid.index(p) - 1])
        # Ends that round differently after log and exp could lose their change of sign.
        low, high = bracket[0] - _TOLERANCE, bracket[1] + _TOLERANCE
        root = brentq(lambda x: log_odds(math.exp(x)) - target, low, high, xtol=_TOLERANCE)
        p = max(p, math.exp(root - 2 * _TOLERANCE))  # on the side that reaches the target
    _warn_if_untrusted(model_at(p), chain)
    return model_at(p)


def _quick_reduced_chain(model: Model) -> Chain:
    """Where the whole chain exists but is slow, a cut that the search cannot tell from it."""
    K = model.players
    if is_worth_cutting(model) and K <= MAX_WHOLE_PLAYERS and K**2 * model.experiment <= 1:
        return cut_chain(model, _TOLERANCE / 10)
    return reduced_chain(model)


def _alpha_text(log_odds: float) -> str:
    """Rounded down, so that it can be typed back as the target."""
    if log_odds > 9:
        away = Context(3, ROUND_UP).create_decimal_from_float(1 / (1 + math.exp(log_odds)))
        return f"1 - {float(away):g}"
    alpha = Context(6, ROUND_DOWN).create_decimal_from_float(1 / (1 + math.exp(-log_odds)))
    return f"{float(alpha):g}"


def _warn_if_untrusted(model: Model, chain: str) -> None:
    if chain == "reduced" and reduced_error_bound(model) == math.inf:
        checks.warn(
            f"the reduced chain of {model} may be off by more than 10%, and tends to overstate α. "
            "Pass chain='exact' if the size allows, or check with simulate_stability",
            ApproximationWarning,
        )
