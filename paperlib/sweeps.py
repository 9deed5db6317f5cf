"""Many models, by several methods, as one tidy table."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from typing import Any, NamedTuple

import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs

from . import checks
from .exact import exact_chain, require_exact_size
from .games import GameModel, as_game_model, estimate_welfare
from .models import AnyModel, Reach, require_model
from .reduced import has_reduced_chain, reduced_chain, require_reduced_size
from .reduced.trust import ApproximationWarning
from .rose import require_tel, rose_hitting_time, rose_odds_away
from .simulation import checked_trials, estimate_hitting_time, estimate_stability
from .simulation.direct import direct_simulator
from .simulation.estimate import Estimate, ShortRunWarning
from .simulation.progress import with_progress
from .simulation.remedies import why_not_reliable
from .simulation.splitting import Splitting
from .simulation.streams import DEFAULT_BUDGET, BudgetExceeded, Streams
from .tables import MODEL, RESULT, row_of

METRICS = ("hitting_time", "stability", "instability")
REQUIREMENTS: dict[str, Callable[[Any], None]] = {
    "reduced": require_reduced_size,
    "exact": require_exact_size,
    "simulation": lambda model: direct_simulator(model).require(model),
    "splitting": Splitting.require,
    "rose_reconstruction": require_tel,
}

_Names = tuple[str, ...]


class _Result(NamedTuple):
    value: float
    stderr: float = math.nan
    low: float = math.nan
    high: float = math.nan
    caution: str = ""  # why it is not reliable, and what can be done


class _Outcome(NamedTuple):
    rows: list[dict[str, Any]]
    cautions: list[str]
    errors: list[BaseException]  # why other rows are missing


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
        like is compared with like: the reduced chains if every model has one, and else the exact
        chain where that fits, or a simulation.
    metrics : str or iterable of str
        Among "hitting_time", "stability" and "instability", which are the default, and "welfare".
    trials, iterations, seed, precision, budget, cores
        For the simulators, as in `simulate_hitting_time` and `simulate_stability`. Splitting
        ignores the first two.

    Returns
    -------
    pandas.DataFrame
        What the model was told, with a column for each field of your own rule, the `method` that
        was used, the `metric` and its `value`. Simulated rows have `stderr`, the 95% interval
        `low` to `high`, and may not be `reliable`.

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
    longest = Streams.most_iterations
    effort = _Effort(
        None if trials is None else checked_trials(trials),
        None if iterations is None else checks.whole_number("iterations", iterations, 1, longest),
        None if precision is None else checks.probability("precision", precision),
        checks.seed(seed),
        checks.whole_number("budget", budget, 1),
        None if cores is None else checks.whole_number("cores", cores, 1),
    )
    wants_truth = not chosen and not all(map(_has_reduced_chain, models))
    jobs = []
    for model in models:
        named: list[_Names] = [(method,) for method in chosen]
        for methods in named or [_candidates(model, metrics, wants_truth)]:
            # A model is refused now, and not an hour into the work.
            _first_that_fits(methods, partial(_require, model, metrics))
            jobs.append((model, methods, metrics, effort))

    rows, cautions, errors = _gathered(jobs)
    table = pd.DataFrame(rows) if rows else pd.DataFrame(columns=MODEL + RESULT)
    if "loss" in table:
        table["loss"] = table["loss"].fillna(0.0)  # for the paper's game among others
    if errors:
        error: Any = errors[0]
        error.table = table
        error.add_note(f"The {len(rows)} rows that did finish are in this error's .table")
        raise error
    if cautions:
        checks.warn(
            f"{len(cautions)} rows have reliable=False. For the first, {cautions[0]}",
            ShortRunWarning,
        )
    if wants_truth and (approximate := (table["method"] == "reduced").sum()):
        checks.warn(
            f"this sweep mixes methods: the true values of {approximate} rows were out of reach, "
            "so those have method='reduced'. A gap between them and the others may be that chain's "
            "error, and no difference between the rules",
            ApproximationWarning,
        )
    return table


def _has_reduced_chain(model: Any) -> bool:
    if isinstance(model, GameModel):
        return False
    require_model(model, "a sweep")
    return has_reduced_chain(model)


def _candidates(model: Any, metrics: _Names, wants_truth: bool) -> _Names:
    """The methods that may do a model, the best first."""
    if "welfare" in metrics and not isinstance(model, GameModel):
        require_model(model, "a sweep")
        return ("simulation",)
    if not _has_reduced_chain(model):
        return "exact", "simulation"
    if not wants_truth:
        return ("reduced",)
    # The largest exact chains take a minute, and a variant has none to compare them with.
    is_quick = model.players <= max(model.reach.exact_in_tune, Reach().exact)
    return *(["exact"] if is_quick else []), model.reach.simulator, "reduced"


def _first_that_fits(methods: _Names, attempt: Callable[[str], Any]) -> tuple[str, Any]:
    """A method gives way if it has no reliable answer, which may show only while it works."""
    for method in methods[:-1]:
        with suppress(checks.Unsuited, BudgetExceeded):
            if not getattr(result := attempt(method), "caution", ""):
                return method, result
    return methods[-1], attempt(methods[-1])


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


def _gathered(jobs: list[Any]) -> _Outcome:
    whole = _Outcome([], [], [])
    try:
        for outcome in with_progress(_outcomes(jobs), len(jobs)):
            whole.rows.extend(outcome.rows)
            whole.cautions.extend(outcome.cautions)
            whole.errors.extend(outcome.errors)
            if outcome.errors and isinstance(outcome.errors[-1], KeyboardInterrupt):
                raise outcome.errors[-1]
    except KeyboardInterrupt as interrupt:
        return whole._replace(errors=[interrupt])
    return whole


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

    def measure(metric: str, method: str) -> _Result:
        return measures[method](metric)

    outcome = _Outcome([], [], [])
    for metric in metrics:
        try:
            method, (*numbers, caution) = _first_that_fits(methods, partial(measure, metric))
        except (BudgetExceeded, ArithmeticError, ValueError) as error:
            outcome.errors.append(error)
        except KeyboardInterrupt as interrupt:
            return outcome._replace(errors=[interrupt])
        else:
            outcome.rows.append(row_of(model, (method, metric, *numbers, not caution)))
            outcome.cautions.extend([caution] if caution else [])
    return outcome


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
        return lambda metric: _Result(values[METRICS.index(metric)])
    chain = _once(lambda: exact_chain(model) if method == "exact" else reduced_chain(model))
    return lambda metric: _Result(getattr(chain(), metric)())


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
        caution = "" if e.reliable else why_not_reliable(model, e, metric)
        return _Result(e.mean, e.stderr, e.low, e.high, caution)

    return measure
