"""A reader's CSV file, as text. Its messages name the settings of notebook 9."""

import csv
import warnings
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..labels import listed, matches
from ..plots.folders import figures_of_this_clone


class Sheet:
    """`form` has options of `pandas.read_csv`, and `setting` is what the notebook calls it."""

    def __init__(self, file: str | Path, form: Mapping[str, Any], setting: str) -> None:
        path = _folder_of_notebooks() / Path(file).expanduser()
        self._name, self._setting = path.name, setting
        self._decimal = form.get("decimal", ".")
        cells = self._read(path, form).fillna("").map(lambda cell: " ".join(cell.split()))
        self._headers = list(cells.iloc[0])
        self._rows = cells.iloc[1:]

    def _read(self, path: Path, form: Mapping[str, Any]) -> pd.DataFrame:
        options = {"sep": None, "encoding": "utf-8-sig", **form}
        options.pop("decimal", None)  # it is for `numbers`, and must not touch a name such as 1,10
        try:
            # pandas only warns of the cells that it drops from a long row.
            with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
                return pd.read_csv(
                    path,
                    engine="python",
                    dtype=str,
                    keep_default_na=False,
                    header=None,  # or it would rename a column that stands twice
                    on_bad_lines=_without_empty_end,
                    **options,
                )
        except UnicodeError:
            raise ValueError(
                f"{self._name} is not text in the encoding {options['encoding']!r}. Save it as "
                f'"CSV UTF-8", or change "encoding" in {self._setting}: Excel on Windows writes '
                '"cp1252" for Western languages, and "utf-16" for "Unicode Text"'
            ) from None
        except pd.errors.ParserWarning:
            raise ValueError(
                f"{self._name} has rows with more cells than its first. A cell that holds the "
                f"separator needs quotes. {self._ways_to_the_header()}"
            ) from None
        except (csv.Error, pd.errors.ParserError, pd.errors.EmptyDataError) as error:
            raise ValueError(
                f"{self._name} cannot be read as a table ({error}). {self._ways_to_the_header()}"
            ) from None

    def _ways_to_the_header(self) -> str:
        return (
            f'If a title or empty lines stand above the header, set "skiprows" in {self._setting} '
            'to their number. If the columns are split wrongly, set "sep" there, such as to ";"'
        )

    def columns(self, **settings: list[Hashable]) -> pd.DataFrame:
        """Those whose headers the settings give, numbered in that order, with no empty row."""
        places = []
        for setting, headers in settings.items():
            found = matches(self._headers, headers)
            if missing := [header for header in headers if header not in found]:
                raise ValueError(
                    f"{self._name} needs exactly one column for each of {missing}, but has "
                    f"{self._headers}. Change the setting {setting}, or the headers. "
                    f"{self._ways_to_the_header()}"
                )
            places += [found[header] for header in headers]
        cells = self._rows.iloc[:, places].set_axis(range(len(places)), axis=1)
        return cells[(cells != "").any(axis=1)]

    def numbers(self, cells: pd.Series, header: Hashable) -> pd.Series:
        """The index of `cells` names their rows in a message."""
        # With a decimal comma, a point may stand for thousands. The swap makes that no number.
        swap = str.maketrans(f"{self._decimal}.", f".{self._decimal}")
        plain = cells.str.translate(swap).str.replace("[−–]", "-", regex=True)
        numbers = pd.to_numeric(plain, errors="coerce").astype(float)
        if faults := [
            f"{row}: {cell or 'blank'}" for row, cell in cells[~np.isfinite(numbers)].items()
        ]:
            raise ValueError(
                f"{self._name} needs a plain number in the column {header!r} for {listed(faults)}. "
                f'Write no units and no marks for thousands. "decimal" in {self._setting} is '
                f'"{self._decimal}", and must be the decimal mark of the file'
            )
        return numbers

    def refuse(self, fault: str, culprits: Any, remedy: str) -> None:
        """If there are any `culprits`."""
        if len(culprits):
            raise ValueError(f"{self._name} has {fault}: {listed(list(culprits))}. {remedy}")


def _without_empty_end(row: list[str]) -> list[str]:
    """Some programs end each row in a separator, but not the header."""
    return row if row[-1].strip() else row[:-1]


def _folder_of_notebooks() -> Path:
    """Jupyter starts a notebook there, but papermill starts it anywhere."""
    figures = figures_of_this_clone()
    return figures.parent / "notebooks" if figures else Path.cwd()
