import pytest

import paperlib as pl
from paperlib.panel import Panel


@pytest.fixture
def panel():
    return Panel()


def test_resources_never_fall_below_players(panel):
    panel.players.value = 11
    assert "players=11, resources=11" in panel.summary.value
    assert "N was changed from 7 to 11" in panel.changes.value
    panel.resources.value = 2
    assert panel.resources.value == 11
    panel.players.value = 2
    panel.resources.value = 2
    assert "players=2, resources=2" in panel.summary.value and not panel.changes.value


@pytest.mark.slow
def test_a_change_redraws_with_the_right_numbers(panel):
    before = bytes(panel.picture.value)
    panel.algorithm.value = "ODL"
    assert f"{pl.exact_chain(pl.ODL(5, 7, 1e-3)).stability():.6g}" in panel.summary.value
    assert bytes(panel.picture.value) != before
    panel.players.value = 99
    assert "players=10," in panel.summary.value and "exact chain" in panel.summary.value


@pytest.mark.parametrize("rule", [pl.TEL, pl.ODL])
@pytest.mark.parametrize("players", [2, 6, 7, 10, 11, 21, 51, 1000])
def test_it_offers_only_what_a_chain_vouches_for(rule, players):
    model, _ = pl.panel._nearest_allowed(rule, players, players, 0.1)
    assert model.players <= rule.reach.quick_exact or pl.reduced_error_bound(model) <= 0.1


@pytest.mark.slow
def test_tel_takes_hundreds_of_players_at_a_p_that_suits_them(panel):
    panel.players.value = 200
    assert "players=200, resources=200, experiment=1e-05" in panel.summary.value
    assert "p was changed from 0.001 to 1e-05" in panel.changes.value


def test_a_typed_p_and_a_dragged_k_reach_the_answer(panel):
    panel.experiment.value = 0.0025
    panel._sliders[0].value = 3
    assert f"{pl.exact_chain(pl.TEL(3, 7, 0.0025)).stability():.6g}" in panel.summary.value
    assert (panel.players.value, panel._sliders[2].value) == (3, 0.003)


def test_a_stability_near_one_keeps_its_digits(panel):
    panel.experiment.value = 0
    assert f"α = 1 − {pl.exact_chain(pl.TEL(5, 7, 1e-10)).instability():.3g}" in panel.summary.value


def test_a_failure_is_shown_in_place_of_the_old_picture(panel, monkeypatch):
    def failing(model):
        raise ArithmeticError("1 < 2")

    with monkeypatch.context() as patch:
        patch.setattr(pl.panel, "_quick_chain", failing)
        panel.players.value = 3
    assert panel.summary.value.endswith("has no answer: 1 &lt; 2") and not panel.picture.value
    panel.players.value = 4
    assert panel.picture.value and panel.picture.layout.display is None


@pytest.mark.study
@pytest.mark.parametrize("players", [2, 6, 20, 21, 60, 1000])
@pytest.mark.parametrize("algorithm", ["TEL", "ODL"])
def test_every_corner_has_an_answer(panel, algorithm, players):
    panel.algorithm.value, panel.players.value = algorithm, players
    for box, value in [("experiment", 0), ("resources", 0), ("experiment", 1), ("resources", 9999)]:
        getattr(panel, box).value = value
        assert "mean hitting time" in panel.summary.value and "was changed" in panel.changes.value


def test_a_still_stands_in_where_widgets_do_not_run(panel):
    assert panel._repr_mimebundle_()["image/png"].startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("asked", "reason"),
    [
        ((1, 7, 0.01), "needs two players"),
        ((5, 9999, 0.01), "its slider ends there"),
        ((5, 3, 0.01), "each player can have a resource"),
        ((5, 7, -1), "between 0 and 1"),
        ((5, 7, 0.5), "its slider ends there"),
        ((200, 200, 1e-12), "its slider ends there"),
        ((200, 200, 0.5), "only up to K²p = 0.4"),
        ((8, 10, 0.01), "only up to K²p = 0.4"),
        ((2000, 2000, 1e-8), "its slider ends there"),
    ],
)
def test_each_change_has_its_own_reason(asked, reason):
    (change,) = pl.panel._nearest_allowed(pl.TEL, *asked)[1]
    assert reason in change


def test_the_arrows_of_p_step_in_its_last_place(panel):
    assert panel.experiment.step == 1e-4
    assert list(map(pl.panel._last_place, [3e-7, 0.0025, 0.1])) == [1e-7, 1e-4, 0.01]


@pytest.mark.parametrize("players", [7, 8, 30, 999])
def test_any_p_is_taken_up_to_the_edge_of_the_reduced_chains_trust(players):
    edge = 0.4 / players**2
    for p in (0.704 * edge, edge):
        assert pl.panel._nearest_allowed(pl.TEL, players, 1000, p) == (pl.TEL(players, 1000, p), [])
    model, (_,) = pl.panel._nearest_allowed(pl.TEL, players, 1000, 1.01 * edge)
    assert 0.9 * edge < model.experiment <= edge and pl.reduced_error_bound(model) == 0.1
