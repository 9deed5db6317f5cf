"""The distribution in chains that are too large to square."""

import numpy as np
import pytest
from references import close

import paperlib as pl
from paperlib.markov import chain as chain_module
from paperlib.markov import krylov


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
    monkeypatch.setattr(chain_module, "MAX_DENSE_STATES", 0)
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
    assert len(chain.states) > chain_module.MAX_DENSE_STATES
    assert chain.survival(np.arange(len(plain))[::97]) == close(np.array(plain[::97]), 1e-6)
    assert chain.hitting_time_quantile(0.95) == np.argmax(np.array(plain) <= 0.05)


def test_it_raises_rather_than_return_a_doubtful_tail(monkeypatch):
    monkeypatch.setattr(krylov, "_SIZES", (1, 2, 3))
    chain = pl.reduced_chain(pl.TEL(22, 22, 1e-3))
    with pytest.raises(ArithmeticError, match="cannot be found to"):
        chain.survival(10 * chain.hitting_time())
    with pytest.raises(ArithmeticError, match="cannot be found to"):
        chain.hitting_time_quantile(0.95)
