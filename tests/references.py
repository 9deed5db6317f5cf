"""Expected values from an independent implementation."""

from pathlib import Path

import pandas as pd
import pytest

import paperlib as pl

TABLE = pd.read_csv(Path(__file__).with_name("reference_values.csv"))


def rows(chain):
    """(model, row) parameters for one kind of chain."""
    return [
        pytest.param(
            getattr(pl, row.algorithm)(row.players, row.resources, row.experiment),
            row,
            id=f"{row.algorithm}-{row.players}-{row.resources}-{row.experiment}",
        )
        for row in TABLE[TABLE.chain == chain].itertuples()
    ]


def metrics(chain):
    return chain.hitting_time(), chain.stability(), chain.instability()


def close(expected, tolerance=1e-9):
    """Purely relative, where pytest.approx would let any tiny number pass."""
    return pytest.approx(expected, rel=tolerance, abs=0)
