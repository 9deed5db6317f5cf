"""The chains at the far ends of their ranges, and on both sides of each switch of method.

No reference value is needed: the answers must agree with each other.
"""

import math

import networkx as nx
import numpy as np
import pytest
from references import close, metrics
from scipy.integrate import simpson

import paperlib as pl
from paperlib.markov import absorption, krylov, solution
from paperlib.reduced import cut_chain

SHARES = np.array([0.01, 0.5, 0.99])
reduced, exact = pl.reduced_chain, pl.exact_chain


def case(build, model, *marks):
    name = f"{build.__name__}-{model.algorithm}-{model.players}-{model.resources}"
    return pytest.param(build, model, marks=marks, id=f"{name}-{model.experiment:g}")


QUICK = [
    (reduced, pl.TEL(2, 2, 1e-50)),
    (reduced, pl.ODL(2, 10**9, 0.999)),
    (exact, pl.TEL(2, 2, 0.999)),
    (exact, pl.ODL(6, 10**9, 1e-50)),
    (reduced, pl.TEL(14, 14, 1e-3)),  # the last with 600 states or fewer
    (reduced, pl.TEL(15, 15, 1e-3)),
    (reduced, pl.TEL(21, 21, 1e-17)),  # the first past 3,000, and rates that 1 - rate loses
    (reduced, pl.ODL(22, 22, 1e-50)),
    (reduced, pl.TEL(200, 200, 1e-6)),
]
LONG = [
    *((reduced, pl.TEL(K, K, 1e-5)) for K in (20, 24, 25, 51, 60, 200)),
    *((reduced, pl.TEL(K, K + 5, 1e-12)) for K in (51, 300, 1000)),
    (reduced, pl.TEL(1000, 1000, 1e-6)),
    (reduced, pl.TEL(150, 150, 1e-3)),
    *((reduced, pl.ODL(K, K, p)) for K in (20, 22, 30) for p in (1e-10, 0.999)),
    (exact, pl.TEL(6, 6, 1e-12)),
    (exact, pl.TEL(7, 7, 0.1)),
    (exact, pl.ODL(11, 11, 1e-12, c=1)),
    (exact, pl.TEL.on(pl.graph_game(nx.path_graph(4), 2), 1e-4, loss=0.01)),
]


@pytest.mark.parametrize(
    ("build", "model"),
    [*(case(*each) for each in QUICK), *(case(*each, pytest.mark.study) for each in LONG)],
)
def test_the_answers_of_a_chain_agree(build, model):
    chain = build(model)
    mean, law = chain.hitting_time(), chain.stationary()
    alone = chain.survival(mean / 2)  # before any other question has grown the solver

    assert law @ chain.matrix == pytest.approx(law, rel=1e-9, abs=1e-190)
    assert chain.stability() + chain.instability() == close(1)

    quantiles = chain.hitting_time_quantile(SHARES).astype(float)
    assert (chain.survival(quantiles) <= (1 - SHARES) * (1 + 1e-5)).all()
    assert (chain.survival(quantiles - 1) >= (1 - SHARES) * (1 - 1e-5)).all()

    first, second = moments_from_survival(chain, float(chain.hitting_time_quantile(1 - 1e-9)))
    assert first == close(mean, 1e-4)
    assert math.sqrt(second - first**2) == close(chain.hitting_time_std(), 1e-3)
    assert chain.survival([0, mean / 2, 3 * mean])[1] == close(alone, 1e-6)


def moments_from_survival(chain, last):
    """Term by term, or as an integral in whole steps where there are too many terms."""
    step = max(last // 500, 1)
    times = step * np.arange(last // step + 2)
    survival = chain.survival(times)
    terms = np.array([survival, (2 * times + 1) * survival])
    return terms.sum(axis=1) if step == 1 else simpson(terms, x=times) + 0.5


@pytest.mark.slow
def test_the_survival_of_sixty_players_is_the_simulated_one():
    model = pl.TEL(60, 60, 1e-5)
    chain = reduced(model)
    half = chain.hitting_time() / 2
    late = (pl.sample_hitting_times(model, 2000) > half).mean()
    assert chain.survival(half) == pytest.approx(late, abs=4.5 * math.sqrt(0.86 * 0.14 / 2000))


@pytest.mark.parametrize("model", [pl.TEL(12, 12, 1e-20), pl.ODL(13, 15, 0.3)], ids=str)
@pytest.mark.parametrize(
    "switches",
    [
        [(absorption, "_MAX_DIRECT_STATES")],
        [(solution, "_MAX_SQUARED_STATES")],
        [(solution, "MAX_DENSE_STATES")],
        [
            (solution, "MAX_DENSE_STATES"),
            (absorption, "_MAX_DIRECT_STATES"),
            (krylov, "_MAX_FACTORED_STATES"),
        ],
        [(solution, "_MAX_WATCHED_GOALS")],
    ],
    ids=lambda switches: switches[-1][1],
)
def test_a_moved_switch_changes_no_answer(model, switches, monkeypatch):
    def answers():
        chain = reduced(model)
        times = [64, 65, *(chain.hitting_time() * np.array([0.3, 1, 10]))]
        return [*metrics(chain), *map(chain.survival, times), *chain.hitting_time_quantile(SHARES)]

    before = answers()
    for module, name in switches:
        monkeypatch.setattr(module, name, 0)
    assert answers() == close(before, 1e-6)


@pytest.mark.parametrize(
    "model",
    [pl.TEL(22, 22, 1e-3), pytest.param(pl.TEL(35, 40, 1e-9), marks=pytest.mark.study)],
    ids=str,
)
def test_a_cut_chain_answers_as_the_whole_one(model):
    whole, cut = reduced(model), cut_chain(model)
    times = whole.hitting_time() * np.array([0.2, 1, 3])
    assert len(cut.states) < len(whole.states)
    assert metrics(cut) == close(metrics(whole), cut.cut_error)
    assert [cut.survival(time) for time in times] == close(whole.survival(times), 1e-5)


@pytest.mark.study
@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
def test_the_largest_whole_chains(rule):
    chain = reduced(rule(50, 50, 1e-4))
    law = chain.stationary()
    assert np.allclose(law @ chain.matrix, law, rtol=1e-9, atol=1e-190)
    if rule is pl.TEL:
        assert metrics(cut_chain(chain.model)) == close(metrics(chain), 1e-6)


@pytest.mark.parametrize(
    "seeds", [[49, 54], pytest.param(range(60), marks=pytest.mark.study)], ids=["small", "whole"]
)
def test_spans_that_agree_on_nothing_give_no_answer(seeds, monkeypatch):
    answered = 0
    for seed in seeds:
        rng = np.random.default_rng(seed)
        payoffs = rng.random((2, 3, 3)) if seed % 2 else rng.integers(0, 4, (2, 3, 3))
        model = pl.TEL.on(pl.matrix_game(*payoffs), [0.1, 1e-3, 1e-6, 1e-9, 1e-12][seed % 5])
        chain = exact(model)
        times = min(chain.hitting_time(), 1e300) * np.array([0.01, 1, 30, 1e4])
        squared = chain.survival(times)
        with monkeypatch.context() as patch:
            patch.setattr(solution, "MAX_DENSE_STATES", 0)
            for time, expected in zip(times, squared, strict=True):
                try:
                    found = exact(model).survival(time)
                except ArithmeticError:
                    continue
                assert found == pytest.approx(expected, rel=1e-6, abs=1e-270)
                answered += 1
    assert answered >= len(seeds)


@pytest.mark.parametrize(
    "build",
    [
        lambda p: reduced(pl.ODL(3, 3, p)),
        lambda p: exact(pl.ODL(3, 3, p)),
        lambda p: exact(pl.ODL.on(pl.graph_game(nx.complete_graph(3), 3), p)),
    ],
)
def test_a_p_whose_powers_underflow_is_refused(build, recwarn):
    slope = math.log10(build(1e-49).instability() / build(1e-50).instability())
    assert slope == close(2 / 3, 1e-6) and not recwarn
    with pytest.raises(ValueError, match="could round to 0"):
        build(9e-51)


@pytest.mark.parametrize(
    ("rule", "players", "target", "build"),
    [
        (pl.TEL, 2, 1 - 1e-9, exact),
        (pl.TEL, 7, 0.5, reduced),
        (pl.TEL, 21, 0.99, reduced),
        *(
            pytest.param(*each, marks=pytest.mark.study)
            for each in [
                (pl.TEL, 6, 0.5, exact),
                (pl.TEL, 20, 0.99, reduced),
                (pl.TEL, 30, 0.5, reduced),
                (pl.TEL, 51, 0.5, reduced),
                (pl.TEL, 1000, 0.999, reduced),
                (pl.ODL, 10, 0.01, exact),
                (pl.ODL, 11, 0.01, reduced),
            ]
        ),
    ],
)
def test_a_tuned_model_just_meets_its_target(rule, players, target, build):
    kind = "exact" if build is exact else "reduced"
    chain = build(pl.tune(rule, players, players, target, chain=kind))
    assert chain.instability() / chain.stability() == close((1 - target) / target, 1e-5)


@pytest.mark.parametrize(("K", "N"), [(2, 2), (1000, 1000), (1000, 10**9)])
def test_the_rose_baseline_scales_with_p(K, N):
    models = pl.TEL(K, N, 1e-12), pl.TEL(K, N, 1e-13)
    assert 10 * pl.rose_hitting_time(models[0]) == close(pl.rose_hitting_time(models[1]))
    away = pl.sweep(models, "rose_reconstruction", "instability").value
    assert away[0] == close(10 * away[1], 1e-4)
