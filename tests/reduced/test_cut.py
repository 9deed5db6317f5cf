"""TEL's chain past 50 players."""

import numpy as np
import pytest
from references import close, metrics

import paperlib as pl
from paperlib.reduced import cut_chain


@pytest.mark.parametrize(("N", "p"), [(30, 1e-3), (30, 1e-8), (33, 0.01), (60, 0.003)])
def test_the_stated_error_covers_the_true_one(N, p):
    model = pl.TEL(30, N, p)
    cut, whole = cut_chain(model), pl.reduced_chain(model)
    assert len(cut.states) < len(whole.states) and whole.cut_error is None
    assert cut.cut_error <= 1e-6
    assert metrics(cut) == close(metrics(whole), max(cut.cut_error, 1e-11))


def test_a_thousand_players_follow_the_limit_law():
    chain = pl.reduced_chain(pl.TEL(1000, 1000, 1e-12))
    assert "cut with an error near" in repr(chain)
    assert chain.matrix.sum(axis=1) == close(1, 1e-14)
    assert 1e-12 * chain.hitting_time() == close(999**2 / 1000, 1e-5)


@pytest.mark.slow
def test_a_tuned_chain_and_its_quantiles_agree_with_the_real_players():
    model = pl.tune(pl.TEL, 100, 100, stability=0.99)
    chain, times = pl.reduced_chain(model), pl.sample_hitting_times(model, 4000)
    assert chain.stability() == close(0.99, 1e-7)
    assert abs(times.mean() - chain.hitting_time()) < 4 * times.std() / np.sqrt(4000)
    shares = np.array([0.05, 0.5, 0.95])
    settled = (times[:, None] <= chain.hitting_time_quantile(shares)).mean(axis=0)
    assert (np.abs(settled - shares) < 4 * np.sqrt(shares * (1 - shares) / 4000)).all()
    alpha = pl.simulate_stability(model, precision=0.1)
    assert abs(alpha.mean - 0.99) < 4 * alpha.stderr


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (pl.TEL(200, 200, 0.1), "experiment is too large.*K²p"),
        (pl.TEL(1001, 1001, 1e-9), "players must be at most 1,000.*got 1001"),
        (pl.ODL(51, 51, 1e-3), "players must be at most 50.*splitting"),
    ],
    ids=str,
)
def test_refusals_give_the_reason(model, reason):
    with pytest.raises(ValueError, match=reason):
        pl.reduced_chain(model)
