"""What is saved loses nothing, and is saved whole or not at all."""

import errno
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from matplotlib.figure import Figure

import paperlib as pl

TABLE = pd.DataFrame({"value": [1]})


def save(table, folder, inches=1):
    pl.plots.save(Figure((inches, 1)), "a", table, folder, override=False)
    return (folder / "a.csv").read_text().splitlines()


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.mark.parametrize("nodes", [["hall", "lab"], [7, 3]], ids=str)
def test_a_plan_keeps_the_names_of_its_nodes(nodes, tmp_path):
    plan = pl.graph_game(nx.path_graph(nodes), [1, 6]).outcome(
        dict(zip(nodes, (1, 6), strict=True))
    )
    save(plan, tmp_path)
    assert pd.read_csv(tmp_path / "a.csv", index_col=0).action.to_dict() == plan.action.to_dict()


def test_a_pivoted_sweep_keeps_its_p_and_row_numbers_are_left_out(tmp_path):
    table = pl.sweep([pl.TEL(2, 2, p) for p in (0.01, 0.1)], "reduced")
    wide = table.pivot(index="experiment", columns="metric", values="value")
    assert [line.split(",")[0] for line in save(wide, tmp_path)] == ["experiment", "0.01", "0.1"]
    assert save(table, tmp_path)[0] == ",".join(table.columns)


@pytest.mark.parametrize("labels", [[3, 5], [1, 0], [1, 2], [0, 0], [0.0, 1.0]], ids=str)
def test_any_index_but_the_default_is_saved(labels, tmp_path):
    save(pd.DataFrame({"TEL": [0.9, 0.8]}, labels), tmp_path)
    assert list(pd.read_csv(tmp_path / "a.csv", index_col=0).index) == labels


def test_a_figure_without_its_numbers_is_refused(tmp_path):
    with pytest.raises(TypeError, match="table must be a DataFrame"):
        save(None, tmp_path)
    with pytest.raises(TypeError, match="table must be a DataFrame"):
        pl.plots.Page({"FIGURES": tmp_path}).save_table(None, "a")
    assert not contents(tmp_path)


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_a_link_into_a_thesis_gets_the_new_figure(link, tmp_path):
    (thesis := tmp_path / "thesis").mkdir()
    (thesis / "fig.pdf").write_text("old")
    link(tmp_path / "a.pdf", thesis / "fig.pdf")
    save(TABLE, tmp_path)
    assert (tmp_path / "a.pdf").samefile(thesis / "fig.pdf")
    assert list(contents(thesis)) == ["fig.pdf"] and contents(thesis)["fig.pdf"][:4] == b"%PDF"


def test_a_file_keeps_its_mode(tmp_path):
    (tmp_path / "a.csv").touch(0o600)
    assert save(TABLE, tmp_path) == ["value", "1"]
    assert (tmp_path / "a.csv").stat().st_mode & 0o777 == 0o600


def test_a_link_with_the_bare_name_does_not_move_the_files(tmp_path):
    (tmp_path / "elsewhere/data").mkdir(parents=True)
    (tmp_path / "a").symlink_to(tmp_path / "elsewhere/data")
    assert save(TABLE, tmp_path) == ["value", "1"]
    assert [path.name for path in (tmp_path / "elsewhere").rglob("*")] == ["data"]


def test_a_name_stays_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "+a1", "-a1", "@sum", " =1", "-5", "a=b", -5, None]
    table = pd.DataFrame({"=x": names, "kind": pd.Categorical(len(names) * ["=y"]), "value": -0.1})
    for each in (table, table.set_index("=x"), table.set_index(["=x", "kind"])):
        save(each, tmp_path)
        saved = pd.read_csv(tmp_path / "a.csv", keep_default_na=False)
        assert list(saved["'=x"]) == [*(f"'{name}" for name in names[:5]), "-5", "a=b", "-5", ""]
        assert set(saved.kind) == {"'=y"} and set(saved.value) == {-0.1}


@pytest.mark.parametrize("ending", [".csv", ".pdf", ".png"])
def test_a_full_disk_leaves_the_old_files(ending, tmp_path, monkeypatch):
    def write_until_full(path, content, write=Path.write_bytes):
        write(path, content[:5])
        if ending in path.name:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    save(TABLE, tmp_path)
    (tmp_path / "a.settings.json").write_text("{}")
    old = contents(tmp_path)
    monkeypatch.setattr(Path, "write_bytes", write_until_full)
    with pytest.raises(OSError, match="Nothing of a is saved"):
        save(2 * TABLE, tmp_path, inches=2)
    assert contents(tmp_path) == old


def test_a_file_that_cannot_be_replaced_is_owned_up_to(tmp_path):
    (tmp_path / "a.png").mkdir()
    with pytest.raises(OSError, match="Only a.pdf is saved"):
        save(TABLE, tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.pdf", "a.png"]
