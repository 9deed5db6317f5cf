"""A reader's own models, ranges and names are drawn apart, and legibly."""

import io
from itertools import pairwise

import networkx as nx
import pandas as pd
import pytest

import paperlib as pl
from paperlib import plots
from paperlib.plots import looks
from paperlib.plots.saving import rendered

PLAYERS = [2, 3, 4, 5]


class Mine(pl.TEL):
    acceptance_exponent = 1


def against_players(models, methods="reduced"):
    table = pl.sweep([model for K in PLAYERS for model in models(K)], methods, "hitting_time")
    return plots.against_players([(table, "linear", "log")])


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def look(line):
    return line.get_color(), line.get_marker(), line._unscaled_dash_pattern


@pytest.mark.parametrize(
    ("models", "endings"),
    [
        (lambda K: [pl.ODL(K, K, 0.01, c) for c in (2, 4)], ["$c = 2$", "$c = 4$"]),
        (lambda K: [pl.ODL(K, K, 0.01, c) for c in {K, 3}], ["ODL, $N = K$", "$c = 3$"]),
        (lambda K: [pl.ODL(K, K, 0.01, 2)], ["ODL, $N = K$, $c = 2$"]),
        (lambda K: [pl.ODL(K, N, 0.01) for N in (7, 10)], ["$N = 10$", "$N = 7$"]),
        (lambda K: [pl.ODL(K, K, 0.01, c) for c in range(6, 12)], [f"{c}$" for c in range(6, 12)]),
        (lambda K: [pl.ODL(K, K, p) for p in (0.0101, 0.0102)], ["10^{-2}$", "10^{-2}$"]),
        (lambda K: [pl.ODL(K, K, p) for p in (0.01, 0.0100001)], ["= 0.01", "= 0.0100001"]),
    ],
)
def test_each_model_has_one_whole_curve(models, endings):
    figure = against_players(models)
    lines = figure.axes[0].lines
    assert [list(line.get_xdata()) for line in lines] == len(endings) * [PLAYERS]
    assert all(any(name.endswith(ending) for name in legend(figure)) for ending in endings)
    assert len(set(map(str, map(look, lines)))) == len(endings)


@pytest.mark.parametrize(
    ("models", "names"),
    [
        ([pl.TEL(2, 6, 0.1), pl.TEL(3, 4, 0.1)], ["TEL, $N = K + 1$", "TEL, $N = K + 4$"]),
        (
            [pl.ODL(K, K, 0.1, K**2) for K in (2, 3)],
            ["ODL, $N = K$, $c = 4$", "ODL, $N = K$, $c = 9$"],
        ),
    ],
)
def test_no_law_in_k_is_invented_but_the_reader_may_name_one(models, names):
    table = pl.sweep(models, "reduced", "stability")
    assert legend(plots.against_players(table)) == [*names, "reduced chain (the paper's)"]
    (line,) = plots.against_players(table.assign(curve="mine")).axes[0].lines
    assert list(line.get_xdata()) == [2, 3]


def test_the_heading_names_the_methods_that_are_drawn():
    def models(K):
        return [pl.ODL(K, K, 0.01), pl.TEL(K, K, 0.01)]

    assert "reduced" not in against_players(models, "exact").get_suptitle()
    both = against_players(models, ["reduced", "exact"])
    assert "reduced" in both.get_suptitle() and "exact" in both.get_suptitle()
    assert len(set(map(str, map(look, both.axes[0].lines)))) == 4


def test_a_rule_that_is_not_ours_has_a_look_of_its_own():
    figure = against_players(lambda K: [Mine(K, K, 0.01), pl.TEL(K, K, 0.01)], "exact")
    tel, mine = map(look, figure.legends[0].get_lines())
    assert tel[:2] == tuple(looks.of_rules()["TEL"].values())
    assert all(one != other for one, other in zip(tel, mine, strict=True))


@pytest.mark.parametrize(
    "experiments",
    [
        [0.002, 0.02, 0.05],
        [0.011, 0.09],
        [2e-4, 9e-4],
        [0.0101, 0.0102],
        [2e-9, 3e-9],
        [1e-12, 0.9],
        [1e-4, 0.1],
    ],
    ids=str,
)
def test_the_labels_of_any_range_of_p_stand_apart(experiments):
    figure = plots.against_experiment(pl.sweep([pl.TEL(3, 3, p) for p in experiments], "reduced"))
    figure.draw_without_rendering()
    for axes in figure.axes:
        low, high = axes.get_xlim()
        labels = [label for label in axes.get_xticklabels(which="both") if label.get_text()]
        shown = [label for label in labels if low <= label.get_position()[0] <= high]
        boxes = sorted(tuple(label.get_window_extent().intervalx) for label in shown)
        assert len(boxes) >= 2 and all(left[1] < right[0] for left, right in pairwise(boxes))


@pytest.mark.parametrize("names", [[1, 6, 11], ["$x^$", "=1+1", "_a"]], ids=str)
def test_channels_are_drawn_by_their_names(names):
    graph = nx.complete_graph(3)
    run = pl.trace(pl.TEL.on(pl.graph_game(graph, names, start=names), 1e-9), 5)
    lanes = plots.runs({"run": run})
    network = plots.network(graph, nx.circular_layout(graph), {"end": run.tail(3)})
    assert rendered(lanes, dpi=20) and rendered(network, dpi=20)  # a formula "x^" would raise
    shown = [str(name).replace("$", r"\$") for name in names]
    assert [label.get_text() for label in lanes.axes[0].get_yticklabels()] == [*shown, "in goal"]
    assert set(legend(network)[:3]) == {f"channel {name}" for name in shown}


@pytest.mark.parametrize(("text", "shown"), [("$x_$", r"\$x_\$"), ("$x_1$", "$x_1$")])
def test_a_title_or_a_name_that_is_no_formula_is_shown_as_it_is(text, shown):
    graph, model = nx.path_graph(2), pl.TEL(2, 2, 0.1)
    run, table = pl.trace(model, 5), pl.sweep(model, "reduced", "stability").assign(curve=text)
    course = pd.DataFrame({"iteration": [1, 10], "welfare": [0.1, 0.5]})
    for figure in (
        plots.against_experiment(table),
        plots.against_players(table),
        plots.runs({text: run}, metrics=True),
        plots.network(graph, nx.circular_layout(graph), {text: run.tail(2)}),
        plots.welfare_over_time({text: course}, title=text),
    ):
        figure.draw_without_rendering()
        assert shown in figure.axes[0].get_title() + legend(figure)[0]


def test_the_default_sweep_has_one_line_for_each_rule():
    models = [rule(K, K, 0.01) for rule in (pl.TEL, pl.ODL) for K in range(2, 12)]
    table = pl.sweep(models, "reduced", "hitting_time")
    is_exact = table.players <= table.algorithm.map({"TEL": 6, "ODL": 10})
    simulators = table.algorithm.map({"TEL": "simulation", "ODL": "splitting"})
    table = table.assign(method=simulators.mask(is_exact, "exact"), low=0.0, high=table.value)
    figure = plots.against_players(table)
    lines = [line for line in figure.axes[0].lines if line.get_linestyle() != "None"]
    assert [list(line.get_ydata()) for line in lines] == table.value.to_numpy().reshape(
        2, -1
    ).tolist()
    assert legend(figure)[2:] == ["exact chain", "Monte Carlo, 95% interval"]
    assert not figure.get_suptitle()


def test_the_inset_hides_no_line():
    models = [rule(K, K, 1e-4) for rule in (pl.TEL, pl.ODL) for K in (2, 5, 8, 9, 12, 20)]
    table = pl.sweep(models, "reduced", "hitting_time")
    assert plots.against_players(table).axes[0].child_axes
    assert not plots.against_players(table.query("players <= 12")).axes[0].child_axes


@pytest.mark.parametrize("nodes", [[(0, 0), (0, 1), (1, 1)], ["101", "7", "007a"]], ids=str)
def test_a_plan_that_is_read_back_is_matched_to_its_nodes_and_channels(nodes):
    graph = nx.path_graph(nodes)
    plan = pl.graph_game(graph, ["01", "06"]).outcome(
        dict(zip(nodes, ["01", "01", "06"], strict=True))
    )
    saved = pd.read_csv(io.StringIO(plan.iloc[[0, 2, 1]].to_csv()))
    figure = plots.network(graph, nx.circular_layout(graph), {"new": plan, "saved": saved})
    assert figure.axes[1].get_title() == "saved: 1 collision"
    assert legend(figure) == ["channel 01", "channel 06", "collision"]
    with pytest.raises(ValueError, match="the players of 'short' must have one label for each"):
        plots.network(graph, nx.circular_layout(graph), {"short": saved[:2]})
    with pytest.raises(ValueError, match="'mine' must be a table of game.outcome"):
        plots.network(graph, nx.circular_layout(graph), {"mine": saved[["player", "payoff"]]})
