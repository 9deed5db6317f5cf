import math

import numpy as np
import pytest
from references import close

import paperlib as pl
from paperlib.markov import first_passage

CHAINS = [
    (build, rule) for build in (pl.reduced_chain, pl.exact_chain) for rule in (pl.TEL, pl.ODL)
]


@pytest.mark.parametrize("p", [0.2, 2e-4])
@pytest.mark.parametrize(("build", "rule"), CHAINS)
def test_against_plain_matrix_powers(build, rule, p):
    chain = build(rule(3, 4, p))
    Q = chain.matrix.toarray()
    Q[:, chain.goal] = 0
    where, plain = np.eye(len(Q))[chain.start], []
    while where.sum() > 1e-14:
        plain.append(where.sum())
        where = where @ Q
    plain, t = np.array(plain), np.arange(len(plain))
    assert chain.survival(t[:: 1 + len(t) // 3000]) == close(plain[:: 1 + len(t) // 3000])
    assert chain.hitting_time() == close(plain.sum())
    assert chain.hitting_time_std() == close(math.sqrt((2 * t + 1) @ plain - plain.sum() ** 2))
    for share in (1e-6, 0.5, 0.95, 1 - 1e-6):
        assert chain.hitting_time_quantile(share) == np.argmax(plain <= 1 - share)


@pytest.mark.parametrize("p", [1e-8, 1e-12])
@pytest.mark.parametrize(("build", "rule"), CHAINS)
def test_survival_integrates_to_the_mean_at_tiny_p(build, rule, p):
    chain = build(rule(5, 5, p))
    nodes, weights = np.polynomial.legendre.leggauss(200)
    half = 20 * chain.hitting_time()
    assert half * weights @ chain.survival(half * (nodes + 1)) == close(2 * half / 40, 1e-8)


def test_full_squarings_do_not_grow_as_p_shrinks(monkeypatch):
    compress, full = first_passage._compress, []
    monkeypatch.setattr(first_passage, "_compress", lambda *a: full.append(1) or compress(*a))
    pl.reduced_chain(pl.TEL(15, 15, 1e-2)).hitting_time_quantile(0.95)
    at_large_p = len(full)
    pl.reduced_chain(pl.TEL(15, 15, 1e-8)).hitting_time_quantile(0.95)
    assert len(full) <= 2 * at_large_p


def test_shapes_and_extreme_times():
    chain = pl.reduced_chain(pl.ODL(2, 2, 0.1))
    assert chain.survival(2.7) == close(0.81**2)
    assert chain.survival([[0, 1], [1e300, 10**30]]) == close(np.array([[1, 0.81], [0, 0]]))
    assert chain.survival([]).shape == (0,)


def test_quantiles_take_arrays():
    chain = pl.reduced_chain(pl.ODL(2, 2, 0.1))
    assert chain.hitting_time_quantile([[0.5], [0.95]]).tolist() == [[4], [15]]
    assert type(chain.hitting_time_quantile(np.float64(0.5))) is int


def test_bad_arguments():
    chain = pl.reduced_chain(pl.ODL(2, 2, 0.1))
    for times in (-1, [1, math.nan], math.inf):
        with pytest.raises(ValueError, match="times must be"):
            chain.survival(times)
    with pytest.raises(TypeError, match="times must be"):
        chain.survival("soon")
    with pytest.raises(ValueError, match="share must be"):
        chain.hitting_time_quantile(95)
