"""The welfare over time, and a goal that is a number."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats
from studies import small_and_whole

import paperlib as pl
from benchmarks.over_time import (
    NETWORKS,
    coverage,
    exact_spans,
    misses,
    random_model,
    width_over_spread,
)
from paperlib.simulation import streams
from paperlib.studies.simplest import random_play

A = np.array([[4, 0], [5, 2]])
PATH = pl.graph_game(nx.path_graph(3), 2)
ENDS = [1, 10, 300, 3000]
MODELS = {
    "rare break-ups": pl.TEL.on(pl.graph_game(nx.path_graph(3), 2, start=(0, 1, 0)), 3e-3),
    "nothing happens": pl.TEL.on(PATH, 1e-5),
    "negative payoffs": pl.ODL.on(pl.matrix_game(A - 9, A.T - 9, start=(1, 0)), 0.01),
    "loss": pl.TEL.on(pl.graph_game(nx.path_graph(2), 2, [1, -2]), 0.05, loss=0.1),
}


@small_and_whole("models, least", (8, 0.8), (130, 0.93))
def test_the_default_intervals_cover_the_exact_chain(models, least):
    missed = misses(range(models))
    assert (missed == 0).mean() >= least and missed.max() < 0.02


@pytest.mark.parametrize("name", NETWORKS)
@small_and_whole("seeds, most", (12, 2), (200, 1.3))
def test_the_intervals_are_as_wide_as_the_spread_between_seeds(name, seeds, most):
    assert 1 / most < width_over_spread(name, seeds) <= most


RARE_TURNS = {
    "a hub that frees all": pl.ODL.on(pl.graph_game(nx.star_graph(5), 2), 1e-3),
    "a cascade": pl.ODL.on(pl.graph_game(nx.path_graph(6), 2, start=3 * [0, 1]), 1e-4, c=1),
    "a payoff table": pl.TEL.on(pl.matrix_game(A, A.T), 1e-3),
    **MODELS,
    **{f"random {seed}": random_model(seed) for seed in range(9)},
}


@pytest.mark.study
@pytest.mark.parametrize("runs", [32, 200])
@pytest.mark.parametrize("name", RARE_TURNS)
def test_each_span_covers_the_exact_chain(name, runs):
    assert coverage(RARE_TURNS[name], runs, seeds=300).min() >= 0.9


@small_and_whole("seeds, runs", (20, 32), (40, None))
def test_a_late_span_has_room_for_a_break_up_that_no_run_saw(seeds, runs):
    model = pl.TEL(3, 4, 1e-4)
    truth = pl.exact_chain(pl.TEL.on(pl.graph_game(nx.complete_graph(3), 4), 1e-4)).welfare()
    tables = [pl.welfare_over_time(model, 10**6, runs, seed) for seed in range(seeds)]
    assert all((table.low < table.high).all() for table in tables)
    last = pd.concat(table.tail(1) for table in tables)
    assert ((last.low <= truth) & (truth <= last.high)).mean() >= 0.9
    assert (last.high - last.low).max() < 0.01


def test_where_runs_differ_much_the_interval_is_students():
    # In the first iteration a run of two players has the welfare 0 or 1.
    model = pl.TEL.on(pl.graph_game(nx.path_graph(2), 2), 0.5)
    (span,) = pl.welfare_over_time(model, [1], 50, seed=1).itertuples()
    stderr = np.sqrt(span.welfare * (1 - span.welfare) / 49)
    assert [span.low, span.high] == pytest.approx(stats.t.interval(0.95, 49, span.welfare, stderr))


def test_on_a_payoff_table_that_range_is_the_welfares_and_not_the_payoffs():
    table = pl.welfare_over_time(pl.ODL.on(pl.matrix_game(A, A.T), 0.5), range(1, 20), runs=2)
    assert (table.low.min(), table.high.max()) == (2, 4)


@pytest.mark.parametrize("name", MODELS)
def test_many_runs_close_in_on_the_exact_chain(name):
    table = pl.welfare_over_time(MODELS[name], ENDS, runs=10_000)
    assert list(table) == ["iteration", "welfare", "low", "high"]
    assert table.iteration.tolist() == ENDS
    width = table.high - table.low
    unseen = 3 * np.ptp(MODELS[name].game.welfare_range) / 10_000  # a turn that no run took
    assert (abs(table.welfare - exact_spans(MODELS[name], ENDS)) < width + unseen).all()
    assert width.max() < 0.05


def test_the_papers_game_and_spans_on_a_log_scale():
    table = pl.welfare_over_time(pl.TEL(3, 3, 1e-9), 1e12, runs=32)
    assert table.iteration.iloc[[0, -1]].tolist() == [1, 10**12]
    assert table.iteration.is_monotonic_increasing and len(table) < 70
    assert table.welfare.iloc[[0, -1]].tolist() == pytest.approx([0, 1], abs=1e-3)


def test_the_seed_alone_decides(monkeypatch):
    model = pl.ODL.on(PATH, 0.1)
    first = pl.welfare_over_time(model, 100, seed=1, cores=1)
    assert not first.equals(pl.welfare_over_time(model, 100, seed=2))
    monkeypatch.setattr(streams, "_SLICE", 37)
    pd.testing.assert_frame_equal(first, pl.welfare_over_time(model, 100, seed=1, cores=2))


@pytest.mark.parametrize(
    ("iterations", "runs", "message"),
    [
        ([10, 10], 2, "iterations must rise.*10 after 10"),
        ([], 2, "at least one span"),
        (range(1, 10**12), 2, "at most 1,000 spans"),
        ([0, 5], 2, "iterations must be a whole number"),
        ("100", 2, "iterations must be a whole number"),
        (1e16, 2, "iterations must be at most"),
        (10, 1, "runs must be a whole number of at least 2"),
        (10, 10**9, "runs must be at most"),
    ],
)
def test_bad_spans_and_runs_are_named(iterations, runs, message):
    with pytest.raises((ValueError, TypeError), match=message):
        pl.welfare_over_time(pl.TEL(2, 2, 0.1), iterations, runs)


def test_the_budget_holds():
    with pytest.raises(pl.BudgetExceeded, match="fewer runs or iterations"):
        pl.welfare_over_time(pl.TEL(3, 3, 0.1), 10**9, budget=10**6)


def test_random_play_is_the_mean_over_all_profiles():
    game = pl.graph_game(nx.star_graph(3), 3, np.arange(12).reshape(4, 3))
    assert random_play(game) == pytest.approx(game.payoff_table.mean())


def lossy_grid(side, loss, goal=0.5):
    return pl.TEL.on(pl.graph_game(nx.grid_2d_graph(side, side), 8, goal=goal), 0.01, loss=loss)


def test_a_numeric_goal_that_is_missed_for_lack_of_rest():
    message = "lack of rest, not of welfare.*welfare_over_time"
    with pytest.warns(UserWarning, match=message):
        assert pl.simulate_stability(lossy_grid(10, 0.05)).mean < 0.01
    with pytest.warns(UserWarning, match=message):
        pl.sample_hitting_times(lossy_grid(10, 0.08, goal=0.85), 100)
    with pytest.raises(pl.BudgetExceeded, match="welfare_over_time.*lower goal= does not help"):
        pl.simulate_hitting_time(lossy_grid(30, 0.05), budget=10**7)
    pair = pl.graph_game(nx.path_graph(2), 3, goal=0.5)
    with pytest.warns(UserWarning, match=message):
        pl.exact_chain(pl.TEL.on(pair, 0.1, loss=0.2)).stability()


@pytest.mark.filterwarnings("error")
def test_no_such_warning_where_the_welfare_is_what_lacks():
    model = pl.ODL.on(pl.graph_game(nx.cycle_graph(4), 2, goal=0.9), 0.01)
    assert pl.simulate_stability(model).mean < 0.5
    assert pl.exact_chain(model).stability() < 0.5
    assert pl.simulate_hitting_time(model).mean > 1


def test_long_spans_with_many_changes_need_few_runs():
    for resources in (10, 5):
        model = pl.TEL.on(pl.graph_game(nx.complete_graph(8), resources), 0.03, loss=0.01)
        (span,) = pl.welfare_over_time(model, [10**5], runs=32).itertuples()
        assert span.high - span.low < 0.02


def test_the_room_for_a_turn_shrinks_with_more_runs_and_with_its_chance():
    def width(p, runs):
        model = pl.TEL.on(pl.graph_game(nx.complete_graph(3), 5, start=(0, 1, 2)), p)
        (span,) = pl.welfare_over_time(model, [10_000], runs).itertuples()
        return span.high - span.low

    assert 0 < width(1e-5, 6400) < width(1e-5, 64) / 90 < 0.001
    assert 0 < width(1e-12, 64) < 1e-6
