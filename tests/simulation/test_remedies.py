"""A remedy that a message names works, and none is named where none can."""

import re
from itertools import count
from types import SimpleNamespace

import networkx as nx
import pytest
from refusals import refused

import paperlib as pl
from paperlib.simulation import streams

PAIR = pl.graph_game(nx.path_graph(2), 2, [[1, 0.9], [0.1, 0.5]])
NETWORK = pl.graph_game(nx.random_geometric_graph(40, 0.22, seed=3), 6)


@pytest.mark.parametrize(
    ("simulate", "model", "too_little"),
    [
        (pl.simulate_hitting_time, pl.TEL(3, 3, 0.1), {"trials": 10}),
        (pl.simulate_hitting_time, pl.TEL.on(PAIR, 0.01), {"trials": 200}),
        (pl.simulate_stability, pl.TEL(3, 3, 1e-3), {"budget": 10**4}),
        (pl.simulate_stability, pl.TEL(3, 3, 1e-4), {"iterations": 10**6}),
        (pl.simulate_welfare, pl.TEL.on(PAIR, 0.01), {"budget": 10**3}),
    ],
)
def test_the_arguments_that_it_names_give_a_reliable_estimate(simulate, model, too_little):
    if "budget" in too_little:
        remedy = refused(simulate, model, match="A run long enough takes", **too_little).remedy
    else:
        with pytest.warns(pl.ShortRunWarning, match="A run long enough takes"):
            remedy = simulate(model, **too_little).remedy
    arguments = {name: float(n) for name, n in re.findall(r"(\w+)=(\d[\d.e]*\d)", remedy)}
    assert simulate(model, **arguments).reliable


@pytest.mark.parametrize(("p", "said"), [(3e-3, r"hours.*trials=\d"), (1e-3, "No run within")])
def test_a_networks_hitting_time_gets_its_cost_and_the_quantiles(p, said):
    model = pl.TEL.on(NETWORK, p, F=(1, 0))
    with pytest.warns(pl.ShortRunWarning, match=f"{said}.*sample_hitting_times") as caught:
        pl.simulate_hitting_time(model, 200)
    assert "precision" not in str(caught[0].message)
    with pytest.warns(pl.ShortRunWarning, match=said):
        pl.sweep(model, "simulation", "hitting_time", trials=200)


def test_no_chain_is_advised_that_would_refuse():
    with pytest.raises(pl.BudgetExceeded) as caught:
        pl.simulate_hitting_time(pl.ODL(60, 60, 0.01), budget=10**4)
    assert "chain" not in str(caught.value)
    with pytest.raises(ValueError, match="got 60; try simulate"):
        pl.exact_chain(pl.ODL(60, 60, 0.01))
    with pytest.raises(ValueError, match="got 14; try simulate"):
        pl.exact_chain(pl.ODL(14, 14, 1e-6, c=0.1))
    with pytest.raises(ValueError, match="Nor do the simulators"):
        pl.exact_chain(pl.TEL.on(NETWORK, 1e-15))
    with pytest.raises(ValueError, match="no other method"):
        pl.exact_chain(pl.TEL(5000, 5000, 0.01))


@pytest.mark.parametrize("model", [pl.TEL.on(NETWORK, 0.1, loss=0.3), pl.TEL(3, 10**5, 1e-9)])
def test_no_budget_is_named_where_the_runs_saw_nothing_to_go_by(model):
    estimate = refused(pl.simulate_stability, model, budget=10**7, match="Nothing in it shows")
    assert "budget=" not in estimate.remedy


def test_one_lucky_break_up_does_not_set_the_budget():
    """Runs of 5e9 moves see a dozen or two here, so a hundred take some 3e10."""
    model = pl.ODL(9, 10, 1e-4, c=1)
    estimate = refused(pl.simulate_stability, model, budget=10**8, method="splitting")
    named = re.findall(r"budget=([\d.e]*\d)", estimate.remedy)
    assert estimate.samples < 3 and all(float(budget) > 1.5e10 for budget in named)


def test_a_precision_that_is_too_dear_names_a_budget_that_pays_for_it():
    model = pl.ODL(6, 6, 0.01)
    with pytest.raises(pl.BudgetExceeded, match="cannot narrow") as caught:
        pl.simulate_stability(model, precision=0.005, budget=10**6)
    budget = float(re.search(r"budget=([\d.e]*\d)", caught.value.estimate.remedy)[1])
    assert pl.simulate_stability(model, precision=0.005, budget=budget).reliable


def test_the_cost_of_a_remedy_is_at_the_pace_of_the_run(monkeypatch):
    """By a clock on which each batch of work takes an hour."""
    clock = SimpleNamespace(perf_counter=count(0, 3600).__next__)
    monkeypatch.setattr(streams, "time", clock)
    model = pl.ODL(12, 14, 6.729e-4, c=1)
    refused(pl.simulate_stability, model, budget=5 * 10**7, match="takes about .* hours")
