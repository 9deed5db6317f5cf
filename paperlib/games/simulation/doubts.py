"""Whether a hitting time, or a long-run mean of a payoff table, can be trusted.

It has a `doubt` if its runs were too short for the events of `rarity`, or if a few of them outweigh
the rest. For the long-run means of a network, see `convergence`.
"""

import math
from dataclasses import replace

import numpy as np

from ...markov import Floats
from ...markov.absorption import Mask
from ...simulation.estimate import MIN_SAMPLES, Estimate, mean_of_trials
from ..controllers import GameModel
from . import rarity
from .loops import AWAY, BREAKUPS, CLOCK, SHIFTS, TRIES
from .windows import Window, mean_of_window, nothing_varied, so_far

_WARM_TRIES = 10  # for each player; a warm-up with fewer has hardly left the start
_RARE_EVENTS = 10  # how often the runs must be expected to meet the rarest
_MOST_SKEW = 0.3  # of the mean: about that of a dozen equal events, or fifty of random size

LOPSIDED = "a few of its runs outweigh all the others"


def mean_time(model: GameModel, times: Floats, is_goal: Mask) -> Estimate:
    """`is_goal` is by profile."""
    estimate = mean_of_trials(times)
    if not times.any():  # the start is in the goal
        return estimate
    if rarity.may_miss_the_goal(model, is_goal):
        return _hopeless(estimate, "a player may settle for good where the goal is out of reach")
    rate = math.inf if rarity.has_no_traps(model) else rarity.rarest_rate(model)
    estimate = _held_to_rare_events(estimate, times.sum(), rate)
    # A hundred ordinary times are skewed too, and their interval is still fair.
    if not estimate.doubt and _skew_of_mean(times) > max(_MOST_SKEW, 5 / math.sqrt(len(times))):
        estimate = replace(estimate, doubt=LOPSIDED)
    return estimate


def long_run_mean(model: GameModel, windows: list[Window], entry: int) -> Estimate:
    """The mean of one entry of `sums` in an iteration of a payoff table."""
    *warm_up, window = windows
    before, last = warm_up[-1].means(entry), window.means(entry)
    iterations = window.total(CLOCK)
    rate = rarity.rarest_rate(model)
    estimate = _held_to_rare_events(mean_of_window(before, last), iterations, rate)
    if rarity.may_end_in_several_places(model):
        estimate = _hopeless(estimate, "chance decides on which action a player settles for good")
    is_cold = so_far(warm_up, TRIES) < _WARM_TRIES * np.count_nonzero(model.game.actions > 1)
    drifting = bool(estimate.drifting or is_cold)
    if not estimate.doubt and is_lopsided(before, last):
        estimate = replace(estimate, doubt=LOPSIDED)
    samples = window.total(BREAKUPS if entry == AWAY else SHIFTS)
    few_are_due = iterations * min(rate, 1) >= MIN_SAMPLES and _may_do_with_few(window, entry)
    needed = 0 if few_are_due else MIN_SAMPLES
    return replace(estimate, drifting=drifting, samples=int(samples), samples_needed=needed)


def _may_do_with_few(window: Window, entry: int) -> bool:
    """α needs a sight of the goal, and if that can break up at all, the full count."""
    return entry != AWAY or (window.has_seen_the_goal and not window.total(BREAKUPS))


def _hopeless(estimate: Estimate, doubt: str) -> Estimate:
    doubt = f"{doubt}, which a run of any length can miss"
    return replace(estimate, doubt=doubt, shortfall=math.inf)


def _held_to_rare_events(estimate: Estimate, iterations: float, rate: float) -> Estimate:
    needed = _RARE_EVENTS / rate if rate else math.inf
    if needed <= iterations:
        return estimate
    doubt = (
        "the answer may turn on rare events that it has not seen, such as two experiments at "
        f"once: it ran {iterations:.1e} iterations, and they call for {needed:.1e}"
    )
    return replace(estimate, doubt=doubt, shortfall=needed / iterations)


def is_lopsided(before: Floats, last: Floats) -> bool:
    """From each run's means in its last two windows."""
    return not nothing_varied(before, last) and abs(_skew_of_mean(last)) > _MOST_SKEW


def _skew_of_mean(samples: Floats) -> float:
    """Near 1 if one sample makes all the spread, and near 0 if the mean is normal."""
    deviations = samples - samples.mean()
    squares = deviations**2
    return float(squares @ deviations / squares.sum() ** 1.5) if squares.any() else 0.0
