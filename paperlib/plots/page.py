"""What lets a notebook run with the reader's settings as safely as with ours."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Mapping
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..simulation.streams import BudgetExceeded
from ..sweeps import METRICS, REQUIREMENTS, sweep
from .folders import BESIDE_THE_LIBRARY, figures_of_this_clone, published_tables
from .saving import save, save_table, write_atomically
from .style import Plot

CUSTOM_FOLDER, SETTINGS_SUFFIX = "custom", ".settings.json"
_BUDGET = 10**9  # moves: a row that needs more is left out after some seconds


class Page:
    """`settings` is a notebook's `globals()`, in which the names in capitals count, up to FIGURES.
    `published` is the fingerprint of those that its text describes. With any others, figures go to
    `custom/`. A function that lists the settings will do too, along with a `folder`."""

    def __init__(self, settings: Any, folder: str | None = None, published: str = "") -> None:
        clone = figures_of_this_clone()
        if not callable(settings):
            folder = folder or settings.get("FIGURES")
            settings = _watching(settings)
        elif folder == "../figures" and clone:  # which such calls mean, wherever they are started
            folder = None
        self._settings: Callable[[], Any] = settings
        self._folder = Path(folder or clone or "figures").resolve()
        self._ours = {clone or Path("figures"), Path("../figures"), BESIDE_THE_LIBRARY}
        self._published = published
        self._is_published = True
        if not self.is_published:
            print(
                "You have changed the settings. The figures and tables below are yours, but the "
                "text still describes\nthe published ones. Your figures go to figures/custom, or "
                f"to a folder that you have set. (Fingerprint: {self._fingerprint()})"
            )
        if not (folder or clone):
            print(f"This is no clone of the repository, so the figures go to {self.folder}")

    @property
    def is_published(self) -> bool:
        # Once false it stays so: results of other settings may still be in memory.
        self._is_published &= self._fingerprint() == self._published
        return self._is_published

    @property
    def folder(self) -> Path:
        """A folder that the reader has chosen is used as it is."""
        folder = Path(os.environ.get("PAPERLIB_FIGURES") or self._folder)
        is_ours = folder.resolve() in map(Path.resolve, self._ours)
        return folder / CUSTOM_FOLDER if is_ours and not self.is_published else folder

    def text_applies(self) -> bool:
        """The guard of the assertions that check the text."""
        if not self.is_published:
            print("The text above describes the published settings, not yours.")
        return self.is_published

    def save(self, figure: Plot, name: str, table: pd.DataFrame) -> Plot:
        figure.fix_layout()
        return save(figure, name, table, self._folder_for(name), override=False)

    def save_table(self, table: pd.DataFrame, name: str) -> None:
        save_table(table, name, self._folder_for(name), override=False)

    def read(self, name: str) -> pd.DataFrame:
        """A published table of another notebook."""
        return self.tables([name])[name]

    def tables(self, names: list[str]) -> dict[str, pd.DataFrame]:
        """Several, so that one error can name all that are missing."""
        return dict(zip(names, map(pd.read_csv, published_tables(names)), strict=True))

    def sweep(
        self, models: Iterable[Any], methods: Iterable[str], metrics: Any = METRICS, **effort: Any
    ) -> pd.DataFrame:
        """`sweep`, but what is past a method's limit or budget is left out, with a line."""
        models = list(models)
        tables = []
        for method in [methods] if isinstance(methods, str) else methods:
            refusals = [_refusal(model, method) for model in models]
            if any(refusals):
                print(f"Left out of {method}: {next(filter(None, refusals))}")
            taken = [model for model, no in zip(models, refusals, strict=True) if not no]
            try:
                tables.append(sweep(taken, method, metrics, **{"budget": _BUDGET, **effort}))
            except (BudgetExceeded, ArithmeticError, ValueError) as error:
                if self.is_published or not hasattr(error, "table"):
                    raise
                print(f"Left out of {method}: {error}")
                tables.append(error.table)
        return pd.concat([t for t in tables if len(t)] or tables, ignore_index=True)

    def _text(self) -> str:
        return json.dumps(_plain(self._settings()))

    def _fingerprint(self) -> str:
        return hashlib.sha256(self._text().encode()).hexdigest()[:8]

    def _folder_for(self, name: str) -> Path:
        if not self.is_published:
            write_atomically(self.folder / f"{name}{SETTINGS_SUFFIX}", self._text().encode())
        return self.folder


def _watching(namespace: Mapping[str, Any]) -> Callable[[], dict[str, Any]]:
    """Names keep the order of their first use, so a second run of the cells finds the same ones."""
    names = list(takewhile(lambda name: name != "FIGURES", filter(str.isupper, namespace)))
    return lambda: {name: namespace[name] for name in names}


def _refusal(model: Any, method: str) -> str:
    try:
        REQUIREMENTS.get(method, id)(model)  # `sweep` names an unknown method
    except ValueError as error:
        return str(error)
    return ""


def _plain(value: Any) -> Any:
    """Equal settings look alike, whether typed as a range, a tuple, an array or a list."""
    if isinstance(value, Mapping):
        return dict(sorted((str(name), _plain(each)) for name, each in value.items()))
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(each) for each in value]
    return f"{value:.12g}" if isinstance(value, int | float | np.number) else str(value)
