import numpy as np
import pytest
from hypothesis import given
from references import close, metrics, rows
from strategies import models

import paperlib as pl


@pytest.mark.parametrize(("model", "row"), rows("reduced"))
def test_reference_values(model, row):
    chain = pl.reduced_chain(model)
    assert len(chain.states) == row.states
    assert metrics(chain) == close((row.hitting_time, row.stability, row.instability))


@given(models(max_players=16, least_log_p=-12))
def test_probabilities_are_probabilities(model):
    chain = pl.reduced_chain(model)
    law = chain.stationary()
    assert chain.matrix.min() >= 0 and law.min() >= 0
    assert chain.matrix.sum(axis=1) == close(1, 1e-14)
    assert law @ chain.matrix == close(law)
    assert chain.stability() + chain.instability() == close(1, 1e-14)


def test_the_start_and_goal_partition_the_players_not_the_resources():
    chain = pl.reduced_chain(pl.TEL(3, 9, 0.1))
    assert (chain.states[chain.start], chain.states[chain.goal]) == ("Z(3)", "Z(1,1,1)")


def test_the_odl_state_that_nothing_enters_is_kept_with_no_weight():
    for players in (3, 18):  # one for each solver
        chain = pl.reduced_chain(pl.ODL(players, players, 0.01))
        assert np.flatnonzero(chain.stationary() == 0).tolist() == [chain.goal + 1]
        assert chain.states[chain.goal + 1].startswith("ξ1(1,1,1")


def test_display_is_brief_and_frames_are_labelled():
    huge = pl.reduced_chain(pl.TEL(25, 25, 0.1))
    assert len(repr(huge)) < 120
    with pytest.raises(ValueError, match="to_frame takes a chain of at most 1,000"):
        huge.to_frame()
    frame = pl.reduced_chain(pl.ODL(2, 2, 0.1)).to_frame()
    assert frame.loc["Z(2)", "Z(1,1)"] == close(0.19)
