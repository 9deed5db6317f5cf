"""Expected values from an independent implementation."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import paperlib as pl

TABLE = pd.read_csv(Path(__file__).with_name("reference_values.csv"))
GAMES = json.loads(Path(__file__).with_name("reference_games.json").read_text())
LOSS = json.loads(Path(__file__).with_name("reference_loss.json").read_text())


def rows(chain):
    """(model, row) parameters for one kind of chain."""
    return [
        pytest.param(
            getattr(pl, row.algorithm)(row.players, row.resources, row.experiment),
            row,
            id=f"{row.algorithm}-{row.players}-{row.resources}-{row.experiment}",
            marks=[pytest.mark.slow] if chain == "exact" and row.players >= 7 else [],
        )
        for row in TABLE[TABLE.chain == chain].itertuples()
    ]


def game_model(row):
    """The model of a row of `GAMES` or `LOSS`. Its payoffs have the player as their last axis."""
    if "payoffs" in row:
        game = pl.matrix_game(*np.moveaxis(row["payoffs"], -1, 0), start=row.get("start"))
    else:
        graph = nx.empty_graph(row["players"])
        graph.add_edges_from(row["edges"])
        game = pl.graph_game(graph, row["resources"], row.get("quality"), start=row.get("start"))
    options = {name: row[name] for name in ("F", "G", "c", "loss") if name in row}
    return getattr(pl, row["algorithm"]).on(game, row["experiment"], **options)


def metrics(chain):
    return chain.hitting_time(), chain.stability(), chain.instability()


def close(expected, tolerance=1e-9):
    """Purely relative, where pytest.approx would let any tiny number pass."""
    return pytest.approx(expected, rel=tolerance, abs=0)
