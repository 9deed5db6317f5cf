"""Each kind of figure can be drawn again from its published table."""

from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from matplotlib import style

import paperlib as pl
from paperlib import plots
from paperlib.plots import naming
from paperlib.plots.saving import rendered
from paperlib.studies.verdicts import Ledger

FIGURES = Path(__file__).parents[2] / "figures"


def read(name):
    return pd.read_csv(FIGURES / f"{name}.csv")


def titles(figure):
    assert rendered(figure, dpi=30).startswith(b"\x89PNG")
    return [axes.get_title().replace("\n", " ") for axes in figure.axes if axes.get_title()]


@pytest.mark.parametrize(
    ("name", "draw", "title"),
    [
        ("fig02_state_counts", plots.state_counts, "(b) reduced chains alone"),
        ("fig04_tel_accuracy", plots.against_experiment, "(a) TEL, $N = K$"),
        ("extra_runs", lambda table: plots.runs(dict(list(table.groupby("algorithm")))), "ODL"),
    ],
    ids=lambda value: value if isinstance(value, str) and "_" in value else "",
)
def test_from_the_published_table(name, draw, title):
    assert any(each.startswith(title) for each in titles(draw(read(name))))


def test_the_panels_of_figure_10_say_what_they_show():
    by_metric = read("fig10_tel_vs_odl_p1e-3").groupby("metric")
    figure = plots.against_players([(rows, "linear", "log") for _, rows in by_metric])
    subjects = "(a) time to reach the goal", "(b) share of time in the goal"
    assert titles(figure) == [f"{subject}, $p = 10^{{-3}}$" for subject in subjects]
    markers = [line.get_marker() for line in figure.legends[0].get_lines()]
    assert len(set(markers)) == len(markers) == 4


def test_two_figures_can_share_the_scales_of_their_errors():
    tables = read("fig06_odl_accuracy"), read("fig07_odl_accuracy_spare")
    figures = [plots.against_experiment(table, errors=True) for table in tables]
    plots.share_error_scales(*figures)
    one, other = ([axes.get_ylim() for axes in figure.axes] for figure in figures)
    assert one[2:] == other[2:] and one[0] != other[0]
    assert one[2][0] < -18 and one[2][1] > 28
    assert any(one[2][0] <= tick < 0 for tick in figures[0].axes[2].get_yticks())


@pytest.mark.parametrize("name", ["fig10_tel_vs_odl_p1e-3", "fig11_tel_vs_odl_p1e-4"])
def test_the_insets_labels_keep_clear_of_the_main_axis(name):
    with style.context("paperlib.paper"):
        figure = plots.against_players(read(name))
        figure.draw_without_rendering()
        (inset,) = figure.axes[0].child_axes
        assert inset.yaxis.get_tightbbox().x0 > figure.axes[0].bbox.x0 + figure.dpi


def test_the_links_between_sets_are_those_of_figure_3():
    links = plots.links_between_sets(pl.reduced_chain(pl.TEL(5, 5, 0.01)))
    assert links.to_numpy().tolist() == read("fig03_partition_links").to_numpy().tolist()


def test_a_network_counts_its_collisions():
    moment = pd.DataFrame({"player": [0, 1, 2], "benchmark": [0, 0, 1]})
    figure = plots.network(nx.path_graph(3), {k: (k, k % 2) for k in range(3)}, {"now": moment})
    assert titles(figure) == ["now: 1 collision"]


def test_the_ledger_puts_what_is_not_simply_confirmed_first():
    ledger = Ledger(["early", "late"])
    ledger.add(source="early", claim="holds", verdict="confirmed")
    ledger.add(source="late", claim="a < b", verdict="confirmed")
    ledger.add(source="late", claim="a < b", verdict="contradicted")
    assert ledger.to_frame().verdict.tolist() == ["confirmed", "contradicted"]
    assert ledger.to_html().index("a &lt; b") < ledger.to_html().index("holds")
    markdown = ledger._table()["text/markdown"]
    assert markdown.index("**Contradicted:** a < b") < markdown.index("**Confirmed:** holds")
    with pytest.raises(ValueError, match="source must be one of"):
        ledger.add(source="elsewhere", claim="would be left out", verdict="slip")


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize("file", sorted(FIGURES.glob("fig*.csv"))[3:], ids=lambda file: file.stem)
def test_figures_4_to_12_keep_their_curves(file):
    table = pd.read_csv(file)
    if file.stem < "fig10":
        x, expected = "experiment", {f"$K = {K}$" for K in (3, 5, 7)}
    else:
        table = table[table.experiment == table.experiment.max()]
        x = "players"
        expected = {f"{rule}, $N = K{more}$" for rule in ("TEL", "ODL") for more in ("", " + 5")}
    named = naming.with_curves(table, x)
    assert set(named.curve) == expected and len(named) == len(table)


STORED = sorted(FIGURES.parent.glob("tests/stored/*.csv"))


@pytest.mark.parametrize("file", [file for file in STORED if b",metric," in file.read_bytes()])
def test_a_sweep_that_a_release_stored_still_draws(file):
    table = pd.read_csv(file)
    for draw in (plots.against_experiment, plots.against_players):
        lines = [line for axes in draw(table).axes for line in axes.lines]
        assert set(table.value) <= {value for line in lines for value in line.get_ydata()}


def test_a_formula_can_be_drawn_without_markers():
    table = pd.DataFrame({"curve": ["measured", "formula", "formula", "one"], "x": [1, 1, 2, 1]})
    table = table.assign(panel="", value=1)
    lines = plots.labelled_curves(table, "x", "", bare=["formula", "one"]).axes[0].lines
    assert [line.get_marker() for line in lines] == ["o", "", "o"], "one point makes no line"


PATH = pl.graph_game(nx.path_graph(4), 2)


@pytest.mark.parametrize(
    ("models", "title", "second"),
    [
        (lambda p: [pl.TEL(3, 3, p), pl.ODL(3, 3, p)], "TEL and ODL, $N = K$", "ODL"),
        (lambda p: [pl.TEL(3, 3, p), pl.TEL(3, 4, p)], "TEL", "$N = 4$"),
        (lambda p: [pl.ODL.on(PATH, p, c=c) for c in (2, 3)], "ODL, $N = 2$", "$c = 3$"),
        (lambda p: [pl.ODL.on(PATH, p, loss=x) for x in (0, 0.1)], "ODL, $N = 2$", "loss = 0.1"),
        (
            lambda p: [pl.TEL.on(pl.graph_game([[0]], 2), p, F=(x, 0)) for x in (0.5, 1)],
            "TEL, $N = 2$",
            "$F(0) = 1$",
        ),
    ],
    ids=["rule", "resources", "c", "loss", "F"],
)
def test_a_sweep_gets_a_curve_for_each_model(models, title, second):
    table = pl.sweep([*models(0.01), *models(0.1)], "exact", "stability")
    figure = plots.against_experiment(table)
    assert titles(figure) == [f"(a) {title}"]
    assert [len(line.get_xdata()) for line in figure.axes[0].lines] == [2, 2]
    assert legend(figure)[1].endswith(second)


def test_the_welfare_over_time_with_its_optimum():
    table = pl.welfare_over_time(pl.TEL.on(PATH, 0.1), 100, runs=10)
    figure = plots.welfare_over_time({"mine": table, "TEL": table}, optimum=0.9)
    assert legend(figure) == ["mine", "TEL", "optimum"]
    assert figure.axes[0].get_xscale() == "log"
    assert list(figure.axes[0].lines[-1].get_ydata()) == [0.9, 0.9]


def test_each_panel_gets_its_own_yardsticks_and_an_unproved_optimum_is_named_so():
    table = pd.DataFrame({"panel": list("aabb"), "loss": [0.1, 0.2, 0.1, 0.3], "value": 0.5})
    table = table.assign(curve="TEL", optimum=[1, 1, 0.7, 0.7], bound=1)
    added = plots.with_yardsticks(table, "loss")[len(table) :]
    assert added[["panel", "curve", "loss", "value"]].to_numpy().tolist() == [
        ["a", "optimum", 0.1, 1],
        ["a", "optimum", 0.2, 1],
        ["b", "best plan found", 0.1, 0.7],
        ["b", "best plan found", 0.3, 0.7],
    ]


def test_a_named_curve_keeps_its_colour_and_a_doubted_point_is_marked():
    def drawn(curves, reliable):
        table = pd.DataFrame({"curve": curves, "reliable": reliable, "panel": "", "loss": 0.1})
        return plots.labelled_curves(table.assign(value=1), "loss", "")

    alone, second = drawn(["ODL"], True), drawn(["x", "ODL"], [False, True])
    assert alone.axes[0].lines[-1].get_color() == second.axes[0].lines[-1].get_color()
    assert (legend(alone)[-1], legend(second)[-1]) == ("ODL", "not reliable")


def test_a_plan_that_is_read_back_from_its_file_keeps_its_nodes(tmp_path):
    graph = nx.Graph([(2, 0), (0, 1), (1, 3)])
    pl.graph_game(graph, 2).outcome({2: 0, 0: 1, 1: 0, 3: 1}).to_csv(tmp_path / "plan.csv")
    plans = {"saved": pd.read_csv(tmp_path / "plan.csv")}
    assert titles(plots.network(graph, nx.circular_layout(graph), plans)) == ["saved: 0 collisions"]


def test_figure_10_in_one_column_has_ticks_and_no_inset():
    with style.context({"figure.figsize": (3.5, 2.6)}):
        figure = plots.against_players(read("fig10_tel_vs_odl_p1e-3"))
        figure.draw_without_rendering()
    for axes in figure.axes:
        assert sum(2 <= tick <= 30 for tick in axes.get_xticks()) >= 2 and not axes.child_axes
