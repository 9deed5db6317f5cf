"""Where a notebook finds `figures/`, and where what it saves goes.

A figure is *published* if it lies in a clone's `figures/`, and `notebooks/published.txt` lists its
name. Only make replaces one: it has the notebook write to a staging folder, and moves the files.
"""

import os
import re
from pathlib import Path

BESIDE_THE_LIBRARY = Path(__file__).parents[2] / "figures"  # if that runs from a clone


def staging() -> Path | None:
    """The folder in which make collects the files of the notebook that it runs."""
    folder = os.environ.get("PAPERLIB_STAGING")
    return Path(folder).resolve() if folder else None


def from_environment() -> Path | str | None:
    """A folder that comes before any that a notebook or a script names."""
    return staging() or os.environ.get("PAPERLIB_FIGURES")


def destination(
    folder: Path, name: str, files: dict[str, bytes], has_published_settings: bool = False
) -> Path:
    """The path of a figure's files, without their endings.

    Under a published name, files may only restore those that are missing. The ones still there
    must vouch for them, or, if none is left, the settings. A link to a published file counts as
    that file.
    """
    path = folder / name
    stem = path.parent.resolve() / path.name
    reached = [Path(f"{stem}{ending}").resolve().with_suffix("") for ending in files]
    if not any(map(_is_published, [stem, *reached])):
        return stem
    old, new = saved_files(stem).items(), files.items()
    is_the_same_figure = (old <= new or new <= old) if old else has_published_settings
    if is_the_same_figure:
        return stem
    custom = stem.parent / "custom"
    print(f"Only make replaces a published figure, so your {stem.name} goes to {custom}.")
    return custom / stem.name


def saved_files(stem: Path) -> dict[str, bytes]:
    """Those of a figure that are there, by their endings."""
    paths = {ending: Path(f"{stem}{ending}") for ending in (".csv", ".pdf", ".png")}
    return {ending: path.read_bytes() for ending, path in paths.items() if path.is_file()}


def _is_published(stem: Path) -> bool:
    listing = stem.parent.parent / "notebooks/published.txt"
    if not (is_of_a_clone(stem.parent) and listing.is_file()):
        return False
    text = re.sub("#.*", "", listing.read_text(encoding="utf-8"))
    return stem.name.casefold() in text.casefold().split()


def is_of_a_clone(folder: Path) -> bool:
    """Whether it is the `figures/` of any clone."""
    root = folder.parent
    is_clone = (root / "paperlib/__init__.py").is_file() and (root / "notebooks").is_dir()
    return is_clone and folder.name.casefold() == "figures"


def figures_of_this_clone() -> Path | None:
    """Of the clone that holds the working folder, if one does."""
    folders = (folder / "figures" for folder in (Path.cwd(), *Path.cwd().parents))
    return next(filter(is_of_a_clone, folders), None)


def published_tables(names: list[str]) -> list[Path]:
    """Outside a clone, a folder may hold just the few tables that were made there."""
    clone = figures_of_this_clone()
    folders = [clone] if clone else [BESIDE_THE_LIBRARY, Path("figures")]
    found = {file.stem: file for folder in folders for file in folder.glob("*.csv")}
    if missing := [f"{name}.csv" for name in names if name not in found]:
        raise FileNotFoundError(
            f"this notebook reads published tables that are not in {folders[-1].resolve()}: "
            f"{', '.join(missing)}. Copy them there from the repository's figures/, or run "
            "make figures in a clone"
        )
    return [found[name] for name in names]
