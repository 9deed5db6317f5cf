import json
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import matplotlib as mpl
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import paperlib as pl
from paperlib.plots import Page, folders

TABLE = pd.DataFrame({"value": [1]})


@pytest.fixture
def figures(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    monkeypatch.delenv("PAPERLIB_FIGURES", raising=False)
    return tmp_path / "notebooks/figures"


def test_equal_settings_write_the_published_figures(figures):
    page = notebook_page(PLAYERS=range(3, 5), P=1e-1)
    page.save_table(TABLE, "a")
    assert page.text_applies() and [file.name for file in figures.iterdir()] == ["a.csv"]


def test_other_settings_spare_them(figures, capsys):
    page = notebook_page(P=0.2)
    page.save_table(TABLE, "a")
    assert [file.name for file in figures.iterdir()] == ["custom"]
    assert not page.text_applies() and "not yours" in capsys.readouterr().out


def test_what_is_past_a_limit_is_left_out_with_a_line(capsys):
    models = [pl.ODL(3, 3, 0.1), pl.ODL(30, 30, 1e-3)]
    options = {"metrics": "hitting_time", "budget": 10**7}
    table = notebook_page(P=0.2).sweep(models, ["exact", "simulation"], **options)
    assert table.players.tolist() == [3, 3]
    said = capsys.readouterr().out
    assert "Left out of exact: players must be" in said and "Left out of simulation" in said
    with pytest.raises(pl.BudgetExceeded):  # a published figure may not lose a point that way
        notebook_page().sweep(models, "simulation", **options)


def test_it_sweeps_whatever_sweep_does():
    model = pl.TEL(2, 3, 0.1)
    assert notebook_page().sweep(model).equals(pl.sweep(model))
    assert notebook_page().sweep(model, "reduced").equals(pl.sweep(model, "reduced"))


def test_with_no_method_named_it_leaves_out_what_is_out_of_reach(capsys):
    models = [pl.TEL(2, 3, 0.1), pl.TEL(5000, 5000, 0.1), pl.TEL(30, 30, 0.01)]
    table = notebook_page(P=0.2).sweep(models, metrics="hitting_time", budget=1000)
    assert table.players.tolist() == [2]
    assert capsys.readouterr().out.count("Left out of the sweep") == 2


@pytest.mark.parametrize(
    "value",
    [TABLE, TABLE.value, nx.path_graph(2), iter([1]), {"site": [TABLE]}, object()],
    ids=lambda value: type(value).__name__,
)
def test_a_setting_in_which_a_change_would_not_show_is_refused(value):
    with pytest.raises(TypeError, match="the setting P holds a .* lower case"):
        notebook_page(P=value)
    assert Page({"site": value})._fingerprint() == Page({})._fingerprint()


def test_other_settings_are_told_apart():
    values = [None, "a", Path("b"), 2**63, 2**63 + 1, {1, 2}, {1, 3}, {"a": [1]}, {"a": [2]}]
    values += [pl.TEL, pl.ODL, pl.TEL(2, 2, 0.1), pl.TEL(2, 2, 0.2), np.eye(2), np.array(3)]
    values += [pl.graph_game(graph(3), 2) for graph in (nx.path_graph, nx.cycle_graph)]
    values += [{"axes.prop_cycle": mpl.cycler(color=colours)} for colours in ("rb", "rg")]
    assert len({Page({"A": value})._fingerprint() for value in values}) == len(values)


def notebook_page(**changes):
    """As a notebook makes it. The names in capitals after FIGURES are no settings."""
    namespace = {"pl": pl, "In": [], "PLAYERS": [3, 4], "P": 0.1, "FIGURES": None}
    published = Page(namespace)._fingerprint()
    return Page(namespace | changes, published=published)


@pytest.fixture
def clone(tmp_path, monkeypatch):
    monkeypatch.delenv("PAPERLIB_FIGURES", raising=False)
    for folder in ("paperlib", "notebooks/supplement", "figures"):
        (tmp_path / "clone" / folder).mkdir(parents=True)
    (tmp_path / "clone/paperlib/__init__.py").touch()
    (tmp_path / "clone/notebooks/published.txt").write_text("# not mine\na.ipynb fig05_a extra_a")
    return tmp_path / "clone"


def tables_below(folder):
    return sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*.csv"))


@pytest.mark.parametrize("started_in", [".", "notebooks", "notebooks/supplement", "paperlib"])
def test_any_folder_of_a_clone_reads_and_writes_its_figures(clone, started_in, monkeypatch, capsys):
    monkeypatch.chdir(clone / started_in)
    notebook_page(F=np.eye(2)).save_table(TABLE, "a")
    notebook_page(P=0.2).save_table(2 * TABLE, "a")
    written = ["a.csv", "custom/a.csv"]
    assert tables_below(clone.parent) == [f"clone/figures/{name}" for name in written]
    assert notebook_page().tables(["a"])["a"].equals(TABLE)
    assert "no clone" not in capsys.readouterr().out
    settings = json.loads((clone / "figures/custom/a.settings.json").read_text())
    assert settings == {"P": "0.2", "PLAYERS": ["3", "4"]}


def test_a_setting_that_changes_later_is_noticed(clone, monkeypatch):
    monkeypatch.chdir(clone)
    namespace = {"P": 0.1, "FIGURES": None}
    page = Page(namespace, published=Page(namespace)._fingerprint())
    assert page.is_published
    namespace["P"] = 0.2
    page.save_table(TABLE, "a")
    assert tables_below(clone) == ["figures/custom/a.csv"]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.glob("*.*")}


def drawn(table):
    figure, (axes,) = pl.plots.style.panels(1, 1, 1)
    axes.set_axis_off()
    axes.bar(0, table.value[0])
    axes.set_ylim(0, 3)
    return figure


def save_with_a_figure(table, name, folder):
    pl.plots.save(drawn(table), name, table, folder)


WRITERS = {
    "a notebook": lambda clone, *files: notebook_page().save(*files),
    "by name": lambda clone, *files: notebook_page(FIGURES="./notebooks/../figures").save(*files),
    "save": lambda clone, *files: pl.plots.save(*files, clone / "figures"),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_only_make_replaces_a_published_file(writer, clone, monkeypatch, capsys):
    monkeypatch.chdir(clone)
    figures, save = clone / "figures", partial(WRITERS[writer], clone)
    notebook_page().save(drawn(TABLE), "fig05_a", TABLE)
    published = contents(figures)
    (figures / "fig05_a.pdf").unlink()
    save(drawn(TABLE), "fig05_a", TABLE)
    assert contents(figures) == published and not (figures / "custom").exists()
    capsys.readouterr()

    (figures / "fig05_a.csv").unlink()  # the pictures still show that the numbers are not ours
    save(drawn(2 * TABLE), "fig05_a", 2 * TABLE)
    assert str(figures / "custom") in capsys.readouterr().out
    assert contents(figures) == {name: published[name] for name in ("fig05_a.pdf", "fig05_a.png")}
    assert contents(figures / "custom").keys() == published.keys()


def test_nor_does_the_variable_or_a_run_from_elsewhere(clone, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PAPERLIB_FIGURES", str(clone / "figures"))
    (clone / "figures/extra_a.csv").write_text("ours")
    notebook_page().save_table(TABLE, "extra_a")
    save_with_a_figure(TABLE, "extra_a", "elsewhere")
    assert (clone / "figures/extra_a.csv").read_text() == "ours"


def test_nor_does_a_link_to_a_published_file(clone, tmp_path):
    (clone / "figures/extra_a.csv").write_text("ours")
    (tmp_path / "mine.csv").symlink_to(clone / "figures/extra_a.csv")
    save_with_a_figure(TABLE, "mine", tmp_path)
    assert (tmp_path / "mine.csv").read_text() == "ours"
    assert pd.read_csv(tmp_path / "custom/mine.csv").equals(TABLE)


def test_a_notebook_saves_any_index_but_the_default(figures):
    notebook_page().save_table(TABLE, "a")
    notebook_page().save_table(TABLE.set_axis([3]), "b")
    assert contents(figures) == {"a.csv": b"value\n1\n", "b.csv": b",value\n3,1\n"}


TABLE_WRITERS = {
    "a notebook": lambda clone, *table: notebook_page().save_table(*table),
    "their own": lambda clone, *table: Page({"P": 1}).save_table(*table),
    "save": lambda clone, *table: save_with_a_figure(*table, "figures"),
}


@pytest.mark.parametrize("name", ["mine", "fig01_of_my_paper"])
@pytest.mark.parametrize("writer", TABLE_WRITERS)
def test_the_readers_own_file_is_replaced(writer, name, clone, monkeypatch):
    monkeypatch.chdir(clone)
    for table in (TABLE, 2 * TABLE):
        TABLE_WRITERS[writer](clone, table, name)
    assert pd.read_csv(clone / f"figures/{name}.csv").equals(2 * TABLE)


@pytest.mark.parametrize("writer", TABLE_WRITERS)
def test_a_missing_table_does_not_free_its_name(writer, clone, monkeypatch):
    monkeypatch.chdir(clone)
    (clone / "figures/fig05_a.png").write_text("ours")
    TABLE_WRITERS[writer](clone, TABLE, "fig05_a")
    save_with_a_figure(TABLE, "extra_a", "figures")
    assert tables_below(clone / "figures") == ["custom/extra_a.csv", "custom/fig05_a.csv"]


def test_a_readers_figure_keeps_the_settings_that_made_it(clone, monkeypatch):
    monkeypatch.chdir(clone)
    notebook_page().save_table(TABLE, "extra_a")
    notebook_page(P=0.2).save_table(2 * TABLE, "extra_a")
    theirs = contents(clone / "figures/custom")
    notebook_page().save_table(2 * TABLE, "extra_a")  # the results in memory are still theirs
    assert contents(clone / "figures/custom") == theirs and len(theirs) == 2
    notebook_page().save_table(3 * TABLE, "extra_a")
    assert list(contents(clone / "figures/custom")) == ["extra_a.csv"]


def test_a_read_only_clone_takes_the_published_settings(clone, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.chdir(clone)
    notebook_page().save_table(TABLE, "extra_a")
    for name in ("write_bytes", "unlink", "mkdir"):  # root may write whatever a folder's mode
        monkeypatch.setattr(Path, name, refuse)
    notebook_page().save_table(TABLE, "extra_a")
    with pytest.raises(PermissionError, match="Set FIGURES"):
        notebook_page(P=0.2).save_table(2 * TABLE, "extra_a")


def test_a_notebook_of_their_own_has_changed_nothing_and_is_told_its_folder(clone, capsys):
    Page({"P": 0.1, "FIGURES": str(clone / "mine")}).save_table(TABLE, "a")
    said = capsys.readouterr().out
    assert "changed the settings" not in said and f"Your a is in {clone / 'mine'}" in said


def test_the_folder_may_be_at_home_and_may_change_later(clone, tmp_path, monkeypatch):
    monkeypatch.chdir(clone)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    namespace = {"P": 0.1, "FIGURES": None}
    page = Page(namespace)
    namespace["FIGURES"] = "~/plots"
    page.save_table(TABLE, "a")
    save_with_a_figure(TABLE, "b", "~/plots")
    assert tables_below(tmp_path) == ["home/plots/a.csv", "home/plots/b.csv"]


@pytest.mark.parametrize("startup", [{"PS1": object}, {"P": 0.1, "MINE": 1}, {"FIGURES": "x"}])
def test_a_name_from_a_startup_file_is_no_setting(startup, clone, monkeypatch):
    monkeypatch.chdir(clone)
    shell = SimpleNamespace(user_ns_hidden=startup)
    kernel = {"get_ipython": lambda: shell, "In": ["PLAYERS = [3, 4]\nP = 0.1\nFIGURES = None"]}
    namespace = startup | kernel | {"PLAYERS": [3, 4], "P": 0.1, "FIGURES": None}
    page = Page(namespace, published=notebook_page()._fingerprint())
    assert page.is_published
    namespace["P"] = 0.2
    assert not page.is_published


def test_a_copy_elsewhere_writes_below_its_folder_and_says_where(figures, tmp_path, capsys):
    notebook_page().save_table(TABLE, "a")
    assert str(tmp_path / "notebooks/figures") in capsys.readouterr().out
    notebook_page(P=0.2).save_table(TABLE, "b")
    notebook_page(FIGURES="../mine").save_table(TABLE, "c")
    expected = ["mine/c.csv", "notebooks/figures/a.csv", "notebooks/figures/custom/b.csv"]
    assert tables_below(tmp_path) == expected


def test_it_names_every_published_table_that_it_lacks(figures, tmp_path, monkeypatch):
    page = notebook_page()
    page.save_table(TABLE, "a")
    assert len(page.tables(["extra_verdicts", "a"])) == 2, "its own do not hide the library's"
    monkeypatch.setattr(folders, "BESIDE_THE_LIBRARY", tmp_path / "site-packages/figures")
    with pytest.raises(FileNotFoundError, match="figures: extra_verdicts.csv, b.csv. Copy"):
        page.tables(["extra_verdicts", "a", "b"])
