"""Many models, by several methods, as one tidy table."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs

from . import checks, limits
from .exact import exact_chain
from .methods import budget_before_exact, on_the_reduced_chain, true_methods
from .models import AnyModel
from .reduced import reduced_chain
from .rose import rose_hitting_time, rose_odds_away
from .simulation import simulate
from .simulation.estimate import Estimate, ShortRunWarning
from .simulation.progress import with_progress
from .simulation.remedies import why_not_reliable
from .simulation.streams import DEFAULT_BUDGET, BudgetExceeded, Streams, checked_trials
from .tables import MODEL, RESULT, row_of

METHODS = ("reduced", "exact", "simulation", "splitting", "rose_reconstruction")
METRICS = ("hitting_time", "stability", "instability")
_FAILURES = BudgetExceeded, ArithmeticError, ValueError  # of one row, which the others survive
_LIMITS = BudgetExceeded, checks.Unsuited  # of one method, for which another may stand in

_Names = tuple[str, ...]


class _Effort(NamedTuple):
    trials: int | None
    iterations: int | None
    precision: float | None
    seed: int
    budget: int
    cores: int | None


class _Job(NamedTuple):
    """Some metrics of one model, by one method."""

    model: Any
    method: str
    metrics: _Names
    effort: _Effort
    is_default: bool = False  # whether the method is our choice
    stand_ins: _Names = ()  # the methods to try next


@dataclass
class _Outcome:
    rows: list[dict[str, Any]] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # why a row is not reliable
    errors: list[BaseException] = field(default_factory=list)  # why a row is missing
    warnings: list[tuple[str, Any]] = field(default_factory=list)  # for the caller to give

    def add(self, job: _Job, metric: str, value: float, estimate: Estimate | None = None) -> None:
        spread = (estimate.stderr, estimate.low, estimate.high) if estimate else 3 * (math.nan,)
        reliable = estimate is None or estimate.reliable
        self.rows.append(row_of(job.model, (job.method, metric, value, *spread, reliable)))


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
        each model gets true values: from the exact chain where that is quick, else from the
        reduced chain where that is within 1%, and else from a simulation. If that is slow or
        fails, a larger exact chain stands in where there is one.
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
        `low` to `high`. Only with `trials` or `iterations` can one be not `reliable`.

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.sweep(pl.ODL(5, 7, 1e-3), ["reduced", "exact"], "stability")
    >>> table.value.round(3).tolist()
    [0.731, 0.662]
    """
    models = list(models) if isinstance(models, Iterable) else [models]
    chosen = () if methods is None else _names("methods", methods, METHODS)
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
    # A model is refused now, and not an hour into the work.
    jobs = [job for model in models for job in _jobs(model, chosen, metrics, effort)]

    found = _gathered(jobs)
    table = pd.DataFrame(found.rows) if found.rows else pd.DataFrame(columns=MODEL + RESULT)
    if "loss" in table:
        table["loss"] = table["loss"].fillna(0.0)  # for the paper's game among others
    for message, category in found.warnings:
        checks.warn(message, category)
    if found.errors:
        error: Any = found.errors[0]
        error.table = table
        asked = sum(len(job.metrics) for job in jobs)
        error.add_note(f"{len(table)} of {asked} rows did finish, and are in this error's .table")
        for other in found.errors[1:]:
            error.add_note(f"Another failed too: {other}")
        raise error
    if found.cautions:
        checks.warn(
            f"{len(found.cautions)} rows have reliable=False. For the first, {found.cautions[0]}",
            ShortRunWarning,
        )
    return table


def _names(name: str, given: str | Iterable[str], options: _Names) -> _Names:
    names = (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)
    for each in names or [names]:
        checks.one_of(name, each, options)
    return names


# From a model to its jobs


def _jobs(model: Any, chosen: _Names, metrics: _Names, effort: _Effort) -> list[_Job]:
    jobs = [_Job(model, method, metrics, effort) for method in chosen]
    if not chosen:
        for methods, group in groupby(metrics, partial(_default_methods, model)):
            jobs.append(_Job(model, methods[0], tuple(group), effort, True, methods[1:]))
    for job in jobs:
        try:
            _require(job)
        except ValueError as error:
            raise _with_ways_on(error, job) from None
    return jobs


def _default_methods(model: Any, metric: str) -> _Names:
    methods = tuple(true_methods(model))
    return ("simulation",) if metric == "welfare" and model.plays_papers_game else methods


def _require(job: _Job) -> None:
    limits.require(job.method, job.model)
    if "welfare" in job.metrics and job.method == "simulation":
        _games().as_game_model(job.model)
    elif "welfare" in job.metrics and job.model.plays_papers_game:
        raise ValueError(
            f"metrics must leave out 'welfare' for the {job.method} method on {job.model}; "
            "use simulation, or the exact chain of a graph_game"
        )


def _games() -> Any:
    """The welfare is no metric of the paper's, so it is loaded only if it is asked for."""
    return import_module(".games", __package__)


def _with_ways_on(error: Exception, job: _Job) -> Exception:
    """Where our own choice of method fails, say which others the reader can name."""
    sentences = [str(error).replace('method="', 'methods="')]  # as sweep calls that argument
    if job.is_default and job.model.plays_papers_game and "welfare" not in job.metrics:
        sentences.append(on_the_reduced_chain(job.model, "methods"))
    error.args = (". ".join(sentences),)
    return error


# From a job to its rows


def _work(job: _Job) -> _Outcome:
    """The rows that are past a limit of the job's method come from its stand-ins."""
    outcome = _by_its_method(job)
    is_past_a_limit = outcome.errors and all(isinstance(each, _LIMITS) for each in outcome.errors)
    if not (job.stand_ins and is_past_a_limit):
        return outcome
    done = [row["metric"] for row in outcome.rows]
    missing = tuple(metric for metric in job.metrics if metric not in done)
    rest = _work(
        job._replace(method=job.stand_ins[0], metrics=missing, stand_ins=job.stand_ins[1:])
    )
    rows = sorted(outcome.rows + rest.rows, key=lambda row: job.metrics.index(row["metric"]))
    return _Outcome(rows, outcome.cautions + rest.cautions, rest.errors)


def _by_its_method(job: _Job) -> _Outcome:
    outcome = _Outcome()
    try:
        if job.method in ("simulation", "splitting"):
            _add_simulated_rows(job, outcome)
        elif job.method == "rose_reconstruction":
            _add_rose_rows(job, outcome)
        else:
            _add_solved_rows(job, outcome)
    except (KeyboardInterrupt, *_FAILURES) as error:
        outcome.errors.append(error)
    return outcome


def _add_rose_rows(job: _Job, outcome: _Outcome) -> None:
    odds = rose_odds_away(job.model)
    values = rose_hitting_time(job.model), 1 / (1 + odds), odds / (1 + odds)
    for metric in job.metrics:
        outcome.add(job, metric, values[METRICS.index(metric)])


def _add_solved_rows(job: _Job, outcome: _Outcome) -> None:
    chain = exact_chain(job.model) if job.method == "exact" else reduced_chain(job.model)
    for metric in job.metrics:
        try:
            outcome.add(job, metric, getattr(chain, metric)())
        except _FAILURES as error:
            outcome.errors.append(error)


def _add_simulated_rows(job: _Job, outcome: _Outcome) -> None:
    # One run gives both α and 1 - α.
    sources = ["stability" if metric == "instability" else metric for metric in job.metrics]
    estimates: dict[str, Estimate | None] = {}
    for metric, source in zip(job.metrics, sources, strict=True):
        if source not in estimates:
            estimates[source] = _estimate(job, source, outcome)
        if (estimate := estimates[source]) is None:
            continue
        if not estimate.reliable:
            outcome.cautions.append(why_not_reliable(job.model, estimate, source))
        if metric == "instability":
            estimate = estimate.taken_from(1, scale=1, least=0)
        outcome.add(job, metric, estimate.mean, estimate)


def _estimate(job: _Job, metric: str, outcome: _Outcome) -> Estimate | None:
    """None if it failed, and then the outcome has the error."""
    trials, iterations, precision, seed, budget, cores = job.effort
    length = trials if metric == "hitting_time" else iterations
    if "exact" in job.stand_ins:
        budget = budget_before_exact(job.model, budget)
    effort = precision, seed, budget, cores
    try:
        if metric == "welfare":
            return _games().estimate_welfare(job.model, length, *effort)
        if job.method == "splitting":
            return simulate(job.model, metric, "splitting", None, *effort)
        return simulate(job.model, metric, "direct", length, *effort)
    except _FAILURES as error:
        outcome.errors.append(_with_ways_on(error, job))
        return None


# Spreading the jobs over workers


def _gathered(jobs: list[_Job]) -> _Outcome:
    whole = _Outcome()
    try:
        for outcome in with_progress(_outcomes(jobs), len(jobs)):
            whole.rows += outcome.rows
            whole.cautions += outcome.cautions
            whole.errors += outcome.errors
            whole.warnings += outcome.warnings
            if outcome.errors and isinstance(outcome.errors[-1], KeyboardInterrupt):
                raise outcome.errors[-1]
    except KeyboardInterrupt as interrupt:
        whole.errors = [interrupt]
    return whole


def _outcomes(jobs: list[_Job]) -> Iterator[_Outcome]:
    tasks = [delayed(_work_anywhere)(job) for job in jobs]
    try:
        streaming = Parallel(return_as="generator")
    except ValueError:  # this backend returns only whole lists, so ask it for short ones
        with Parallel() as parallel:
            size = 2 * effective_n_jobs(None)
            for first in range(0, len(tasks), size):
                yield from parallel(tasks[first : first + size])
    else:
        yield from streaming(tasks)


def _work_anywhere(job: _Job) -> _Outcome:
    """Nobody reads the warnings of a worker, so they are carried back."""
    with checks.warnings_held() as held:
        outcome = _work(job)
    outcome.warnings = held
    return outcome
