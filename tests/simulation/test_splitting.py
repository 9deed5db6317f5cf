import math

import numpy as np
import pytest
from references import GAMES
from refusals import refused
from studies import small_and_whole

import paperlib as pl
from paperlib.simulation import streams

SIMULATORS = {"hitting_time": pl.simulate_hitting_time, "stability": pl.simulate_stability}


def split(metric, model, **options):
    return SIMULATORS[metric](model, method="splitting", **options)


@pytest.mark.parametrize("metric", SIMULATORS)
@pytest.mark.parametrize(
    "model",
    [
        pl.ODL(2, 2, 0.1),
        pytest.param(pl.ODL(4, 7, 1e-9), marks=pytest.mark.slow),
        pl.ODL(6, 6, 0.3, c=2),
        pl.ODL(9, 9, 1e-3),
        pl.TEL(2, 3, 0.01),
        pl.TEL(5, 5, 1e-5),
        pl.TEL(5, 6, 0.5),
    ],
    ids=str,
)
def test_it_agrees_with_the_exact_chain(model, metric):
    estimate = split(metric, model, precision=0.03)
    assert abs(estimate.mean - getattr(pl.exact_chain(model), metric)()) < 4 * estimate.stderr
    assert estimate.high - estimate.mean <= 0.03 * estimate.mean


@pytest.mark.parametrize("metric", SIMULATORS)
@pytest.mark.parametrize("row", GAMES["rare"], ids=lambda row: str(row["players"]))
@pytest.mark.slow
def test_rare_reference_values(row, metric):
    estimate = split(metric, pl.ODL(row["players"], row["resources"], row["experiment"]))
    noise = math.hypot(estimate.stderr, row[f"{metric}_stderr"])
    assert abs(estimate.mean - row[metric]) < 4 * noise < 0.25 * row[metric]


@pytest.mark.parametrize("metric", SIMULATORS)
@pytest.mark.slow
@small_and_whole("seeds, least", (8, 0.7), (100, 0.88))
def test_intervals_cover_the_exact_value(metric, seeds, least):
    model = pl.ODL(6, 6, 1e-3)
    truth = getattr(pl.exact_chain(model), metric)()
    estimates = [split(metric, model, seed=seed) for seed in range(seeds)]
    assert np.mean([e.low <= truth <= e.high for e in estimates]) >= least


@pytest.mark.parametrize("metric", SIMULATORS)
def test_the_seed_alone_decides_the_result(metric, monkeypatch):
    model = pl.ODL(5, 5, 0.01)
    first = split(metric, model, seed=7, cores=1)
    assert first == split(metric, model, seed=7, cores=2) != split(metric, model, seed=8)
    monkeypatch.setattr(streams, "_SLICE", 2000)
    assert first == split(metric, model, seed=7, cores=3)


@pytest.mark.parametrize("metric", SIMULATORS)
def test_the_budget_holds_and_the_direct_method_points_here(metric):
    model = pl.ODL(40, 40, 1e-3)
    with pytest.raises(pl.BudgetExceeded, match="larger budget="):
        split(metric, model, budget=10**6)
    with pytest.raises(pl.BudgetExceeded, match='method="splitting"'):
        SIMULATORS[metric](model, budget=10**6)


@pytest.mark.parametrize("metric", SIMULATORS)
def test_a_pause_within_a_round_changes_nothing(metric, monkeypatch):
    """It must not forget an experiment that a jump has already seen coming."""
    model = pl.TEL(4, 4, 0.05)
    whole = split(metric, model)
    monkeypatch.setattr(streams, "_SLICE", 97)
    assert split(metric, model, cores=1) == whole


@pytest.mark.parametrize(
    ("players", "budget"),
    [
        pytest.param(9, 3 * 10**8, marks=pytest.mark.slow),
        pytest.param(11, 5 * 10**9, marks=pytest.mark.study),
    ],
)
def test_a_long_cascade_is_no_break_up(players, budget):
    """One in some millions of them ends in a rest, and yet those hold most of the time away."""
    model = pl.ODL(players, players, 1e-10, c=2)
    refused(split, "stability", model, budget=budget, match="needs 100 break-ups")


@pytest.mark.study
def test_it_is_right_about_long_cascades_past_the_exact_chain():
    with pytest.raises(pl.BudgetExceeded):
        split("stability", pl.ODL(14, 17, 1e-10, c=2))
    model = pl.ODL(14, 17, 1e-4, c=2)
    one, other = split("stability", model), pl.simulate_stability(model, precision=0.05)
    assert abs(one.mean - other.mean) < 4 * math.hypot(one.stderr, other.stderr)


@pytest.mark.parametrize("simulate", SIMULATORS.values())
def test_bad_arguments(simulate):
    with pytest.raises(ValueError, match="method must be"):
        simulate(pl.ODL(3, 3, 0.1), method="magic")
    with pytest.raises(ValueError, match="must be left out for splitting"):
        simulate(pl.ODL(3, 3, 0.1), 1000, method="splitting")
