"""The real controllers of Section II, with no assumption: the Monte Carlo of Section VIII."""

import math
import warnings
from collections.abc import Callable

import numpy as np

from .. import checks
from ..markov import Floats
from ..models import Model
from .estimate import MIN_SAMPLES, Estimate, ShortRunWarning, mean_of_trials, stability_of_cycles
from .streams import DEFAULT_BUDGET, Simulation

MAX_TRIALS = 10**8


def sample_hitting_times(
    model: Model,
    trials: int = 5000,
    seed: int = 0,
    *,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> Floats:
    """The hitting time of each of `trials` independent runs."""
    return Simulation(model, seed, budget, cores).hitting_times(checked_trials(trials))


def simulate_hitting_time(
    model: Model,
    trials: int = 5000,
    seed: int = 0,
    *,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> Estimate:
    """Estimate the mean hitting time.

    With `precision=0.02`, trials are added until the interval lies within ±2% of the mean.
    `budget` caps the player moves computed; past it, `BudgetExceeded` is raised.
    """
    estimate = estimate_hitting_time(Simulation(model, seed, budget, cores), trials, precision)
    _warn_if_short(model, estimate, "trials", "trials")
    return estimate


def simulate_stability(
    model: Model,
    iterations: int = 10**6,
    seed: int = 0,
    *,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> Estimate:
    """Estimate α from at least `iterations` iterations, in runs that start and end in the goal.

    With `precision=0.02`, the runs go on until the interval lies within ±2% of both α and 1 - α.
    `budget` caps the player moves computed; past it, `BudgetExceeded` is raised.
    """
    estimate = estimate_stability(Simulation(model, seed, budget, cores), iterations, precision)
    _warn_if_short(model, estimate, "break-ups of the goal", "iterations")
    return estimate


def estimate_hitting_time(simulation: Simulation, trials: int, precision: float | None) -> Estimate:
    times = np.empty(0)

    def estimate_at(size: int) -> Estimate:
        nonlocal times
        times = np.append(times, simulation.hitting_times(checked_trials(size) - len(times)))
        return mean_of_trials(times)

    return _refine(estimate_at, checked_trials(trials), precision, lambda mean: mean)


def estimate_stability(
    simulation: Simulation, iterations: int, precision: float | None
) -> Estimate:
    return _refine(
        lambda size: stability_of_cycles(simulation.tally(size)),
        checks.whole_number("iterations", iterations, 1),
        precision,
        lambda alpha: min(alpha, 1 - alpha),
    )


def checked_trials(trials: int) -> int:
    trials = checks.whole_number("trials", trials, 1)
    if trials > MAX_TRIALS:
        raise ValueError(f"trials must be at most {MAX_TRIALS:,}, got {trials:,}")
    return trials


def _refine(
    estimate_at: Callable[[int], Estimate],
    size: int,
    precision: float | None,
    scale: Callable[[float], float],
) -> Estimate:
    if precision is None:
        return estimate_at(size)
    precision = checks.probability("precision", precision)
    while True:
        estimate, growth = estimate_at(size), 4.0
        if estimate.reliable:
            margin = max(estimate.high - estimate.mean, estimate.mean - estimate.low)
            excess = margin / (precision * scale(estimate.mean))
            if excess <= 1:
                return estimate
            growth = min(1.05 * excess**2, growth)
        size = math.ceil(size * growth)


def _warn_if_short(model: Model, estimate: Estimate, samples: str, argument: str) -> None:
    if not estimate.reliable:
        warnings.warn(
            f"the run of {model} is too short for an honest interval: it has {estimate.samples} "
            f"{samples}, and needs {MIN_SAMPLES}. Raise {argument}=, or pass precision=0.02",
            ShortRunWarning,
            stacklevel=3,
        )
