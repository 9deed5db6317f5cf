"""The real controllers of Section II, with no assumption: the Monte Carlo of Section VIII.

`iteration` plays the game. `direct` and `splitting` turn that into estimates, on the threads and
within the budget of `streams`. `effort` says how long they run.
"""

from operator import attrgetter

from .. import checks
from ..markov import Floats
from ..models import AnyModel
from .direct import direct_simulator
from .effort import estimate_of
from .estimate import Estimate
from .remedies import warn_if_short
from .splitting import Splitting
from .streams import DEFAULT_BUDGET, TRIALS, checked_trials

SPLITTING_PRECISION = 0.1


def sample_hitting_times(
    model: AnyModel,
    trials: int = TRIALS,
    seed: checks.Seed = 0,
    *,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> Floats:
    """The hitting time of each of many independent runs.

    Parameters
    ----------
    model
        TEL or ODL, on the paper's game or on your own.
    trials : int
        How many runs, up to 1e8.
    seed : int, numpy.random.Generator or None
        None draws a fresh one.
    budget : int
        The most player moves to compute; the default is about half a minute's worth. Work that
        cannot be done within it raises `BudgetExceeded`.
    cores : int, optional
        How many threads, by default all. The result does not depend on it.

    Returns
    -------
    numpy.ndarray

    Examples
    --------
    >>> import paperlib as pl
    >>> pl.sample_hitting_times(pl.TEL(3, 5, 0.01), trials=200).shape
    (200,)
    """
    simulator = direct_simulator(model)(model, seed, budget, cores)
    times = simulator.hitting_times(checked_trials(trials))
    simulator.review_goal()
    return times


def simulate_hitting_time(
    model: AnyModel,
    trials: int | None = None,
    seed: checks.Seed = 0,
    *,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
    method: str = "direct",
) -> Estimate:
    """Estimate the mean number of iterations from the start to the goal.

    Parameters
    ----------
    model
        TEL or ODL, on the paper's game or on your own.
    trials : int, optional
        How many runs. By default 5,000, or fewer where they are slow, and then as many more as an
        honest interval needs.
    seed : int, numpy.random.Generator or None
        None draws a fresh one.
    precision : float, optional
        With 0.02, trials are added until the interval lies within ±2% of the mean.
    budget : int
        The most player moves to compute; the default is about half a minute's worth. Work that
        cannot be done within it raises `BudgetExceeded`.
    cores : int, optional
        How many threads, by default all. The result does not depend on it.
    method : "direct" or "splitting"
        Splitting is for rare goals in the paper's game. It takes no `trials`, and its precision
        is 0.1 by default.

    Returns
    -------
    Estimate
        With its 95% interval. If that cannot be made honest, `BudgetExceeded` is raised. Only with
        `trials` can you get one that is not `reliable`, along with a `ShortRunWarning`.

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.simulate_hitting_time(pl.TEL(3, 5, 0.01)).mean, -1)
    100.0
    """
    estimate = simulate(model, "hitting_time", method, trials, precision, seed, budget, cores)
    warn_if_short(model, estimate, "hitting_time")
    return estimate


def simulate_stability(
    model: AnyModel,
    iterations: int | None = None,
    seed: checks.Seed = 0,
    *,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
    method: str = "direct",
) -> Estimate:
    """Estimate α, the long-run share of iterations that end in the goal.

    Parameters
    ----------
    model
        TEL or ODL, on the paper's game or on your own.
    iterations : int, optional
        The least length of all runs together. By default they go on until the interval is honest.
    seed : int, numpy.random.Generator or None
        None draws a fresh one.
    precision : float, optional
        With 0.02, the runs go on until the interval lies within ±2% of both α and 1 - α.
    budget : int
        The most player moves to compute; the default is about half a minute's worth. Work that
        cannot be done within it raises `BudgetExceeded`.
    cores : int, optional
        How many threads, by default all. The result does not depend on it.
    method : "direct" or "splitting"
        Splitting is for rare goals in the paper's game. It takes no `iterations`, and its precision
        is 0.1 by default.

    Returns
    -------
    Estimate
        With its 95% interval. If that cannot be made honest, `BudgetExceeded` is raised. Only with
        `iterations` can you get one that is not `reliable`, along with a `ShortRunWarning`.

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.simulate_stability(pl.ODL(5, 7, 1e-3), precision=0.02).mean, 1)
    0.7
    """
    estimate = simulate(model, "stability", method, iterations, precision, seed, budget, cores)
    warn_if_short(model, estimate, "stability")
    return estimate


def simulate(
    model: AnyModel,
    metric: str,
    method: str,
    length: int | None,
    precision: float | None,
    *effort: object,
) -> Estimate:
    """T or α, with no warning. `effort` is the seed, the budget and the cores."""
    checks.one_of("method", method, ("direct", "splitting"))
    name = "trials" if metric == "hitting_time" else "iterations"
    if method == "splitting":
        if length is not None:
            raise ValueError(f"{name} must be left out for splitting, got {length}; set precision=")
        simulator = Splitting(model, *effort)
        precision = SPLITTING_PRECISION if precision is None else precision
    else:
        simulator = direct_simulator(model)(model, *effort)
    scale = attrgetter("mean") if metric == "hitting_time" else _nearer_end
    return estimate_of(simulator, metric, length, precision, scale)


def _nearer_end(alpha: Estimate) -> float:
    return min(alpha.mean, 1 - alpha.mean)
