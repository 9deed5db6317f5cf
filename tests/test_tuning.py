import pytest
from references import close

import paperlib as pl


@pytest.mark.parametrize("target", [0.5, 0.99, 1 - 1e-6])
@pytest.mark.parametrize("algorithm", [pl.TEL, pl.ODL])
def test_p_is_the_largest_that_reaches_the_target(algorithm, target):
    model = pl.tune(algorithm, players=3, resources=4, stability=target)
    assert pl.exact_chain(model).stability() >= target
    assert pl.exact_chain(algorithm(3, 4, model.experiment * 1.00001)).stability() < target


def test_a_target_met_exactly_on_the_search_grid():
    target = pl.exact_chain(pl.TEL(3, 3, 0.01)).stability()
    assert pl.tune(pl.TEL, 3, 3, target).experiment == close(0.01, 1e-8)


def test_an_easy_target_gives_the_top_of_the_range():
    assert pl.tune(pl.ODL, 2, 100, 0.5, c=3) == pl.ODL(2, 100, 0.99, c=3)


def test_many_players_use_the_reduced_chain():
    assert pl.reduced_chain(pl.tune(pl.TEL, 12, 14, 0.99)).stability() == close(0.99)


@pytest.mark.parametrize("players", [21, 51])
def test_a_search_on_cut_chains_meets_the_target_of_the_chain_that_users_get(players):
    alpha = pl.reduced_chain(pl.tune(pl.TEL, players, players + 2, 0.99)).stability()
    assert 0.99 <= alpha < 0.99 + 1e-8


@pytest.mark.parametrize(
    "call", [(pl.ODL, 4, 4, 0.9, "reduced"), (pl.TEL, 12, 12, 0.3, "auto")], ids=str
)
def test_an_untrustworthy_chain_warns(call):
    with pytest.warns(pl.ApproximationWarning, match="more than 10%"):
        pl.tune(*call[:4], chain=call[4])


def test_a_target_out_of_reach_gives_the_best_alpha():
    best = pl.exact_chain(pl.ODL(7, 7, 1e-12)).stability()
    with pytest.raises(ValueError, match=f"out of reach.*{best:.6g}"):
        pl.tune(pl.ODL, 7, 7, 0.99)


def test_bad_arguments():
    with pytest.raises(TypeError, match="algorithm must be"):
        pl.tune("TEL", 3, 3, 0.9)
    for bad in ({"stability": 99}, {"chain": "best"}, {"players": 1}, {"min_experiment": 0}):
        with pytest.raises(ValueError, match=f"{next(iter(bad))} must be"):
            pl.tune(pl.TEL, **{"players": 3, "resources": 3, "stability": 0.9, **bad})


@pytest.mark.parametrize("least", [0.3, 0.1, 0.03, 0.01, 3e-5, 1e-5])
def test_the_best_alpha_in_an_error_can_be_typed_back(least):
    with pytest.raises(ValueError, match="out of reach") as caught:
        pl.tune(pl.TEL, 3, 3, 1 - 1e-9, min_experiment=least)
    best = eval(str(caught.value).split("chain is ")[1].split(",")[0])
    assert pl.tune(pl.TEL, 3, 3, best, min_experiment=least).experiment >= least
