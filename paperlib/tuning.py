"""Choosing p for a target stability."""

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_UP, Context
from functools import cache
from typing import Any

from scipy.optimize import brentq
from scipy.special import expit, logit

from . import checks
from .exact import exact_chain
from .markov import Chain
from .methods import other_methods, true_method
from .models import MAX_WHOLE_PLAYERS, Model
from .reduced import cut_chain, is_worth_cutting, reduced_chain
from .reduced.trust import MOST_CROWDING
from .simulation import simulate_stability
from .simulation.estimate import Estimate
from .simulation.streams import DEFAULT_BUDGET, MIN_EXPERIMENT, BudgetExceeded

_HIGHEST = 0.99  # p
_HIGH_EXPERIMENTS = (0.9, 0.7, 0.5, 0.3)
_FIRST_CROWDING = 0.1  # K²p
_TINY = 1e-300  # in place of a share of 0, which a reader's rule can have
_TOLERANCE = 1e-9  # on log p

# These three are shares of the lesser of α and 1 - α.
_ALLOWED_MISS = 0.1
_ROUGH = 0.2  # the precision of a run that steers the search
_FINE = 0.04  # of one that confirms a p; a miss of as much leaves 3 standard errors to spare
_MOST_STEPS = 20
_GOAL_NOT_SEEN = Estimate(0, math.inf, 0, 1, samples=0)

ModelAt = Callable[[float], Model]


def tune(
    algorithm: type[Model],
    players: int,
    resources: int,
    stability: float,
    *,
    chain: str = "auto",
    min_experiment: float = 1e-12,
    seed: checks.Seed = 0,
    budget: int = DEFAULT_BUDGET,
    **parameters: float,
) -> Model:
    """The model with the largest p, up to 0.99, whose α reaches a target.

    By default its true α misses the target by at most a tenth of min(target, 1 - target).

    Parameters
    ----------
    algorithm : type
        The class `TEL` or `ODL`.
    players, resources : int
        K and N of the paper's game.
    stability : float
        The target for α. If it is out of reach, a `ValueError` gives the best that was found.
    chain : "auto", "exact" or "reduced"
        "auto" takes the exact one where that is quick, else the reduced one where that is within
        10%, and else simulates. "reduced" gives the paper's answer, however far off.
    min_experiment : float
        The least p to try.
    seed, budget
        For the simulations, as in `simulate_stability`. If they cannot find or confirm a p,
        `BudgetExceeded` is raised.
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
    if lowest > _HIGHEST:
        raise ValueError(f"min_experiment must be at most {_HIGHEST}, got {lowest}")
    checks.one_of("chain", chain, ("auto", "exact", "reduced"))
    seed = checks.seed(seed)
    budget = checks.whole_number("budget", budget, 1)

    def model_at(p: float) -> Model:
        return algorithm(players, resources, p, **parameters)

    edge = max(MOST_CROWDING / model_at(lowest).players ** 2, lowest)  # of a reduced chain's trust
    method = true_method(model_at(edge), _ALLOWED_MISS) if chain == "auto" else chain
    if method == "exact" or chain == "reduced":
        return model_at(_on_a_chain(method, model_at, stability, lowest, _HIGHEST))
    if method == "reduced":
        p = _on_a_chain(method, model_at, stability, lowest, edge)
        if p < edge:
            return model_at(p)
    return model_at(_by_simulation(model_at, stability, lowest, edge, seed, budget))


def _out_of_reach(stability: float, lowest: float, best: str, can_go_lower: bool) -> ValueError:
    return ValueError(
        f"stability={stability} is out of reach for experiment >= {lowest:g}: the best α {best}. "
        f"Lower stability{' or min_experiment' if can_go_lower else ''}, or add resources"
    )


# On a chain


def _on_a_chain(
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
    rungs = [top, *_HIGH_EXPERIMENTS, *(10.0**-n for n in range(1, 324))]
    grid = sorted({lowest, *(p for p in rungs if lowest < p <= top)}, reverse=True)
    p = next((p for p in grid if log_odds(p) >= target), None)
    if p is None:
        best = max(grid, key=log_odds)
        found = f"in the {kind} chain is {_alpha_text(log_odds(best))}, at {model_at(best)}"
        raise _out_of_reach(stability, lowest, found, lowest > checks.LEAST_SAFE_CHANCE)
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


# By simulation


def _by_simulation(
    model_at: ModelAt, stability: float, lowest: float, first: float, seed: int, budget: int
) -> float:
    """Bracket the target with rough runs, and close in until a fine one confirms a p.

    It takes α to fall as p grows. A rough run only steers, so it need not be reliable.
    """
    lowest = max(lowest, MIN_EXPERIMENT)
    method = "splitting" if model_at(first).reach.simulator == "splitting" else "direct"
    scale = min(stability, 1 - stability)

    def alpha_at(p: float, precision: float, moves: int) -> Estimate:
        effort: Any = {"precision": precision, "budget": moves, "method": method}
        try:
            return simulate_stability(model_at(p), seed=seed, **effort)
        except BudgetExceeded as error:
            raise _not_confirmed(stability, model_at(p), error.estimate) from None

    surplus: dict[float, float] = {}  # of α over the target, in log odds, at each p that was tried
    p = first
    for _ in range(_MOST_STEPS):
        p = min(max(_next_step(surplus) if surplus else p, lowest), _HIGHEST)
        try:
            alpha = alpha_at(p, _ROUGH, math.ceil(budget / _MOST_STEPS))
        except BudgetExceeded as error:
            alpha = error.estimate or _GOAL_NOT_SEEN
        if not alpha.reliable and p == (lowest if alpha.mean < stability else _HIGHEST):
            alpha = alpha_at(p, _ROUGH, budget)  # the search can go no further, so this one decides
        if abs(alpha.mean - stability) <= _ROUGH * scale:
            alpha = alpha_at(p, _FINE, budget)
            if abs(alpha.mean - stability) <= _FINE * scale:
                return p
        if p == _HIGHEST and alpha.mean > stability:
            return p
        if p == lowest and alpha.mean < stability:
            found = f"by simulation is {alpha}, at {model_at(p)}"
            raise _out_of_reach(stability, lowest, found, lowest > MIN_EXPERIMENT)
        surplus[p] = logit(alpha.mean) - logit(stability)
    raise _not_confirmed(stability, model_at(p), None)


def _not_confirmed(stability: float, model: Model, alpha: Estimate | None) -> BudgetExceeded:
    cause = (
        f"no p for stability={stability} could be confirmed: the α of {model} takes too long to "
        "simulate. Pass a larger budget="
    )
    error = BudgetExceeded(". ".join([cause, *other_methods(model, "chain")]))
    error.estimate = alpha
    return error


def _next_step(surplus: dict[float, float]) -> float:
    """Down ever faster, or slowly up, until the target is bracketed. Then by interpolation."""
    low = max((p for p in surplus if surplus[p] > 0), default=None)
    if low is None:
        return min(surplus) / 10 ** len(surplus)
    high = min((p for p in surplus if p > low), default=None)
    if high is None:
        return 3 * low
    gap = surplus[low] - surplus[high]
    share = min(max(surplus[low] / gap, 0.1), 0.9) if math.isfinite(gap) else 0.5
    return float(low * (high / low) ** share)
