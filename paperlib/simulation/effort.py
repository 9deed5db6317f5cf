"""How long a simulation goes on."""

import math
from collections.abc import Callable

from .. import checks
from .estimate import MOST_GROWTH, Estimate
from .streams import BudgetExceeded, Streams

Scale = Callable[[Estimate], float]  # what a precision is a share of


def refine(
    simulator: Streams,
    estimate_at: Callable[[int], Estimate],
    size: int,
    precision: float | None,
    scale: Scale = lambda estimate: estimate.mean,
) -> Estimate:
    """Raise `size` until the interval is honest, and within any `precision` times its `scale`."""
    if precision is not None:
        precision = checks.probability("precision", precision)

    def growth(estimate: Estimate) -> float:
        if not estimate.reliable:
            return simulator.growth(estimate)
        return 0 if precision is None else _growth_to_narrow(estimate, precision * scale(estimate))

    estimate = estimate_at(size)
    try:
        while factor := growth(estimate):
            size = math.ceil(size * factor)
            estimate = estimate_at(size)
    except BudgetExceeded:
        if precision is not None:  # else the last whole run stands, marked as unreliable
            raise
    return estimate


def _growth_to_narrow(estimate: Estimate, allowed: float) -> float:
    """How much longer a run must be for its margin to be the allowed one; 0 if it is already."""
    margin = max(estimate.high - estimate.mean, estimate.mean - estimate.low)
    if margin <= allowed:
        return 0
    if margin >= 2 * allowed:
        return MOST_GROWTH
    return min(1.05 * (margin / allowed) ** 2, MOST_GROWTH)


def long_run_mean(
    simulator: Streams,
    estimate_at: Callable[[int], Estimate],
    iterations: int | None,
    precision: float | None,
    scale: Scale,
) -> Estimate:
    """A length that is named with no precision is taken as it is."""
    if iterations is None:
        return refine(simulator, estimate_at, simulator.first_iterations(), precision, scale)
    iterations = checks.whole_number("iterations", iterations, 1, simulator.most_iterations)
    if precision is None:
        return estimate_at(iterations)
    return refine(simulator, estimate_at, iterations, precision, scale)
