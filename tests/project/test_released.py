"""What programs and stored files rely on since the first release. Only ever add to this."""

import inspect
from importlib import import_module, metadata
from pathlib import Path

import pandas as pd
import pytest

import paperlib as pl

FIGURES = Path(__file__).parents[2] / "figures"
NAMES = {
    "paperlib": "ODL TEL ApproximationWarning BudgetExceeded Chain Estimate Model ShortRunWarning "
    "collision_probabilities exact_chain reduced_chain reduced_error_bound rose_hitting_time "
    "rose_stability sample_hitting_times simulate_hitting_time simulate_stability sweep trace tune "
    "graph_game matrix_game simulate_welfare welfare_over_time",
    "paperlib.reduced.repairs": "CAUSES repaired_chain",
    "paperlib.reduced.tel_repairs": "Splice chain_without",
    "paperlib.reduced": "cut_chain",
    "paperlib.games.episodes": "exact_early_welfare simulate_early_welfare",
    "paperlib.games.simplest": "simplest_rule random_play started_discontent sticky_rule",
    "paperlib.rules": "C0 C1 H W D Mood ODL_RULES ROAMED Reaction STAYED TEL_RULES",
    "paperlib.analysis": "by_method crossovers growth_laws largest_margin with_spare "
    "fits_over range_of_p reduced_errors standard_scores true_values "
    "range_of_k small_p_law",
    "paperlib.peaks": "around_the_peak room_above",
    "paperlib.exact": "MAX_PLAYERS capped_chain",
    "paperlib.panel": "Panel",
    "paperlib.plots": "against_experiment against_players correct_digits discontent_shares "
    "error_maps links_between_sets partition_links runs save save_table speed_ratios state_counts "
    "state_sets survival_curves trade_off transitions Page labelled_curves network "
    "Ledger slowdowns winner_maps welfare_over_time with_yardsticks",
}
ARGUMENTS = {
    pl.ODL: "players resources experiment c",
    pl.Chain: "model kind states matrix start goal levels",
    pl.Estimate: "mean stderr low high samples drifting doubt shortfall samples_needed",
    pl.graph_game: "graph resources quality goal start",
    pl.matrix_game: "payoffs goal start",
    pl.simulate_welfare: "model iterations seed precision budget cores",
    pl.sample_hitting_times: "model trials seed budget cores",
    pl.simulate_hitting_time: "model trials seed precision budget cores",
    pl.simulate_stability: "model iterations seed precision budget cores",
    pl.sweep: "models methods metrics trials iterations seed precision budget",
    pl.trace: "model iterations seed",
    pl.tune: "algorithm players resources stability chain min_experiment",
}
SWEEP = "algorithm players resources experiment c method metric value stderr low high reliable"
TRACE = "iteration player resource roamed collided mood benchmark goal"
COLUMNS = {
    "fig01_state_sets": "algorithm source source_set target target_set probability left right",
    "fig02_state_counts": "algorithm players full reduced",
    "fig03_partition_links": "source_set target_set",
    "fig04_tel_accuracy": SWEEP,
    "fig05_tel_accuracy_spare": SWEEP,
    "fig06_odl_accuracy": SWEEP,
    "fig07_odl_accuracy_spare": SWEEP,
    "fig08_rose_comparison": SWEEP,
    "fig09_rose_comparison_spare": SWEEP,
    "fig10_tel_vs_odl_p1e-3": SWEEP,
    "fig11_tel_vs_odl_p1e-4": SWEEP,
    "fig12_stability_growth": SWEEP,
    "extra_advice_check": "rule experiment value low high setting optimum random_play bound",
    "extra_advice_choice": "rule experiment value low high setting optimum random_play bound",
    "extra_advice_limits": "rule experiment value low high setting",
    "extra_advice_tuned": "setting rule experiment value low high stderr refined",
    "extra_tel_stability": f"{SWEEP} spare root_crowding formula chain",
    "extra_yardsticks": "algorithm spare players experiment absolute of_alpha of_one_minus_alpha",
    "extra_grid_learning": "iteration value low high",
    "extra_restart_head_start": "setting rule players resources experiment horizon method "
    "value low high",
    "extra_restart_many_players": "rule players experiment random_play value low high",
    "extra_crossover": "spare experiment players method value low high",
    "extra_equal_stability": "players stability slowdown",
    "extra_error_map_odl": "algorithm metric spare players experiment exact reduced error",
    "extra_error_map_tel": "algorithm metric spare players experiment exact reduced error",
    "extra_formula_digits": "algorithm players experiment digits_hitting_time digits_rarest_state ",
    "extra_game_choices": "share welfare nash profile game algorithm experiment predicted",
    "extra_game_prices": "game algorithm choice experiment share time",
    "extra_loss_rule_of_thumb": f"{SWEEP} loss rule setting by_rule",
    "extra_loss_welfare": f"{SWEEP} loss rule setting",
    "extra_restart_welfare": "setting rule players resources experiment horizon method value "
    "low high",
    "extra_tel_causes": "experiment players resources hitting_time_error simultaneous assumption "
    "instability_error cap",
    "extra_tel_scaling": f"{SWEEP} spare law",
    "extra_winner_map": "comparison setting loss horizon rule value low high",
    "extra_network": "moment iteration player benchmark",
    "extra_network_learning": "curve iteration value low high",
    "extra_network_welfare": f"{SWEEP} curve optimum bound",
    "extra_odl_causes": "experiment players resources reduced exact cap states probabilities",
    "extra_odl_discontent": "discontent exact reduced players experiment",
    "extra_odl_readings": "experiment players resources GoesBack AppendixB StaysThere reduced",
    "extra_plain_runs": "algorithm iteration player resource mood collided goal",
    "extra_runs": f"{TRACE} algorithm",
    "extra_short_runs": "experiment players resources by_goal by_collision value low high",
    "extra_survival": "method time value low high algorithm",
    "extra_tel_many_players": SWEEP,
    "extra_trade_off": "algorithm experiment hitting_time instability",
    "extra_verdicts": "source claim conditions test range number verdict",
}


def begins_with(names, released):
    return list(names)[: len(released.split())] == released.split()


@pytest.mark.parametrize("module", NAMES)
def test_names(module):
    assert set(NAMES[module].split()) - set(dir(import_module(module))) == set()


@pytest.mark.parametrize("function", ARGUMENTS)
def test_arguments(function):
    assert begins_with(inspect.signature(function).parameters, ARGUMENTS[function])


@pytest.mark.parametrize("name", COLUMNS)
def test_columns_of_the_figures(name):
    assert begins_with(pd.read_csv(FIGURES / f"{name}.csv"), COLUMNS[name])


def test_columns_of_the_tables():
    game = pl.TEL.on(pl.graph_game([[0, 1], [1, 0]], 2), 0.1)
    for model in (pl.TEL(2, 2, 0.1), game):
        assert begins_with(pl.sweep(model, "exact"), SWEEP)
        assert begins_with(pl.trace(model, 5), TRACE)
    assert begins_with(pl.sweep(game, "exact"), f"{SWEEP} model")
    assert begins_with(pl.trace(game, 5), f"{TRACE} payoff")
    assert begins_with(pl.exact_chain(game).profiles(), "share welfare nash goal row")


def test_the_version_is_the_installed_one():
    assert pl.__version__ == metadata.version("paperlib")
