"""By default a sweep gives a true value or an error, whatever else is in the call."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from studies import small_and_whole
from variants import Picky, variant

import paperlib as pl
from paperlib.limits import has_a_reduced_answer
from paperlib.methods import true_method
from paperlib.models import Reach
from paperlib.simulation import streams


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (pl.TEL(6, 6, 0.5), "exact"),
        (pl.TEL(7, 7, 0.04 / 49), "reduced"),
        (pl.TEL(7, 7, 0.041 / 49), "simulation"),
        (pl.TEL(1000, 1000, 1e-13), "reduced"),
        (pl.TEL(1001, 1001, 1e-10), "simulation"),
        (pl.ODL(10, 10, 1e-3), "exact"),
        (pl.ODL(11, 11, 1e-3), "splitting"),
        (pl.ODL(11, 11, 1e-13), "exact"),
        (pl.ODL(3, 3, 0.1, c=0.01), "splitting"),
        (variant(pl.ODL, {})(8, 8, 1e-3), "splitting"),
        (Picky(7, 7, 1e-6), "exact"),
        (Picky(8, 8, 1e-6), "simulation"),
    ],
    ids=str,
)
def test_both_sides_of_each_switch(model, method):
    assert true_method(model) == method


def test_the_default_is_not_the_papers_approximation():
    table = pl.sweep([pl.ODL(7, 7, 1e-3), pl.TEL(30, 32, 0.03)], metrics="stability")
    assert table.value.tolist() == pytest.approx([0.048, 0.14], rel=0.05)


def test_a_row_depends_on_no_other_model_or_metric():
    models = [pl.ODL(5, 5, 1e-3), pl.TEL(8, 8, 0.01), pl.TEL(9, 9, 1e-4), Picky(2, 2, 0.01)]
    together = pl.sweep(models, metrics="hitting_time")
    alone = pd.concat(pl.sweep(model, metrics="hitting_time") for model in models)
    pd.testing.assert_frame_equal(together, alone.reset_index(drop=True))
    beside = pl.sweep(pl.TEL(3, 3, 0.1), metrics=["welfare", "stability"])
    assert beside.method.tolist() == ["simulation", "exact"]


@pytest.mark.study
@pytest.mark.parametrize(
    "model",
    [
        pl.ODL(11, 11, 1e-10, c=2),
        pl.ODL(11, 22, 5e-4, c=1),
        pl.ODL(12, 12, 1e-12, c=3),
        pl.ODL(13, 13, 1e-8, c=2),
        pl.TEL(7, 10**4, 1e-3),
    ],
    ids=str,
)
def test_a_slow_exact_chain_stands_in_for_a_slower_simulation(model):
    (row,) = pl.sweep(model, metrics="instability").itertuples()
    assert (row.method, row.value) == ("exact", pl.exact_chain(model).instability())


def test_a_stand_in_gives_only_the_missing_rows_and_in_their_place():
    model = variant(pl.TEL, {}, reach=Reach(quick_exact=2))(3, 3, 1e-10)
    table = pl.sweep(model, metrics=["stability", "hitting_time", "instability"], budget=10**6)
    assert table.metric.tolist() == ["stability", "hitting_time", "instability"]
    assert table.method.tolist() == ["exact", "simulation", "exact"]
    with pytest.raises(pl.BudgetExceeded):
        pl.sweep(model, "simulation", "stability", budget=10**6)


def test_what_is_out_of_reach_is_an_error_with_the_other_rows():
    models = [pl.TEL(12, 12, 0.01), pl.TEL(3, 3, 0.1)]
    with pytest.raises(pl.BudgetExceeded) as caught:
        pl.sweep(models, budget=10**3)
    assert 'methods="reduced"' in str(caught.value)
    pd.testing.assert_frame_equal(caught.value.table, pl.sweep(models[1]))
    assert 'method="' not in str(caught.value), "sweep has no such argument"
    assert [note[:7] for note in caught.value.__notes__] == ["3 of 6 ", "Another"]
    with pytest.raises(ValueError, match='experiment must be at least.*methods="reduced"'):
        pl.sweep(pl.ODL(14, 14, 1e-13))


def test_the_reduced_chain_is_not_promised_where_it_would_refuse():
    with pytest.raises(pl.BudgetExceeded, match='past the reach of methods="reduced"') as caught:
        pl.sweep(pl.TEL(1000, 1000, 0.01), budget=10**5)
    assert "reduced_chain" not in str(caught.value)


@pytest.mark.study
@pytest.mark.parametrize(("K", "N"), [(51, 51), (200, 200), (1000, 1000), (1000, 1030)])
def test_it_answers_wherever_it_is_promised(K, N):
    models = (pl.TEL(K, N, p) for p in np.geomspace(0.99, 1e-7, 400))
    boldest = next(model for model in models if has_a_reduced_answer(model))
    assert pl.reduced_chain(boldest).cut_error <= 1e-6


def test_an_estimate_of_default_effort_is_reliable_or_raised():
    stag_hunt = pl.TEL.on(pl.matrix_game([[4, 0], [3, 3]], [[4, 3], [0, 3]]), 1e-6)
    with pytest.raises(pl.BudgetExceeded, match="exact_chain") as caught:
        pl.simulate_stability(stag_hunt)
    estimate = caught.value.estimate
    assert not estimate.reliable and estimate.remedy in str(caught.value)
    with pytest.raises(pl.BudgetExceeded) as caught:
        pl.sweep([stag_hunt, pl.TEL(3, 3, 0.1)], "simulation", "stability")
    assert caught.value.table.players.tolist() == [3]
    with pytest.warns(pl.ShortRunWarning):
        assert not pl.simulate_stability(stag_hunt, 10**6).reliable


def test_slow_trials_are_fewer_and_not_given_up():
    model = pl.TEL(30, 30, 0.01)
    estimate = pl.simulate_hitting_time(model, budget=10**7)
    with pytest.raises(pl.BudgetExceeded):
        pl.simulate_hitting_time(model, 5000, budget=10**7)
    assert estimate.reliable and 100 <= estimate.samples < 5000


@pytest.mark.parametrize(
    ("model", "method"), [(pl.ODL(16, 16, 0.3), "splitting"), (pl.ODL(30, 30, 0.1), "direct")]
)
def test_the_first_runs_tell_what_is_out_of_reach(model, method, monkeypatch):
    simulators, review = [], streams.Streams.__init__

    def watched(self, *args):
        review(self, *args)
        simulators.append(self)

    monkeypatch.setattr(streams.Streams, "__init__", watched)
    with pytest.raises(pl.BudgetExceeded):
        pl.simulate_hitting_time(model, precision=0.01, budget=2 * 10**8, method=method, cores=1)
    assert simulators[0].spent < 0.3 * simulators[0].budget


def test_a_game_too_large_for_its_chain_is_simulated():
    ring = pl.TEL.on(pl.graph_game(nx.cycle_graph(14), 2), 0.1)
    assert true_method(ring) == "exact", "its size shows only once its states are listed"
    assert pl.sweep(ring, metrics="welfare").method.tolist() == ["simulation"]


def drawn_model(rng, most_players):
    """Over the stated ranges, and half of them where the method changes."""
    rule = rng.choice([pl.TEL, pl.ODL])
    K = int(np.geomspace(3, most_players[rule], 50)[rng.integers(50)])
    N = K + int(rng.choice([0, 1, 2, K, 10 * K]))
    crowding = 10 ** rng.uniform(-2.5, 1)
    p = min(crowding / K**2, 0.99) if rng.random() < 0.5 else 10 ** rng.uniform(-9, -0.3)
    return rule(K, N, p) if rule is pl.TEL else rule(K, N, p, c=rng.choice([2, K, 3 * K]))


def truth(model, metric, budget):
    """A value and its standard error, from the exact chain or from a longer simulation."""
    if model.players <= min(model.reach.quick_exact + 1, model.reach.exact):
        return getattr(pl.exact_chain(model), metric)(), 0
    effort = {"seed": 1, "precision": 0.03, "budget": 10 * budget}
    (row,) = pl.sweep(model, model.reach.simulator, metric, **effort).itertuples()
    return row.value, row.stderr


@pytest.mark.slow
@small_and_whole("seeds, tel, odl, least", (range(3), 6, 6, 3), (range(3, 43), 60, 16, 50))
def test_a_default_sweep_is_true_or_refused(seeds, tel, odl, least):
    budget, compared = 5 * 10**7, 0
    for seed in seeds:
        model = drawn_model(np.random.default_rng(seed), {pl.TEL: tel, pl.ODL: odl})
        for metric in ("hitting_time", "instability"):
            try:
                (row,) = pl.sweep(model, metrics=metric, budget=budget).itertuples()
                value, stderr = truth(model, metric, budget)
            except pl.BudgetExceeded:
                continue
            noise = np.hypot(stderr, np.nan_to_num(row.stderr))
            allowed = 4.5 * noise + (0.01 if row.method == "reduced" else 1e-9) * value
            assert row.reliable and abs(row.value - value) <= allowed, (model, metric)
            compared += 1
    assert compared >= least


@pytest.mark.slow
@small_and_whole("seeds, tel, odl, least", (range(2), 4, 5, 1), (range(2, 26), 40, 13, 14))
def test_a_default_tune_is_true_or_refused(seeds, tel, odl, least):
    budget, compared = 3 * 10**8, 0
    for seed in seeds:
        rng = np.random.default_rng(seed)
        like = drawn_model(rng, {pl.TEL: tel, pl.ODL: odl})
        target = rng.choice([0.05, 0.3, 0.5, 0.8, 0.95, 0.999])
        size = like.players, like.resources
        try:
            model = pl.tune(type(like), *size, target, budget=budget, **like.told())
            away, stderr = truth(model, "instability", budget)
        except (pl.BudgetExceeded, ValueError) as error:
            assert "out of reach" in str(error) or isinstance(error, pl.BudgetExceeded)
            continue
        allowed = 0.1 * min(target, 1 - target) + 3 * stderr
        assert target - (1 - away) <= allowed, model
        assert 1 - away - target <= allowed or model.experiment == 0.99, model
        compared += 1
    assert compared >= least
