"""Writing a figure as PDF and PNG, with its numbers as CSV."""

import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from .folders import Run, destination, is_saved
from .style import Plot

_FORMULA = re.compile(r"\s*([=@]|[-+](?![\d.]*$))")  # as a spreadsheet reads a cell


def save(
    figure: Plot, name: str, table: pd.DataFrame, folder: str | Path, *, override: bool = True
) -> Plot:
    """Write a figure as PDF and PNG, and its numbers as CSV.

    Parameters
    ----------
    figure
        From a function of `paperlib.plots`.
    name : str
        Of the three files, without an ending.
    table : pandas.DataFrame
    folder : str or Path
        It is made if need be. What would pass for a published figure goes to `custom/` below it.
    override : bool
        Whether the environment variable PAPERLIB_FIGURES, if set, replaces `folder`.

    Returns
    -------
    matplotlib.figure.Figure
        The same figure.

    Examples
    --------
    >>> import paperlib as pl
    >>> from tempfile import TemporaryDirectory
    >>> table = pl.sweep([pl.TEL(3, 3, p) for p in (0.01, 0.1)])
    >>> with TemporaryDirectory() as folder:
    ...     pl.plots.save(pl.plots.against_experiment(table), "mine", table, folder, override=False)
    <figure>
    """
    write(Run(Path(folder), override=override), name, files_of(table, figure))
    return figure


def save_table(
    table: pd.DataFrame, name: str, folder: str | Path, *, override: bool = True
) -> None:
    """Write `name`.csv alone."""
    write(Run(Path(folder), override=override), name, files_of(table))


def files_of(table: pd.DataFrame, figure: Plot | None = None) -> dict[str, bytes]:
    """By their endings."""
    inert = table.apply(lambda cells: _inert_column(cells) if cells.dtype.kind == "O" else cells)
    options: Any = {"index": False, "float_format": "%.10g", "lineterminator": "\n"}
    files = {".csv": inert.rename(columns=_inert).to_csv(**options).encode()}
    if figure is not None:
        files |= {f".{kind}": figure.render(kind, dpi=200) for kind in ("pdf", "png")}
    return files


def _inert_column(cells: pd.Series) -> pd.Series:
    return pd.Series(list(map(_inert, cells)), cells.index, object)  # `map` would infer a type


def _inert(cell: Any) -> Any:
    """A leading apostrophe keeps a name such as =1+1 from being run."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def write(run: Run, name: str, files: dict[str, bytes], settings: str = "") -> None:
    """The files of one figure stay together, and with the settings that first made them."""
    stem, remark = destination(run, name, files)
    if not is_saved(stem, files):
        recorded = {".settings.json": settings.encode()} if settings else {}
        try:
            Path(f"{stem}.settings.json").unlink(missing_ok=True)  # those of the figure before
            for ending, content in (files | recorded).items():
                _write_atomically(Path(f"{stem}{ending}"), content)
        except OSError as error:
            error.add_note(f"{name} is not saved. Set FIGURES, or folder=, to a writable folder")
            raise
    if remark:
        print(remark)


def _write_atomically(path: Path, content: bytes) -> None:
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
