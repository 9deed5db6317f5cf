import json

import pandas as pd
import pytest

import paperlib as pl
from paperlib.plots import Page

TABLE = pd.DataFrame({"value": [1]})


@pytest.fixture
def figures(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.delenv("PAPERLIB_FIGURES", raising=False)
    return tmp_path / "figures"


def page_of(settings, folder="../figures"):
    published = Page(lambda: [[3, 4], 0.1], folder, "")._fingerprint()
    return Page(lambda: settings, folder, published)


def test_equal_settings_write_the_published_figures(figures):
    page = page_of([range(3, 5), 1e-1])
    page.save_table(TABLE, "a")
    assert page.text_applies() and [file.name for file in figures.iterdir()] == ["a.csv"]


def test_a_later_change_spares_them_for_good(figures, capsys):
    settings = [[3, 4], 0.1]
    page = page_of(settings)
    settings[1] = 0.2
    page.save_table(TABLE, "a")
    assert [file.name for file in figures.iterdir()] == ["custom"]
    assert json.loads((figures / "custom/a.settings.json").read_text())[1] == "0.2"
    settings[1] = 0.1
    assert not page.text_applies() and "not yours" in capsys.readouterr().out


def test_a_chosen_folder_is_used_as_it_is(figures, tmp_path):
    page_of([[5], 0.1], str(tmp_path / "mine")).save_table(TABLE, "a")
    assert (tmp_path / "mine/a.csv").exists() and not figures.exists()


def test_what_is_past_a_limit_is_left_out_with_a_line(capsys):
    models = [pl.ODL(3, 3, 0.1), pl.ODL(30, 30, 1e-3)]
    options = {"metrics": "hitting_time", "budget": 10**7}
    table = page_of([[5], 0.1]).sweep(models, ["exact", "simulation"], **options)
    assert table.players.tolist() == [3, 3]
    said = capsys.readouterr().out
    assert "Left out of exact: players must be" in said and "Left out of simulation" in said
    with pytest.raises(pl.BudgetExceeded):  # a published figure may not lose a point that way
        page_of([[3, 4], 0.1]).sweep(models, "simulation", **options)
