import math

import networkx as nx
import numpy as np
import pytest
from references import GAMES, close, game_model
from studies import small_and_whole

import paperlib as pl
from paperlib.simulation import streams

SIMULATORS = {
    "hitting_time": pl.simulate_hitting_time,
    "stability": pl.simulate_stability,
    "welfare": pl.simulate_welfare,
}
QUICK_ROWS = [
    row for row in GAMES["exact"] if row["experiment"] >= 1e-3 and row["hitting_time"] < 1e6
]


def ring(nodes, rule=pl.TEL, p=0.02, channels=3):
    return rule.on(pl.graph_game(nx.cycle_graph(nodes), channels), p)


@pytest.mark.parametrize("metric", SIMULATORS)
@pytest.mark.parametrize("row", QUICK_ROWS, ids=range(len(QUICK_ROWS)))
@pytest.mark.slow
def test_exact_reference_values(row, metric):
    estimate = SIMULATORS[metric](game_model(row))
    assert abs(estimate.mean - row[metric]) < 4.5 * estimate.stderr


@pytest.mark.parametrize("metric", ["hitting_time", "stability"])
def test_simulated_reference_values(metric):
    (row,) = GAMES["simulated"]
    estimate = SIMULATORS[metric](game_model(row))
    noise = math.hypot(estimate.stderr, row[f"{metric}_stderr"])
    assert abs(estimate.mean - row[metric]) < 4 * noise


@pytest.mark.parametrize("metric", ["hitting_time", "stability"])
@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
def test_the_complete_graph_is_the_papers_game(rule, metric):
    model = rule.on(pl.graph_game(nx.complete_graph(5), 6), 0.02)
    estimate = SIMULATORS[metric](model, precision=0.02)
    exact = getattr(pl.exact_chain(rule(5, 6, 0.02)), metric)()
    assert abs(estimate.mean - exact) < 4 * estimate.stderr


def test_the_papers_game_has_a_welfare_too():
    estimate = pl.simulate_welfare(pl.ODL(3, 3, 0.05, c=2))
    game = pl.graph_game(nx.complete_graph(3), 3)
    exact = pl.exact_chain(pl.ODL.on(game, 0.05, c=2)).welfare()
    assert abs(estimate.mean - exact) < 4 * estimate.stderr


@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
@pytest.mark.slow
@small_and_whole("seeds, least, most", (10, 0.7, 1), (200, 0.9, 0.99))
def test_intervals_of_the_welfare_cover_the_exact_value(rule, seeds, least, most):
    model = ring(4, rule, 0.01, 2)
    truth = pl.exact_chain(model).welfare()
    estimates = [pl.simulate_welfare(model, seed=seed) for seed in range(seeds)]
    assert least <= np.mean([e.low <= truth <= e.high for e in estimates]) <= most


def test_a_run_that_has_not_left_its_start_says_so():
    with pytest.warns(pl.ShortRunWarning, match="too short"):
        assert not pl.simulate_welfare(ring(4, p=1e-6), 1000).reliable


def test_runs_that_are_stuck_in_different_places_say_so():
    """Parts of a path can settle out of step, and at this p they stay so for long."""
    model = pl.TEL.on(pl.graph_game(nx.path_graph(300), 2), 1e-4)
    with pytest.warns(pl.ShortRunWarning, match="not forgotten its start"):
        pl.simulate_welfare(model, 10**8)


def test_a_game_that_freezes_needs_no_events():
    model = pl.TEL.on(pl.matrix_game([[0.2, 0.2], [1, 1]], [[0.2, 1], [0.2, 1]]), 0.01)
    estimate = pl.simulate_welfare(model)
    assert abs(estimate.mean - (1 - 0.8 * 0.01)) < 4 * estimate.stderr


@pytest.mark.parametrize("simulate", SIMULATORS.values())
def test_the_seed_alone_decides_the_result(simulate, monkeypatch):
    first = simulate(ring(6), seed=7, cores=1)
    assert first == simulate(ring(6), seed=7, cores=2) != simulate(ring(6), seed=8)
    monkeypatch.setattr(streams, "_SLICE", 500)
    assert first == simulate(ring(6), seed=7)


def test_a_trace_pays_by_the_neighbours():
    quality = np.array([2, 3, 5])
    run = pl.trace(pl.TEL.on(pl.graph_game(nx.cycle_graph(8), 3, quality), 0.05), 1000)
    played = run.resource.to_numpy().reshape(-1, 8)
    collided = (played == np.roll(played, 1, axis=1)) | (played == np.roll(played, -1, axis=1))
    assert (run.collided == collided.ravel()).all()
    assert run.payoff.to_numpy() == close((quality[played] * ~collided).ravel())


def test_sweeps_take_games():
    table = pl.sweep([ring(3), ring(3, pl.ODL)], ["exact", "simulation"], ["welfare", "stability"])
    assert len(table) == 8 and table.model.nunique() == 2
    assert table.value[2] == pl.simulate_welfare(ring(3)).mean


@pytest.mark.slow
def test_ten_thousand_nodes():
    """A node of a ring feels little of what is far away, so a short ring has the same welfare."""
    large, small = (pl.simulate_welfare(ring(n, p=0.1, channels=6)) for n in (10**4, 100))
    assert abs(large.mean - small.mean) < 4 * math.hypot(large.stderr, small.stderr)
