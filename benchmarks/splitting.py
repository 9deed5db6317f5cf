"""Goals too rare to wait for."""

from functools import partial

import paperlib as pl

from . import report
from .simulation import SEEDS, report_coverage

SIMULATORS = {"hitting time": pl.simulate_hitting_time, "α": pl.simulate_stability}


def speed() -> None:
    report.heading("Splitting, ODL to ±10%, N = K, p = 1e-3, on two cores")
    for name, simulate in SIMULATORS.items():
        split = partial(simulate, method="splitting", cores=2)
        small = pl.ODL(16, 16, 1e-3)
        length = 100 if name == "hitting time" else 10**6
        direct = report.seconds(partial(simulate, small, length, precision=0.1, cores=2))
        few = report.seconds(partial(split, small))
        report.speed_up(f"{name}, K = 16", few, "direct", direct, 1)
        for K in (30, 50):
            took = report.seconds(partial(split, pl.ODL(K, K, 1e-3)), 1)
            report.slow_down(f"{name}, K = {K}", took, "K = 16", few)


def coverage() -> None:
    report.heading(f"95% intervals by splitting over {SEEDS} seeds, N = K, p = 1e-3")
    for model in (pl.ODL(11, 11, 1e-3), pl.TEL(6, 6, 1e-3)):
        chain = pl.exact_chain(model)
        truths = chain.hitting_time(), chain.stability()
        for (name, simulate), truth in zip(SIMULATORS.items(), truths, strict=True):
            work = f"{model.algorithm} {name}, K = {model.players}"
            report_coverage(work, partial(simulate, model, method="splitting"), truth)
