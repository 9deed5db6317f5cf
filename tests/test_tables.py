"""A sweep writes down what each model was told."""

from dataclasses import make_dataclass

import pandas as pd
from matplotlib.figure import Figure
from variants import Picky

import paperlib as pl
from paperlib.analysis import by_method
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
