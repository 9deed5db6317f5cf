import numpy as np
import pytest
import unlumped
from hypothesis import given
from references import close, metrics, rows
from strategies import models

import paperlib as pl
from paperlib import exact
from paperlib.markov.elimination import Elimination, without_diagonal


@pytest.mark.parametrize(("model", "row"), rows("exact"))
def test_reference_values(model, row):
    chain = pl.exact_chain(model)
    assert len(chain.states) == row.states
    assert metrics(chain) == close((row.hitting_time, row.stability, row.instability))


@pytest.mark.parametrize(
    "model",
    [
        *(rule(K, N, 0.2) for rule in (pl.TEL, pl.ODL) for K, N in [(2, 2), (2, 5), (3, 3)]),
        pl.ODL(3, 4, 0.6, c=1.5),
    ],
    ids=str,
)
@pytest.mark.slow
def test_lumping_changes_nothing(model):
    matrix, goal, collides = unlumped.build(model)
    system = np.eye(len(goal)) - matrix.toarray()
    time = np.linalg.solve(system[~goal][:, ~goal], np.ones((~goal).sum()))[0]
    law = np.linalg.solve(system.T + 1, np.ones(len(goal)))
    chain = pl.exact_chain(model)
    assert metrics(chain) == close((time, law[goal].sum(), law[~goal].sum()))
    assert chain.stationary() @ pl.collision_probabilities(model) == close(law @ collides)


@pytest.mark.parametrize("algorithm", [pl.TEL, pl.ODL])
def test_lumping_keeps_its_digits_at_tiny_p(algorithm):
    model = algorithm(3, 3, 1e-9)
    matrix, goal, _ = unlumped.build(model)
    others = matrix[~goal]
    solver = Elimination(without_diagonal(others[:, ~goal]), others[:, goal].sum(axis=1))
    time = solver.visits(np.eye(1, others.shape[0])[0]).sum()
    away = solver.visits(matrix[goal][:, ~goal].mean(axis=0)).sum()
    assert metrics(pl.exact_chain(model)) == close((time, 1 / (1 + away), away / (1 + away)), 1e-11)


@given(models(max_players=4, least_log_p=-12))
def test_rows_are_distributions(model):
    chain = pl.exact_chain(model)
    assert chain.matrix.min() >= 0
    assert chain.matrix.sum(axis=1) == close(1, 1e-13)
    assert len(set(chain.states)) == len(chain.states)


def test_resources_may_be_far_more_than_players():
    chain = pl.exact_chain(pl.TEL(3, 10**12, 1e-9))
    assert chain.hitting_time() == close(1 / 3e-9 + 1 / 2e-9, 1e-6)


def test_a_second_p_does_not_enumerate_again(monkeypatch):
    first = pl.exact_chain(pl.ODL(4, 6, 0.1))
    monkeypatch.delattr(exact, "enumerate_states")
    assert pl.exact_chain(pl.ODL(4, 6, 0.01, c=9)).hitting_time() > first.hitting_time()


@pytest.mark.parametrize("model", [pl.TEL(9, 9, 0.1), pl.ODL(14, 14, 0.1)], ids=str)
def test_too_many_players_are_pointed_elsewhere(model):
    with pytest.raises(ValueError, match="players must be at most.*reduced_chain.*simulate"):
        pl.exact_chain(model)


def test_a_third_rule_needs_only_a_table():
    class Impatient(pl.ODL):
        rules = {**pl.ODL.rules, (0, False): pl.ODL.rules[1, False]}

    model = Impatient(3, 4, 0.05)
    chain, simulated = pl.exact_chain(model), pl.simulate_hitting_time(model, 20_000)
    assert chain.hitting_time() < pl.exact_chain(pl.ODL(3, 4, 0.05)).hitting_time() / 2
    assert abs(simulated.mean - chain.hitting_time()) < 4 * simulated.stderr
