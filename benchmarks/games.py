"""TEL and ODL on graphs."""

import math
import tracemalloc
import warnings
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import paperlib as pl

from . import report
from .simulation import SEEDS, report_coverage

DEGREE, CHANNELS, P = 8, 12, 1e-5
# The graph, its resources, their quality, and the best welfare.
OPTIMA = {
    "complete graph of 8": (nx.complete_graph(8), 8, np.linspace(0.1, 0.9, 8), 0.5),
    "Mycielski graph of 23": (nx.mycielski_graph(5), 4, None, 21 / 23),
    "karate club": (nx.karate_club_graph(), 3, None, 29 / 34),
    "Les Misérables": (nx.les_miserables_graph(), 3, None, 49 / 77),
    "127 random points": (nx.random_geometric_graph(127, 0.11, seed=1), 3, None, 87 / 127),
}


def network(nodes: int) -> nx.Graph:
    """Random points in the unit square, with the range that gives the mean degree."""
    radius = math.sqrt(DEGREE / (math.pi * (nodes - 1)))
    radius /= math.sqrt(1 - 8 * radius / (3 * math.pi))  # the square's edges cut some off
    return nx.random_geometric_graph(nodes, radius, seed=0)


def welfare(model: Any, iterations: int) -> None:
    with warnings.catch_warnings(action="ignore", category=pl.ShortRunWarning):  # only timed
        pl.simulate_welfare(model, iterations, cores=1)


def cost_of_an_experiment(nodes: int) -> tuple[float, float]:
    """The seconds for each experiment that is measured, and the bytes for each edge."""
    graph, experiments = network(nodes), 10**7
    model = pl.TEL.on(pl.graph_game(graph, CHANNELS), P)
    run = partial(welfare, model, round(experiments / (nodes * P)))
    seconds = report.seconds(run)
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds / experiments, peak / graph.number_of_edges()


def speed() -> None:
    report.heading(f"TEL's welfare, mean degree {DEGREE}, {CHANNELS} channels, p = 1e-5, one core")
    costs = {nodes: cost_of_an_experiment(nodes) for nodes in (100, 1000, 10_000)}
    for nodes, (seconds, memory) in costs.items():
        ours = f"{report.duration(seconds)}, {memory:,.0f} bytes an edge"
        result = f"{seconds / costs[100][0]:.2f}× the time"
        report.row(f"an experiment, {nodes:,} nodes", ours, "100 nodes", result)


def optima() -> None:
    report.heading("The best welfare of a graph", "graph | time | best found | bound")
    cliques = nx.disjoint_union_all([nx.complete_graph(16)] * 40)
    large = {
        "40 cliques of 16": (cliques, 4, None, 3 / 16),
        "10,000 random points": (network(10_000), 20, None, 1),
    }
    for name, (graph, N, quality, expected) in (OPTIMA | large).items():
        game = pl.graph_game(graph, N, quality)
        took = report.seconds(game.optimum, 1)
        best = game.optimum()
        met = took <= 5 and best.proved and math.isclose(best.welfare, expected)
        found = f"{best.welfare:.4f}", f"{best.bound:.4f}"
        report.row(f"{name}, {N} resources", report.duration(took), *found, "proved in 5 s", met)


def coverage() -> None:
    report.heading(f"95% intervals over {SEEDS} seeds, a ring of 4 nodes, 2 channels, p = 0.01")
    for rule in (pl.TEL, pl.ODL):
        model = rule.on(pl.graph_game(nx.cycle_graph(4), 2), 0.01)
        chain, name = pl.exact_chain(model), model.algorithm
        report_coverage(f"{name} welfare", partial(pl.simulate_welfare, model), chain.welfare())
        report_coverage(f"{name} α", partial(pl.simulate_stability, model), chain.stability())
