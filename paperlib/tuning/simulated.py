"""The search for p by simulation: rough runs steer it, and a fine one confirms the answer."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from scipy.special import logit

from ..checks import Unsuited
from ..exact import exact_chain
from ..limits import takes
from ..methods import budget_before_exact, on_the_reduced_chain
from ..simulation import simulate_stability
from ..simulation.estimate import Estimate
from ..simulation.remedies import shortcoming
from ..simulation.streams import MIN_EXPERIMENT, BudgetExceeded
from .scan import HIGHEST, ModelAt, out_of_reach, rungs

# These two are shares of the lesser of α and 1 - α.
_ROUGH = 0.2  # the precision of a run that steers the search
_FINE = 0.04  # of one that confirms a p; a miss of as much leaves 3 standard errors to spare
_MOST_STEPS = 20  # between two rungs; a rough run gets this part of the budget
_GOAL_NOT_SEEN = Estimate(0, math.inf, 0, 1, samples=0)


class SimulatedSearch:
    def __init__(self, model_at: ModelAt, target: float, seed: int, budget: int) -> None:
        self._model_at = model_at
        self._target = target
        self._scale = min(target, 1 - target)
        self._seed = seed
        self._budget = budget
        self._seen: dict[float, Estimate] = {}  # α, by p
        self._has_the_chain = False  # once it is built, the exact chain is the quicker

    def find(self, lowest: float, first: float) -> float:
        """It begins at `first`, since the runs at a large p are the dearest."""
        if not takes("exact", self._model_at(first)):
            lowest = max(lowest, MIN_EXPERIMENT)
        first = max(first, lowest)
        low = next(filter(self._is_enough, self._scan(lowest, first)), None)
        if low is None:
            low = self._best_if_enough(lowest)
        for high in sorted({*rungs(low, HIGHEST), first}):
            if high <= low:
                continue
            if not self._is_enough(high):
                return self._between(low, high)
            low = high
        if not self._seen[low].reliable:
            self._seen[low] = self._decisive(low, _ROUGH)
        if not self._is_enough(low):
            raise self._not_confirmed(low, None)
        return low

    def _scan(self, lowest: float, first: float) -> Iterator[float]:
        """All the rungs downwards, and then upwards until α has fallen to half of its best."""
        yield from rungs(lowest, first)
        for p in reversed(rungs(first, HIGHEST)[:-1]):
            yield p
            if self._seen[p].mean <= max(alpha.mean for alpha in self._seen.values()) / 2:
                return

    def _best_if_enough(self, lowest: float) -> float:
        """The best of several runs was lucky, so a fresh one says what it is worth."""
        best = max(sorted(self._seen), key=lambda p: self._seen[p].mean)
        alpha = self._seen[best] = self._decisive(best, _ROUGH)
        self._refine(best)
        if self._is_enough(best):
            return best
        found = f"is {alpha}, at {self._model_at(best)}"
        if unknown := sum(each is _GOAL_NOT_SEEN for each in self._seen.values()):
            found += f"; at {unknown} of those p, only a larger budget= could tell"
        raise out_of_reach(self._target, lowest, found, best == lowest > MIN_EXPERIMENT)

    def _between(self, low: float, high: float) -> float:
        """By interpolation of the log odds in log p."""
        for _ in range(_MOST_STEPS):
            if self._is_within(low, _FINE):
                return low
            above, below = (logit(self._seen[p].mean) - logit(self._target) for p in (low, high))
            gap = above - below
            share = min(max(above / gap, 0.1), 0.9) if math.isfinite(gap) else 0.5
            p = float(low * (high / low) ** share)
            low, high = (p, high) if self._is_enough(p) else (low, p)
        raise self._not_confirmed(low, self._seen[low])

    # α at one p

    def _is_enough(self, p: float) -> bool:
        if p not in self._seen:
            self._seen[p] = self._rough(p)
            self._refine(p)
        return self._seen[p].mean >= self._target - _FINE * self._scale

    def _is_within(self, p: float, share: float) -> bool:
        return abs(self._seen[p].mean - self._target) <= share * self._scale

    def _refine(self, p: float) -> None:
        """Near the target, a rough value cannot tell on which side it lies."""
        if self._is_within(p, _ROUGH) and self._seen[p].stderr:
            self._seen[p] = self._decisive(p, _FINE)

    def _rough(self, p: float) -> Estimate:
        """It only steers, so it need not be reliable."""
        try:
            return self._alpha(p, _ROUGH, self._seed, math.ceil(self._budget / _MOST_STEPS))
        except BudgetExceeded as error:
            return error.estimate or _GOAL_NOT_SEEN

    def _decisive(self, p: float, precision: float) -> Estimate:
        try:
            return self._alpha(p, precision, self._seed + 1, self._budget)
        except BudgetExceeded as error:
            raise self._not_confirmed(p, error.estimate) from None

    def _alpha(self, p: float, precision: float, seed: int, budget: int) -> Estimate:
        model = self._model_at(p)
        method = "splitting" if model.reach.simulator == "splitting" else "direct"
        effort: Any = {"seed": seed, "precision": precision, "method": method}
        if not takes("exact", model):
            return simulate_stability(model, budget=budget, **effort)
        if not self._has_the_chain:
            with suppress(BudgetExceeded, Unsuited):
                moves = budget_before_exact(model, budget)
                return simulate_stability(model, budget=moves, **effort)
        self._has_the_chain = True
        alpha = exact_chain(model).stability()
        return Estimate(alpha, 0, alpha, alpha, samples=0, samples_needed=0)

    def _not_confirmed(self, p: float, alpha: Estimate | None) -> BudgetExceeded:
        model = self._model_at(p)
        cause = f"the α of {model} takes too long to simulate"
        if alpha and not alpha.reliable:
            cause = shortcoming(model, alpha, "stability")
        sentences = [f"no p for stability={self._target} could be confirmed: {cause}"]
        if not alpha or alpha.shortfall < math.inf:
            sentences.append("A larger budget= may do")
        error = BudgetExceeded(". ".join([*sentences, on_the_reduced_chain(model, "chain")]))
        error.estimate = alpha
        return error
