"""Lost feedback, and a start of the reader's choice."""

import math

import networkx as nx
import numpy as np
import pytest
from references import LOSS, close, game_model

import paperlib as pl
from paperlib.studies.episodes import exact_early_welfare

EXACT = pytest.mark.parametrize("row", LOSS["exact"], ids=range(len(LOSS["exact"])))
PAIR = pl.graph_game(nx.complete_graph(2), 2)


@EXACT
def test_the_chain_matches_the_reference(row):
    chain = pl.exact_chain(game_model(row))
    assert len(chain.states) == row["states"]
    found = chain.hitting_time(), chain.stability(), chain.welfare()
    assert found == close((row["hitting_time"], row["stability"], row["welfare"]))


@EXACT
@pytest.mark.parametrize("metric", ["hitting_time", "stability", "welfare"])
@pytest.mark.slow
def test_the_simulators_match_it_too(row, metric):
    estimate = getattr(pl, f"simulate_{metric}")(game_model(row))
    assert abs(estimate.mean - row[metric]) < 4 * estimate.stderr


@pytest.mark.parametrize("row", LOSS["simulated"], ids=["TEL", "ODL"])
def test_eight_players(row):
    estimate = pl.simulate_welfare(game_model(row))
    noise = math.hypot(estimate.stderr, row["welfare_stderr"])
    assert abs(estimate.mean - row["welfare"]) < 4 * noise


def test_sampled_times_follow_the_chains_distribution():
    model = pl.ODL.on(PAIR, 0.01, loss=0.2)
    times = pl.sample_hitting_times(model, 40_000)
    shares = [(times > t).mean() for t in (10, 50, 150)]
    assert shares == pytest.approx(pl.exact_chain(model).survival([10, 50, 150]), abs=0.01)


def test_a_trace_shows_the_losses_and_pays_what_was_played():
    run = pl.trace(pl.TEL.on(PAIR, 0.01, loss=0.2), 20_000)
    assert run.lost.mean() == pytest.approx(0.2, abs=0.01)
    assert (run.payoff == ~run.collided).all()
    assert not run.query("lost and not roamed").goal.any()


def test_a_loss_is_the_least_payoff_when_payoffs_are_rescaled():
    A = np.array([[0.5, 0], [1, 0.25]])

    def alpha(payoffs):
        game = pl.matrix_game(payoffs, payoffs.T)
        return pl.exact_chain(pl.TEL.on(game, 0.01, loss=0.05)).stability()

    assert alpha(8 * A - 20) == close(alpha(A))


def test_a_sweep_tells_losses_apart():
    models = [pl.TEL.on(PAIR, 0.01, loss=loss) for loss in (0, 0.1, 0.1000001)]
    table = pl.sweep([*models, pl.TEL(2, 2, 0.01)], "exact", "stability")
    assert table.loss.tolist() == [0, 0.1, 0.1000001, 0]
    assert table.model.nunique() == 3


def test_idle_iterations_stay_free():
    model = pl.TEL.on(pl.graph_game(nx.cycle_graph(100), 4), 1e-7, loss=1e-6)
    assert pl.sample_hitting_times(model, 100, budget=10**7).sum() > 10**9


@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
@pytest.mark.parametrize("loss", [-0.1, 1, 1.5, math.nan, math.inf])
def test_a_bad_loss_is_named(rule, loss):
    with pytest.raises(ValueError, match="loss must be"):
        rule.on(PAIR, 0.01, loss=loss)


def test_a_loss_too_rare_to_simulate_is_refused():
    with pytest.raises(ValueError, match="loss must be 0 or at least 1e-12"):
        pl.simulate_welfare(pl.TEL.on(PAIR, 0.01, loss=1e-30))


@pytest.mark.parametrize(("nodes", "resources"), [(6, 2), (3000, 1)])
def test_a_chain_that_loss_makes_too_large_is_refused(nodes, resources):
    game = pl.graph_game(nx.empty_graph(nodes), resources)
    assert pl.exact_chain(pl.TEL.on(game, 0.01)).stability() == 1
    with pytest.raises(ValueError, match="too large for an exact chain"):
        pl.exact_chain(pl.TEL.on(game, 0.01, loss=0.01))


def test_early_welfare_against_a_calculation_by_hand():
    # From the pile, the two are apart in the first iteration if exactly one of them experiments.
    assert exact_early_welfare(pl.TEL.on(PAIR, 0.1), [1]) == close([2 * 0.1 * 0.9])


@pytest.mark.parametrize(
    "model", [pl.TEL.on(PAIR, 0.05), pl.ODL.on(PAIR, 0.05, loss=0.1)], ids=["TEL", "ODL"]
)
def test_early_welfare_by_simulation_and_by_the_chain(model):
    horizons = [1, 3, 30, 1000]
    for horizon, exact in zip(horizons, exact_early_welfare(model, horizons), strict=True):
        (span,) = pl.welfare_over_time(model, [horizon], 4000).itertuples()
        assert abs(span.welfare - exact) < span.high - span.low
