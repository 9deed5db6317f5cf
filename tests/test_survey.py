"""Notebook 9 takes a site survey as people have it."""

import re
from itertools import permutations
from pathlib import Path

import networkx as nx
import pytest

import paperlib as pl
from paperlib import plots
from paperlib.games.optimum.search import Optimum
from paperlib.studies.replanning import Replanning
from paperlib.studies.sheets import Sheet
from paperlib.studies.survey import read_hearing, read_points

ROOT = Path(__file__).parents[1]
PAIRS = "source,target,level\nhall,office,-61\nhall,lab,-70\nlab,office,-66\nlab,yard,-78\n"
SURVEY = (
    "name,channel,1,6,11\nhall,1,90,70,60\nlab,6,50,80,75\noffice,6,85,70,40\nyard,11,55,60,30\n"
)
NO_LEVELS = re.sub(",(level|-..)", "", PAIRS)
NO_RATES = "name,channel\nhall,1\nlab,6\noffice,6\nyard,11\n"
RATES = {1: "1", 6: "6", 11: "11"}
BEST = {"hall": 1, "lab": 11, "office": 6, "yard": 6}
CLEAN = [["hall", "1", 1, 90], ["lab", "6", 11, 75], ["office", "6", 6, 70], ["yard", "11", 6, 60]]
BARE = {"level": None, "rates": None}

# Matplotlib 3.9 itself calls names that a newer pyparsing has deprecated.
pytestmark = pytest.mark.filterwarnings("error", "ignore::DeprecationWarning")


@pytest.fixture(autouse=True)
def outside_the_clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sheet(name, text, form=(), saved_as="utf-8"):
    Path(f"{name}.csv").write_bytes(text.encode(saved_as))
    return Sheet(f"{name}.csv", dict(form), f"{name.upper()}_FORMAT")


def read(
    pairs=PAIRS,
    survey=SURVEY,
    *,
    names="name",
    today="channel",
    channels=(1, 6, 11),
    rates=RATES,
    ends=("source", "target"),
    level="level",
    threshold=-82,
    **form,
):
    points = read_points(sheet("survey", survey, **form), names, today, channels, rates)
    return points, *read_hearing(sheet("pairs", pairs, **form), ends, level, threshold, points)


def replan(*files, **settings):
    points, hearing, _ = read(*files, **settings)
    game = pl.graph_game(hearing, list(points.rates), points.rates, start=points.start)
    return Replanning(game, game.optimum(), points, hearing)


def rows(*files, **settings):
    return replan(*files, **settings).listing().to_numpy().tolist()


def column(change, name):
    return change.listing().set_index("name")[name].to_dict()


def both(change):
    return change(PAIRS), change(SURVEY)


def renamed(*names):
    new = dict(zip(BEST, names, strict=True))
    return both(lambda text: re.sub("|".join(new), lambda old: new[old[0]], text))


def test_a_clean_survey():
    change = replan()
    assert rows() == CLEAN and list(change.listing()) == ["name", "today", "planned", "payoff"]
    assert change.plans()["today"].payoff.tolist() == [90, 0, 0, 30]
    assert change.summary().splitlines() == [
        "today: the mean rate in Mbit/s is 30.00",
        "optimum: the mean rate in Mbit/s is 73.75",
        "No plan can beat 73.75.",
    ]


@pytest.mark.parametrize("folder", [".", "notebooks", "docs"])
def test_in_a_clone_a_file_is_found_beside_the_notebook(folder, monkeypatch):
    monkeypatch.chdir(ROOT / folder)
    assert len(Sheet("example_pairs.csv", {}, "PAIRS_FORMAT").columns(LEVEL=["level"])) == 5


@pytest.mark.parametrize(
    "names",
    [
        ("1.10", "2.20", "001", "1E01"),
        ("1.1", "1.10", "NA", "null"),
        ("1", "01", "10", "1E01"),
        ("3", "2", "1", "0"),
        ("11", "1", "6", "True"),
    ],
    ids=" ".join,
)
def test_names_stay_as_written(names):
    expected = [[name, *row[1:]] for name, row in zip(names, CLEAN, strict=True)]
    assert rows(*renamed(*names)) == expected


@pytest.mark.parametrize(
    "headers", [("Ch01", "Ch06", "Ch11"), ("01", "06", "11.0"), ("6", "11", "1"), ("a", "b", "c")]
)
def test_the_rates_are_in_the_columns_that_the_reader_names(headers):
    survey = SURVEY.replace("1,6,11", ",".join(headers))
    assert rows(PAIRS, survey, rates=dict(zip(RATES, headers, strict=True))) == CLEAN


def test_rates_are_matched_to_their_channels():
    """papermill turns a dict's keys into text."""
    assert rows(rates={"11": 11, "36": "none such", "1": 1, "6": 6}) == CLEAN


@pytest.mark.parametrize(
    "extra", ["802.11 mode,IPv6 address", "IPv4,Notes 2024", "Floor 2,Room 101", "36,40", "a,a"]
)
def test_other_columns_are_ignored(extra):
    def widened(text):
        return text.replace("\n", ",7,8\n").replace("7,8", extra, 1)

    assert rows(*both(widened)) == CLEAN
    assert rows(PAIRS, widened(NO_RATES), rates=None) == rows(PAIRS, NO_RATES, rates=None)


UNTIDY = {
    "semicolons": both(lambda text: text.replace(",", ";")),
    "tabs": both(lambda text: text.replace(",", "\t")),
    "one of each": (PAIRS.replace(",", "\t"), SURVEY.replace(",", ";")),
    "rows end in a comma": both(lambda text: re.sub(r"(?<=\d)\n(?<!,6,11\n)", ",\n", text)),
    "the header too": both(lambda text: text.replace("\n", ",\n")),
    "CSV UTF-8": both(lambda text: "\ufeff" + text.replace("\n", "\r\n")),
    "quotes": both(lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text)),
    "capitals": (PAIRS.replace("hall,lab", " HALL,Lab "), SURVEY),
    "spaces": (PAIRS.replace(",", ", "), SURVEY.replace("lab,6", "lab , 6\N{NO-BREAK SPACE}")),
    "last rows": (PAIRS + ",\n\n", SURVEY + ",,,,\n"),
    "other empty rows": (PAIRS + " , ,\n", SURVEY.replace("\nlab", "\n,,,,\nlab")),
    "headers": (PAIRS.replace("source,", "Source, "), SURVEY.replace("channel,1", "CHANNEL, 1")),
    "minus": (PAIRS.replace("-6", "\N{MINUS SIGN}6").replace("-", "\N{EN DASH}"), SURVEY),
}


@pytest.mark.parametrize("kind", UNTIDY)
def test_an_untidy_survey_gives_the_result_of_a_clean_one(kind):
    assert rows(*UNTIDY[kind]) == CLEAN


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_another_encoding_is_asked_for_and_then_read(encoding):
    files = renamed("Café", "lab", "office", "yard")
    with pytest.raises(ValueError, match=f'survey.csv.*"encoding" in SURVEY_FORMAT.*"{encoding}"'):
        read(*files, saved_as=encoding)
    assert rows(*files, saved_as=encoding, form={"encoding": encoding})[0] == ["Café", "1", 1, 90]


def test_decimal_commas_are_asked_for_and_leave_the_names_alone():
    pairs, survey = (text.replace(",", ";") for text in renamed("1.10", "1,10", "c", "d"))
    pairs, survey = (text.replace("1;10", "1,10") for text in (pairs, survey))
    files = pairs.replace("-78", "-81,5"), survey.replace("90", "90,5")
    with pytest.raises(ValueError, match='1.10: 90,5.*"decimal" in SURVEY_FORMAT'):
        read(*files)
    found = rows(*files, form={"decimal": ","})
    assert found[:2] == [["1.10", "1", 1, 90.5], ["1,10", "6", 11, 75]]
    assert read(*files, form={"decimal": ","}, threshold=-81.4)[1].size() == 3


@pytest.mark.parametrize(("rate", "decimal"), [("1.200", ","), ("1,200", ".")])
def test_a_mark_for_thousands_is_no_decimal_mark(rate, decimal):
    survey = SURVEY.replace(",", ";").replace("90", rate)
    with pytest.raises(ValueError, match=f"hall: {rate}.*thousands"):
        read(PAIRS, survey, form={"decimal": decimal})


@pytest.mark.parametrize(
    "title", ["Survey of May\n", "Survey,,\n,,\n", "Survey\n\n", "\n", "sep=,\n"]
)
def test_a_title_is_asked_about_and_then_skipped(title):
    files = both(lambda text: title + text)
    with pytest.raises(ValueError, match='survey.csv.*"skiprows" in SURVEY_FORMAT'):
        read(*files)
    assert rows(*files, form={"skiprows": title.count("\n")}) == CLEAN


def test_a_header_that_hides_the_separator_has_a_way_in():
    files = both(lambda text: text.replace(",", ";").replace("\n", ";notes, if any\n", 1))
    with pytest.raises(ValueError, match='set "sep"'):
        read(*files)
    assert rows(*files, form={"sep": ";"}) == CLEAN


@pytest.mark.parametrize(
    "settings",
    [{"rates": None}, {"survey": re.sub(r"(,\d\d){3}\n", ",1,1,1\n", SURVEY)}],
    ids=["none", "ones"],
)
def test_with_no_rates_the_unit_is_the_share_without_a_collision(settings):
    assert replan(**settings).summary().splitlines()[:2] == [
        "today: the share without a collision is 0.50",
        "optimum: the share without a collision is 1.00",
    ]


@pytest.mark.parametrize("channel", ["3", "auto", ""])
def test_a_point_on_another_channel_is_planned_for_and_shown_as_it_is(channel):
    survey = SURVEY.replace("lab,6", f"lab,{channel}")
    change = replan(PAIRS, survey)
    assert column(change, "today") == {"hall": "1", "lab": channel, "office": "6", "yard": "11"}
    assert column(change, "planned") == BEST and list(change.plans()) == ["optimum"]
    assert "['lab'] are on none of the channels" in change.summary()
    assert read(PAIRS, survey)[0].start == {"hall": 1, "lab": 1, "office": 6, "yard": 11}


def test_all_may_be_on_other_channels():
    assert (
        column(replan(PAIRS, re.sub(r"(?m)^([a-z]+),\d+", r"\1,auto", SURVEY)), "planned") == BEST
    )


@pytest.mark.parametrize("channel", ["06", "6.0"])
def test_a_channel_that_is_a_number_may_be_spelled_otherwise(channel):
    assert read(PAIRS, SURVEY.replace("lab,6", f"lab,{channel}"))[0].placed["lab"] == 6


def test_a_weak_pair_needs_no_known_name():
    assert rows(PAIRS + "lab,next door,-93\n") == CLEAN


def test_a_pair_counts_once_and_by_its_louder_level():
    pairs = PAIRS + "Office,hall,-63\nyard,lab,-88\nyard,hall,-90\nlab,lab,-20\n"
    _, hearing, listed = read(pairs)
    assert (hearing.size(), listed) == (4, 5) and rows(pairs) == CLEAN


def test_weak_pairs_do_not_count():
    pairs = PAIRS + "office,yard,-90\n"
    assert rows(pairs) == CLEAN
    for settings in {"threshold": -95}, {"level": None}:
        assert read(pairs, **settings)[1].has_edge("office", "yard")


def test_an_accent_may_be_a_character_of_its_own():
    change = replan(PAIRS.replace("lab", "cafe\u0301"), SURVEY.replace("lab", "café"))
    assert column(change, "planned")["café"] == BEST["lab"]


@pytest.mark.parametrize("channels", [[1, 6], ["1", "6"]])
def test_names_and_channels_may_be_numbers(channels):
    survey = "name,channel,1,6\n103,1,5,1\n101,1,1,5\n,,,\n"
    change = replan("source,target\n101,103\n", survey, channels=channels, level=None)
    assert column(change, "planned") == {"103": channels[0], "101": channels[1]}


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        (PAIRS + "lab,Cellar,-60\n", r"survey lacks: \['Cellar'\].*delete their rows"),
        (PAIRS.replace("yard", "Ya rd"), r"survey lacks: \['Ya rd'\]"),
        (PAIRS.replace("source", "from"), "'from'.*setting ENDS"),
        (PAIRS.replace("level", "rssi"), "'rssi'.*setting LEVEL"),
        (NO_LEVELS, "setting LEVEL"),
        (PAIRS.replace("-70", ""), "plain number.*hall and lab: blank"),
        (PAIRS.replace("-70", "-70 dBm"), "plain number.*no units"),
        (PAIRS.replace("-70", "-70,5"), "more cells than its first"),
        (PAIRS.replace("-61", "-61,5"), "more cells than its first"),
        (re.sub(r"(\d)\n", r"\1,5\n", PAIRS), "more cells than its first"),
        (PAIRS.replace("-", ""), "no minus sign.*hall and office"),
        ("", "cannot be read"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_in_the_pairs_is_named(pairs, message):
    with pytest.raises(ValueError, match=f"^pairs.csv .*{message}"):
        read(pairs)


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        (SURVEY + "Hall,1,1,1,1\n", "more than once.*'hall', 'Hall'"),
        (SURVEY + ",1,2,3,4\n", "rows with no name"),
        (SURVEY + "Total,,280,280,205\n", "look like.*'Total'"),
        (SURVEY + "name,channel,1,6,11\n", "look like.*'name'"),
        (SURVEY.replace(",80,", ",,"), "plain number.*'6'.*lab: blank"),
        (SURVEY.replace(",80,", ",inf,"), "plain number.*'6'.*lab: inf"),
        (SURVEY.replace(",80,", ",-80,"), r"negative rates.*'6': \['lab'\]"),
        (SURVEY.replace(",80,", ",80,5,"), "more cells than its first"),
        (SURVEY.replace(",11\n", ",13\n"), r"\['11'\].*setting RATES"),
        (SURVEY.replace(",11\n", ",11,6\n"), r"exactly one.*\['6'\].*setting RATES"),
        (SURVEY.replace(",1,6,11", ",ch1,ch6,ch11"), "'ch1'.*setting RATES"),
        (SURVEY.replace(",1,6,11", ",36,40,44"), "'36'.*setting RATES"),
        (NO_RATES, "setting RATES"),
        (SURVEY.replace("name,", "AP,"), "'AP'.*setting NAMES"),
        (SURVEY.replace("channel,", "now,"), "'now'.*setting TODAY"),
    ],
    ids=range(15),
)
def test_what_cannot_be_read_in_the_survey_is_named(survey, message):
    with pytest.raises(ValueError, match=f"^survey.csv .*{message}"):
        read(PAIRS, survey)


def test_a_room_is_not_taken_for_another_that_spells_its_number():
    pairs, survey = renamed("1.10", "b", "c", "d")
    with pytest.raises(ValueError, match=r"survey lacks: \['1.1'\]"):
        read(pairs.replace("1.10", "1.1"), survey)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"threshold": 82}, "THRESHOLD is 82.*minus sign"),
        ({"threshold": 82, "pairs": PAIRS.replace("-", "")}, "THRESHOLD is 82.*minus sign"),
        ({"channels": [36, 52]}, "RATES must be None, or a dict"),
        ({"rates": ["1", "6", "11"]}, "RATES must be None, or a dict"),
        ({"channels": [1, "1"]}, "SITE_CHANNELS must differ"),
        ({"ends": ["source", "source"]}, "ENDS must be the headers of two"),
    ],
    ids=range(6),
)
def test_a_wrong_setting_is_named(settings, message):
    with pytest.raises(ValueError, match=message):
        read(**settings)


@pytest.mark.parametrize("today", ["1 6 11 1 6 11", "11 1 6 11 1 6", "6 1 6 1 6 1"])
def test_a_site_that_is_as_good_as_any_plan_needs_no_change(today):
    ring = "source,target\na,b\nb,c\nc,d\nd,e\ne,f\nf,a\n"
    lines = [f"{name},{channel}" for name, channel in zip("abcdef", today.split(), strict=True)]
    change = replan(ring, "\n".join(["name,channel", *lines]), **BARE)
    assert "No change is needed" in change.summary()
    assert change.planned.tolist() == list(map(int, today.split()))


def test_the_pairs_that_still_collide_are_named():
    pairs = "source,target,level\nA,B,-70\nA,C,-70\nA,D,-70\nB,C,-70\nB,D,-70\nC,D,-35\n"
    summary = replan(pairs, "name,channel\nA,1\nB,6\nC,11\nD,11\n", rates=None).summary()
    assert "still collide: C and D.\n" in summary and "loud pairs" in summary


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
    listing = replan(f"source,target\n{pairs}", survey, **BARE).listing()
    assert listing.name[listing.today != listing.planned.map(str)].tolist() == ["D"]
    assert listing.payoff.mean() == 1


def test_with_too_few_channels_some_points_are_given_up():
    change = replan(NO_LEVELS, NO_RATES.replace("11", "6"), channels=[1, 6], **BARE)
    assert sorted(change.listing().payoff) == [0, 0, 1, 1]
    assert "No change is needed" not in change.summary()


@pytest.mark.parametrize("is_proved", [True, False])
def test_a_named_survey_is_drawn_with_its_names(is_proved, monkeypatch):
    monkeypatch.setattr(Optimum, "proved", is_proved)
    survey = "height,AP,now,36,40\n2,attic,36,5,1\n3,barn,36,1,5\n2,cellar,40,2,3\n"
    settings = {"ends": ["a", "b"], "level": None, "names": "AP", "today": "now"}
    settings |= {"channels": [36, 40], "rates": {36: 36, 40: 40}}
    files = "metres,a,b\n10,attic,barn\n", survey
    hearing, plans = read(*files, **settings)[1], replan(*files, **settings).plans()
    figure = plots.network(hearing, nx.circular_layout(hearing), plans, names=True)
    best = "optimum" if is_proved else "best plan found"
    assert [axes.get_title() for axes in figure.axes] == [
        "today: 1 collision",
        f"{best}: 0 collisions",
    ]
    assert {text.get_text() for text in figure.axes[1].texts} == {"attic", "barn", "cellar"}
    assert [text.get_text() for text in figure.legends[0].texts][:2] == ["channel 36", "channel 40"]
