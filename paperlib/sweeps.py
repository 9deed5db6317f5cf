"""Many models, by several methods, as one tidy table."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import Any, NamedTuple

import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs

from . import checks
from .exact import exact_chain, require_exact_size
from .games import GameModel, as_game_model, estimate_welfare
from .models import AnyModel, require_model
from .reduced import reduced_chain, require_reduced_size
from .rose import require_tel, rose_hitting_time, rose_odds_away
from .simulation import checked_trials, estimate_hitting_time, estimate_stability
from .simulation.direct import direct_simulator
from .simulation.estimate import Estimate, ShortRunWarning
from .simulation.progress import with_progress
from .simulation.splitting import Splitting
from .simulation.streams import DEFAULT_BUDGET, BudgetExceeded

METRICS = ("hitting_time", "stability", "instability")
REQUIREMENTS: dict[str, Callable[[Any], None]] = {
    "reduced": require_reduced_size,
    "exact": require_exact_size,
    "simulation": lambda model: direct_simulator(model).require(model),
    "splitting": Splitting.require,
    "rose_reconstruction": require_tel,
}
_COLUMNS = "algorithm players resources experiment c method metric value stderr low high reliable"

_Names = tuple[str, ...]
_Result = tuple[float, float, float, float, bool]
_Outcome = tuple[list[dict[str, Any]], list[BaseException]]  # rows, and why others are missing


class _Effort(NamedTuple):
    trials: int | None
    iterations: int | None
    precision: float | None
    seed: int
    budget: int
    cores: int | None


def sweep(
    models: AnyModel | Iterable[AnyModel],
    methods: str | Iterable[str] | None = None,
    metrics: str | Iterable[str] = METRICS,
    *,
    trials: int | None = None,
    iterations: int | None = None,
    seed: checks.Seed = 0,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> pd.DataFrame:
    """A row for each model, method and metric.

    If a row fails, as past the budget, the others are still computed. Then its error is raised,
    with the finished rows as `.table`. So is the `KeyboardInterrupt` of a Ctrl-C, at once.

    Parameters
    ----------
    models : model or iterable of models
        They are taken one after another, unless `joblib.parallel_config` chooses a backend.
    methods : str or iterable of str, optional
        Among "reduced", "exact", "simulation", "splitting" and "rose_reconstruction". By default
        the paper's game takes its reduced chain, or simulation if the welfare is asked for. Your
        own game or rule takes the exact chain where that fits, and else simulation.
    metrics : str or iterable of str
        Among "hitting_time", "stability" and "instability", which are the default, and "welfare".
    trials, iterations, seed, precision, budget, cores
        For the simulators, as in `simulate_hitting_time` and `simulate_stability`. Splitting
        ignores the first two.

    Returns
    -------
    pandas.DataFrame
        The model, the `method` that was used, the `metric` and its `value`. Simulated rows have
        `stderr`, the 95% interval `low` to `high`, and may not be `reliable`.

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep(pl.ODL(5, 7, 1e-3), ["reduced", "exact"], "stability")
    >>> table.value.round(3).tolist()
    [0.731, 0.662]
    """
    models = list(models) if isinstance(models, Iterable) else [models]
    chosen = () if methods is None else _names("methods", methods, tuple(REQUIREMENTS))
    metrics = _names("metrics", metrics, (*METRICS, "welfare"))
    effort = _Effort(
        None if trials is None else checked_trials(trials),
        None if iterations is None else checks.whole_number("iterations", iterations, 1),
        None if precision is None else checks.probability("precision", precision),
        checks.seed(seed),
        checks.whole_number("budget", budget, 1),
        None if cores is None else checks.whole_number("cores", cores, 1),
    )
    jobs = []
    for model in models:
        for candidates in _candidates(model, chosen, metrics):
            # A model is refused now, and not an hour into the work.
            _first_that_fits(candidates, partial(_require, model, metrics))
            jobs.append((model, candidates, metrics, effort))

    rows, errors = [], []
    try:
        for finished, failed in with_progress(_outcomes(jobs), len(jobs)):
            rows += finished
            errors += failed
            if failed and isinstance(failed[-1], KeyboardInterrupt):
                raise failed[-1]
    except KeyboardInterrupt as interrupt:
        errors = [interrupt]
    table = pd.DataFrame(rows) if rows else pd.DataFrame(columns=_COLUMNS.split())
    if "loss" in table:
        table["loss"] = table["loss"].fillna(0.0)  # for the paper's game among others
    if errors:
        error: Any = errors[0]
        error.table = table
        error.add_note(f"The {len(rows)} rows that did finish are in this error's .table")
        raise error
    if not table["reliable"].all():
        warnings.warn(
            f"{(~table['reliable']).sum()} rows, those with reliable=False, come from runs too "
            "short for an honest interval. Raise trials=, iterations= or budget=, or use the "
            "method 'exact' where the game fits",
            ShortRunWarning,
            stacklevel=2,
        )
    return table


def _candidates(model: Any, chosen: _Names, metrics: _Names) -> list[_Names]:
    """For each job of one model, the methods that may do it, the best first."""
    if chosen:
        return [(method,) for method in chosen]
    if isinstance(model, GameModel):
        return [("exact", "simulation")]
    require_model(model, "a sweep")
    if "welfare" in metrics:
        return [("simulation",)]
    unreduced = "exact", "simulation"
    return [("reduced", *unreduced) if model.reach.builder else unreduced]


def _first_that_fits(methods: _Names, attempt: Callable[[str], Any]) -> Any:
    """A method gives way if it is unsuited, which a chain may show only while it is built."""
    for method in methods[:-1]:
        with suppress(checks.Unsuited):
            return attempt(method)
    return attempt(methods[-1])


def _require(model: Any, metrics: _Names, method: str) -> None:
    REQUIREMENTS[method](model)
    if "welfare" in metrics and method == "simulation":
        as_game_model(model)
    elif "welfare" in metrics and not isinstance(model, GameModel):
        raise ValueError(
            f"metrics must leave out 'welfare' for the {method} method on {model}; "
            "use simulation, or the exact chain of a graph_game"
        )


def _names(name: str, given: str | Iterable[str], options: _Names) -> _Names:
    names = (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
    for each in names or [names]:
        checks.one_of(name, each, options)
    return names


def _outcomes(jobs: list[Any]) -> Iterator[_Outcome]:
    tasks = [delayed(_rows)(*job) for job in jobs]
    try:
        streaming = Parallel(return_as="generator")
    except ValueError:  # this backend returns only whole lists, so ask it for short ones
        with Parallel() as parallel:
            size = 2 * effective_n_jobs(None)
            for first in range(0, len(tasks), size):
                yield from parallel(tasks[first : first + size])
    else:
        yield from streaming(tasks)


def _rows(model: Any, methods: _Names, metrics: _Names, effort: _Effort) -> _Outcome:
    measures = {method: _measure(model, method, effort) for method in methods}
    c = float(getattr(model, "c", None) or math.nan)
    setting = model.algorithm, model.players, model.resources, model.experiment, c
    named = {"model": repr(model), "loss": model.loss} if isinstance(model, GameModel) else {}

    def row(metric: str, method: str) -> dict[str, Any]:
        values = *setting, method, metric, *measures[method](metric)
        return dict(zip(_COLUMNS.split(), values, strict=True)) | named

    rows: list[dict[str, Any]] = []
    errors: list[BaseException] = []
    for metric in metrics:
        try:
            rows.append(_first_that_fits(methods, partial(row, metric)))
        except (BudgetExceeded, ArithmeticError, ValueError) as error:
            errors.append(error)
        except KeyboardInterrupt as interrupt:
            return rows, [interrupt]
    return rows, errors


def _once(compute: Callable[..., Any]) -> Callable[..., Any]:
    """Cache a failure as well as a result: metrics share their work, and a failure can be slow."""

    @cache
    def attempt(*key: Any) -> Any:
        try:
            return compute(*key)
        except (BudgetExceeded, ValueError) as error:
            return error

    def result(*key: Any) -> Any:
        if isinstance(outcome := attempt(*key), Exception):
            raise outcome
        return outcome

    return result


def _measure(model: Any, method: str, effort: _Effort) -> Callable[[str], _Result]:
    if method in ("simulation", "splitting"):
        return _simulated(model, method, effort)
    if method == "rose_reconstruction":
        odds = rose_odds_away(model)
        values = rose_hitting_time(model), 1 / (1 + odds), odds / (1 + odds)
        return lambda metric: (values[METRICS.index(metric)], math.nan, math.nan, math.nan, True)
    chain = _once(lambda: exact_chain(model) if method == "exact" else reduced_chain(model))
    return lambda metric: (getattr(chain(), metric)(), math.nan, math.nan, math.nan, True)


def _simulated(model: AnyModel, method: str, effort: _Effort) -> Callable[[str], _Result]:
    trials, iterations, precision, seed, budget, cores = effort
    if method == "splitting":
        trials = iterations = None
    how = "direct" if method == "simulation" else method

    @_once
    def estimate(metric: str) -> Estimate:
        if metric == "welfare":
            return estimate_welfare(model, iterations, precision, seed, budget, cores)
        if metric == "instability":
            return estimate("stability").taken_from(1, scale=1, least=0)
        if metric == "hitting_time":
            return estimate_hitting_time(model, how, trials, precision, seed, budget, cores)
        return estimate_stability(model, how, iterations, precision, seed, budget, cores)

    def measure(metric: str) -> _Result:
        e = estimate(metric)
        return e.mean, e.stderr, e.low, e.high, e.reliable

    return measure
