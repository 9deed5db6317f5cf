"""The intervals of `welfare_over_time`: how often they cover, and how wide they are."""

from collections.abc import Iterable
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import paperlib as pl
from paperlib.studies.episodes import exact_early_welfare

from . import report
from .random_games import ROUNDING

ENDS = [10, 300, 3000]
SPANS = [1, 3, 10, 30, 100, 300, 1000, 3000]
NETWORKS = {  # the graph, its resources, p, and the loss
    "8 who all hear each other, 10 resources": (nx.complete_graph(8), 10, 0.01, 0.01),
    "12 who all hear each other, 6 resources": (nx.complete_graph(12), 6, 0.003, 0),
    "a grid of 5 × 5, 2 resources": (nx.grid_2d_graph(5, 5), 2, 0.003, 0),
    "50 random points, 3 resources": (nx.random_geometric_graph(50, 0.17, seed=1), 3, 0.003, 0),
}


def exact_spans(model: Any, ends: list[int]) -> np.ndarray:
    totals = np.multiply(ends, exact_early_welfare(model, ends))
    return np.diff(totals, prepend=0) / np.diff(ends, prepend=0)


def random_model(seed: int) -> Any:
    """On two to four nodes, from any start, with equal or unequal qualities."""
    rng = np.random.default_rng(seed)
    nodes = int(rng.integers(2, 5))
    resources = 2 if nodes == 4 else int(rng.integers(2, 4))
    graph = nx.gnp_random_graph(nodes, 0.8, seed)
    quality = rng.choice([1.0] if rng.random() < 0.5 else [0.5, 1.0], (nodes, resources))
    game = pl.graph_game(graph, resources, quality, start=rng.integers(resources, size=nodes))
    rule, options = [(pl.TEL, {}), (pl.TEL, {"F": (1, 0)}), (pl.ODL, {})][seed % 3]
    p, loss = rng.choice([1e-3, 0.01, 0.1]), rng.choice([0, 0, 1e-3, 0.05])
    return rule.on(game, p, loss=loss, **options)


def misses(seeds: Iterable[int], runs: int | None = None) -> pd.Series:
    """For each random model and span, how far outside the interval the exact welfare lies."""
    found = []
    for seed in seeds:
        model = random_model(seed)
        table, truth = pl.welfare_over_time(model, ENDS, runs, seed), exact_spans(model, ENDS)
        found.append(np.maximum(table.low - truth, truth - table.high) - ROUNDING)
    return pd.concat(found).clip(lower=0)


def coverage(model: Any, runs: int | None, seeds: int) -> np.ndarray:
    """For each of `SPANS`, the share of the seeds whose interval holds the exact welfare."""
    truth = exact_spans(model, SPANS)
    tables = (pl.welfare_over_time(model, SPANS, runs, seed) for seed in range(seeds))
    return np.mean([(t.low - ROUNDING <= truth) & (truth <= t.high + ROUNDING) for t in tables], 0)


def width_over_spread(name: str, seeds: int) -> float:
    """The mean half-width with 32 runs, over 1.96 deviations of the mean between seeds."""
    graph, resources, p, loss = NETWORKS[name]
    model = pl.TEL.on(pl.graph_game(graph, resources), p, loss=loss)
    table = pd.concat(pl.welfare_over_time(model, [10_000], 32, seed) for seed in range(seeds))
    return (table.high - table.low).mean() / 2 / (1.96 * table.welfare.std())


def honesty(models: int = 200, seeds: int = 200) -> None:
    report.heading(
        "welfare_over_time on random small graphs", "runs | spans | covering | the worst miss"
    )
    for runs, least in [(None, 0.93), (32, 0.93), (4, 0)]:
        missed = misses(range(1000, 1000 + models), runs)
        covering = (missed == 0).mean()
        target = f"{least:.0%}" if least else "none"
        cells = (
            f"{len(missed)}",
            f"{covering:.1%}",
            f"{missed.max():.2g}",
            target,
            covering >= least,
        )
        report.row(str(runs or "the default"), *cells)
    shares = np.ravel([coverage(random_model(seed), 32, seeds) for seed in range(1000, 1060)])
    report.heading("Its single spans", "runs | spans | seeds | the least covered")
    cells = str(len(shares)), str(seeds), f"{shares.min():.1%}"
    report.row("32", *cells, "90%", shares.min() >= 0.9)
    report.heading(
        "Its width, for TEL's first 10,000 iterations", "network | runs | seeds | width / spread"
    )
    for name in NETWORKS:
        ratio = width_over_spread(name, seeds)
        report.row(name, "32", str(seeds), f"{ratio:.2f}", "1.3", ratio <= 1.3)
