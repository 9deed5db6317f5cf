"""The time and memory of the largest chains, each in a new process."""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import networkx as nx

import paperlib as pl

from . import report

P = 1e-3


def solve(build: Callable[[Any], pl.Chain], model: Any) -> pl.Chain:
    chain = build(model)
    chain.hitting_time(), chain.stability()
    return chain


def design(players: int) -> pl.Chain:
    chain = pl.reduced_chain(pl.tune(pl.TEL, players, players, stability=0.99))
    chain.hitting_time_quantile(0.95)
    return chain


def _measure(work: Callable[[], pl.Chain]) -> tuple[int, float, float]:
    chains = []
    seconds = report.seconds(lambda: chains.append(work()), 1)
    unit = 1 if sys.platform == "darwin" else 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9
    return len(chains[0].states), seconds, peak


def _row(name: str, work: Callable[[], pl.Chain], limit: float = 0, memory: float = 4) -> None:
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        states, seconds, peak = pool.submit(_measure, work).result()
    target = (f"{limit} s, {memory} GB", seconds <= limit and peak < memory) if limit else ()
    report.row(name, f"{states:,}", report.duration(seconds), f"{peak:.1f} GB", *target)


def sizes() -> None:
    report.heading("The largest chains", "work | states | time | memory")
    for build, rule, K, limit in [
        (pl.reduced_chain, pl.TEL, 40, 60),
        (pl.reduced_chain, pl.ODL, 40, 60),
        (pl.reduced_chain, pl.TEL, 50, 0),
        (pl.reduced_chain, pl.ODL, 50, 0),
        (pl.exact_chain, pl.TEL, 7, 30),
        (pl.exact_chain, pl.ODL, 12, 30),
        (pl.exact_chain, pl.TEL, 8, 0),
        (pl.exact_chain, pl.ODL, 13, 0),
    ]:
        name = f"{rule.__name__} `{build.__name__}`, K = {K}"
        _row(name, partial(solve, build, rule(K, K, P)), limit)
    for K, limit in [(200, 10), (1000, 60)]:
        _row(f"TEL `tune` to α = 0.99 and a quantile, K = {K:,}", partial(design, K), limit, 2)
    for rule, nodes in [(pl.TEL, 5), (pl.ODL, 7)]:
        model = rule.on(pl.graph_game(nx.path_graph(nodes), 2), P)
        name = f"{rule.__name__} `exact_chain`, a path of {nodes} nodes, 2 channels"
        _row(name, partial(solve, pl.exact_chain, model), 30)
