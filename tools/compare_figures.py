"""Fail unless regenerated figures have the numbers of the committed ones.

Usage: python -m tools.compare_figures COMMITTED_FOLDER REGENERATED_FOLDER

Computed rows must agree tightly. NumPy promises no stable random stream, so rows with an interval
must agree within their standard errors: each alone, and pooled, which catches a small shared
error. A table with an `iteration` and no interval holds single runs: only its layout is compared.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from tools import published

RELATIVE_TOLERANCE = 1e-7
# A count of correct digits measures rounding error, which differs between processors.
DIGITS_PREFIX, DIGITS_TOLERANCE = "digits_", 3
STANDARD_ERRORS = 4.5  # chance alone exceeds it in one of 150,000 comparisons
RANDOM_COLUMNS = ["value", "stderr", "low", "high"]
POOLS = ["algorithm", "players", "experiment", "rule", "curve", "setting"]
TIMES = ["iteration", "time"]  # the rows along these come from the same runs


def differences(committed: Path, regenerated: Path, names: set[str]) -> list[str]:
    """`names` are those of the published figures. Other files in `committed` are a reader's."""
    old = {file.name for file in committed.glob("*.*") if file.stem in names}
    new = {file.name for file in regenerated.glob("*.*") if file.suffix in (".csv", ".pdf", ".png")}
    written = {Path(name).stem for name in new}
    unlisted = {name for name in new if Path(name).stem not in names}
    problems = [f"{name}: no notebook writes it" for name in sorted(old - new or names - written)]
    problems += [f"{name}: missing from {committed}" for name in sorted(new - old - unlisted)]
    problems += [f"{name}: add its name to {published.LIST.name}" for name in sorted(unlisted)]
    for name in sorted(old & new):
        if name.endswith(".csv"):
            try:
                _compare(pd.read_csv(committed / name), pd.read_csv(regenerated / name))
            except AssertionError as error:
                problems.append(f"{name}: {error}")
    return problems


def _compare(old: pd.DataFrame, new: pd.DataFrame) -> None:
    pd.testing.assert_index_equal(old.columns, new.columns)
    assert len(old) == len(new), f"it has {len(new)} rows, not {len(old)}"
    if "iteration" in old and "low" not in old:
        old, new = old[["iteration"]], new[["iteration"]]
    elif "low" in old:
        random = old["high"] > old["low"]
        _compare_estimates(old[random], new[random])
        columns = old.columns.intersection(RANDOM_COLUMNS)
        new = new.astype(dict.fromkeys(columns, float))
        new.loc[random, columns] = old.loc[random, columns]
    for column in old:
        noisy = column.startswith(DIGITS_PREFIX)
        pd.testing.assert_series_equal(
            old[column],
            new[column],
            check_dtype=False,
            check_exact=False,
            rtol=RELATIVE_TOLERANCE,
            atol=DIGITS_TOLERANCE if noisy else 0,
            obj=f"column {column}",
        )


def _compare_estimates(old: pd.DataFrame, new: pd.DataFrame) -> None:
    before, after = ((each["high"] - each["low"]) / 3.92 for each in (old, new))
    score = (new["value"] - old["value"]) / np.hypot(before, after)
    odd = ~(score.abs() <= STANDARD_ERRORS) | ~(after / before).between(0.1, 10)
    assert not odd.any(), f"the simulated rows {list(old.index[odd])} are off by more than chance"
    scores = _independent(old.assign(score=score))
    for pool in [[], *([column] for column in scores.columns.intersection(POOLS))]:
        groups = scores.groupby(["metric", *pool], dropna=False)["score"]
        pooled = (groups.sum() / np.sqrt(groups.size())).abs()
        assert not (pooled > STANDARD_ERRORS).any(), (
            f"the rows of {pooled.idxmax()} are off together"
        )


def _independent(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each simulation within a metric. A curve over time has its mean score."""
    rows = rows.drop_duplicates(["value", "low", "high"]).assign(metric=rows.get("metric", "value"))
    if rows.columns.intersection(TIMES).empty:
        return rows
    curve = list(rows.columns.difference([*TIMES, *RANDOM_COLUMNS, "score"]))
    return rows.groupby(curve, dropna=False, as_index=False)["score"].mean()


if __name__ == "__main__":
    committed, regenerated = map(Path, sys.argv[1:])
    if problems := differences(committed, regenerated, published.figures()):
        sys.exit("\n".join([*problems, "If the change is intended, run make figures."]))
    print(f"The numbers of all {len(published.figures())} figures match.")
