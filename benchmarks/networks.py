"""A network's long run and its welfare over time.

The parts of a graph learn apart. So a union of small graphs has an exact answer at any size: the
mean of its parts' welfares, and the product of their α.
"""

import math
import time
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from numpy.random import Generator

import paperlib as pl
from paperlib.games.simulation.over_time import FreshRuns
from paperlib.games.simulation.runs import Runs

from . import report
from .games import network
from .random_games import COLUMNS, judged, report_honesty

EXPERIMENTS = 1e-2, 1e-3, 1e-4, 1e-5
FIRST_SEED = 1000  # lower ones were used in development
MOST_NODES = 2000
VISIBLE = 1e-3  # the least α that a simulation is asked for
SHAPES = {  # by resources, for which their chains are quick
    2: [nx.path_graph(2), nx.path_graph(3), nx.cycle_graph(3), nx.path_graph(4), nx.cycle_graph(4)],
    3: [nx.path_graph(2), nx.path_graph(3), nx.cycle_graph(3)],
}
# The graph, its resources, whether it starts on the optimum, and TEL's long run at p = 1e-3.
SLOW_NETWORKS = {
    "50 random points": (nx.random_geometric_graph(50, 0.17, seed=1), 3, False, 0.634),
    "triangular lattice": (nx.triangular_lattice_graph(7, 12), 3, False, 0.385),
    "8 × 8 grid": (nx.grid_2d_graph(8, 8), 2, True, 0.111),
}


class Part(NamedTuple):
    graph: nx.Graph
    quality: np.ndarray
    start: tuple[int, ...]


def game_on(graph: nx.Graph, resources: int, from_optimum: bool) -> Any:
    start = pl.graph_game(graph, resources).optimum().profile if from_optimum else None
    return pl.graph_game(graph, resources, start=start)


def random_parts(rng: Generator, resources: int) -> list[Part]:
    is_equal, from_optimum = rng.random(2) < 0.5
    parts = []
    for number in rng.integers(len(SHAPES[resources]), size=rng.integers(1, 4)):
        graph = SHAPES[resources][number]
        quality = rng.choice([1.0] if is_equal else [0.5, 1.0], (len(graph), resources))
        best = pl.graph_game(graph, resources, quality).optimum().profile
        parts.append(Part(graph, quality, best if from_optimum else (0,) * len(graph)))
    return parts


def random_copies(rng: Generator, parts: list[Part], most_nodes: int) -> list[int]:
    """The first part makes up the size, so that the others can hide in it."""
    nodes = math.exp(rng.uniform(math.log(4), math.log(most_nodes)))
    others = sum(len(part.graph) for part in parts[1:])
    return [max(int((nodes - others) / len(parts[0].graph)), 1)] + [1] * len(parts[1:])


def random_union(seed: int, p: float, most_nodes: int) -> tuple[Any, dict[str, float]]:
    """A model, and its exact welfare and α."""
    rng = np.random.default_rng(seed)
    resources = int(rng.choice([2, 2, 3]))
    parts = random_parts(rng, resources)
    copies = random_copies(rng, parts, most_nodes)
    graphs, qualities, starts = zip(
        *(part for part, count in zip(parts, copies, strict=True) for _ in range(count)),
        strict=True,
    )
    union = nx.disjoint_union_all(graphs)
    rule, options = [
        (pl.TEL, {"F": (1 / (2 * len(union)), 0)}),
        (pl.TEL, {"F": (1, 0)}),
        (pl.ODL, {"c": len(union)}),
    ][seed % 3]
    options["loss"] = rng.choice([0, 0, 1e-3, 1e-2])

    def model_on(graph: nx.Graph, quality: np.ndarray, start: Sequence[int]) -> Any:
        return rule.on(pl.graph_game(graph, resources, quality, start=start), p, **options)

    chains = [pl.exact_chain(model_on(*part)) for part in parts]
    nodes = np.multiply(copies, [len(part.graph) for part in parts])
    exact = {
        "welfare": np.average([chain.welfare() for chain in chains], weights=nodes),
        "stability": np.prod(np.power([chain.stability() for chain in chains], copies)),
    }
    return model_on(union, np.vstack(qualities), np.concatenate(starts)), exact


def cases(
    seeds: Iterable[int], experiments: Sequence[float], budget: int, most_nodes: int = MOST_NODES
) -> pd.DataFrame:
    """A row for each seed, p and metric."""
    rows = []
    for seed in seeds:
        for p in experiments:
            model, exact = random_union(seed, p, most_nodes)
            if exact["stability"] < VISIBLE:
                del exact["stability"]
            for metric, value in exact.items():
                case = {"seed": seed, "experiment": p, "nodes": model.players, "metric": metric}
                rows.append(case | judged(model, metric, value, seed, budget))
    return pd.DataFrame(rows)


def honesty(unions: int = 60, budget: int = 5 * 10**8) -> None:
    """At p = 0.01 with the default budget, and below that with a smaller one."""
    report.heading(f"Unions of small graphs; below p = 0.01, {budget:.0e} moves", COLUMNS)
    for number, p in enumerate(EXPERIMENTS):
        seeds = FIRST_SEED + number * unions + np.arange(unions)
        table = cases(seeds.tolist(), [p], 10 * budget if p == 0.01 else budget)
        for metric, rows in table.groupby("metric"):
            name = f"{metric}, {len(rows)} cases, p = {p:g}"
            report_honesty(name, rows, least_reliable=0.9 if p == 0.01 else 0)


def speed_to_the_long_run() -> None:
    report.heading("TEL's long run at p = 1e-3, on two cores", "graph | welfare | interval | time")
    pl.simulate_welfare(pl.TEL(3, 3, 0.1))  # compile
    for name, (*setting, expected) in SLOW_NETWORKS.items():
        began = time.perf_counter()
        found = pl.simulate_welfare(pl.TEL.on(game_on(*setting), 1e-3), cores=2)
        took = time.perf_counter() - began
        met = abs(found.mean - expected) < 4 * found.stderr and took <= 15
        interval = f"{found.low:.3f} to {found.high:.3f}"
        report.row(name, f"{found.mean:.3f}", interval, report.duration(took), "15 s", met)


def _seconds_a_move(simulator: type[Runs], model: Any, work: Any) -> float:
    runs = simulator(model, 0, 10**10, 1)
    return report.seconds(partial(work, runs), 1) / runs.spent


def speed_over_time() -> None:
    report.heading("The time for a move, TEL at p = 1e-3 on 12 channels, one core")
    for nodes in (50, 10_000):
        model = pl.TEL.on(pl.graph_game(network(nodes), 12), 1e-3)
        length = 2 * 10**8 // nodes
        ends = np.geomspace(10, 1.5 * length, 20).astype(int).tolist()
        over_time = partial(FreshRuns.welfares, ends=ends, runs=Runs.count)
        long_run = partial(Runs.welfare, iterations=Runs.count * length)
        works = (FreshRuns, model, over_time), (Runs, model, long_run)
        ours, baseline = np.min([[_seconds_a_move(*w) for w in works] for _ in range(3)], axis=0)
        work = f"welfare_over_time, {nodes:,} nodes, 1e9 moves"
        report.slow_down(work, 1e9 * ours, "simulate_welfare", 1e9 * baseline, 1.2)
