"""How long a simulation goes on, and whether its estimate may then be given out."""

import math
from collections.abc import Callable
from contextlib import suppress

from .. import checks
from .estimate import MOST_GROWTH, Estimate
from .remedies import refusal, with_remedy
from .streams import BudgetExceeded, Streams, checked_trials

Scale = Callable[[Estimate], float]  # what a precision is a share of


def estimate_of(
    simulator: Streams, metric: str, length: int | None, precision: float | None, scale: Scale
) -> Estimate:
    """`length` is the trials or iterations that the caller named. With no precision, it is fixed.

    Only a caller who named a length can get an estimate that is not reliable.
    """
    if length is not None and metric == "hitting_time":
        length = checked_trials(length)
    elif length is not None:
        length = checks.whole_number("iterations", length, 1, simulator.most_iterations)
    if precision is not None:
        precision = checks.probability("precision", precision)

    def excess(estimate: Estimate) -> float:
        """Its margin over the allowed one."""
        margin = max(estimate.high - estimate.mean, estimate.mean - estimate.low)
        if precision is None or not margin:
            return 0
        return margin / (precision * scale(estimate)) if scale(estimate) else math.inf

    estimate_at = getattr(simulator, metric)
    size = length or simulator.first_size(metric)
    estimate = estimate_at(size)
    if length is None or precision is not None:
        with suppress(BudgetExceeded):  # the last whole estimate then stands
            while factor := _growth(simulator, estimate, excess(estimate)):
                size = math.ceil(size * factor)
                estimate = estimate_at(size)

    if metric != "welfare":
        simulator.review_goal()
    if estimate.reliable and excess(estimate) <= 1:
        return estimate
    estimate = with_remedy(estimate, simulator, metric, excess(estimate))
    is_the_run_asked_for = length is not None and not simulator.ran_out
    if is_the_run_asked_for and not estimate.reliable:
        return estimate
    raise refusal(simulator.model, estimate, metric)


def _growth(simulator: Streams, estimate: Estimate, excess: float) -> float:
    """How much longer to run, or 0 if the estimate is good or the budget cannot make it so."""
    if not estimate.reliable:
        return simulator.growth(estimate)
    if excess <= 1:
        return 0
    factor = min(1.05 * excess**2, MOST_GROWTH)
    # Half of what the margin foretells, since a margin is itself noisy.
    return factor if simulator.can_pay(max(factor, excess**2 / 2)) else 0
