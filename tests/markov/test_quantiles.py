"""A quantile is right or refused, in the far tails and on a reader's own matrix too."""

import numpy as np
import pytest
from references import close
from scipy import sparse, stats

import paperlib as pl
from paperlib.markov import stepping

STUDY = pytest.mark.study


def line(states, onward):
    stays = np.append(np.full(states - 1, 1 - onward), 1.0)
    matrix = sparse.diags_array([stays, np.full(states - 1, float(onward))], offsets=[0, 1])
    return pl.Chain(None, "line", map(str, range(states)), matrix.tocsr(), 0, states - 1)


def stepped(chain, shares):
    where, step = np.eye(1, len(chain.states), chain.start)[0], chain.matrix.T.tocsr()
    arrived = [0]
    while arrived[-1] < max(shares):
        where = step @ where
        arrived.append(arrived[-1] + where[chain.goal])
        where[chain.goal] = 0
    return np.searchsorted(arrived, shares)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("states", "onward"),
    [(700, 1), (3100, 0.5)]
    + [pytest.param(n, q, marks=STUDY) for n in (601, 602, 3001, 3002) for q in (1, 0.5)],
)
def test_a_line_has_the_negative_binomial(states, onward):
    shares = np.array([1e-12, 1e-4, 0.01, 0.1, 0.45, 0.9, 0.999])
    expected = states - 1 + stats.nbinom.ppf(shares, states - 1, onward).clip(0)
    assert line(states, onward).hitting_time_quantile(shares).tolist() == expected.tolist()


@pytest.mark.parametrize(
    "model",
    [
        pl.ODL(25, 25, 1e-3),
        pl.TEL(14, 14, 0.01),
        pl.TEL(15, 15, 0.01),
        pytest.param(pl.TEL(22, 24, 0.003), marks=STUDY),
        pytest.param(pl.TEL(100, 100, 1e-4), marks=STUDY),
    ],
    ids=str,
)
def test_small_shares_against_plain_steps(model):
    chain, shares = pl.reduced_chain(model), [1e-20, 1e-10, 1e-8, 1e-6]
    assert chain.hitting_time_quantile(shares) == close(stepped(chain, shares), 1e-6)


def test_what_is_too_late_to_step_to_is_refused_with_what_can_be_had(monkeypatch):
    monkeypatch.setattr(stepping, "_MOST_WORK", 10**7)
    chain = pl.reduced_chain(pl.TEL(100, 100, 1e-4))
    assert chain.hitting_time_quantile(1e-5) == 144_066
    with pytest.raises(ArithmeticError, match=r"quantile up to t = \d+ can"):
        chain.hitting_time_quantile(1e-12)
