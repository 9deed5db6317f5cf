from fractions import Fraction

import numpy as np
import pytest
from references import close, metrics

import paperlib as pl
from paperlib.markov import aggregation, elimination

EXPERIMENTS = [1e-12, 1e-8, 1e-4, 0.01, 0.5]


def rational_metrics(chain):
    """Mean, α, 1 - α and variance in exact arithmetic, from the off-diagonal probabilities."""
    P = np.vectorize(Fraction, otypes=[object])(chain.matrix.toarray())
    np.fill_diagonal(P, 0)
    system = np.diag(P.sum(axis=1)) - P
    system[chain.goal] = [Fraction(int(j == chain.goal)) for j in range(len(P))]

    def solve(cost):
        table = np.column_stack([system, cost])
        table[chain.goal, -1] = 0
        for k in range(len(P)):
            table[k] /= table[k, k]
            for i in np.flatnonzero(table[:, k]):
                if i != k:
                    table[i] -= table[i, k] * table[k]
        return table[:, -1]

    mean = solve(np.full(len(P), Fraction(1)))
    variance, away = solve(2 * mean - 1) - mean**2, P[chain.goal] @ mean
    results = mean[chain.start], 1 / (1 + away), away / (1 + away), variance[chain.start]
    return tuple(map(float, results))


@pytest.mark.parametrize("p", EXPERIMENTS)
@pytest.mark.parametrize("algorithm", [pl.TEL, pl.ODL])
def test_elimination_agrees_with_rational_arithmetic(algorithm, p):
    chain = pl.reduced_chain(algorithm(6, 6, p))
    assert (*metrics(chain), chain.hitting_time_std() ** 2) == close(rational_metrics(chain), 1e-12)


@pytest.mark.parametrize("p", EXPERIMENTS)
@pytest.mark.parametrize(
    ("algorithm", "resources", "options"),
    [(pl.TEL, 20, {}), (pl.TEL, 90, {}), (pl.ODL, 20, {}), (pl.ODL, 25, {"c": 2})],
)
def test_aggregation_agrees_with_elimination(algorithm, resources, options, p):
    chain = pl.reduced_chain(algorithm(20, resources, p, **options))
    direct = pl.Chain(chain.model, "direct", chain.states, chain.matrix, chain.start, chain.goal)
    assert metrics(chain) == close(metrics(direct), 1e-11)
    assert chain.hitting_time_std() == close(direct.hitting_time_std(), 1e-10)
    assert chain.stationary() == pytest.approx(direct.stationary(), rel=1e-10, abs=1e-200)


def test_aggregation_survives_levels_that_underflow():
    assert pl.reduced_chain(pl.TEL(30, 30, 1e-12)).stationary()[0] == 0


def test_aggregation_raises_rather_than_return_a_doubtful_number(monkeypatch):
    monkeypatch.setattr(aggregation, "MAX_ROUNDS", 10)
    with pytest.raises(ArithmeticError, match="did not converge"):
        pl.reduced_chain(pl.ODL(20, 20, 1e-3)).hitting_time()


def test_overflow_is_an_error():
    with pytest.raises(ArithmeticError, match="double precision"):
        pl.Chain(None, "slow", "ab", np.array([[1, 1e-320], [0, 1]]), 0, 1).hitting_time()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("players", [5, 20])  # one for each solver
def test_false_floating_point_flags_do_no_harm(players, monkeypatch):
    def everything():
        chain = pl.reduced_chain(pl.TEL(players, players, 1e-3))
        return *metrics(chain), chain.hitting_time_std(), chain.hitting_time_quantile(0.5)

    def flagging(*arguments, solve=elimination.visits_matrix):
        np.array([1e308, 1, 0]) / [1e-9, 0, 0]  # overflow, division by zero, and invalid
        return solve(*arguments)

    expected = everything()
    for module in (elimination, aggregation):
        monkeypatch.setattr(module, "visits_matrix", flagging)
    assert everything() == expected


@pytest.mark.parametrize("algorithm", [pl.TEL, pl.ODL])
def test_the_papers_formula_agrees_where_it_is_well_conditioned(algorithm):
    chain = pl.reduced_chain(algorithm(5, 7, 0.05))
    time, law = chain.fundamental_matrix_metrics()
    assert time == close(chain.hitting_time())
    assert law == pytest.approx(chain.stationary(), abs=1e-11)
