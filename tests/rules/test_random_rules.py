"""Random rule tables, on every engine, against the chain over labelled players."""

import math
import re
from collections import Counter

import pytest
from references import close, metrics
from studies import small_and_whole
from variants import random_variant, truth

import paperlib as pl
from paperlib import assumptions
from paperlib.simulation import detours

SIMULATORS = {"hitting_time": pl.simulate_hitting_time, "stability": pl.simulate_stability}


def refusal_is_clear(error):
    return "the row" in str(error) and re.search("; (use|try|no other)", str(error))


def exact_outcome(model, expected):
    try:
        found = metrics(pl.exact_chain(model))
    except ValueError as error:
        assert refusal_is_clear(error), error
        return "refused"
    assert found == close(metrics(expected)), model.rules
    return "right"


def simulated_outcome(model, expected, metric, method):
    try:
        estimate = SIMULATORS[metric](model, method=method, budget=3 * 10**7)
    except pl.BudgetExceeded:
        assert expected.hitting_time() < math.inf, "a trap must not be put down to the budget"
        return "doubted"
    except ValueError as error:
        assert refusal_is_clear(error), error
        return "refused"
    if not estimate.reliable:
        return "doubted"
    assert abs(estimate.mean - getattr(expected, metric)()) < 5 * estimate.stderr, model.rules
    return "right"


@pytest.mark.slow
@small_and_whole(
    "sizes, seeds",
    ([(2, 2), (2, 3)], range(12, 20)),
    ([(2, 2), (2, 4), (3, 3), (3, 3)], range(160)),
)
def test_each_engine_is_right_or_refuses(sizes, seeds):
    outcomes = Counter()
    for seed in seeds:
        model = random_variant(seed)(*sizes[seed // 2 % len(sizes)], 0.1)
        expected = truth(model)
        outcomes["exact", exact_outcome(model, expected)] += 1
        for method in ("direct", "splitting"):
            for metric in SIMULATORS:
                outcomes[method, simulated_outcome(model, expected, metric, method)] += 0.5
    for engine in ("exact", "direct", "splitting"):
        assert outcomes[engine, "right"] >= len(seeds) / 2, outcomes
    assert outcomes["direct", "refused"], outcomes


@pytest.mark.study
@pytest.mark.parametrize(("players", "resources"), [(4, 4), (4, 7), (5, 5)])
def test_three_players_show_the_traps_of_more(players, resources):
    for seed in range(100):
        model = random_variant(seed)(players, resources, 0.1)
        try:
            assumptions.require_simulable(model)
            chain = pl.exact_chain(model)
        except ValueError:
            continue
        is_free = chain.hitting_time() < math.inf, chain._solution().always_returns
        for past_the_goal, expected in enumerate(is_free):
            if expected:
                detours.require_no_trap(model, bool(past_the_goal))
            else:
                with pytest.raises(ValueError, match="never lead to the goal"):
                    detours.require_no_trap(model, bool(past_the_goal))
