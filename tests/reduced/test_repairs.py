import numpy as np
import pytest
from references import close, metrics
from scipy.stats import binom

import paperlib as pl
from paperlib.exact import moves_by_experiments
from paperlib.studies import tel_repairs
from paperlib.studies.repairs import CAUSES, repaired_chain
from paperlib.studies.summaries import small_p_law
from paperlib.studies.tel_repairs import chain_without


@pytest.mark.parametrize("model", [pl.ODL(3, 3, 0.1), pl.ODL(6, 8, 1e-4)], ids=str)
def test_the_repairs_lead_from_the_reduced_chain_to_the_exact_one(model):
    assert metrics(repaired_chain(model, [])) == close(metrics(pl.reduced_chain(model)))
    assert metrics(repaired_chain(model, CAUSES)) == close(metrics(pl.exact_chain(model)))


def test_two_players_never_meet_the_cap():
    model = pl.ODL(2, 3, 0.01)
    assert metrics(repaired_chain(model, ["cap"])) == close(metrics(pl.reduced_chain(model)))


def test_a_cap_raised_by_steps_ends_as_a_lifted_one():
    model = pl.ODL(4, 4, 1e-3)
    alphas = [repaired_chain(model, ["cap"], most).stability() for most in (2, 3, 4)]
    assert alphas[0] == close(pl.reduced_chain(model).stability())
    assert alphas[2] == close(repaired_chain(model, ["cap"]).stability()) != alphas[1]


@pytest.mark.parametrize("model", [pl.TEL(3, 3, 0.1), pl.TEL(4, 6, 1e-4)], ids=str)
def test_tels_repairs_lead_from_the_reduced_chain_to_the_exact_one(model):
    splice = tel_repairs.Splice(model)
    assert metrics(splice.mended([])) == close(metrics(splice.reduced))
    assert metrics(splice.mended(tel_repairs.CAUSES)) == close(metrics(splice.exact))


def test_the_moves_with_no_experiment_and_with_one_are_binomial():
    model = pl.TEL(3, 4, 0.1)
    content = np.char.count(pl.exact_chain(model).states, "C")
    none, one = moves_by_experiments(model)
    assert none.sum(axis=1) == close(binom.pmf(0, content, 0.1))
    assert one.sum(axis=1) == close(binom.pmf(1, content, 0.1))


@pytest.mark.parametrize("model", [pl.TEL(6, 8, 0.01), pl.TEL(60, 60, 1e-5)], ids=str)
def test_a_chain_in_which_nobody_is_hit_only_waits_for_experiments(model):
    K, N = model.players, model.resources
    waits = small_p_law(K, N) * K / model.any_experiment(K)
    assert chain_without(model, "ξ1").hitting_time() == close(waits + 1)
    assert chain_without(model, "ξ2").stability() > pl.reduced_chain(model).stability()
