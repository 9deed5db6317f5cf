"""What lets a notebook run with the reader's settings as safely as with ours."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import is_dataclass
from itertools import takewhile
from numbers import Number
from pathlib import Path, PurePath
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pandas as pd
from cycler import Cycler
from matplotlib.figure import Figure

from ..limits import REQUIREMENTS
from ..methods import true_method
from ..models import AnyModel
from ..sweeps import sweep
from . import folders
from .saving import files_of, write

_BUDGET = 10**9  # moves: a row that needs more is left out after some seconds


class Page:
    """Applies a notebook's STYLE, and saves its figures where its settings say.

    `namespace` is the notebook's `globals()`. Its settings are the names in capitals, up to
    FIGURES. `published` is the fingerprint of those that its text describes, if it has any.
    """

    def __init__(self, namespace: Mapping[str, Any], *, published: str | None = None) -> None:
        self._namespace = namespace
        self._names = _names_of_settings(namespace)
        self._published = published
        self._started_in = Path.cwd()
        clone = folders.figures_of_this_clone()
        self._usual_folder = clone or Path("figures").resolve()

        if namespace.get("STYLE"):
            _use_style(namespace["STYLE"], in_ipython="get_ipython" in namespace)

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
        if not (clone or namespace.get("FIGURES")):
            print(f"This is no clone of the repository, so the figures go to {self._folder()}")

    @property
    def is_published(self) -> bool:
        """Whether the settings, as they stand now, are those that the text describes."""
        return self._fingerprint() == self._published

    def text_applies(self) -> bool:
        """The guard of the assertions that check the text."""
        if self._published is None:
            print("The checks are off until the settings are published.")
        elif not self.is_published:
            print("The text above describes the published settings, not yours.")
        return self.is_published

    def save(self, figure: Figure, name: str, table: pd.DataFrame) -> Figure:
        _fix_layout(figure)
        self._write(name, files_of(table, figure))
        return figure

    def save_table(self, table: pd.DataFrame, name: str) -> None:
        self._write(name, files_of(table))

    def tables(self, names: list[str]) -> dict[str, pd.DataFrame]:
        """Published tables of other notebooks."""
        return dict(zip(names, map(pd.read_csv, folders.published_tables(names)), strict=True))

    def sweep(
        self,
        models: AnyModel | Iterable[AnyModel],
        methods: str | Iterable[str] | None = None,
        *metrics: Any,
        **options: Any,
    ) -> pd.DataFrame:
        """`sweep`, but what is past a method's limit or budget is left out, with a line."""
        models = list(models) if isinstance(models, Iterable) else [models]
        options.setdefault("budget", _BUDGET)
        tables = []
        for method in [methods] if methods is None or isinstance(methods, str) else methods:
            try:
                tables.append(sweep(_within_limits(models, method), method, *metrics, **options))
            except Exception as error:
                if self.is_published or not hasattr(error, "table"):
                    raise
                _say_left_out(method, str(error))
                tables.append(error.table)
        return pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)

    def _settings(self) -> str:
        settings = {name: _plain(self._namespace[name], name) for name in self._names}
        return json.dumps(settings, sort_keys=True)

    def _fingerprint(self) -> str:
        return hashlib.sha256(self._settings().encode()).hexdigest()[:8]

    def _folder(self) -> Path:
        """A folder of the reader's own is used as it is. In ours, changed settings get custom/."""
        chosen = folders.from_environment() or self._namespace.get("FIGURES") or self._usual_folder
        folder = (self._started_in / Path(chosen).expanduser()).resolve()
        is_ours = folder in (self._usual_folder, folders.staging()) or folders.is_of_a_clone(folder)
        has_changed = self._published is not None and not self.is_published
        return folder / "custom" if is_ours and has_changed else folder

    def _write(self, name: str, files: dict[str, bytes]) -> None:
        stem = folders.destination(self._folder(), name, files, self.is_published)
        write(stem, files, settings="" if self.is_published else self._settings())
        if self._namespace.get("FIGURES") and not folders.staging():
            print(f"Your {name} is in {stem.parent}.")


def _names_of_settings(namespace: Mapping[str, Any]) -> list[str]:
    """A namespace keeps its names in the order of their first use, so the settings come first.

    Only those of the kernel's startup files come earlier. They count if a cell sets them too.
    """
    shell = namespace["get_ipython"]() if "get_ipython" in namespace else None
    from_startup = set(filter(str.isupper, getattr(shell, "user_ns_hidden", ())))
    in_cells = re.findall(r"^(\w+) *=", "\n".join(namespace.get("In", [])), re.MULTILINE)
    set_again = from_startup.intersection(in_cells) - {"FIGURES"}
    others = [name for name in namespace if name.isupper() and name not in from_startup]
    return [*set_again, *takewhile(lambda name: name != "FIGURES", others)]


def _plain(value: Any, setting: str) -> Any:
    """Equal settings look alike, whether typed as a range, a tuple, an array or a list."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, int) and float(f"{value:.12g}") != value:  # such as a long seed
        return str(value)
    if isinstance(value, int | float):
        return f"{value:.12g}"
    if isinstance(value, str | Number | PurePath | type | None) or is_dataclass(value):
        return str(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(each, setting) for name, each in value.items()}
    if isinstance(value, Sequence | Cycler):
        return [_plain(each, setting) for each in value]
    if isinstance(value, Set):
        return sorted((_plain(each, setting) for each in value), key=str)
    raise TypeError(
        f"the setting {setting} holds a {type(value).__name__}, in which a change would go "
        "unnoticed. Give it as text, numbers, lists, dicts or a file's path; or name it in lower "
        "case, and restart the kernel"
    )


def _use_style(style: Any, in_ipython: bool) -> None:
    """Over matplotlib's defaults, so that no matplotlibrc shows through."""
    if in_ipython:
        from matplotlib import pyplot

        # Jupyter's backend applies settings of its own when it loads, so it must load first.
        pyplot.switch_backend(mpl.get_backend())
    mpl.style.use("default")
    mpl.style.use(style)


def _fix_layout(figure: Figure) -> None:
    """Each drawing would move it a little, and a figure saved twice would get other bytes."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with mpl.rc_context({"figure.autolayout": False}):  # or None would mean the tight layout
        figure.set_layout_engine(None)


def _within_limits(models: list[Any], method: str | None) -> list[Any]:
    """Those that the method takes. The first of the others is named."""
    taken, refusals = [], []
    for model in models:
        try:
            chosen = true_method(model) if method is None else method
            if chosen in REQUIREMENTS:  # `sweep` names an unknown one
                REQUIREMENTS[chosen](model)
            taken.append(model)
        except ValueError as refusal:
            refusals.append(refusal)
    if refusals:
        _say_left_out(method, f"{refusals[0]} ({len(refusals)} of {len(models)} models)")
    return taken


def _say_left_out(method: str | None, reason: str) -> None:
    print(f"Left out of {method or 'the sweep'}: {reason}")
