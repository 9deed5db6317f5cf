"""The chains' speed and accuracy."""

import time
from functools import partial

import numpy as np
from deeptime.markov.tools.analysis import mfpt, stationary_distribution
from quantecon import gth_solve
from scipy import sparse

import paperlib as pl

from . import report
from .direct import direct_metrics

P = 1e-3
ALGORITHMS = pl.TEL, pl.ODL


def both_metrics(model: pl.Model) -> tuple[float, float]:
    chain = pl.reduced_chain(model)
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


def largest_accuracy() -> None:
    report.heading("The largest reduced chains, N = K, p = 1e-3")
    for algorithm in ALGORITHMS:
        accuracy(algorithm(40, 40, P), 1e-8)
