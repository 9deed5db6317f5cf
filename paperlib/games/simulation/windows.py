"""A long-run mean from independent runs, which are played in *windows*.

A goal of many states gives no independent cycles. So the spread of the last window over the runs
gives the interval, whatever the autocorrelation within each, and all before it is a warm-up.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...markov import Floats
from ...simulation.estimate import Estimate, mean_of_trials
from .loops import AWAY, CLOCK

ROUNDING = 1e-10  # of a long sum, as a share of it
_DRIFT = 4.0  # standard errors
_MEMORY = 0.6  # the correlation of a run's last two windows; chance gives that once in 5,000 times


class Window(NamedTuple):
    sums: Floats  # [run, entry]
    r_hats: Floats  # of each player, and last of the quantity that is estimated
    moves: int  # that it took

    @property
    def length(self) -> float:
        """The iterations of one run."""
        return float(self.sums[0, CLOCK])

    @property
    def has_seen_the_goal(self) -> bool:
        return self.total(AWAY) < self.total(CLOCK)

    def total(self, entry: int) -> float:
        return float(self.sums[:, entry].sum())

    def means(self, entry: int) -> Floats:
        """In an iteration, for each run."""
        return self.sums[:, entry] / self.length


def so_far(windows: list[Window], entry: int) -> float:
    """In one run, on average."""
    return sum(window.sums[:, entry].mean() for window in windows)


def nothing_varied(before: Floats, last: Floats) -> bool:
    return bool(np.ptp([before, last]) <= ROUNDING * last.max())


def mean_of_window(before: Floats, last: Floats) -> Estimate:
    """From each run's means in its last two windows.

    It is `drifting` if the window before differs from the last, or predicts it.
    """
    estimate = mean_of_trials(last)
    if nothing_varied(before, last):
        error = ROUNDING * estimate.mean
        low, high = estimate.mean - 2 * error, estimate.mean + 2 * error
        return replace(estimate, stderr=error, low=low, high=high)
    change = mean_of_trials(before - last)
    moves = abs(change.mean) > _DRIFT * change.stderr
    remembers = np.var(before - last) < (1 - _MEMORY) * (before.var() + last.var())
    return replace(estimate, drifting=bool(moves or remembers))
