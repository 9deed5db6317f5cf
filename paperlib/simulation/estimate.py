"""Monte Carlo estimates and their 95% intervals."""

import math
from dataclasses import dataclass

from scipy.special import stdtrit

from ..markov import Floats

MIN_SAMPLES = 100  # trials, or break-ups of the goal, that an honest interval needs


class ShortRunWarning(UserWarning):
    """A simulation was too short for its interval to be trusted."""


@dataclass(frozen=True)
class Estimate:
    """A mean, its standard error and its 95% interval, which holds only if `reliable`."""

    mean: float
    stderr: float
    low: float
    high: float
    samples: int  # trials for a hitting time; break-ups of the goal for α

    @property
    def reliable(self) -> bool:
        return self.samples >= MIN_SAMPLES

    def __repr__(self) -> str:
        # Two digits of the error, and the mean to match.
        known = 0 < self.stderr < math.inf
        digits = 2 + math.ceil(math.log10(self.mean / self.stderr)) if known else 6
        mean, low, high = (
            f"{x:,.0f}" if 100 <= x < 1e9 and self.stderr > 10 else f"{x:.{max(digits, 2)}g}"
            for x in (self.mean, self.low, self.high)
        )
        caveat = "" if self.reliable else "; run too short to trust it"
        return f"<Estimate {mean} (95% interval {low} to {high}{caveat})>"


def mean_of_trials(times: Floats) -> Estimate:
    mean = float(times.mean())
    if len(times) < 2:
        return Estimate(mean, math.inf, 0, math.inf, len(times))
    stderr = float(times.std(ddof=1)) / math.sqrt(len(times))
    margin = float(stdtrit(len(times) - 1, 0.975)) * stderr
    return Estimate(mean, stderr, max(mean - margin, 0), mean + margin, len(times))


def stability_of_cycles(tally: Floats) -> Estimate:
    """α = 1 / (1 + mean time away from the goal in a cycle).

    The chain forgets its past in the goal, so cycles are independent and alike: there is no
    autocorrelation between them, and no burn-in. The interval is built on the log of the mean,
    which suits its skew and keeps α within (0, 1).
    """
    cycles, total, squares, breakups = map(float, tally)
    away = total / cycles
    error = math.sqrt(max(squares / cycles - away**2, 0) / cycles)
    if error == 0:
        return Estimate(1 / (1 + away), math.inf, 0, 1, int(breakups))
    spread = math.exp(float(stdtrit(max(breakups - 1, 1), 0.975)) * error / away)
    alpha, low, high = (1 / (1 + x) for x in (away, away * spread, away / spread))
    return Estimate(alpha, error * alpha**2, low, high, int(breakups))
