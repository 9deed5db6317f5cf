"""Many models, by several methods, as one tidy table."""

import math
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

import pandas as pd
from joblib import Parallel, delayed

from . import checks
from .exact import exact_chain, require_exact_size
from .models import Model
from .reduced import reduced_chain, require_reduced_size
from .rose import require_tel, rose_hitting_time, rose_odds_away
from .simulation import checked_trials, estimate_hitting_time, estimate_stability
from .simulation.estimate import Estimate, ShortRunWarning
from .simulation.progress import with_progress
from .simulation.streams import DEFAULT_BUDGET, Simulation, require_simulation_size

METRICS = ("hitting_time", "stability", "instability")
_REQUIREMENTS: dict[str, Callable[[Model], None]] = {
    "reduced": require_reduced_size,
    "exact": require_exact_size,
    "simulation": require_simulation_size,
    "rose_reconstruction": require_tel,
}
_COLUMNS = "algorithm players resources experiment c method metric value stderr low high reliable"

_Result = tuple[float, float, float, float, bool]


@dataclass(frozen=True)
class _Effort:
    trials: int
    iterations: int
    seed: int
    precision: float | None
    budget: int


def sweep(
    models: Model | Iterable[Model],
    methods: str | Iterable[str] = "reduced",
    metrics: str | Iterable[str] = METRICS,
    *,
    trials: int = 5000,
    iterations: int = 10**6,
    seed: int = 0,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
) -> pd.DataFrame:
    """A row for each model, method and metric.

    `methods` are among "reduced", "exact", "simulation" and "rose_reconstruction". The keywords go
    to the simulators, whose rows alone have `stderr`, `low` and `high`. The models are taken one
    after another, unless `joblib.parallel_config` chooses a backend.
    """
    models = list(models) if isinstance(models, Iterable) else [models]
    methods = _names("methods", methods, tuple(_REQUIREMENTS))
    metrics = _names("metrics", metrics, METRICS)
    effort = _Effort(
        checked_trials(trials),
        checks.whole_number("iterations", iterations, 1),
        checks.whole_number("seed", seed, 0),
        None if precision is None else checks.probability("precision", precision),
        checks.whole_number("budget", budget, 1),
    )
    jobs = [(model, method) for model in models for method in methods]
    for model, method in jobs:  # refuse now, not an hour into the work
        _REQUIREMENTS[method](model)

    results = Parallel(return_as="generator")(
        delayed(_rows)(model, method, metrics, effort) for model, method in jobs
    )
    rows = [row for part in with_progress(results, len(jobs)) for row in part]
    table = pd.DataFrame(rows, columns=_COLUMNS.split())
    if not table["reliable"].all():
        warnings.warn(
            f"{(~table['reliable']).sum()} rows, those with reliable=False, come from runs too "
            "short for an honest interval. Raise trials= or iterations=, or pass precision=0.02",
            ShortRunWarning,
            stacklevel=2,
        )
    return table


def _names(name: str, given: str | Iterable[str], options: tuple[str, ...]) -> tuple[str, ...]:
    names = (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
    for each in names or [names]:
        checks.one_of(name, each, options)
    return names


def _rows(
    model: Model, method: str, metrics: tuple[str, ...], effort: _Effort
) -> list[tuple[object, ...]]:
    c = float(getattr(model, "c", math.nan))
    setting = model.algorithm, model.players, model.resources, model.experiment, c
    measure = _simulated(model, effort) if method == "simulation" else _computed(model, method)
    return [(*setting, method, metric, *measure(metric)) for metric in metrics]


def _computed(model: Model, method: str) -> Callable[[str], _Result]:
    if method == "rose_reconstruction":
        odds = rose_odds_away(model)
        values = rose_hitting_time(model), 1 / (1 + odds), odds / (1 + odds)
        return lambda metric: (values[METRICS.index(metric)], math.nan, math.nan, math.nan, True)
    chain = exact_chain(model) if method == "exact" else reduced_chain(model)
    return lambda metric: (getattr(chain, metric)(), math.nan, math.nan, math.nan, True)


def _simulated(model: Model, effort: _Effort) -> Callable[[str], _Result]:
    @cache
    def estimate(of_time: bool) -> Estimate:
        simulation = Simulation(model, effort.seed, effort.budget, cores=None)
        if of_time:
            return estimate_hitting_time(simulation, effort.trials, effort.precision)
        return estimate_stability(simulation, effort.iterations, effort.precision)

    def measure(metric: str) -> _Result:
        e = estimate(metric == "hitting_time")
        if metric == "instability":
            return 1 - e.mean, e.stderr, 1 - e.high, 1 - e.low, e.reliable
        return e.mean, e.stderr, e.low, e.high, e.reliable

    return measure
