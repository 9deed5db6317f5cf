import pytest

import paperlib as pl
from paperlib.panel import Panel


@pytest.fixture
def panel():
    return Panel()


def test_resources_never_fall_below_players(panel):
    panel.players.value = 11
    assert "players=11, resources=11" in panel.summary.value
    panel.resources.value = 2
    assert panel.resources.value == 11
    panel.players.value = 2
    panel.resources.value = 2
    assert "players=2, resources=2" in panel.summary.value


@pytest.mark.slow
def test_a_change_redraws_with_the_right_numbers(panel):
    before = bytes(panel.picture.value)
    panel.algorithm.value = "ODL"
    assert f"{pl.exact_chain(pl.ODL(5, 7, 1e-3)).stability():.6g}" in panel.summary.value
    assert bytes(panel.picture.value) != before
    panel.players.value = 99
    assert "players=30" in panel.summary.value and "may be far off" in panel.summary.value


@pytest.mark.slow
def test_tel_takes_hundreds_of_players_at_a_p_that_suits_them(panel):
    panel.players.value = 200
    assert "players=200, resources=200, experiment=1e-05" in panel.summary.value


def test_a_still_stands_in_where_widgets_do_not_run(panel):
    assert panel._repr_mimebundle_()["image/png"].startswith(b"\x89PNG")
