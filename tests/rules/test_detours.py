"""A rare and long detour of a reader's rule is met often enough, or else doubted."""

import math

import pytest
from references import close
from refusals import refused
from variants import random_variant, truth, variant

import paperlib as pl
from paperlib.assumptions import checked_table
from paperlib.rules import C0, C1, ROAMED, STAYED, D, Reaction
from paperlib.simulation.few_players import GOAL, START, few_players

Slow = variant(pl.ODL, {(D, ROAMED): (Reaction(C0, True, True), Reaction(C1, True, True))})
Touchy = variant(pl.TEL, {(C1, STAYED): (Reaction(D), Reaction(C1))})
NeverRests = variant(pl.ODL, {(C0, STAYED): (Reaction(D), Reaction(C1))})


@pytest.mark.parametrize("seed", range(4))
def test_the_chain_of_a_few_players_is_the_true_one(seed):
    model = random_variant(seed)(2, 5, 0.1)
    few = few_players(model, checked_table(model))
    chain = pl.Chain(model, "few", few.states, few.matrix, START, GOAL)
    expected = truth(model)
    assert chain.hitting_time() == close(expected.hitting_time())
    assert chain.stability() == close(expected.stability())


@pytest.mark.parametrize(
    ("model", "effort"),
    [
        (Slow(2, 4, 1e-5, 0.5), {}),
        (Slow(2, 4, 1e-5, 0.5), {"method": "splitting"}),
        (Slow(4, 10**5, 0.01, 0.2), {"budget": 10**8}),  # rare by its many resources
    ],
    ids=str,
)
def test_a_mean_that_lies_in_a_rare_detour_is_doubted(model, effort):
    estimate = refused(pl.simulate_hitting_time, model, match=r"rare detours.*\[D\]", **effort)
    assert estimate.high < pl.exact_chain(model).hitting_time() / 100
    assert not estimate.reliable and "exact_chain" in estimate.doubt


@pytest.mark.parametrize("rule", [Touchy, variant(pl.TEL, {}, acceptance_exponent=1)])
def test_an_ordinary_variant_needs_no_more_trials(rule):
    for model in (rule(3, 3, 1e-6), rule(8, 10, 0.01)):
        assert pl.simulate_hitting_time(model).samples == 5000
    assert pl.simulate_stability(rule(3, 3, 0.01)).reliable


def test_a_rule_that_cannot_break_up_is_not_told_to_run_longer():
    estimate = refused(pl.simulate_stability, NeverRests(3, 3, 0.01), match="cannot come to rest")
    assert estimate.shortfall == math.inf and estimate.remedy.startswith("exact_chain")
    assert "iterations" not in estimate.remedy


@pytest.mark.study
def test_no_estimate_at_a_small_p_is_reliable_and_wrong():
    models = [random_variant(seed)(2 + seed % 3, 5, 1e-5) for seed in range(120)]
    models += [Slow(K, N, 1e-3, c) for K in (2, 4) for N in (6, 1000) for c in (0.4, 0.7, 1)]
    reliable = 0
    for model in models:
        for simulate in (pl.simulate_hitting_time, pl.simulate_stability):
            try:
                estimate = simulate(model, budget=2 * 10**7)
                true = getattr(pl.exact_chain(model), simulate.__name__.removeprefix("simulate_"))()
            except (pl.checks.Unsuited, pl.BudgetExceeded):
                continue
            reliable += estimate.reliable
            assert abs(estimate.mean - true) < 5 * estimate.stderr
    assert reliable > 100
