"""What to do about an estimate that falls short. Only what can work is named, with its cost."""

import math
from dataclasses import replace

from scipy.special import gammaincinv

from .. import checks
from .estimate import MIN_SAMPLES, Estimate, ShortRunWarning
from .streams import DEFAULT_BUDGET, MAX_TRIALS, BudgetExceeded, Streams

_USUAL_SECONDS, _USUAL_MOVES = 0.3, DEFAULT_BUDGET / 100  # for a run too short to be timed
_UNITS = {"years": 3.2e7, "days": 86_400, "hours": 3600, "minutes": 60, "seconds": 1}
_ROOM = 4  # in a budget: a run grows in steps, and its needs are known only roughly
_SAMPLES = {
    "hitting_time": "trials",
    "stability": "break-ups of the goal",
    "welfare": "lasting changes of a benchmark",
}
_QUANTILES = (
    "A rare long run does not move the median or the other quantiles of sample_hitting_times"
)


def with_remedy(estimate: Estimate, simulator: Streams, metric: str, excess: float) -> Estimate:
    """It is not reliable, or else its margin is `excess` times the allowed one."""
    length = "trials" if metric == "hitting_time" else "iterations"
    length = length if simulator.takes_a_length else ""
    if estimate.reliable:
        moves = max(simulator.spent * excess**2, simulator.budget)
    else:
        moves = simulator.moves_needed(estimate)
    sentences = []
    if math.isnan(moves):
        sentences.append("Nothing in it shows whether a larger budget would do")
    elif moves < math.inf:
        arguments = _arguments(estimate, max(_room(estimate) * moves, simulator.budget), length)
        duration = _duration(moves, simulator)
        sentences.append(f"A run long enough takes {duration}, if not more: pass {arguments}")
    elif estimate.shortfall < math.inf:  # or else its doubt says so
        sentences.append("No run within our limits is long enough")
    if estimate.doubt and length == "trials":
        sentences.append(_QUANTILES)
    sentences += simulator.other_ways(length)
    return replace(estimate, remedy=". ".join(sentences))


def _room(estimate: Estimate) -> float:
    """More where a very few samples foretell the cost, since they may have been luck."""
    seen = estimate.samples
    return max(_ROOM, seen / gammaincinv(seen, 0.025)) if seen else _ROOM  # Poisson's lower bound


def _arguments(estimate: Estimate, moves: float, length: str) -> str:
    budget = f"budget={_rounded_up(max(moves, DEFAULT_BUDGET))}"
    if estimate.reliable:
        return f"{budget}, or ask for less with a larger precision="
    if length == "trials":
        trials = max(1.2 * estimate.times_too_short * estimate.samples, MIN_SAMPLES)
        return f"trials={_rounded_up(min(trials, MAX_TRIALS))}, {budget}"
    return f"{budget}, and leave iterations unset" if length == "iterations" else budget


def _rounded_up(number: float) -> str:
    """To two digits, as Python reads it."""
    unit = 10 ** (math.floor(math.log10(number)) - 1)
    return f"{math.ceil(number / unit) * unit:.4g}".replace("e+0", "e").replace("e+", "e")


def _duration(moves: float, simulator: Streams) -> str:
    """At the pace of this very run, since the time for a move varies tenfold."""
    seconds = moves * (simulator.seconds + _USUAL_SECONDS) / (simulator.spent + _USUAL_MOVES)
    for name, unit in _UNITS.items():
        if seconds >= 2 * unit:
            return f"about {float(f'{seconds / unit:.1g}'):,g} {name}"
    return "a moment"


def shortcoming(model: object, estimate: Estimate, metric: str) -> str:
    """Of an estimate that is not reliable."""
    if estimate.doubt:
        cause = estimate.doubt
    elif estimate.drifting:
        cause = "it has not forgotten its start"
    else:
        cause = f"it needs {MIN_SAMPLES} {_SAMPLES[metric]}, and has {estimate.samples}"
    if estimate.shortfall == math.inf:
        return f"no run of {model} gives an honest interval: {cause}"
    return f"the run of {model} is too short for an honest interval: {cause}"


def why_not_reliable(model: object, estimate: Estimate, metric: str) -> str:
    return f"{shortcoming(model, estimate, metric)}. {estimate.remedy}"


def refusal(model: object, estimate: Estimate, metric: str) -> BudgetExceeded:
    if estimate.reliable:
        cause = f"simulating {model} gives {estimate}, and its budget cannot narrow that enough"
        error = BudgetExceeded(f"{cause}. {estimate.remedy}")
    else:
        error = BudgetExceeded(why_not_reliable(model, estimate, metric))
    error.estimate = estimate
    return error


def warn_if_short(model: object, estimate: Estimate, metric: str) -> None:
    if not estimate.reliable:
        checks.warn(why_not_reliable(model, estimate, metric), ShortRunWarning)
