"""The chains' speed, memory and accuracy."""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from deeptime.markov.tools.analysis import mfpt, stationary_distribution
from quantecon import gth_solve
from scipy import sparse

import paperlib as pl

from . import report
from .direct import direct_metrics

P = 1e-3
ALGORITHMS = pl.TEL, pl.ODL
Build = Callable[[pl.Model], pl.Chain]


def both_metrics(model: pl.Model, build: Build = pl.reduced_chain) -> tuple[float, float]:
    chain = build(model)
    return chain.hitting_time(), chain.stability()


def worst_error(values: tuple[float, float], truth: tuple[float, float]) -> float:
    return float(np.abs(np.divide(values, truth) - 1).max())


def against_quantecon(model: pl.Model) -> None:
    dense = pl.reduced_chain(model).matrix.toarray()
    gth_solve(np.full((2, 2), 0.5))  # compile
    ours = report.seconds(lambda: pl.reduced_chain(model).stability(), 10)
    baseline = report.seconds(lambda: gth_solve(dense), 2)
    report.speed_up(f"{model.algorithm} α, K = 20", ours, "QuantEcon", baseline, 30)


def against_deeptime(model: pl.Model) -> None:
    chain = pl.reduced_chain(model)
    matrix, began = sparse.csr_matrix(chain.matrix), time.perf_counter()
    theirs = mfpt(matrix, chain.goal)[chain.start], stationary_distribution(matrix)[chain.goal]
    baseline, ours = time.perf_counter() - began, report.seconds(lambda: both_metrics(model))
    report.speed_up(f"{model.algorithm} both metrics, K = 30", ours, "deeptime", baseline, 3)
    accuracy(model, 1e-9, theirs)


def accuracy(model: pl.Model, target: float, theirs: tuple[float, float] | None = None) -> None:
    truth = direct_metrics(pl.reduced_chain(model))
    error = worst_error(both_metrics(model), truth)
    peer = f"{worst_error(theirs, truth):.0e}, deeptime" if theirs else ""
    work, result = f"{model.algorithm} error, K = {model.players}", "against direct elimination"
    report.row(work, f"{error:.0e}", peer, result, f"{target:.0e}", error <= target)


def distribution(algorithm: type[pl.Model]) -> None:
    def quantile(p: float) -> int:
        return pl.reduced_chain(algorithm(16, 16, p)).hitting_time_quantile(0.95)

    tiny, large = (report.seconds(partial(quantile, p)) for p in (1e-8, 1e-2))
    report.slow_down(
        f"{algorithm.__name__} quantile, K = 16, p = 1e-8", tiny, "p = 1e-2", large, 1.5
    )


def peers() -> None:
    report.heading("Reduced chains, N = K, p = 1e-3")
    for algorithm in ALGORITHMS:
        against_quantecon(algorithm(20, 20, P))
    for algorithm in ALGORITHMS:
        against_deeptime(algorithm(30, 30, P))
    for algorithm in ALGORITHMS:
        distribution(algorithm)


def _first_and_second_p(build: Build, algorithm: type[pl.Model], K: int) -> tuple[float, ...]:
    times = [
        report.seconds(partial(both_metrics, algorithm(K, K, p), build), 1) for p in (P, P / 10)
    ]
    unit = 1 if sys.platform == "darwin" else 1024
    return *times, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def sizes() -> None:
    report.heading("Building and solving in a new process, N = K, p = 1e-3")
    for build, algorithm, K, limit in [
        (pl.reduced_chain, pl.TEL, 40, 60),
        (pl.reduced_chain, pl.ODL, 40, 60),
        (pl.reduced_chain, pl.TEL, 50, None),
        (pl.reduced_chain, pl.ODL, 50, None),
        (pl.exact_chain, pl.TEL, 7, 30),
        (pl.exact_chain, pl.ODL, 12, 30),
        (pl.exact_chain, pl.TEL, 8, None),
        (pl.exact_chain, pl.ODL, 13, None),
    ]:
        with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
            first, second, peak = pool.submit(_first_and_second_p, build, algorithm, K).result()
        work = f"{algorithm.__name__} `{build.__name__}`, K = {K}"
        ours, again = f"{report.duration(first)}, {peak:.1f} GB", report.duration(second)
        target = (f"{limit} s, 4 GB", first <= limit and peak < 4) if limit else ()
        report.row(work, ours, f"{again} for a second p", f"{first / second:.1f}× that", *target)


def largest_accuracy() -> None:
    report.heading("The largest reduced chains, N = K, p = 1e-3")
    for algorithm in ALGORITHMS:
        accuracy(algorithm(40, 40, P), 1e-8)
