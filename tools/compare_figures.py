"""Fail unless regenerated figures have the numbers of the committed ones.

Usage: compare_figures.py COMMITTED_FOLDER REGENERATED_FOLDER

Computed rows must agree tightly. NumPy promises no stable random stream, so rows with an interval
must agree within their standard errors: each alone, and pooled, which catches a small shared
error. A table with an `iteration` and no interval holds single runs: only its layout is compared.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

RELATIVE_TOLERANCE = 1e-7
# A count of correct digits measures rounding error, which differs between processors.
DIGITS_PREFIX, DIGITS_TOLERANCE = "digits_", 3
STANDARD_ERRORS = 4.5  # chance alone exceeds it in one of 150,000 comparisons
RANDOM_COLUMNS = ["value", "stderr", "low", "high"]
POOLS = (["metric"], ["metric", "algorithm"], ["metric", "players"], ["metric", "experiment"])


def differences(committed: Path, regenerated: Path) -> list[str]:
    old, new = ({file.name for file in folder.glob("*.*")} for folder in (committed, regenerated))
    old = {name for name in old if name.endswith((".csv", ".pdf", ".png"))}
    problems = [f"{name}: no notebook writes it" for name in sorted(old - new)]
    problems += [f"{name}: missing from {committed}" for name in sorted(new - old)]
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
    if "stderr" in old:  # the rows of a sweep, which are independent within a metric
        for pool in POOLS:
            groups = score.groupby([old[column] for column in pool])
            pooled = (groups.sum() / np.sqrt(groups.size())).abs()
            assert not (pooled > STANDARD_ERRORS).any(), f"the rows of {pooled.idxmax()} are off"


if __name__ == "__main__":
    committed, regenerated = map(Path, sys.argv[1:])
    if problems := differences(committed, regenerated):
        sys.exit("\n".join([*problems, "If the change is intended, run make figures."]))
    print(f"The numbers of all {len(list(committed.glob('*.csv')))} figures match.")
