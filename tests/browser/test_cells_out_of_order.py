"""No order of cells, and no edit, replaces a published figure."""

from lab import opened, run
from playwright.sync_api import expect

SELECT = """([text, old, edited]) => {
    const notebook = window.jupyterapp.shell.currentWidget.content;
    const cells = notebook.widgets.map(cell => cell.model.sharedModel);
    const index = cells.findIndex(cell => cell.getSource().includes(text));
    cells[index].setSource(cells[index].getSource().replace(old, edited));
    notebook.deselectAll();
    notebook.activeCellIndex = index;
}"""


def run_cell(page, text, old="", edited=""):
    page.evaluate(SELECT, [text, old, edited])
    run(page, "notebook:run-cell")


def test_the_published_figures_stay(tmp_path):
    figures, name = tmp_path / "clone/figures", "fig05_tel_accuracy_spare"

    def contents():
        return {file.name: file.read_bytes() for file in figures.glob("*.*")}

    with opened(tmp_path, "02_tel_accuracy.ipynb") as page:
        published = contents()
        run_cell(page, "PLAYERS = [", "[3, 5, 7]", "[4]")
        run(page, "notebook:run-all-cells")
        (figures / f"custom/{name}.csv").unlink()

        run_cell(page, "PLAYERS = [", "[4]", "[3, 5, 7]")
        run_cell(page, "plots.Page(")
        run_cell(page, name)
        expect(page.locator(".jp-Cell.jp-mod-active")).to_contain_text("Only make replaces")
        assert "TEL,4,6" in (figures / f"custom/{name}.csv").read_text()

        run_cell(page, "FIGURES = ", "None", repr(str(tmp_path / "mine")))
        run_cell(page, name)
        assert (tmp_path / f"mine/{name}.pdf").exists()
        assert contents() == published
