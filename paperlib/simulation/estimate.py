"""Monte Carlo estimates and their 95% intervals."""

import math
from dataclasses import dataclass, field, replace

from scipy.special import stdtrit

from ..markov import Floats

MIN_SAMPLES = 100  # trials, or break-ups of the goal, that an honest interval needs
MOST_GROWTH = 4.0  # of a run from one attempt to the next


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
    doubt: str = ""  # why the runs may have missed events that decide the answer
    shortfall: float = 1.0  # how many times too short they were at least, where that is known
    samples_needed: int = MIN_SAMPLES  # 0 if the runs were long enough to show that few are due
    remedy: str = field(default="", compare=False)  # what can be done, and at what cost here

    @property
    def reliable(self) -> bool:
        return self.samples >= self.samples_needed and not self.drifting and not self.doubt

    @property
    def times_too_short(self) -> float:
        """Its `shortfall`, or what its count of samples or a plain doubling asks for."""
        return max(self.shortfall, self.samples_needed / max(self.samples, 1), 2)

    def taken_from(self, top: float, scale: float, least: float) -> "Estimate":
        """The estimate of `top` - `scale` × this mean, which is known to be at least `least`."""
        return replace(
            self,
            mean=top - scale * self.mean,
            stderr=scale * self.stderr,
            low=max(top - scale * self.high, least),
            high=top - scale * self.low,
        )

    def __repr__(self) -> str:
        mean, low, high = map(self._rounded, (self.mean, self.low, self.high))
        caveat = "" if self.reliable else "; run too short to trust it"
        return f"<Estimate {mean} (95% interval {low} to {high}{caveat})>"

    def _rounded(self, value: float) -> str:
        """To two digits of the error."""
        if 100 <= value < 1e9 and self.stderr > 10:
            return f"{value:,.0f}"
        if not (0 < self.stderr < math.inf and self.mean):
            return f"{value:.6g}"
        digits = 2 + math.ceil(math.log10(abs(self.mean) / self.stderr))
        return f"{value:.{max(digits, 2)}g}"


def mean_of_trials(values: Floats, least: float = 0, most: float = math.inf) -> Estimate:
    """With Student's interval, cut to the range in which the values lie."""
    mean = min(max(float(values.mean()), least), most)  # rounding may take it outside
    if len(values) < 2:
        return Estimate(mean, math.inf, least, most, len(values))
    stderr = float(values.std(ddof=1)) / math.sqrt(len(values))
    margin = _margin(stderr, len(values))
    return Estimate(mean, stderr, max(mean - margin, least), min(mean + margin, most), len(values))


def with_room_for_unseen(
    estimate: Estimate, weight: float, runs: int, least: float = 0, most: float = math.inf
) -> Estimate:
    """Widened for rare events that each add up to `weight` to the mean, and may have been missed.

    Where none came, three may have been due. So the margin is at least three times `weight`.
    """
    stderr = math.hypot(estimate.stderr, 1.55 * weight)
    margin = _margin(stderr, runs)
    low, high = max(estimate.mean - margin, least), min(estimate.mean + margin, most)
    return replace(estimate, stderr=stderr, low=low, high=high)


def _margin(stderr: float, samples: int) -> float:
    return float(stdtrit(max(samples - 1, 1), 0.975)) * stderr


def on_log_scale(mean: float, stderr: float, samples: int) -> Estimate:
    """An interval built on the log of a positive mean, which suits its skew."""
    if not stderr > 0:
        doubt = "its runs show no spread" if samples >= MIN_SAMPLES else ""
        return Estimate(mean, math.inf, 0, math.inf, samples, doubt=doubt)
    spread = math.exp(_margin(stderr, samples) / mean)
    return Estimate(mean, stderr, mean / spread, mean * spread, samples)


def from_odds_away(away: Estimate) -> Estimate:
    """α = 1 / (1 + the mean time away from the goal in a cycle)."""
    alpha, low, high = (1 / (1 + x) for x in (away.mean, away.high, away.low))
    return Estimate(alpha, away.stderr * alpha**2, low, high, away.samples, doubt=away.doubt)


def stability_of_cycles(tally: Floats) -> Estimate:
    """The chain forgets its past in the goal, so cycles are independent and alike: there is no
    autocorrelation between them, and no burn-in."""
    cycles, total, squares, breakups = map(float, tally)
    away = total / cycles
    error = math.sqrt(max(squares / cycles - away**2, 0) / cycles)
    return from_odds_away(on_log_scale(away, error, int(breakups)))
