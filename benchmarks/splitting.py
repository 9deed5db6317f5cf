"""Goals too rare to wait for."""

from functools import partial

import paperlib as pl

from . import report
from .simulation import SEEDS, per_trial, report_coverage

SIMULATORS = {"hitting time": pl.simulate_hitting_time, "α": pl.simulate_stability}


def speed() -> None:
    report.heading("Splitting, ODL to ±10%, N = K, p = 1e-3, on two cores")
    small = pl.ODL(14, 14, 1e-3)
    per_iteration = per_trial(small, 500, cores=2) / pl.simulate_hitting_time(small, 500).mean
    for K, limit in [(30, 3), (50, None)]:
        model = pl.ODL(K, K, 1e-3)
        hitting_time = pl.simulate_hitting_time(model, method="splitting").mean
        direct = 400 * hitting_time * per_iteration  # 400 trials or break-ups give ±10%
        for name, simulate in SIMULATORS.items():
            work = partial(simulate, model, method="splitting", cores=2)
            took = report.seconds(work, 3 if limit else 1)
            baseline = f"over {direct:.0e} s, direct, projected from K = 14"
            target = (f"{limit} s", took <= limit) if limit else ()
            result = f"{direct / took:.0e}× faster"
            report.row(f"{name}, K = {K}", report.duration(took), baseline, result, *target)


def coverage() -> None:
    report.heading(f"95% intervals by splitting over {SEEDS} seeds, N = K, p = 1e-3")
    for model in (pl.ODL(11, 11, 1e-3), pl.TEL(6, 6, 1e-3)):
        chain = pl.exact_chain(model)
        truths = chain.hitting_time(), chain.stability()
        for (name, simulate), truth in zip(SIMULATORS.items(), truths, strict=True):
            work = f"{model.algorithm} {name}, K = {model.players}"
            report_coverage(work, partial(simulate, model, method="splitting"), truth)
