"""Writing a figure as PDF and PNG, with its numbers as CSV."""

import os
import re
from io import BytesIO
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from . import folders

_FORMULA = re.compile(r"\s*([=@]|[-+](?![\d.]*$))")  # as a spreadsheet reads a cell
_DATES_AND_VERSIONS = {"pdf": ["CreationDate", "Creator", "Producer"], "png": ["Software"]}


def save(
    figure: Figure, name: str, table: pd.DataFrame, folder: str | Path, *, override: bool = True
) -> Figure:
    """Write a figure as PDF and PNG, under the current `rcParams`, and its numbers as CSV.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
    name : str
        Of the three files, without an ending.
    table : pandas.DataFrame
        Its index is written too, unless that is pandas' default: 0, 1, 2, ... with no name.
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
    >>> table = pl.sweep([pl.TEL(3, 3, p) for p in (0.01, 0.1)], metrics="stability")
    >>> with TemporaryDirectory() as folder:
    ...     figure = pl.plots.save(pl.plots.against_experiment(table), "mine", table, folder)
    """
    if override:
        folder = folders.from_environment() or folder
    files = files_of(table, figure)
    write(folders.destination(Path(folder).expanduser(), name, files), files)
    return figure


def files_of(table: pd.DataFrame, figure: Figure | None = None) -> dict[str, bytes]:
    """By their endings."""
    if table is None:
        raise TypeError("table must be a DataFrame with the figure's numbers, got None")
    pictures = {f".{kind}": rendered(figure, kind) for kind in ("pdf", "png")} if figure else {}
    return pictures | {".csv": _as_csv(pd.DataFrame(table))}


def rendered(figure: Figure, kind: str = "png", **options: Any) -> bytes:
    """With no date or version in its bytes. `options` are those of `savefig`."""
    buffer = BytesIO()
    metadata = dict.fromkeys(_DATES_AND_VERSIONS[kind])
    figure.savefig(buffer, format=kind, metadata=metadata, **options)
    return buffer.getvalue()


def _is_default(index: pd.Index) -> bool:
    is_numbered = index.name is None and pd.api.types.is_integer_dtype(index)
    return is_numbered and index.equals(pd.RangeIndex(len(index)))


def _as_csv(table: pd.DataFrame) -> bytes:
    is_default = _is_default(table.index)
    table = table.apply(lambda cells: _inert_column(cells) if cells.dtype.kind == "O" else cells)
    table = table.rename(index=_inert, columns=_inert).rename_axis(index=_inert, columns=_inert)
    text = table.to_csv(index=not is_default, float_format="%.10g", lineterminator="\n")
    return text.encode()


def _inert_column(cells: pd.Series) -> pd.Series:
    return pd.Series(list(map(_inert, cells)), cells.index, object)  # `map` would infer a type


def _inert(cell: Any) -> Any:
    """A leading apostrophe keeps a name such as =1+1 from being run."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def write(stem: Path, files: dict[str, bytes], settings: str = "") -> None:
    """The files of one figure stay together, and with the settings that first made them."""
    saved = folders.saved_files(stem)
    changed = {ending: content for ending, content in files.items() if content != saved.get(ending)}
    if not changed:
        return
    if settings:
        changed[".settings.json"] = settings.encode()
    paths = {Path(f"{stem}{ending}"): content for ending, content in changed.items()}
    written = []
    try:
        stem.parent.mkdir(parents=True, exist_ok=True)
        _require_room(paths)
        for path, content in paths.items():
            path.write_bytes(content)  # in place, as by `savefig`, so that links and modes stay
            written.append(path.name)
        if not settings:
            Path(f"{stem}.settings.json").unlink(missing_ok=True)  # those of the figure before
    except OSError as error:
        outcome = f"Only {', '.join(written)} is" if written else f"Nothing of {stem.name} is"
        error.add_note(f"{outcome} saved. Set FIGURES, or folder=, to a writable folder")
        raise


def _require_room(paths: dict[Path, bytes]) -> None:
    """A trial beside each file, so that a full disk shows before an old file is touched."""
    trials = [Path(f"{path.resolve()}.{os.getpid()}.partial") for path in paths]
    try:
        for trial, content in zip(trials, paths.values(), strict=True):
            trial.write_bytes(content)
    finally:
        for trial in filter(os.path.exists, trials):
            trial.unlink()
