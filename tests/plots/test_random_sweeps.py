"""Whatever a sweep holds, each row is on its curve once, and no two curves look alike."""

import io
import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import pyplot
from matplotlib.colors import to_hex
from variants import Picky

import paperlib as pl
from paperlib import plots
from paperlib.plots import looks, naming
from paperlib.tables import row_of

DRAW = {"experiment": plots.against_experiment, "players": plots.against_players}
ALONG = {"experiment": [1e-3, 1e-2, 0.1], "players": [3, 5, 7]}
# A family makes one curve along either axis. No two of them share a model.
FAMILIES = [
    lambda K, p: pl.TEL(K, K, p),
    lambda K, p: pl.TEL(K, K + 3, p),
    lambda K, p: pl.ODL(K, K, p),
    lambda K, p: pl.ODL(K, K, p, 2),
    lambda K, p: Picky(K, K, p, theta=0.25),
    lambda K, p: Picky(K, K, p, theta=1),
]
# Each K is another game, so these make curves along p alone.
GAMES = [
    lambda K, p: pl.TEL.on(pl.graph_game(nx.path_graph(K), 2), p),
    lambda K, p: pl.TEL.on(pl.graph_game(nx.path_graph(K), 2), p, F=(1, 0)),
    lambda K, p: pl.TEL.on(pl.graph_game(nx.path_graph(K), 2), p, loss=0.1),
    lambda K, p: pl.TEL.on(pl.graph_game(nx.path_graph(K), 2, goal=0.5), p),
]
FORMS = [
    lambda table: table,
    pd.DataFrame.convert_dtypes,
    lambda table: pd.read_csv(io.StringIO(table.to_csv(float_format="%.10g"))),
    lambda table: pd.concat([table, table]).assign(is_high=lambda rows: rows.value % 1 > 0.15),
]


def swept(families, x, method="exact", metrics=("hitting_time",)):
    """As `sweep` writes it, but a value's whole part says which family it is from."""
    rows = []
    for (n, family), (i, at), metric in itertools.product(families, enumerate(ALONG[x]), metrics):
        model = family(at, 0.01) if x == "players" else family(3, at)
        value = 1 + n + (i + 1) / 10
        rows.append(row_of(model, (method, metric, value, 0.1, value - 0.1, value + 0.1, True)))
    return pd.DataFrame(rows)


def look(line):
    return to_hex(line.get_color()), line.get_marker(), str(line._unscaled_dash_pattern)


def keys(figure):
    legend = figure.legends[0]
    return dict(zip([text.get_text() for text in legend.texts], legend.get_lines(), strict=True))


@settings(max_examples=12)
@given(
    st.lists(
        st.sampled_from(list(enumerate(FAMILIES + GAMES))), min_size=1, max_size=6, unique=True
    ),
    st.sampled_from(list(DRAW)),
    st.sampled_from(FORMS),
    st.sampled_from(["reduced", "exact"]),
    st.randoms(),
)
def test_each_row_is_on_its_curve_once_and_no_two_curves_are_alike(families, x, form, method, rng):
    if x == "players":
        families = {n % len(FAMILIES): FAMILIES[n % len(FAMILIES)] for n, _ in families}.items()
    table = swept(families, x, method, ["hitting_time", "instability"])
    figure = DRAW[x](form(table.sample(frac=1, random_state=rng.randrange(100))))
    expected = sorted([1.1 + n, 1.2 + n, 1.3 + n] for n, _ in families)
    for axes in figure.axes:
        np.testing.assert_allclose(sorted(list(line.get_ydata()) for line in axes.lines), expected)
        assert all(list(line.get_xdata()) == ALONG[x] for line in axes.lines)
        drawn = set(map(look, axes.lines))
        assert len(drawn) == len(families) and drawn <= set(map(look, keys(figure).values()))


def test_models_that_share_no_p_are_not_joined():
    table = swept(list(enumerate(FAMILIES))[4:6], "experiment").iloc[[0, 1, 5]]
    assert naming.with_curves(table, "experiment").curve.nunique() == 2


@pytest.mark.parametrize("x", DRAW)
def test_a_readers_column_curve_alone_parts_two_values_at_one_place(x):
    one = swept([(0, FAMILIES[0])], x)
    both = pd.concat([one.assign(site="a"), one.assign(site="b", value=9)], ignore_index=True)
    assert list(keys(DRAW[x](both.assign(curve=both.site))))[:2] == ["a", "b"]
    with pytest.raises(ValueError, match=f"two values at {x} = .*column `curve`"):
        DRAW[x](both)
    with pytest.raises(ValueError, match="two values"):
        plots.labelled_curves(both.assign(curve="a", panel=""), x, "")


def test_a_table_of_release_1_5_still_parts_its_games():
    table = swept(list(enumerate(GAMES)), "experiment")
    old = table.loc[:, :"loss"]
    assert "F0" not in old
    names = list(keys(plots.against_experiment(old)))
    assert names == list(keys(plots.against_experiment(table))) and len(names) == len(GAMES) + 1


def test_two_games_are_joined_only_by_the_reader():
    table = swept([(0, GAMES[0])], "players")
    assert naming.with_curves(table, "players").curve.nunique() == 3


def test_a_doubted_row_is_marked_and_k_has_whole_ticks():
    table = swept([(0, FAMILIES[0])], "players", "simulation").assign(players=[2, 3, 4])
    for draw in DRAW.values():
        figure = draw(table.assign(reliable=[True, False, True]))
        (cross,) = [line for line in figure.axes[0].lines if line.get_marker() == "x"]
        assert list(cross.get_ydata()) == [1.2] and "not reliable" in keys(figure)
    assert all(tick % 1 == 0 for tick in figure.axes[0].get_xticks())


def test_looks_do_not_repeat_up_to_the_stated_number():
    rules = pd.DataFrame({"curve": range(100), "algorithm": 25 * ["TEL", "ODL", *"ab"]})
    for found in (looks.by_rule(rules), looks.by_name(rules.curve)):
        assert len({(each["color"], each["marker"]) for each in found.values()}) == len(rules)
    assert looks.by_rule(rules)[4]["color"] == looks.of_rules()["TEL"]["color"]


def test_titles_and_legends_stay_inside_and_channels_look_different():
    graph, long = nx.complete_graph([f"ap{n}" for n in range(24)]), "a rather long name " * 5
    plan = pl.graph_game(graph, range(101, 125)).outcome(range(101, 125))
    network = plots.network(graph, nx.circular_layout(graph), {long: plan, "b": plan})
    assert len({line.get_color() for line in network.axes[0].lines}) == 24
    many = [(n, lambda K, p, n=n: Picky(K, K, p, theta=n + 1)) for n in range(30)]
    table = swept(many, "experiment", metrics=["hitting_time", "stability", "instability"])
    for figure in (network, plots.against_experiment(table.assign(algorithm=long))):
        figure.draw_without_rendering()
        for part in (figure.legends[0], *(axes.title for axes in figure.axes)):
            ends = part.get_window_extent().get_points()
            assert all(figure.bbox.contains(*end) for end in ends), (part, ends)


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_a_figure_reaches_pyplot_only_when_it_is_shown():
    pyplot.switch_backend("agg")
    figure = plots.against_players(swept([(0, FAMILIES[0])], "players"))
    assert not pyplot.get_fignums()
    figure.show()
    figure.show()
    assert list(map(pyplot.figure, pyplot.get_fignums())) == [figure]
    pyplot.close(figure)
