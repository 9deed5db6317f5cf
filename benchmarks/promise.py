"""Whether both simulators are right or refuse, over all the ranges that the exact chain reaches."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import paperlib as pl
from paperlib.simulation.streams import DEFAULT_BUDGET

from . import report

_SMALL_BUDGET = 3 * 10**7
SIMULATORS = {"hitting_time": pl.simulate_hitting_time, "stability": pl.simulate_stability}
_FAR_OFF = 4.5  # standard errors
_NEARLY_ENOUGH = 40  # samples; then the budget that a refusal names is cheap to try
_ROUNDING = 2e-16  # of an α near 1


class Size(NamedTuple):
    rule: Any
    players: int
    resources: int
    models: int = 4  # which share one enumeration
    budget: int = _SMALL_BUDGET
    is_firm: bool = False  # whether c and p are small, so that a collision is seldom accepted


class Outcome(NamedTuple):
    model: pl.Model
    method: str
    metric: str
    verdict: str  # "right", "refused" or "wrong"
    covers: bool = False
    was_remedied: bool = False  # by the budget that a refusal named


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def sizes() -> list[Size]:
    """Long cascades of discontent need ODL with many players, no spare resource, and a firm rule.
    Even draws would seldom come there, so those get draws of their own."""
    rng = np.random.default_rng(0)

    def with_resources(rule: Any, K: int, budget: int = _SMALL_BUDGET) -> Size:
        return Size(rule, K, int(log_uniform(rng, K, 10 * K + 1)), budget=budget)

    return [
        *(with_resources(pl.TEL, int(log_uniform(rng, 2, 8))) for _ in range(10)),
        *(with_resources(pl.ODL, int(log_uniform(rng, 2, 9))) for _ in range(14)),
        *(with_resources(pl.ODL, K, 3 * 10**8) for K in range(9, 13)),
        *(Size(pl.ODL, K, K, budget=3 * 10**8) for K in range(9, 13)),
        *(Size(pl.ODL, K, K, budget=10**9, is_firm=True) for K in (10, 11)),
    ]


def models_of(size: Size, rng: np.random.Generator) -> Iterator[pl.Model]:
    most_p, range_of_c = (1e-8, (1.5, 4)) if size.is_firm else (0.99, (0.5, 2 * size.players))
    for _ in range(size.models):
        c = {"c": log_uniform(rng, *range_of_c)} if size.rule is pl.ODL else {}
        yield size.rule(size.players, size.resources, log_uniform(rng, 1e-12, most_p), **c)


def outcomes(size: Size, seed: int) -> Iterator[Outcome]:
    for model in models_of(size, np.random.default_rng(seed)):
        chain = pl.exact_chain(model)
        for method in ("direct", "splitting"):
            for metric in SIMULATORS:
                yield outcome(model, method, metric, getattr(chain, metric)(), size.budget)


def outcome(model: pl.Model, method: str, metric: str, truth: float, budget: int) -> Outcome:
    was_remedied = False
    try:
        estimate = SIMULATORS[metric](model, method=method, budget=budget)
    except pl.BudgetExceeded as refusal:
        if budget > _SMALL_BUDGET or not (named := _cheap_remedy(refusal)):
            return Outcome(model, method, metric, "refused")
        estimate, was_remedied = SIMULATORS[metric](model, method=method, budget=named), True
    is_right = abs(estimate.mean - truth) <= _FAR_OFF * estimate.stderr + _ROUNDING
    covers = estimate.low - _ROUNDING <= truth <= estimate.high + _ROUNDING
    return Outcome(model, method, metric, "right" if is_right else "wrong", covers, was_remedied)


def _cheap_remedy(refusal: pl.BudgetExceeded) -> float:
    if refusal.estimate is None or refusal.estimate.samples < _NEARLY_ENOUGH:
        return 0
    named = re.search(r"budget=([\d.e]*\d)", refusal.estimate.remedy)
    return float(named[1]) if named and float(named[1]) <= DEFAULT_BUDGET else 0


def audit() -> None:
    report.heading("The simulators over their ranges", "estimates | right | refused | covering")
    found = [each for seed, size in enumerate(sizes()) for each in outcomes(size, seed)]
    for method in ("direct", "splitting"):
        for metric in SIMULATORS:
            part = [each for each in found if (each.method, each.metric) == (method, metric)]
            count = Counter(each.verdict for each in part)
            covering = sum(each.covers for each in part) / (len(part) - count["refused"])
            cells = str(count["right"]), str(count["refused"]), f"{covering:.1%}"
            wrong = f"none wrong; got {count['wrong']}"
            report.row(f"{method}, {metric}", *cells, wrong, not count["wrong"])
