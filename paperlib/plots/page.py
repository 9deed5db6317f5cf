"""What lets a notebook run with the reader's settings as safely as with ours."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import takewhile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..simulation.streams import BudgetExceeded
from ..sweeps import METRICS, REQUIREMENTS, sweep
from .folders import Run, figures_of_this_clone, published_tables
from .saving import files_of, write
from .style import Plot

_BUDGET = 10**9  # moves: a row that needs more is left out after some seconds


class Page:
    """`settings` is a notebook's `globals()`, in which the names in capitals count, up to FIGURES.
    `published` is the fingerprint of those that its text describes, if it has any. A function
    that lists the settings will do too, along with a `folder`."""

    def __init__(
        self, settings: Any, folder: str | None = None, published: str | None = None
    ) -> None:
        clone = figures_of_this_clone()
        self._started_in = Path.cwd()
        self._namespace = {} if callable(settings) else settings
        self._settings: Callable[[], Any] = settings if callable(settings) else _watching(settings)
        # Earlier notebooks pass "../figures" for the published folder, wherever they are started.
        is_usual = folder == "../figures"
        self._usual = clone or Path("../figures" if is_usual else "figures").resolve()
        self._given = None if is_usual else folder
        self._published = published
        if published is None:
            print(
                "Your figures go to figures/, or to a folder that you have set. To publish these "
                f'settings, pass published="{self._fingerprint()}".'
            )
        elif not self.is_published:
            print(
                "You have changed the settings. The figures and tables below are yours, but the "
                "text still describes\nthe published ones. Your figures go to figures/custom, or "
                f"to a folder that you have set. (Fingerprint: {self._fingerprint()})"
            )
        if not (folder or self._run.chosen or clone):
            print(f"This is no clone of the repository, so the figures go to {self.folder}")

    @property
    def is_published(self) -> bool:
        return self._fingerprint() == self._published

    @property
    def folder(self) -> Path:
        return self._run.folder

    @property
    def _run(self) -> Run:
        named = self._given or self._namespace.get("FIGURES")
        chosen = self._started_in / Path(named).expanduser() if named else None
        as_published = None if self._published is None else self.is_published
        return Run(self._usual, chosen, as_published=as_published)

    def text_applies(self) -> bool:
        """The guard of the assertions that check the text."""
        if self._published is None:
            print("The checks are off until the settings are published.")
        elif not self.is_published:
            print("The text above describes the published settings, not yours.")
        return self.is_published

    def save(self, figure: Plot, name: str, table: pd.DataFrame) -> Plot:
        figure.fix_layout()
        self._write(name, files_of(table, figure))
        return figure

    def save_table(self, table: pd.DataFrame, name: str) -> None:
        self._write(name, files_of(table))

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

    def _write(self, name: str, files: dict[str, bytes]) -> None:
        write(self._run, name, files, "" if self.is_published else self._text())


def _watching(namespace: Mapping[str, Any]) -> Callable[[], dict[str, Any]]:
    """Names keep the order of their first use, so a second run of the cells finds the same ones.

    Those of the kernel's startup files come first, and count only if a cell sets them too.
    """
    shell = namespace["get_ipython"]() if "get_ipython" in namespace else None
    inherited = set(filter(str.isupper, getattr(shell, "user_ns_hidden", ())))
    own = [name for name in namespace if name.isupper() and name not in inherited]
    typed = re.findall(r"^(\w+) *=", "\n".join(namespace.get("In", [])), re.MULTILINE)
    names = [*inherited.intersection(typed) - {"FIGURES"}, *takewhile("FIGURES".__ne__, own)]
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
