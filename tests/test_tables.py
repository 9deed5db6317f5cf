"""A sweep writes down what each model was told."""

from dataclasses import make_dataclass
from io import StringIO

import pandas as pd
import pytest
from matplotlib.figure import Figure
from variants import Picky

import paperlib as pl
from paperlib.analysis import by_method, crossovers, reduced_errors, true_values
from paperlib.studies.summaries import standard_scores


def test_a_field_is_a_column_in_memory_and_in_the_file(tmp_path):
    table = pl.sweep([Picky(2, 2, p, theta) for p in (0.01, 0.1) for theta in (0.25, 1)])
    pl.plots.save(Figure(), "mine", table, tmp_path, override=False)
    for each in (table, pd.read_csv(tmp_path / "mine.csv")):
        wide = each.pivot(index="theta", columns=["metric", "experiment"], values="value")
        assert wide.index.tolist() == [0.25, 1]
        assert by_method(each).index.names[-1] == "theta"


def test_no_field_spoils_the_table():
    told = {"value": 7, "model_value": 8, "c": (1, 2), "weights": [1, 2], "curve": "x"}
    model = make_dataclass("Odd", told, bases=(pl.TEL,), frozen=True)(2, 2, 0.1, **told)
    (row,) = pl.sweep(model, metrics="stability").itertuples()
    assert row.value == pl.exact_chain(pl.TEL(2, 2, 0.1)).stability() and pd.isna(row.c)
    assert (row.model_model_value, row.model_value, row.model_curve) == (7, 8, "x")
    assert (row.model_c, row.weights) == ("(1, 2)", "[1, 2]")


def test_a_games_settings_are_columns():
    game = pl.graph_game([[0, 1], [1, 0]], 2, goal=0.5, start=(1, 0))
    (row,) = pl.sweep(pl.TEL.on(game, 0.1, F=(1, 0)), metrics="welfare").itertuples()
    assert (row.F0, row.F1, row.G0, row.G1, row.goal, row.start) == (1, 0, 0.5, 0, 0.5, "(1, 0)")
    assert row.model.startswith(
        f"TEL.on(<{row.game}: 2 players, 2 actions, goal=0.5, start=(1, 0)>"
    )


def test_the_analysis_keeps_two_values_of_c_apart():
    models = [pl.ODL(3, 3, 0.1, c) for c in (2, 4)] + [pl.TEL(3, 3, 0.1)]
    table = pl.sweep(models, ["exact", "simulation"], "hitting_time")
    assert by_method(table).dropna().shape == (3, 2) and standard_scores(table).lt(4.5).sum() == 3
    assert len(by_method(table.iloc[[0, 3]])) == 2, "nor are two methods of two models paired"


@pytest.mark.parametrize("words", [("WAHR", "FALSCH"), ("True", "faux"), ("yes", "no")])
def test_truth_values_in_other_words_are_refused_with_a_way_in(words):
    table = pl.sweep([pl.TEL(2, 2, 0.1), pl.ODL(2, 2, 0.1)]).assign(reliable=3 * [True, False])
    text = table.assign(reliable=3 * list(words)).to_csv(index=False)
    readers = by_method, true_values, reduced_errors, crossovers, pl.plots.against_experiment
    for read in readers:
        with pytest.raises(ValueError, match=f"reliable.*'{words[1]}'.*false_values"):
            read(pd.read_csv(StringIO(text)))
    named = pd.read_csv(StringIO(text), true_values=[words[0]], false_values=[words[1]])
    for same in (named, named.astype({"reliable": int}), named.convert_dtypes()):
        assert true_values(same).isna().sum() == 3


def models_with(setting, values):
    if setting == "goal":
        return [pl.TEL.on(pl.graph_game([[0, 1], [1, 0]], 2, goal=each), 0.1) for each in values]
    rule = make_dataclass("Own", [setting], bases=(pl.TEL,), frozen=True)
    return [rule(2, 2, 0.1, each) for each in values]


@pytest.mark.parametrize("setting", ["goal", "theta"])
@pytest.mark.parametrize("stored", [[0.5, "optimum"], [1 / 3, 1, "optimum"], [1 / 3]], ids=str)
def test_a_setting_of_numbers_and_words_is_the_same_once_stored(setting, stored):
    table = pl.sweep(models_with(setting, stored), "exact", "hitting_time")
    table = pd.read_csv(StringIO(table.to_csv(index=False, float_format="%.10g")))
    for values in ([*stored, "optimum"], stored[:1]):
        fresh = pl.sweep(models_with(setting, values), "exact", "hitting_time")
        both = by_method(pd.concat([table, fresh.assign(method="simulation")]))
        assert len(both) == len({*stored, *values})
        assert len(both.dropna()) == len({*stored} & {*values})


def test_a_setting_that_is_text_alone_stays_text():
    table = pl.sweep(models_with("room", ["1.1", "1.10"]), "exact", "hitting_time")
    assert by_method(table).index.get_level_values("room").tolist() == ["1.1", "1.10"]
