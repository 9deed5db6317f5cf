"""The columns of a sweep's table: which say what a model was told, and which what was found."""

import re
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

MODEL = ["algorithm", "players", "resources", "experiment", "c"]
RESULT = ["method", "metric", "value", "stderr", "low", "high", "reliable"]
GAME = ["loss", "F0", "F1", "G0", "G1", "goal", "start", "game"]
# Nor may a field take a name that the plots or the analysis give a meaning.
_TAKEN = {*MODEL, *RESULT, *GAME, "model", "fields", "curve", "panel", "note", "spare"}


def row_of(model: Any, result: tuple) -> dict[str, Any]:
    """The released columns come first."""
    told = model.told()
    c = float(told.pop("c")) if isinstance(told.get("c"), Real | np.bool_) else np.nan
    values = model.algorithm, model.players, model.resources, model.experiment, c, *result
    row = dict(zip(MODEL + RESULT, values, strict=True))
    if not model.plays_papers_game:
        return row | {"model": repr(model)} | told
    fields = {}
    for name, value in told.items():
        column = name
        while column in _TAKEN or (column != name and column in told):
            column = f"model_{column}"
        fields[column] = value if np.isscalar(value) or value is None else _in_words(value)
    return row | fields | ({"fields": " ".join(fields)} if fields else {})


def _in_words(value: Any) -> str:
    """A tuple in a cell could not be selected, nor a list grouped, and a CSV file keeps neither."""
    return str(value.tolist() if isinstance(value, np.ndarray) else value)


def settings_of(table: pd.DataFrame) -> list[str]:
    """The columns that tell models apart, besides the rule, K, N and p."""
    fields = " ".join(table["fields"].dropna().unique()).split() if "fields" in table else []
    return [name for name in dict.fromkeys(["c", *fields, *GAME]) if name in table]


def as_swept(table: pd.DataFrame) -> pd.DataFrame:
    """As `sweep` gives it today, after `convert_dtypes` or an earlier release too."""
    require_truth_values(table)
    table = table.reset_index(drop=True).astype(object)
    table = table.where(table.notna(), np.nan).infer_objects()
    if "model" in table:
        is_old = table["model"].notna() & table.reindex(columns=["game"])["game"].isna()
        if is_old.any():
            words = table["model"][is_old].astype(str)
            table = table.combine_first(pd.DataFrame(map(_read_words, words), words.index))
    return table.fillna({"loss": 0.0})  # release 1.1 had no loss


def require_truth_values(table: pd.DataFrame) -> None:
    """A spreadsheet writes them in its own language, and pandas then reads text."""
    marks = table.reindex(columns=["reliable"])["reliable"].dropna().astype(object)
    if others := list(marks[~marks.isin([True, False])].unique()):
        raise ValueError(
            f"the column reliable must hold True or False, got {', '.join(map(repr, others[:3]))}. "
            "Name such words in pd.read_csv, as true_values=[...] and false_values=[...]"
        )


def _read_words(model: str) -> dict[str, Any]:
    """Up to release 1.5, only the column `model` said this."""
    found: dict[str, Any] = {}
    for name, first, last in re.findall(r"\b([FG])=\((.*?), (.*?)\)", model):
        found |= {f"{name}0": float(first), f"{name}1": float(last)}
    if game := re.search(
        r"<(\w+ game \w+):.*?goal='?([^,>']*)'?(?:, start=(\(.*?\)|<\w+>))?", model
    ):
        start = "discontent" if model.endswith("discontent") else game[3] or "first"
        found |= {"game": game[1], "goal": game[2], "start": start}
    return found
