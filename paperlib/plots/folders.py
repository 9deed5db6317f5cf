"""Where a notebook finds `figures/`, and where what it saves goes.

A figure is *published* if it lies in a clone's `figures/`, and `notebooks/published.txt` lists its
name. Only make replaces one: it has the notebook write to a staging folder, and moves the files.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple

BESIDE_THE_LIBRARY = Path(__file__).parents[2] / "figures"  # if that runs from a clone
ENDINGS = ".csv", ".pdf", ".png"


class Run(NamedTuple):
    """What is known of the run that saves a figure."""

    usual: Path  # its folder, unless another is chosen
    chosen: Path | None = None
    override: bool = True  # whether PAPERLIB_FIGURES comes before both
    as_published: bool | None = None  # whether its settings are, if any are published

    @property
    def folder(self) -> Path:
        variable = self.override and os.environ.get("PAPERLIB_FIGURES")
        return Path(variable or self.chosen or self.usual).expanduser().resolve()


def destination(run: Run, name: str, files: dict[str, bytes]) -> tuple[Path, str]:
    """The path of a figure's files without their endings, and what to tell the reader of it."""
    custom = "custom" if run.as_published is False else ""
    if run.override and (staging := os.environ.get("PAPERLIB_STAGING")):
        return Path(staging, custom, name), ""
    stem = (run.folder / name).resolve()
    is_usual = run.folder == run.usual or is_published_folder(run.folder)
    if (custom and is_usual) or (_is_published(stem) and not _is_ours(stem, files, run)):
        stem = stem.parent / "custom" / stem.name
        return stem, f"Your {stem.name} is in {stem.parent}. Only make replaces a published figure."
    return stem, f"Your {stem.name} is in {stem.parent}." if run.chosen else ""


def is_saved(stem: Path, files: dict[str, bytes]) -> bool:
    """Whether all of them are there already, byte for byte."""
    return files.items() <= _saved(stem).items()


def _saved(stem: Path) -> dict[str, bytes]:
    paths = {ending: Path(f"{stem}{ending}") for ending in ENDINGS}
    return {ending: path.read_bytes() for ending, path in paths.items() if path.is_file()}


def _is_published(stem: Path) -> bool:
    listing = stem.parent.parent / "notebooks/published.txt"
    if not (is_published_folder(stem.parent) and listing.is_file()):
        return False
    text = re.sub("#.*", "", listing.read_text(encoding="utf-8"))
    return stem.name.casefold() in text.casefold().split()


def _is_ours(stem: Path, files: dict[str, bytes], run: Run) -> bool:
    """A missing file is restored only if the others vouch for it, or else the settings do."""
    if saved := _saved(stem):
        return is_saved(stem, files) or saved.items() <= files.items()
    return bool(run.as_published)


def is_published_folder(folder: Path) -> bool:
    """Whether it is the `figures/` of any clone."""
    root = folder.parent
    is_clone = (root / "paperlib/__init__.py").is_file() and (root / "notebooks").is_dir()
    return is_clone and folder.name.casefold() == "figures"


def figures_of_this_clone() -> Path | None:
    """Of the clone that holds the working folder, if one does."""
    folders = (folder / "figures" for folder in (Path.cwd(), *Path.cwd().parents))
    return next(filter(is_published_folder, folders), None)


def published_tables(names: list[str]) -> list[Path]:
    """Outside a clone, a folder may hold just the few tables that were made there."""
    clone = figures_of_this_clone()
    folders = [clone] if clone else [Path("figures"), Path("../figures"), BESIDE_THE_LIBRARY]
    found: dict[str, Path] = {}
    for folder in reversed(folders):
        found |= {file.stem: file for file in folder.glob("*.csv")}
    if missing := [f"{name}.csv" for name in names if name not in found]:
        raise FileNotFoundError(
            f"this notebook reads published tables that are not in {folders[0].resolve()}: "
            f"{', '.join(missing)}. Copy them there from the repository's figures/, or run "
            "make figures in a clone"
        )
    return [found[name] for name in names]
