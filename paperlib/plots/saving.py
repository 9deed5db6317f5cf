"""Writing a figure as PDF and PNG, with its numbers as CSV."""

import os
from pathlib import Path

import pandas as pd

from .style import Plot


def save(
    figure: Plot, name: str, table: pd.DataFrame, folder: str | Path, *, override: bool = True
) -> Plot:
    """Write `name`.pdf, .png and .csv, and return the figure.

    With `override`, the environment variable PAPERLIB_FIGURES, if set, replaces `folder`.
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
