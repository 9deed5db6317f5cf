"""Simulated estimates against the exact chain, on random small games with many ties."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from numpy.random import Generator

import paperlib as pl

from . import report

SIMULATORS = {
    "hitting_time": pl.simulate_hitting_time,
    "stability": pl.simulate_stability,
    "welfare": pl.simulate_welfare,
}
EXPERIMENTS = 1e-2, 1e-3, 1e-4, 1e-5, 1e-6
SHAPES = (2, 2), (2, 2), (2, 2), (2, 3), (3, 3), (2, 2, 2)
FIRST_SEED = 2000  # the rules of thumb were set on lower ones
COLUMNS = "games | reliable | of those, covering | the furthest off"
ROUNDING = 1e-12  # of the exact value


def random_game(rng: Generator) -> Any:
    """A payoff table or, one time in four, a graph. It starts anywhere."""
    top = rng.integers(1, 6)
    if rng.random() < 0.25:
        graph = nx.gnp_random_graph(3, 0.8, int(rng.integers(10**6)))
        quality = rng.integers(1, min(top, 3) + 1, (3, 2))
        return pl.graph_game(graph, 2, quality, start=rng.integers(2, size=3))
    shape = SHAPES[rng.integers(len(SHAPES))]
    payoffs = rng.integers(0, (top if len(shape) == 2 else min(top, 2)) + 1, (len(shape), *shape))
    return pl.matrix_game(*payoffs, start=rng.integers(shape))


def random_model(seed: int, experiment: float, lossy: bool) -> Any:
    rng = np.random.default_rng(seed)
    rule = (pl.TEL, pl.ODL)[seed % 2]
    loss = rng.choice([1e-4, 1e-3, 1e-2, 0.1]) if lossy else 0
    return rule.on(random_game(rng), experiment, loss=loss)


def cases(seeds: Iterable[int], experiments: Sequence[float], lossy: bool, budget: int) -> Any:
    """A row for each seed, p and metric. An infinite hitting time must give no reliable figure."""
    rows = []
    for seed in seeds:
        for p in experiments:
            model = random_model(seed, p, lossy)
            chain = pl.exact_chain(model)
            for metric in SIMULATORS:
                exact = getattr(chain, metric)()
                case = {"seed": seed, "experiment": p, "metric": metric, "exact": exact}
                rows.append(case | judged(model, metric, exact, seed, budget))
    return pd.DataFrame(rows)


def judged(model: Any, metric: str, exact: float, seed: int, budget: int) -> dict[str, Any]:
    try:
        estimate = SIMULATORS[metric](model, seed=seed, budget=budget)
    except pl.BudgetExceeded:
        return {"reliable": False, "covers": False, "errors_off": math.nan}
    error = max(abs(estimate.mean - exact) - ROUNDING, 0)
    return {
        "reliable": estimate.reliable,
        "covers": estimate.low - ROUNDING <= exact <= estimate.high + ROUNDING,
        "errors_off": error and (error / estimate.stderr if estimate.stderr else math.inf),
    }


def honesty(games: int = 100, budget: int = 10**8) -> None:
    report.heading(f"Random small games, three metrics, a budget of {budget:.0e} moves", COLUMNS)
    for lossy in (False, True):
        table = cases(range(FIRST_SEED, FIRST_SEED + games), EXPERIMENTS, lossy, budget)
        for p, rows in table.groupby("experiment", sort=False):
            name = f"{len(rows)} cases, p = {p:g}" + (", with loss" if lossy else "")
            report_honesty(name, rows, least_reliable=0.9 if p == 0.01 else 0)


def report_honesty(name: str, rows: pd.DataFrame, least_reliable: float) -> None:
    reliable = rows[rows.reliable]
    share = len(reliable) / len(rows)
    covering = reliable.covers.mean()
    worst = reliable.errors_off.max()
    report.row(
        name,
        f"{share:.1%}",
        f"{covering:.1%}",
        f"{worst:.1f} standard errors",
        (f"{least_reliable:.0%}, " if least_reliable else "") + "90%, below 5",
        covering >= 0.9 and worst < 5 and share >= least_reliable,
    )
