"""In any style each point, cross and line shows, and is as its key says."""

import io
from itertools import pairwise

import matplotlib as mpl
import matplotlib.style
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import image
from matplotlib.texmanager import TexManager
from pixels import POINT, VISIBLE, Picture, are_alike, around

import paperlib as pl
from paperlib import plots
from paperlib.studies.error_maps import error_maps
from paperlib.tables import row_of

FULL, HALF, HOLLOW = (True, True), (True, False), (False, False)
DASHES = mpl.cycler(dashes=[(4, 2), (1, 0), (6, 2, 1, 2)])
SETTINGS = {
    "no edges": {"lines.markeredgewidth": 0},
    "dashes": {"axes.prop_cycle": mpl.cycler(color="k") * DASHES},
    "no colours": {"axes.prop_cycle": mpl.cycler(linestyle=["--", ":"], marker=["x", "+"])},
    "unseen colours": {"axes.prop_cycle": mpl.cycler(color=["white", "ivory"])},
    "left": {"axes.titlelocation": "left"},
    "right": {"axes.titlelocation": "right"},
    "pdf": {"savefig.format": "pdf"},
    "svg": {"savefig.format": "svg"},
    "no lines": {"lines.linestyle": "none", "lines.marker": "o", "lines.linewidth": 0},
    "no markers": {"lines.markersize": 0, "lines.markeredgecolor": "white"},
    "no filling": {"markers.fillstyle": "none", "lines.markerfacecolor": "white"},
    "caps": {"lines.dash_capstyle": "projecting", "legend.handlelength": 0.5},
}
MANY = SETTINGS["left"] | SETTINGS["pdf"] | {"axes.prop_cycle": mpl.cycler(color="cym") + DASHES}
MANY |= {"axes.grid": False}  # white on black, it would stand out more than the data
SMALL = {"figure.figsize": (4, 3)}
STYLES = [
    pytest.param(["seaborn-v0_8", "dark_background", MANY], id="many at once"),
    *(
        pytest.param([style], id=name, marks=pytest.mark.study)
        for name, style in (
            {name: name for name in ["default", "paperlib.paper", *mpl.style.available]} | SETTINGS
        ).items()
    ),
]
ALONG = {"experiment": [1e-4, 1e-3, 1e-2, 0.1], "players": [3, 5, 7, 9]}
DRAW = {"experiment": plots.against_experiment, "players": plots.against_players}


@pytest.fixture(params=STYLES)
def any_style(request):
    with mpl.style.context(["default", *request.param]):
        yield


def level(x, curve, rule, methods, value, reliable=(True,) * 4):
    """The rows of a level curve, with a method for each x."""
    rows = []
    for at, method, is_reliable in zip(ALONG[x], methods, reliable, strict=True):
        model = rule(at, at, 0.01) if x == "players" else rule(3, 3, at)
        spread = (0.01, value - 0.07, value + 0.07) if method == "simulation" else 3 * (np.nan,)
        rows.append(row_of(model, (method, "stability", value, *spread, is_reliable)))
    return pd.DataFrame(rows).assign(curve=curve)


def require_cross(picture, place):
    corners = [place + 2.5 * POINT * np.array([a, b]) for a in (-1, 1) for b in (-1, 1)]
    red = np.array([0.8, 0, 0])
    for corner in corners:
        assert any(
            are_alike(pixel, red) for pixel in around(picture.markers, corner, 0.5).reshape(-1, 3)
        )


def require_titles_inside(figure):
    for axes in figure.axes:
        for text in (axes.title, axes._left_title, axes._right_title):
            ends = text.get_window_extent().get_points()
            assert not text.get_text() or all(figure.bbox.contains(*end) for end in ends)


@pytest.mark.parametrize("x", DRAW)
def test_a_sweep(x, any_style):
    turns = ["exact", "exact", "reduced", "simulation"]
    table = pd.concat(
        [
            level(x, "compared", pl.TEL, 4 * ["reduced"], 0.9),
            level(x, "compared", pl.TEL, 4 * ["exact"], 0.7),
            level(x, "compared", pl.TEL, 4 * ["simulation"], 0.5, [True, False, True, True]),
            level(x, "in turns", pl.ODL, turns, 0.25),
        ]
    )
    picture, (first, second, third, last) = Picture(DRAW[x](table)), ALONG[x]
    lines, markers = picture.lines, picture.markers

    own = picture.colour(markers, picture.key("compared")[2])
    for at in (first, third, last):
        assert picture.filling(picture.at(at, 0.5)) == HOLLOW
        assert are_alike(picture.colour(markers, picture.at(at, 0.5)), own)
    require_cross(picture, picture.at(second, 0.5))
    require_cross(picture, picture.key("not reliable")[2])

    def middles(value):
        return [(picture.at(a, value) + picture.at(b, value)) / 2 for a, b in pairwise(ALONG[x])]

    for value, method in {0.9: "reduced", 0.7: "exact"}.items():
        assert all(are_alike(picture.colour(lines, place), own) for place in middles(value))
        text = method if x == "experiment" else "compared"
        assert picture.is_like_key(picture.at(first, value), text), method

    dotted = [0.25, 0.7] if x == "players" else [0.25]
    assert all(picture.sticks_out(picture.at(at, y)) for at in ALONG[x] for y in dotted)
    assert all(picture.contrast(lines, place, 8).max() > VISIBLE for place in middles(0.25))
    assert picture.is_like_key(picture.at(first, 0.25), "in turns")
    assert [picture.filling(picture.at(at, 0.25)) for at in ALONG[x]] == [FULL, FULL, HALF, HOLLOW]
    of_points = [picture.key(text, last=True)[2] for text in ("exact", "reduced", "Monte Carlo")]
    assert list(map(picture.filling, of_points)) == [FULL, HALF, HOLLOW]
    if x == "experiment":
        assert not any(picture.is_like_key(picture.at(first, y), "reduced") for y in (0.7, 0.25))


@pytest.mark.parametrize("x", DRAW)
def test_a_single_x_shows_each_method(x):
    values = {"reduced": 0.9, "exact": 0.7, "simulation": 0.5}
    table = pd.concat(level(x, "a", pl.TEL, 4 * [m], y)[1:2] for m, y in values.items())
    with mpl.style.context(["default", SMALL]):
        picture = Picture(DRAW[x](table, errors=True) if x == "experiment" else DRAW[x](table))
    at, (low, high) = ALONG[x][1], picture.axes.get_xlim()
    assert low < 0.99 * at and 1.01 * at < high and at in picture.axes.get_xticks()
    assert [picture.filling(picture.at(at, y)) for y in values.values()] == [HALF, FULL, HOLLOW]


def course(welfare):
    return pd.DataFrame({"iteration": [1, 100, 10**4], "welfare": welfare})


def test_the_welfare_over_time(any_style):
    tables = {"TEL": course(0.8), "ODL": course(0.6), "mine": course(0.4)}
    figure = plots.welfare_over_time(tables, 1, random_play=0.2, title=12 * "a long title ")
    picture = Picture(figure)
    levels = {"optimum": 1, "TEL": 0.8, "ODL": 0.6, "mine": 0.4, "random play": 0.2}
    for text, value in levels.items():
        assert picture.is_like_key(picture.at(1, value), text), text
        assert picture.is_like_key(picture.at(1, value), "TEL") == (text == "TEL")
    for text in tables:
        own = picture.colour(picture.markers, picture.key(text)[2])
        for at in tables[text].iteration:
            assert are_alike(picture.colour(picture.markers, picture.at(at, levels[text])), own)
    require_titles_inside(figure)


@pytest.mark.study
def test_a_single_span_shows_its_interval_and_the_optimum():
    table = course(0.5)[1:2].assign(low=0.3, high=0.7)
    with mpl.style.context(["default", SMALL]):
        picture = Picture(plots.welfare_over_time({"TEL": table}, 1))
    assert picture.contrast(picture.lines, picture.at(100, 1), 8).max() > VISIBLE
    band, above = (around(picture.backdrop, picture.at(100, y)) for y in (0.65, 0.8))
    assert not are_alike(band, above)


MOODS = ["content", "hopeful", "watchful", "discontent"]
# Each mood alone and then in a collision, and at last the goal.
RUN = pd.DataFrame({"iteration": range(1, 10), "player": 0, "mood": [*MOODS, *MOODS, "content"]})
RUN = RUN.assign(resource=0, collided=RUN.iteration.between(5, 8), goal=RUN.iteration == 9)


def test_runs(any_style):
    picture = Picture(plots.runs({"my run": RUN}, metrics=True))
    for row in RUN.itertuples():
        place = picture.at(row.iteration, -0.35)
        own = picture.colour(picture.markers, picture.key(row.mood)[2])
        assert picture.contrast(picture.markers, place, 3).max() > 0.35
        assert are_alike(picture.colour(picture.markers, place, 3), own)

    def seen(x, y):
        return around(picture.backdrop, picture.at(x, y))

    assert not are_alike(seen(6.5, 0.2), seen(2.5, 0.2)), "the collisions"
    assert not are_alike(seen(9.2, 1), seen(2.5, 1)), "the goal"
    arrow = around(picture.backdrop, picture.at(4, 1.3), 1)
    assert not are_alike(arrow, seen(2.5, 1))
    titles = "".join(map(picture.axes.get_title, ["left", "center", "right"]))
    assert titles.replace("\n", " ") == "my run: hitting time 9; then 100% in the goal"


def network(names=("hall", "lab", "shop"), title="today"):
    plan = pd.DataFrame({"action": [6, 6, 11]}, index=list(names))
    places = dict(zip(names, [(0, 0), (1, 0), (1, 1)], strict=True))
    return plots.network(nx.path_graph(names), places, {title: plan}, names=True)


def test_a_network(any_style):
    picture = Picture(network())
    six, eleven = (around(picture.markers, picture.key(f"channel {n}")[2]) for n in (6, 11))
    assert not np.array_equal(six, eleven)
    for place, own in [((0, 0), six), ((1, 0), six), ((1, 1), eleven)]:
        assert picture.contrast(picture.markers, picture.at(*place), 3).max() > VISIBLE
        assert are_alike(around(picture.markers, picture.at(*place)), own)
    collision = picture.colour(picture.lines, picture.key("collision")[2], 0)
    assert are_alike(around(picture.backdrop, picture.at(0.5, 0)), collision)
    link, beside = (around(picture.backdrop, picture.at(x, 0.5), 1) for x in (1, 0.5))
    assert np.abs(link - beside).max() > 0.08


@pytest.mark.parametrize("kind", ["pdf", "svg"])
def test_the_default_format_leaves_the_resolution_alone(kind):
    with mpl.style.context(["default", {"savefig.format": kind}]):
        figure = network()
        assert figure.dpi == 100
        assert image.imread(io.BytesIO(figure._repr_png_())).shape[1] == 640


def test_drawing_leaves_the_settings_as_they_were():
    with mpl.style.context(["seaborn-v0_8", MANY]):
        network()
        assert mpl.rcParams["lines.markeredgewidth"] == 0


@pytest.fixture
def sent_to_latex(monkeypatch):
    """Gives what a figure hands to LaTeX, which need not be installed."""
    texts = []

    def measure(text, size, renderer=None):
        texts.append(text)
        return len(text), size, 0

    def sent(figure):
        figure.draw_without_rendering()
        return set(texts)

    monkeypatch.setattr(TexManager, "get_text_width_height_descent", staticmethod(measure))
    with mpl.style.context(["default", {"text.usetex": True}]):
        yield sent


def test_latex_gets_our_per_cent_signs_escaped(sent_to_latex):
    x = "experiment"
    table = pd.concat(level(x, "a", pl.TEL, 4 * [m], 0.5) for m in ("exact", "simulation"))
    one, other = (plots.against_experiment(each, errors=True) for each in (table, table[:-1]))
    other.axes[1].set_ylim(-99, 99)
    plots.share_error_scales(one, other)
    assert one.axes[1].get_ylim() == (-99, 99)
    assert {r"Monte Carlo, 95\% interval", r"error (\%)"} <= sent_to_latex(one)


@pytest.mark.study
@pytest.mark.parametrize(
    "draw",
    [
        lambda: plots.against_players(
            pd.concat(level("players", "a", pl.TEL, 4 * [m], 0.5) for m in ("exact", "simulation"))
        ),
        lambda: plots.runs({"a": RUN.assign(action="50%")}, metrics=True),
        lambda: error_maps(
            level("players", "a", pl.TEL, 4 * ["exact"], 0.5).assign(spare=0, error=0)
        ),
    ],
    ids=["against K", "runs", "error maps"],
)
def test_latex_gets_no_bare_per_cent_sign(draw, sent_to_latex):
    texts = " ".join(sent_to_latex(draw()))
    assert texts.count("%") == texts.count(r"\%") > 0 and "α" not in texts


def test_latex_gets_a_readers_names_as_text_and_their_formulas_as_they_are(sent_to_latex):
    sent = sent_to_latex(network(["R&D #1", "$a_{2}$", "~<x>^\\"], title="$x_1$ at 5%"))
    assert {
        r"R\&D \#1",
        r"\$a\_\{2\}\$",
        r"\textasciitilde{}\textless{}x\textgreater{}\textasciicircum{}\textbackslash{}",
        r"$x_1$ at 5\%: 1 collision",
    } <= sent
    assert r"for \$5" in sent_to_latex(plots.welfare_over_time({"for $5": course(0.5)}))
