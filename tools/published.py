"""Reads notebooks/published.txt, the list of what is the project's own."""

import re
from pathlib import Path

LIST = Path(__file__).resolve().parents[1] / "notebooks/published.txt"


def notebooks() -> list[Path]:
    return [LIST.parent / word for word in _words() if word.endswith(".ipynb")]


def figures() -> set[str]:
    """Their names, without an ending."""
    return {word for word in _words() if not word.endswith(".ipynb")}


def _words() -> list[str]:
    return re.sub("#.*", "", LIST.read_text(encoding="utf-8")).split()
