"""The simulator's speed, the honesty of its intervals, and how soon it stops."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable
from functools import partial

import numpy as np

import paperlib as pl

from . import report
from .plain_loop import total_iterations

SEEDS = 400


def per_trial(model: pl.Model, trials: int, cores: int = 1) -> float:
    return report.seconds(lambda: pl.sample_hitting_times(model, trials, cores=cores), 5) / trials


def against_plain_loop(model: pl.Model, target: float, trials: int = 500) -> None:
    setting = isinstance(model, pl.TEL), model.players, model.resources, model.experiment

    def plain(count: int) -> int:
        return total_iterations(*setting, model.acceptance, count, np.random.default_rng(0))

    iterations = plain(trials)
    if abs(iterations / trials / pl.exact_chain(model).hitting_time() - 1) > 0.15:
        raise SystemExit(f"the plain loop does not simulate {model}")
    baseline = report.seconds(lambda: plain(trials))
    name = f"plain loop at {iterations / baseline:.1e} iterations/s"
    work = f"{model.algorithm} trial, K = N = 7, p = 1e-4"
    report.speed_up(work, per_trial(model, 50_000), name, baseline / trials, target)


def speed() -> None:
    report.heading("Simulation, on one core unless stated")
    tel = pl.TEL(7, 7, 1e-4)
    against_plain_loop(tel, 200)
    against_plain_loop(pl.ODL(7, 7, 1e-4), 30)
    tiny = pl.TEL(7, 7, 1e-8)
    times = per_trial(tiny, 100_000), per_trial(tel, 100_000)
    report.slow_down("TEL trial, p = 1e-8", times[0], "p = 1e-4", times[1], 1.5)
    times = tuple(
        report.seconds(partial(pl.simulate_stability, model, precision=0.02, cores=1))
        for model in (tiny, tel)
    )
    report.slow_down("TEL 1 − α to ±2%, p = 1e-8", times[0], "p = 1e-4", times[1])
    few = per_trial(pl.TEL(20, 20, 1e-6), 10_000)
    for K, trials in [(200, 100), (1000, 10)]:  # within the default budget
        work, limit = f"TEL trial, K = N = {K:,}, p = 1e-6", round((K / 20) ** 2.2)
        report.slow_down(work, per_trial(pl.TEL(K, K, 1e-6), trials), "K = N = 20", few, limit)
    times = per_trial(tel, 400_000, cores=2), per_trial(tel, 400_000)
    report.speed_up("TEL trial, two cores", times[0], "one core", times[1], 1.7)


def report_coverage(work: str, simulate: Callable[..., pl.Estimate], truth: float) -> None:
    estimates = [simulate(seed=seed) for seed in range(SEEDS)]
    share = np.mean([e.low <= truth <= e.high for e in estimates])
    mean = f"{np.mean([e.mean for e in estimates]):.6g} on average"
    results = f"{truth:.6g}, exact chain", f"{share:.1%} cover it", "92% to 98%"
    report.row(work, mean, *results, 0.92 <= share <= 0.98)


def coverage() -> None:
    report.heading(f"95% intervals over {SEEDS} seeds, K = N = 5, p = 1e-3")
    for model, iterations in [(pl.TEL(5, 5, 1e-3), 3 * 10**8), (pl.ODL(5, 5, 1e-3), 2 * 10**6)]:
        chain, name = pl.exact_chain(model), model.algorithm
        simulate = partial(pl.simulate_hitting_time, model, 1000)
        report_coverage(f"{name} hitting time, 1,000 trials", simulate, chain.hitting_time())
        simulate = partial(pl.simulate_stability, model, iterations)
        report_coverage(f"{name} α, {iterations:.0e} iterations", simulate, chain.stability())


def stopping() -> None:
    report.heading("Stopping ODL's hitting time at K = N = 40")
    hopeless, delay = pl.ODL(40, 40, 1e-3), 0.5
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT)).start()
    for work, stop, offset, target in [
        ("Ctrl-C", KeyboardInterrupt, delay, 2),
        ("the default budget", pl.BudgetExceeded, 0, None),
    ]:
        began = time.perf_counter()
        with contextlib.suppress(stop):
            pl.simulate_hitting_time(hopeless)
        took = time.perf_counter() - began - offset
        goal = (f"{target} s", took <= target) if target else ()
        report.row(work, report.duration(took), "", "stopped", *goal)
