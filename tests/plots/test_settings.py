"""A figure follows matplotlib's settings, and only a notebook's STYLE changes them."""

import io
import re
import shutil
from pathlib import Path

import matplotlib as mpl
import nbformat
import networkx as nx
import pandas as pd
import pytest
from matplotlib import image
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import paperlib as pl
from paperlib import plots
from tools.run_notebook import kernel

ROOT = Path(__file__).parents[2]
THESIS = {"font.family": "serif", "figure.figsize": (3.5, 2.5), "savefig.dpi": 600}
THESIS |= {"svg.fonttype": "none", "pdf.fonttype": 42, "ps.fonttype": 42}
THESIS |= {"axes.prop_cycle": mpl.cycler(color="rbg")}


@pytest.fixture(autouse=True)
def default_settings(monkeypatch):
    monkeypatch.delenv("PAPERLIB_FIGURES", raising=False)
    with mpl.style.context("default"):
        yield


def times_of(name):
    return pd.read_csv(ROOT / f"figures/{name}.csv").query("metric == 'hitting_time'")


def small_figure():
    table = pl.sweep([pl.TEL(2, 2, p) for p in (0.01, 0.1)], "reduced", "stability")
    return plots.against_experiment(table), table


def network(names=("hall", "lab", "shop")):
    graph = nx.path_graph(names)
    plan = pd.DataFrame({"action": [6, 6, 11]}, index=list(names))
    return plots.network(graph, nx.circular_layout(graph), {"today": plan})


COURSE = pd.DataFrame({"iteration": [1, 10, 100], "welfare": [0.1, 0.5, 0.8]})
DOCUMENTED = {
    "against p": lambda: plots.against_experiment(times_of("fig06_odl_accuracy"), errors=True),
    "against K": lambda: plots.against_players(times_of("fig10_tel_vs_odl_p1e-3")),
    "runs": lambda: plots.runs({"TEL": pl.trace(pl.TEL(2, 3, 0.1), 100)}, metrics=True),
    "network": network,
    "welfare": lambda: plots.welfare_over_time({"TEL": COURSE}, 1, random_play=0.4, title="site"),
}


@pytest.mark.parametrize("name", DOCUMENTED)
def test_it_fits_one_column_in_the_readers_font_and_colours(name):
    mpl.rcParams.update(THESIS)
    figure = DOCUMENTED[name]()
    figure.draw_without_rendering()
    legend, axes = figure.legends[0], figure.axes[0]
    assert figure.get_figwidth() == 3.5 and legend.texts[0].get_fontfamily() == ["serif"]
    assert name == "runs" or to_hex(legend.get_lines()[0].get_color()) == "#ff0000"
    assert min(axes.bbox.size) > 1.2 * figure.dpi
    for part in (legend, axes.title, axes.yaxis.label, *figure.texts):
        assert all(figure.bbox.contains(*end) for end in part.get_window_extent().get_points())
    assert not any(
        legend.get_window_extent().overlaps(each.get_tightbbox()) for each in figure.axes
    )


def test_it_is_saved_as_any_figure_is(tmp_path):
    mpl.rcParams.update(THESIS)
    figure, table = small_figure()
    assert type(figure).savefig is Figure.savefig
    plots.save(figure, "a", table, tmp_path)
    assert image.imread(tmp_path / "a.png").shape[1] == 3.5 * 600
    figure.savefig(tmp_path / "a.svg")
    figure.savefig(tmp_path / "a.ps")
    assert "</text>" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert b"/FontType 42" in (tmp_path / "a.ps").read_bytes()


@pytest.mark.filterwarnings("error:Glyph")
def test_the_names_of_nodes_take_the_font_that_is_set_for_them():
    mpl.rcParams["font.family"] = ["DejaVu Sans", "STIXGeneral"]  # only the second has this kana
    network(["の", "のの", "ののの"]).savefig(io.BytesIO())


@pytest.mark.parametrize(("style", "font"), [("default", b"Type3"), ("paperlib.paper", b"Type0")])
def test_a_page_of_a_pdf_file_is_that_of_the_figure_alone(style, font):
    def streams(file):
        return re.findall(rb"stream\n(.*?)endstream", file.getvalue(), re.DOTALL)

    mpl.style.use([style, {"pdf.compression": 0}])
    alone, book = io.BytesIO(), io.BytesIO()
    small_figure()[0].savefig(alone, format="pdf")
    with PdfPages(book) as pages:
        pages.savefig(small_figure()[0])
    assert streams(book)[0] == streams(alone)[0]
    assert set(re.findall(rb"/Subtype /(Type\d)", book.getvalue())) == {font}


def test_a_notebooks_files_do_not_depend_on_the_readers_settings(tmp_path):
    for folder, settings in {"plain": {}, "thesis": THESIS | {"savefig.bbox": "tight"}}.items():
        mpl.rcParams.update(settings)
        page = plots.Page({"STYLE": "paperlib.paper", "FIGURES": tmp_path / folder})
        figure, table = small_figure()
        page.save(figure, "a", table)
    assert figure.get_figwidth() == 7.2
    for name in ("a.pdf", "a.png"):
        assert (tmp_path / "plain" / name).read_bytes() == (tmp_path / "thesis" / name).read_bytes()


@pytest.mark.parametrize("settings", [{}, {"STYLE": None}], ids=str)
def test_a_notebook_with_no_style_keeps_the_readers_settings(settings):
    mpl.rcParams.update(THESIS)
    plots.Page(settings)
    assert small_figure()[0].get_figwidth() == 3.5


def test_another_style_is_another_setting(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    published = plots.Page({"STYLE": "paperlib.paper"})._fingerprint()
    plots.Page({"STYLE": "ggplot"}, published=published).save_table(COURSE, "a")
    assert (tmp_path / "figures/custom/a.csv").exists()
    assert (mpl.rcParams["axes.facecolor"], mpl.rcParams["pdf.fonttype"]) == ("#E5E5E5", 3)


@pytest.mark.slow
def test_jupyter_shows_a_figure_once_and_its_backend_does_not_undo_the_style(tmp_path):
    (tmp_path / "profile_default").mkdir()
    config = "c.InlineBackend.rc = {'font.size': 20}"
    (tmp_path / "profile_default/ipython_kernel_config.py").write_text(config)
    draw = "plots.welfare_over_time({'a': pd.DataFrame({'iteration': [1, 9], 'welfare': [0, 1]})})"
    cells = [
        f"import pandas as pd\nfrom paperlib import plots\n{draw}",
        f"STYLE = 'paperlib.paper'\npage = plots.Page(globals())\n{draw}",
        "import matplotlib.pyplot as plt\nplt.close(plt.figure())\nplt.rcParams['font.size']",
        f"{draw}.show()",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    with kernel(ROOT, IPYTHONDIR=str(tmp_path)) as execute:
        execute(notebook)
    assert [str(cell.outputs).count("'image/png'") for cell in notebook.cells] == [1, 1, 0, 1]
    assert notebook.cells[2].outputs[0].data["text/plain"] == "8.5"


@pytest.mark.study
def test_the_recipe_for_redrawing_can_be_pasted_into_a_new_notebook(tmp_path):
    section = (ROOT / "docs/development.md").read_text(encoding="utf-8").split("## Redrawing")[1]
    recipe = section.split("```python\n")[1].split("```")[0]
    shutil.copytree(ROOT / "figures", tmp_path / "figures")
    (folder := tmp_path / "notebooks").mkdir()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(recipe)])
    with kernel(folder, PYTHONPATH=str(ROOT)) as execute:
        execute(notebook)
    assert str(notebook.cells[0].outputs).count("'image/png'") == 1
    assert set(re.findall(rb"/Subtype /(Type\d)", (folder / "column.pdf").read_bytes())) == {
        b"Type0"
    }
