"""The distribution in chains that are too large to square."""

import contextlib

import numpy as np
import pytest
from references import close

import paperlib as pl
from paperlib.markov import krylov, solution, stepping


@pytest.mark.parametrize("p", [0.1, 1e-3, 1e-9])
@pytest.mark.parametrize(
    ("build", "rule", "K"),
    [
        (pl.reduced_chain, pl.TEL, 12),
        (pl.reduced_chain, pl.ODL, 13),
        (pl.exact_chain, pl.TEL, 4),
        (pl.exact_chain, pl.ODL, 7),
    ],
)
def test_it_agrees_with_squaring_far_into_the_tail(build, rule, K, p, monkeypatch):
    chain, shares = build(rule(K, K, p)), [0.01, 0.5, 0.95, 1 - 1e-9]
    times = chain.hitting_time() * np.array([0, 0.01, 0.3, 1, 5, 30, 100])
    squared = chain.survival(times), chain.hitting_time_quantile(shares)
    monkeypatch.setattr(solution, "MAX_DENSE_STATES", 0)
    assert chain.survival(times) == close(squared[0], 1e-6)
    assert chain.hitting_time_quantile(shares) == close(squared[1], 1e-6)


def test_a_large_chain_against_plain_steps():
    chain = pl.reduced_chain(pl.TEL(22, 24, 0.003))
    where, plain = np.eye(1, len(chain.states), chain.start)[0], []
    step = chain.matrix.T.tocsr()
    while where.sum() > 1e-4:
        plain.append(where.sum())
        where = step @ where
        where[chain.goal] = 0
    assert len(chain.states) > solution.MAX_DENSE_STATES
    assert chain.survival(np.arange(len(plain))[::97]) == close(np.array(plain[::97]), 1e-6)
    assert chain.hitting_time_quantile(0.95) == np.argmax(np.array(plain) <= 0.05)


def test_it_raises_rather_than_return_a_doubtful_tail(monkeypatch):
    monkeypatch.setattr(krylov, "_SIZES", (1, 2, 3))
    monkeypatch.setattr(stepping, "_MOST_WORK", 0)
    chain = pl.reduced_chain(pl.TEL(22, 22, 1e-3))
    with pytest.raises(ArithmeticError, match="cannot be found to"):
        chain.survival(10 * chain.hitting_time())
    with pytest.raises(ArithmeticError, match="cannot be found to"):
        chain.hitting_time_quantile(0.95)


def test_the_first_iteration_of_a_game():
    game = pl.matrix_game(*np.random.default_rng(16).random((2, 5, 5)))
    assert pl.exact_chain(pl.TEL.on(game, 0.1)).survival([1]) == close([0.99985977], 1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_a_time_asked_alone_is_right_or_refused(seed, monkeypatch):
    game = pl.matrix_game(*np.random.default_rng(seed).random((2, 3, 3)))
    model = pl.TEL.on(game, [0.1, 1e-3, 1e-6][seed % 3])
    times = [1, 2, 60, 70, 300, 10**4, 10**6]
    squared = pl.exact_chain(model).survival(times)
    monkeypatch.setattr(solution, "MAX_DENSE_STATES", 0)
    monkeypatch.setattr(stepping, "_MOST_WORK", 0)
    chain = pl.exact_chain(model)
    assert chain.survival(1) == close(squared[0])
    for time, expected in zip(times, squared, strict=True):
        with contextlib.suppress(ArithmeticError):
            assert chain.survival(time) == pytest.approx(expected, rel=1e-6, abs=1e-270)
