"""The recipe of notebook 9 takes a site survey as people have it."""

import io
import re
from itertools import permutations
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pandas as pd
import pytest

from paperlib.games.optimum.search import Optimum

NOTEBOOK = Path(__file__).parents[2] / "notebooks" / "09_your_own_game.ipynb"
CELLS = nbformat.read(NOTEBOOK, 4).cells
CODE = [cell.source for cell in CELLS if cell.cell_type == "code"]

PAIRS = "source,target\nhall,office\nhall,lab\nlab,office\nlab,yard\n"
LEVELS = "source,target,level\nhall,office,-61\nhall,lab,-70\nlab,office,-66\nlab,yard,-78\n"
SURVEY = (
    "name,channel,1,6,11\nhall,1,90,70,60\nlab,6,50,80,75\noffice,6,85,70,40\nyard,11,55,60,30\n"
)
NO_RATES = "name,channel\nhall,1\nlab,6\noffice,6\nyard,11\n"
BEST = {"hall": "1", "lab": "11", "office": "6", "yard": "6"}

# Matplotlib 3.9 itself calls names that a newer pyparsing has deprecated.
pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning")


def cell_with(text):
    return next(n for n, source in enumerate(CODE) if text in source)


TABLES, MAP, CHOICE = map(cell_with, ["survey = ", "site_map = ", "tried = "])


def run(pairs=PAIRS, survey=SURVEY, last=MAP - 1, **settings):
    """The cells up to `last`, with these files in place of the example, if any."""
    names = {}
    for source in (*CODE[:2], CODE[TABLES]):
        exec(source, names)
    files = {"pairs": pairs, "survey": survey}
    names |= {name: pd.read_csv(io.StringIO(text)) for name, text in files.items() if text}
    names |= {"SITE_EXPERIMENTS": [0.01, 0.1], "SITE_ITERATIONS": 100} | settings
    for source in CODE[TABLES + 1 : last + 1]:
        exec(source, names)
    return SimpleNamespace(**names)


def column(result, name):
    return result.listing.set_index("name")[name].to_dict()


def test_the_example_is_as_the_text_says():
    result = run(None, None)
    assert column(result, "planned") == BEST
    assert result.plans["today"].payoff.to_dict() == {"hall": 90, "lab": 0, "office": 0, "yard": 30}
    assert len(result.links) == len(result.heard) + 1
    assert not result.hearing.has_edge("office", "yard")


@pytest.mark.parametrize(
    "survey", [NO_RATES, re.sub(r"(,\d\d){3}\n", ",1,1,1\n", SURVEY)], ids=["none", "ones"]
)
def test_with_no_rates_the_unit_is_the_share_without_a_collision(survey, capsys):
    result = run(survey=survey)
    printed = capsys.readouterr().out
    assert "today: the share without a collision is 0.50" in printed and "Mbit" not in printed
    assert result.found.welfare == 1


@pytest.mark.parametrize("channel", ["3", "auto", ""])
def test_a_point_on_another_channel_is_planned_for_and_shown_as_it_is(channel, capsys):
    result = run(survey=SURVEY.replace("lab,6", f"lab,{channel}"), last=CHOICE)
    assert column(result, "today") == {"hall": "1", "lab": channel, "office": "6", "yard": "11"}
    assert column(result, "planned") == BEST
    assert "on none of the channels: ['lab']" in capsys.readouterr().out
    assert list(result.plans) == ["optimum"] and len(result.tried) == 6


def test_the_rules_compare_on_the_example_as_the_text_says():
    def welfare(**settings):
        result = run(None, None, CHOICE, SITE_ITERATIONS=100_000, SITE_RUNS=8, **settings)
        curves = result.tried.pivot(index="experiment", columns="curve", values="welfare")
        return curves, result.scale

    curves, scale = welfare(SITE_EXPERIMENTS=[0.001, 0.003, 0.01, 0.03])
    best = curves.max()
    assert 66 < best["TEL, F = (1, 0)"] < 70 and 56 < best["TEL"] < 60 and 30 < best["ODL"] < 34
    assert round(scale["optimum"]) == 74
    lossless, _ = welfare(SITE_EXPERIMENTS=[0.001, 0.003], SITE_LOSS=0)
    assert curves.ODL.loc[:0.003].max() < scale["random_play"] < lossless.ODL.min()


@pytest.mark.parametrize("extra", ["IPv4,Notes 2024", "IPv4,IPv6", "Floor 2,Room 101"])
def test_other_columns_are_not_taken_for_rates(extra, capsys):
    survey = NO_RATES.replace("\n", ",7,8\n").replace("7,8", extra, 1)
    assert run(survey=survey).listing.equals(run(survey=NO_RATES).listing)
    assert "has no rates" in capsys.readouterr().out


def test_a_weak_pair_needs_no_known_name():
    assert column(run(LEVELS + "lab,next door,-93\n"), "planned") == BEST


def test_a_pair_counts_once_and_by_its_louder_level(capsys):
    result = run(LEVELS + "Office,hall,-63\nyard,lab,-88\nyard,hall,-90\nlab,lab,-20\n")
    assert "4 of the 5 pairs count" in capsys.readouterr().out
    assert column(result, "planned") == BEST


@pytest.mark.parametrize("pairs", [LEVELS, LEVELS.replace("-", "")], ids=["dBm", "unsigned"])
def test_a_threshold_without_its_minus_sign_is_refused(pairs):
    with pytest.raises(ValueError, match=r"threshold is 82.*minus sign"):
        run(pairs, threshold=82)


def test_weak_pairs_do_not_count():
    pairs = LEVELS + "office,yard,-90\n"
    assert column(run(pairs), "planned") == BEST
    for counted in run(pairs, threshold=-95), run(pairs, level=None):
        assert counted.found.welfare < run().found.welfare


@pytest.mark.parametrize(
    ("pairs", "survey"),
    [
        (PAIRS.replace("hall,lab", " HALL,Lab "), SURVEY),
        (PAIRS.replace("yard", "Ya rd"), SURVEY.replace("lab,6", "lab , 6 ")),
        (PAIRS + ",\n", SURVEY + ",,,,\n"),
        (LEVELS + " , ,\n", SURVEY.replace("\nlab", "\n,,,,\nlab")),
        (PAIRS.replace("source,", "Source, "), SURVEY.replace("name,channel,1", "Name,CHANNEL, 1")),
        (PAIRS.replace("\n", ",\n"), SURVEY.replace("\n", ",\n")),
        (LEVELS.replace("-6", "\N{MINUS SIGN}6").replace("-", "\N{EN DASH}"), SURVEY),
    ],
    ids=["capitals", "spaces", "last rows", "other empty rows", "headers", "empty column", "minus"],
)
def test_an_untidy_survey_gives_the_result_of_a_clean_one(pairs, survey):
    assert run(pairs, survey).listing.equals(run().listing)


def test_an_accent_may_be_a_character_of_its_own():
    result = run(PAIRS.replace("lab", "cafe\u0301"), SURVEY.replace("lab", "café"))
    assert column(result, "planned")["café"] == BEST["lab"]


def test_names_and_channels_may_be_numbers():
    survey = "name,channel,1,6\n103,1,5,1\n101,1,1,5\n,,,\n"
    result = run("source,target\n101,103\n", survey, channels=[1, 6])
    assert column(result, "planned") == {"103": 1, "101": 6}


@pytest.mark.parametrize(
    ("pairs", "survey", "message"),
    [
        (PAIRS + "lab,Cellar\n", SURVEY, r"pairs has names that survey lacks.*\['Cellar'\]"),
        (LEVELS + "lab,Cellar,-60\n", SURVEY, r"survey lacks.*drop their rows.*\['Cellar'\]"),
        (PAIRS, SURVEY + "Hall,1,1,1,1\n", r"survey has these names more.*'hall', 'Hall'"),
        (PAIRS, SURVEY + ",1,2,3,4\n", "survey has rows with no name"),
        (PAIRS, SURVEY + "Total,,280,280,205\n", "survey has rows that look like.*'Total'"),
        (PAIRS, SURVEY + "name,channel,1,6,11\n", "survey has rows that look like.*'name'"),
        (PAIRS, SURVEY.replace(",80,", ",,"), r"survey needs a plain number.*'6'.*lab \(blank\)"),
        (PAIRS, SURVEY.replace(",", ";"), "survey has the columns.*name;channel"),
        (PAIRS, SURVEY.replace(",11\n", ",13\n"), r"survey has the columns.*\['11'\]"),
        (
            PAIRS,
            SURVEY.replace(",1,6,11", ",ch1,ch6,ch11"),
            "survey has.*like rates.*optional.*'ch1'",
        ),
        (PAIRS, SURVEY.replace(",1,6,11", ",36,40,44"), "survey has.*like rates.*`channels`.*'36'"),
        (PAIRS, SURVEY.replace("name,", "AP,"), "survey has the columns.*setting `names`"),
        (PAIRS, SURVEY.replace("channel,", "now,"), "survey has the columns.*setting `today`"),
        (PAIRS.replace("source", "from"), SURVEY, "pairs has the columns.*setting `ends`"),
        (LEVELS.replace("level", "rssi"), SURVEY, "pairs has the columns.*setting `level`"),
        (LEVELS.replace("-70", ""), SURVEY, r"pairs needs a plain number.*hall and lab \(blank\)"),
        (LEVELS.replace("-", ""), SURVEY, "pairs needs.*minus sign.*hall and office"),
    ],
)
def test_what_cannot_be_read_is_named_with_its_table(pairs, survey, message):
    with pytest.raises(ValueError, match=message):
        run(pairs, survey)


@pytest.mark.parametrize("today", ["1 6 11 1 6 11", "11 1 6 11 1 6", "6 1 6 1 6 1"])
def test_a_site_that_is_as_good_as_any_plan_needs_no_change(today, capsys):
    ring = "source,target\na,b\nb,c\nc,d\nd,e\ne,f\nf,a\n"
    rows = [f"{name},{channel}" for name, channel in zip("abcdef", today.split(), strict=True)]
    result = run(ring, "\n".join(["name,channel", *rows]))
    assert "No change is needed" in capsys.readouterr().out
    assert column(result, "planned") == column(result, "today")


def test_the_pairs_that_still_collide_are_named(capsys):
    pairs = "source,target,level\nA,B,-70\nA,C,-70\nA,D,-70\nB,C,-70\nB,D,-70\nC,D,-35\n"
    run(pairs, "name,channel\nA,1\nB,6\nC,11\nD,11\n")
    printed = capsys.readouterr().out
    assert "still collide: C and D.\n" in printed and "loud pairs" in printed
    run()
    assert "collide" not in capsys.readouterr().out


@pytest.mark.parametrize("today", list(permutations(["1", "6", "11"])), ids="-".join)
@pytest.mark.parametrize(
    ("pairs", "fourth"),
    [
        ("A,B\nB,C\nA,C\nC,D\n", "auto"),
        ("A,B\nB,C\nA,C\nA,D\nB,D\n", "auto"),
        ("A,B\nB,C\nA,C\nA,D\nB,D\n", None),
    ],
    ids=["auto", "auto with one choice", "in a collision"],
)
def test_no_point_is_moved_for_nothing(pairs, fourth, today):
    a, b, c = today
    survey = f"name,channel\nA,{a}\nB,{b}\nC,{c}\nD,{fourth or a}\nE,11\n"
    result = run(f"source,target\n{pairs}", survey)
    assert result.listing.query("today != planned").name.tolist() == ["D"]
    assert result.listing.payoff.mean() == 1


def test_with_too_few_channels_some_points_are_given_up(capsys):
    result = run(survey=NO_RATES.replace("11", "6"), channels=["1", "6"])
    assert sorted(column(result, "payoff").values()) == [0, 0, 1, 1]
    assert "No change is needed" not in capsys.readouterr().out


def test_the_line_that_saves_the_plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PAPERLIB_FIGURES", raising=False)
    (line,) = re.findall(r"```python\n(.*)\n```", "".join(cell.source for cell in CELLS))
    exec(line, vars(run(last=MAP)))
    header, first, *others = (tmp_path / "my_site" / "plan.csv").read_text().splitlines()
    assert (header, first, len(others)) == ("name,today,planned,payoff", "hall,1,1,90", 3)


@pytest.mark.parametrize("is_proved", [True, False])
def test_a_named_survey_is_drawn_with_its_names(is_proved, monkeypatch):
    monkeypatch.setattr(Optimum, "proved", is_proved)
    survey = "height,AP,now,36,40\n2,attic,36,5,1\n3,barn,36,1,5\n2,cellar,40,2,3\n"
    columns = {"ends": ["a", "b"], "level": None, "names": "AP", "today": "now"}
    pairs = "metres,a,b\n10,attic,barn\n"
    figure = run(pairs, survey, MAP, channels=["36", "40"], **columns).site_map
    best = "optimum" if is_proved else "best plan found"
    assert [axes.get_title() for axes in figure.axes] == [
        "today: 1 collision",
        f"{best}: 0 collisions",
    ]
    assert {text.get_text() for text in figure.axes[1].texts} == {"attic", "barn", "cellar"}
    assert [text.get_text() for text in figure.legends[0].texts][:2] == ["channel 36", "channel 40"]
