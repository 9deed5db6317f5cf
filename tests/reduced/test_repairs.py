import pytest
from references import close, metrics

import paperlib as pl
from paperlib.reduced.repairs import CAUSES, repaired_chain


@pytest.mark.parametrize("model", [pl.ODL(3, 3, 0.1), pl.ODL(6, 8, 1e-4)], ids=str)
def test_the_repairs_lead_from_the_reduced_chain_to_the_exact_one(model):
    assert metrics(repaired_chain(model, [])) == close(metrics(pl.reduced_chain(model)))
    assert metrics(repaired_chain(model, CAUSES)) == close(metrics(pl.exact_chain(model)))


def test_two_players_never_meet_the_cap():
    model = pl.ODL(2, 3, 0.01)
    assert metrics(repaired_chain(model, ["cap"])) == close(metrics(pl.reduced_chain(model)))
