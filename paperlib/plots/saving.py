"""Writing a figure as PDF and PNG, with its numbers as CSV."""

import os
from pathlib import Path

import pandas as pd

from .style import Plot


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
        It is made if need be.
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
    rendered = {kind: figure.render(kind, dpi=200) for kind in ("pdf", "png")}
    save_table(table, name, folder, override=override)
    for kind, content in rendered.items():
        write_atomically(_folder(folder, override) / f"{name}.{kind}", content)
    return figure


def save_table(
    table: pd.DataFrame, name: str, folder: str | Path, *, override: bool = True
) -> None:
    """Write `name`.csv alone."""
    text = table.to_csv(index=False, float_format="%.10g", lineterminator="\n")
    write_atomically(_folder(folder, override) / f"{name}.csv", text.encode())


def _folder(folder: str | Path, override: bool) -> Path:
    return Path((override and os.environ.get("PAPERLIB_FIGURES")) or folder)


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
