import io

import numpy as np
import pandas as pd
import pytest
from references import close

import paperlib as pl
from paperlib.analysis import by_method, crossovers, reduced_errors, true_values
from paperlib.studies.summaries import growth_laws, largest_margin


def test_each_law_is_recovered_and_the_other_misfits():
    x = np.arange(2.0, 20)
    power, exponential = growth_laws(x, 3 * x**1.5), growth_laws(x, 3 * 0.4**x)
    assert [power.exponent, power.power_misfit] == close([1.5, 1])
    assert [exponential.base, exponential.exponential_misfit] == close([0.4, 1])
    assert power.exponential_misfit > 1.5 and exponential.power_misfit > 1.5


def test_the_crossover_ignores_an_early_lead():
    table = pd.DataFrame(
        {"algorithm": name, "players": K, "resources": K, "value": value}
        for name, values in [("TEL", [1, 3, 1, 1]), ("ODL", [2, 2, 2, 2])]
        for K, value in enumerate(values, 2)
    ).assign(metric="hitting_time", experiment=0.1)
    assert crossovers(table)[0, 0.1] == 4


def race(players, methods="reduced"):
    models = [rule(K, K, 1e-4) for rule in (pl.TEL, pl.ODL) for K in players]
    return pl.sweep(models, methods, "hitting_time")


@pytest.mark.parametrize("players", [[15, 20], [4, 6, 8, 12], [3, 4], [9, 10], [8]], ids=str)
def test_a_crossing_that_was_not_seen_is_not_reported(players):
    assert crossovers(race(players))[0, 1e-4] is pd.NA


def test_a_crossing_needs_both_rules_on_both_sides_of_it():
    table = race([4, 8, 9, 12])
    assert crossovers(table)[0, 1e-4] == 9
    assert crossovers(table.drop(1))[0, 1e-4] is pd.NA
    assert crossovers(table.assign(reliable=table.index != 1))[0, 1e-4] is pd.NA
    for unclear in (table[:4], race([3], ["reduced", "exact"])):
        with pytest.raises(ValueError, match="of TEL and of ODL, and only one"):
            crossovers(unclear)


def test_a_saved_table_fits_a_fresh_one():
    grid = np.geomspace(1e-4, 0.1, 7)
    models = [pl.ODL(2, 2, p, c=7 / 3) for p in grid]
    reduced, exact = pl.sweep(models, "reduced"), pl.sweep(models, "exact")
    saved = pd.read_csv(io.StringIO(reduced.to_csv(index=False, float_format="%.10g")))
    assert len(reduced_errors(pd.concat([saved, exact]))) == 21
    whole = by_method(pd.concat([reduced, saved, exact]))
    assert whole.shape == (21, 2) and set(whole.index.unique("experiment")) == set(grid)


def test_an_estimate_that_is_not_reliable_is_no_true_value():
    table = race([3]).assign(method="simulation", reliable=[True, False])
    assert true_values(table).dropna().index.unique("algorithm").tolist() == ["TEL"]


def test_the_largest_margin_looks_both_ways():
    table = pd.DataFrame({"value": [10, 10], "low": [7, None], "high": [11, None]})
    assert largest_margin(table) == close(0.3)


def test_noise_shows_no_crossing():
    models = [rule(K, K, 1e-3) for rule in (pl.TEL, pl.ODL) for K in (6, 7, 8)]
    table = pl.sweep(models, "reduced", "hitting_time")
    within = [
        table.assign(low=(1 - m) * table.value, high=(1 + m) * table.value) for m in (0.01, 0.1)
    ]
    assert crossovers(within[0]).tolist() == [8] and crossovers(within[1]).isna().all()
