"""A remedy that a warning names works, and none is named where none can."""

import re

import networkx as nx
import pytest

import paperlib as pl

PAIR = pl.graph_game(nx.path_graph(2), 2, [[1, 0.9], [0.1, 0.5]])
NETWORK = pl.graph_game(nx.random_geometric_graph(40, 0.22, seed=3), 6)


@pytest.mark.parametrize(
    ("simulate", "model", "too_little"),
    [
        (pl.simulate_hitting_time, pl.TEL(3, 3, 0.1), {"trials": 10}),
        (pl.simulate_hitting_time, pl.TEL.on(PAIR, 0.01), {"trials": 200}),
        (pl.simulate_stability, pl.TEL(3, 3, 1e-4), {"budget": 10**4}),
        (pl.simulate_stability, pl.TEL(3, 3, 1e-4), {"iterations": 10**6}),
        (pl.simulate_welfare, pl.TEL.on(PAIR, 0.01), {"budget": 10**3}),
    ],
)
def test_the_arguments_that_it_names_give_a_reliable_estimate(simulate, model, too_little):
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
    with pytest.raises(ValueError, match="got 60; use simulate"):
        pl.exact_chain(pl.ODL(60, 60, 0.01))
    with pytest.raises(ValueError, match="no other method"):
        pl.exact_chain(pl.TEL(5000, 5000, 0.01))


@pytest.mark.parametrize("model", [pl.TEL.on(NETWORK, 0.1, loss=0.3), pl.TEL(3, 10**5, 1e-9)])
def test_no_budget_is_named_where_the_runs_saw_nothing_to_go_by(model):
    with pytest.warns(pl.ShortRunWarning, match="Nothing in it shows") as caught:
        pl.simulate_stability(model, budget=10**7)
    assert "budget=" not in str(caught[0].message)
