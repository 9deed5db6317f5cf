"""Fail unless regenerated figures have the numbers of the committed ones.

Usage: compare_figures.py COMMITTED_FOLDER REGENERATED_FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

RELATIVE_TOLERANCE = 1e-7
# A count of correct digits measures rounding error, which differs between processors.
DIGITS_PREFIX, DIGITS_TOLERANCE = "digits_", 3


def differences(committed: Path, regenerated: Path) -> list[str]:
    old, new = ({file.name for file in folder.iterdir()} for folder in (committed, regenerated))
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


if __name__ == "__main__":
    committed, regenerated = map(Path, sys.argv[1:])
    if problems := differences(committed, regenerated):
        sys.exit("\n".join([*problems, "If the change is intended, run make figures."]))
    print(f"The numbers of all {len(list(committed.glob('*.csv')))} figures match.")
