"""The simulators at the far ends of their ranges, against the chains and each other."""

import math

import networkx as nx
import numpy as np
import pytest
from references import close

import paperlib as pl
from paperlib.studies.summaries import small_p_law

study = pytest.mark.study


def assert_near(estimate, expected):
    assert estimate.reliable and abs(estimate.mean - expected) < 4.5 * estimate.stderr


@pytest.mark.parametrize(
    "model",
    [
        pl.TEL(2, 2, 1e-12),
        pl.TEL(2, 2, 0.9),
        pl.TEL(3, 100_000, 0.5),
        pl.ODL(2, 100_000, 1e-12),
        pl.ODL(4, 4, 0.99),
        pl.ODL(4, 4, 1e-12, c=0.25),  # so that the acceptance is nearly 0
        pl.ODL(4, 4, 0.01, c=1e18),  # and 1
    ],
    ids=str,
)
def test_hitting_times_have_the_chains_mean_and_distribution(model):
    chain, times = pl.exact_chain(model), pl.sample_hitting_times(model, 4000)
    marks = chain.hitting_time_quantile([0.1, 0.5, 0.9])
    late = (times[:, None] > marks).mean(axis=0)
    assert late == pytest.approx(chain.survival(marks), abs=4.5 * math.sqrt(0.25 / len(times)))
    for method in ("direct", "splitting"):
        assert_near(pl.simulate_hitting_time(model, method=method), chain.hitting_time())


@pytest.mark.parametrize("method", ["direct", "splitting"])
@pytest.mark.parametrize(
    "model",
    [pl.TEL(2, 2, 0.9), pl.TEL(3, 8, 0.5), pl.ODL(3, 3, 1e-5), pl.ODL(4, 4, 0.99)],
    ids=str,
)
def test_the_stability_is_the_chains(model, method):
    assert_near(pl.simulate_stability(model, method=method), pl.exact_chain(model).stability())


@pytest.mark.parametrize("resources", [pytest.param(1000, marks=study), 100_000])
def test_a_thousand_players_leave_the_pile_one_by_one(resources):
    estimate = pl.simulate_hitting_time(pl.TEL(1000, resources, 1e-12), 100)
    assert_near(estimate, small_p_law(1000, resources) / 1e-12)


@study
@pytest.mark.parametrize("model", [pl.TEL(60, 60, 1e-3), pl.ODL(14, 14, 1e-3)], ids=str)
@pytest.mark.parametrize("simulate", [pl.simulate_hitting_time, pl.simulate_stability])
def test_both_methods_agree_where_no_exact_chain_reaches(model, simulate):
    one, other = (simulate(model, method=each, precision=0.1) for each in ("direct", "splitting"))
    assert abs(one.mean - other.mean) < 4.5 * math.hypot(one.stderr, other.stderr)


@pytest.mark.parametrize("model", [pl.TEL(1000, 100_000, 0.99), pl.ODL(2, 2, 1e-12)], ids=str)
def test_a_trace_is_in_the_goal_only_on_distinct_benchmarks(model):
    table = pl.trace(model, 40)
    steps = table.groupby("iteration")
    is_settled = steps.mood.agg(lambda moods: (moods == "content").all())
    is_apart = steps.benchmark.nunique() == model.players
    assert table.resource.between(0, model.resources - 1).all()
    assert (steps.goal.first() <= (is_settled & is_apart)).all()
    assert table.roamed.any() == (model.experiment > 0.5)


@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
@pytest.mark.parametrize(("p", "loss"), [(0.99, 0), (0.1, 0.999), (0.1, 1e-12)])
def test_a_game_at_the_ends_of_p_and_of_loss(rule, p, loss):
    model = rule.on(pl.graph_game(nx.path_graph(3), 2), p, loss=loss)
    assert_near(pl.simulate_welfare(model), pl.exact_chain(model).welfare())


@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
def test_relabelling_a_game_changes_no_answer(rule):
    rng = np.random.default_rng(0)
    A, B = rng.integers(0, 4, (2, 3, 2))
    rows = [2, 0, 1]
    games = [
        pl.matrix_game(A, B, start=(2, 0)),
        pl.matrix_game(A[rows], B[rows], start=(0, 0)),
        pl.matrix_game(B.T, A.T, start=(0, 2)),
    ]
    table = pl.sweep([rule.on(game, 1e-12) for game in games], metrics=pl.sweeps.METRICS)
    first, *others = table.value.to_numpy().reshape(len(games), -1)
    assert others == 2 * [close(first)]
