"""Writing a figure as PDF and PNG, with its numbers as CSV.

Only make replaces a published file: it has a notebook write elsewhere, and then moves the files.
Any other run that would change one writes to `custom/`.
"""

import os
import re
from pathlib import Path
from typing import Any

import pandas as pd

from .folders import is_published_folder
from .style import Plot

CUSTOM_FOLDER, SETTINGS_SUFFIX = "custom", ".settings.json"
_PUBLISHED_NAME = re.compile(r"fig\d\d_|extra_")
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
        It is made if need be. What would change a published figure goes to `custom/` below it.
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
    _write_named(files_of(table, figure), name, folder, override)
    return figure


def save_table(
    table: pd.DataFrame, name: str, folder: str | Path, *, override: bool = True
) -> None:
    """Write `name`.csv alone."""
    _write_named(files_of(table), name, folder, override)


def _write_named(files: dict[str, bytes], name: str, folder: str | Path, override: bool) -> None:
    chosen = Path((override and os.environ.get("PAPERLIB_FIGURES")) or folder).expanduser()
    stem = (chosen / name).resolve()
    write(files, stem, is_published_folder(stem.parent) and bool(_PUBLISHED_NAME.match(stem.name)))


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


def write(files: dict[str, bytes], stem: Path, is_published: bool) -> None:
    """The files of one figure stay together. Settings in among them mark it as the reader's."""

    def would_change(ending: str) -> bool:
        path = Path(f"{stem}{ending}")
        return path.exists() and path.read_bytes() != files[ending]

    if is_published and (SETTINGS_SUFFIX in files or any(map(would_change, files))):
        stem = stem.parent / CUSTOM_FOLDER / stem.name
        print(f"Your {stem.name} is in {stem.parent}. Only make replaces a published figure.")
    Path(f"{stem}{SETTINGS_SUFFIX}").unlink(missing_ok=True)  # those of an earlier run
    for ending, content in files.items():
        _write_atomically(Path(f"{stem}{ending}"), content)


def _write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
