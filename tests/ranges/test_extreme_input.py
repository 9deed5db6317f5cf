"""What is past a limit is refused by name, and so is a chance that may round to 0."""

import numpy as np
import pytest
from references import close
from scipy import sparse
from variants import variant

import paperlib as pl

MODEL = pl.TEL(3, 3, 0.1)
GAME = pl.matrix_game([0.2, 1])


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: pl.rose_stability(pl.TEL(10**9, 10**9, 0.1)), "players"),
        (lambda: pl.rose_hitting_time(pl.TEL(10**7 + 1, 10**9, 0.1)), "players"),
        (lambda: pl.graph_game(sparse.coo_array((10**9, 10**9)), 2), "graph"),
        (lambda: pl.simulate_stability(MODEL, 10**30), "iterations"),
        (lambda: pl.simulate_welfare(MODEL, 10**18), "iterations"),
        (lambda: pl.simulate_stability(pl.TEL.on(GAME, 0.1), 10**30), "iterations"),
        (lambda: pl.sweep(MODEL, "simulation", iterations=10**30), "iterations"),
        (lambda: pl.simulate_stability(MODEL, budget=10**400), "budget"),
        (lambda: pl.TEL(3, 10**400, 0.1), "resources"),
        (lambda: pl.TEL(3, 3, 10**400), "experiment"),
        (lambda: pl.ODL(3, 3, 0.1, 10**400), "c"),
        (lambda: pl.TEL.on(GAME, 0.1, F=(10**400, 0)), "F"),
        (lambda: pl.matrix_game([0.2, 1], goal=10**400), "goal"),
        (lambda: pl.matrix_game([0.2, 1], start=[10**400]), "start"),
        (lambda: pl.exact_chain(MODEL).survival(10**400), "times"),
    ],
)
def test_a_huge_number_is_refused_by_name(call, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        call()


def test_too_many_trials_are_told_their_own_limit():
    with pytest.raises(ValueError, match="trials must be at most 100,000,000"):
        pl.simulate_hitting_time(MODEL, 10**30)


@pytest.mark.study
def test_the_far_ends_are_taken():
    assert 0 < pl.rose_stability(pl.TEL(10**7, 10**7, 1e-20)) < 1
    assert len(pl.graph_game(sparse.coo_array((10**6, 10**6)), 2).names) == 10**6
    with pytest.warns(pl.ShortRunWarning, match="No run within our limits is long enough"):
        longest = pl.simulate_welfare(pl.TEL.on(GAME, 1e-12, G=(0, 0)), 1e17)
    assert longest.mean == close(1)


@pytest.mark.parametrize("build", [pl.exact_chain, pl.reduced_chain])
def test_a_hit_is_as_rare_as_the_resources_are_many(build):
    away = [build(pl.TEL(3, N, 0.1)).instability() for N in (10**15, 10**30)]
    assert away[0] / away[1] == close(1e15)


@pytest.mark.parametrize("goal", [None, True, np.False_, ..., 1.5, "0", {0}], ids=str)
def test_a_goal_must_be_rows(goal):
    for name in ("goal", "start"):
        chain = pl.reduced_chain(MODEL)
        setattr(chain, name, goal)
        with pytest.raises(ValueError, match=f"{name} must be .*row number"):
            chain.hitting_time()


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (pl.TEL.on(GAME, 1e-3, G=(110, 110)), "G"),
        (pl.TEL.on(GAME, 1e-3, F=(0, 20)), "F"),
        (pl.TEL.on(GAME, 1e-3, loss=1e-200), "loss"),
        (pl.ODL.on(GAME, 1e-3, c=0.01), "c"),
        (pl.ODL(2, 2, 1e-3, c=0.005), "its acceptance"),
        (pl.ODL(2, 2, 1e-3, c=1e60), "its refusal"),
        (variant(pl.TEL, {}, acceptance=1e-60)(2, 2, 0.1), "its acceptance"),
        (
            variant(pl.TEL, {}, acceptance=property(lambda m: m.experiment**400))(2, 2, 0.1),
            "its acc",
        ),
    ],
)
def test_any_tiny_chance_is_refused(model, cause):
    with pytest.raises(ValueError, match=f"^{cause}.* below 1e-50"):
        pl.exact_chain(model)


def test_a_chance_that_is_meant_to_be_0_or_is_safe_is_not(recwarn):
    pl.exact_chain(variant(pl.TEL, {}, acceptance=0)(2, 2, 0.1))
    assert pl.exact_chain(pl.TEL.on(GAME, 1e-3, G=(16, 16))).stability() == 1
    assert not recwarn.list
