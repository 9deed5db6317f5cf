import pytest
from references import close
from studies import small_and_whole
from variants import Shy, variant

import paperlib as pl
from paperlib.models import Reach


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


def test_the_papers_answer_is_given_by_name_and_in_silence(recwarn):
    model = pl.tune(pl.ODL, 4, 4, 0.9, chain="reduced")
    assert pl.reduced_chain(model).stability() == close(0.9, 1e-6) and not recwarn


def true_alpha(model):
    method = "splitting" if isinstance(model, pl.ODL) else "direct"
    return pl.simulate_stability(model, seed=1, precision=0.02, method=method).mean


@pytest.mark.parametrize(
    ("rule", "size", "target", "options"),
    [
        (pl.TEL, (20, 22), 0.5, {}),
        (pl.TEL, (7, 20), 0.5, {}),
        (pl.ODL, (11, 40), 0.5, {}),
        pytest.param(pl.ODL, (12, 14), 0.9, {"c": 2}, marks=pytest.mark.study),
    ],
)
def test_past_the_chains_that_are_true_it_simulates(rule, size, target, options):
    model = pl.tune(rule, *size, target, **options)
    assert abs(true_alpha(model) - target) <= 0.1 * min(target, 1 - target)


@pytest.mark.parametrize("target", [0.5, pytest.param(0.9, marks=pytest.mark.study)])
def test_the_best_alpha_of_a_refusal_is_true(target):
    with pytest.raises(ValueError, match=r"out of reach.* 0\.08\d+ \(95%"):  # exactly, 0.0875
        pl.tune(pl.ODL, 12, 14, target)


def simulated(rule):
    """The same rule, which the exact chain does not take."""
    return variant(rule, {}, reach=Reach(exact=1, simulator=rule.reach.simulator))


@small_and_whole("size, decades", ((4, 12), 7), ((8, 24), 12))
def test_a_simulated_search_names_the_peak_that_it_saw_and_reaches_it(size, decades):
    exact = variant(Shy, {}, reach=Reach(exact=8))
    alphas = [pl.exact_chain(exact(*size, 0.1**n)).stability() for n in range(1, decades + 1)]
    peak, least = max(alphas), {"min_experiment": 10.0**-decades}
    assert alphas[-1] < 0.85 * peak
    with pytest.raises(ValueError, match="out of reach") as caught:
        pl.tune(simulated(Shy), *size, 0.9, **least)
    assert float(str(caught.value).split("<Estimate ")[1].split()[0]) == close(peak, 0.07)
    assert "min_experiment" not in str(caught.value), "a lower p is no way on"
    p = pl.tune(simulated(Shy), *size, 0.95 * peak, **least).experiment
    assert pl.exact_chain(exact(*size, p)).stability() == close(0.95 * peak, 0.05)


def test_a_simulated_search_looks_above_its_first_p_too():
    """This rule accepts a collision ever more readily as p falls."""
    rule = variant(pl.ODL, {}, acceptance=property(lambda self: 0.02 / (0.02 + self.experiment)))
    first, peak = (pl.exact_chain(rule(7, 70, p)).stability() for p in (0.4 / 49, 0.1))
    target = (first + peak) / 2
    assert target - first > 0.2 * (1 - target)
    p = pl.tune(simulated(rule), 7, 70, target, min_experiment=1e-3).experiment
    assert p > 0.1 and pl.exact_chain(rule(7, 70, p)).stability() == close(target, 0.05)


def test_no_budget_is_named_where_none_helps():
    with pytest.raises(pl.BudgetExceeded, match="cannot come to rest outside") as caught:
        pl.tune(variant(pl.TEL, {}, acceptance=0), 10, 11, 0.9, budget=2 * 10**7)
    assert "budget" not in str(caught.value)


@pytest.mark.parametrize(
    ("rule", "size", "c"),
    [
        (variant(pl.ODL, {}, reach=Reach(quick_exact=2, simulator="splitting")), (4, 8), 1),
        pytest.param(pl.ODL, (11, 22), 1, marks=pytest.mark.study),
        pytest.param(pl.ODL, (11, 11), 2, marks=pytest.mark.study),
    ],
)
def test_the_exact_chain_stands_in_for_a_simulated_search(rule, size, c):
    model = pl.tune(rule, *size, 0.9999, c=c)
    assert pl.exact_chain(model).instability() == close(1e-4, 0.1)


def test_it_keeps_to_the_small_p_where_alpha_rises_again():
    assert pl.exact_chain(pl.TEL(5, 100, 0.98)).stability() > 0.98
    assert pl.tune(pl.TEL, 5, 100, 0.98).experiment == close(0.11, 0.03)


def test_a_simulated_search_can_end_at_the_top_of_the_range():
    assert pl.tune(pl.ODL, 11, 300, 0.3).experiment == 0.99


def test_what_cannot_be_confirmed_is_refused_with_ways_on_that_work():
    with pytest.raises(pl.BudgetExceeded, match='larger budget=.*chain="reduced"'):
        pl.tune(pl.TEL, 9, 9, 0.5, budget=10**4)
    assert pl.tune(pl.TEL, 9, 9, 0.5, chain="reduced") != pl.tune(pl.TEL, 9, 9, 0.5, budget=10**9)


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
