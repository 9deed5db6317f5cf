"""Where a notebook finds `figures/`, whichever folder it was started in."""

from pathlib import Path

BESIDE_THE_LIBRARY = Path(__file__).parents[2] / "figures"  # if that runs from a clone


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
