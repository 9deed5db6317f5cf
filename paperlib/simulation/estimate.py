"""Monte Carlo estimates and their 95% intervals."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass

from scipy.special import stdtrit

from .. import checks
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
    drifting: bool = False  # whether the runs still showed where they had started

    @property
    def reliable(self) -> bool:
        return self.samples >= MIN_SAMPLES and not self.drifting

    def __repr__(self) -> str:
        # Two digits of the error, and the mean to match.
        known = 0 < self.stderr < math.inf and self.mean
        digits = 2 + math.ceil(math.log10(abs(self.mean) / self.stderr)) if known else 6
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


def on_log_scale(mean: float, stderr: float, samples: int) -> Estimate:
    """An interval built on the log of a positive mean, which suits its skew."""
    if not stderr > 0:
        return Estimate(mean, math.inf, 0, math.inf, 0)
    spread = math.exp(float(stdtrit(max(samples - 1, 1), 0.975)) * stderr / mean)
    return Estimate(mean, stderr, mean / spread, mean * spread, samples)


def from_odds_away(away: Estimate) -> Estimate:
    """α = 1 / (1 + the mean time away from the goal in a cycle)."""
    alpha, low, high = (1 / (1 + x) for x in (away.mean, away.high, away.low))
    return Estimate(alpha, away.stderr * alpha**2, low, high, away.samples)


def stability_of_cycles(tally: Floats) -> Estimate:
    """The chain forgets its past in the goal, so cycles are independent and alike: there is no
    autocorrelation between them, and no burn-in."""
    cycles, total, squares, breakups = map(float, tally)
    away = total / cycles
    error = math.sqrt(max(squares / cycles - away**2, 0) / cycles)
    return from_odds_away(on_log_scale(away, error, int(breakups)))


def refine(
    estimate_at: Callable[[int], Estimate],
    size: int,
    precision: float | None,
    scale: Callable[[float], float] = abs,
) -> Estimate:
    """Raise `size` until the interval is honest, and within `precision` times `scale(mean)`."""
    if precision is None:
        return estimate_at(size)
    precision = checks.probability("precision", precision)
    while True:
        estimate, growth = estimate_at(size), 4.0
        if estimate.reliable:
            margin = max(estimate.high - estimate.mean, estimate.mean - estimate.low)
            allowed = precision * scale(estimate.mean)
            if margin <= allowed:
                return estimate
            if margin < 2 * allowed:
                growth = min(1.05 * (margin / allowed) ** 2, growth)
        size = math.ceil(size * growth)


def warn_if_short(model: object, estimate: Estimate, samples: str, argument: str) -> None:
    if not estimate.reliable:
        cause = f"it has {estimate.samples} {samples}, and needs {MIN_SAMPLES}"
        warnings.warn(
            f"the run of {model} is too short for an honest interval: "
            f"{'it has not forgotten its start' if estimate.drifting else cause}. "
            f"Raise {argument}= or budget=, or pass precision=0.02",
            ShortRunWarning,
            stacklevel=3,
        )
