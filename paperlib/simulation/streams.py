"""Independent random streams of one simulation, run on all cores within a work budget.

The work is always split over the same number of streams, each with its own generator, so the
result does not depend on how many cores share them. A compiled loop does a slice of work and
returns, with its state in its arguments, so that Python can notice Ctrl-C.

The budget counts *moves*, which take about the same time, some nanoseconds, in all three
simulators. Idle players and iterations that are jumped over are free. A move is:

direct      One step of a visit to a player, of which there are three: choose, update, go home.
            An iteration costs at most K. A skipped blip, or a stay in the goal, costs 1.
splitting   One visit to a player, or a blip. Loading and storing a walker costs K / 3.
any game    One of a player's two looks at its utility, or a mover's look at one neighbour.
            Each iteration that is played costs 1 more, and each start K.
"""

import math
import threading
import time
import zlib
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any

import numba
import numpy as np
import pandas as pd

from .. import checks, limits
from ..markov import Floats
from .estimate import MOST_GROWTH, Estimate

TRIALS, ITERATIONS = 5000, 10**6  # the paper's
MAX_TRIALS = 10**8
MIN_EXPERIMENT = 1e-12
DEFAULT_BUDGET = 5 * 10**9
_SLICE = 2_000_000  # moves: some tens of milliseconds
_NEARLY_ALL = 0.9
_FIRST_TRIALS = 128  # enough for an interval, and the same number for each stream


class BudgetExceeded(RuntimeError):
    """A simulation cannot give a true answer within its work budget."""

    estimate: Estimate | None = None  # the last whole one, if there was any
    table: pd.DataFrame | None = None  # from `sweep`, the rows that did finish


class Streams:
    """What every simulator has. Each can be asked for more, again and again."""

    method = "simulation"  # as `sweep` calls it
    count = 64
    scouts = 0  # the first streams, if their cost can foretell that of all
    takes_a_length = True  # as `trials` or `iterations`
    advice = "or ask for less"
    most_iterations = 1e28  # a stay in the goal is drawn in pieces, which the budget must pay for

    def __init__(self, model: Any, seed: checks.Seed, budget: int, cores: int | None) -> None:
        limits.require(self.method, model)
        self.budget = checks.whole_number("budget", budget, 1)
        default_cores = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        self._cores = checks.whole_number("cores", default_cores if cores is None else cores, 1)
        self.model = model
        self.spent = 0
        self.seconds = 0.0
        self.ran_out = False  # whether the budget is spent, or plainly would be
        self._times = np.empty(0)  # the hitting times so far
        # The model is part of the seed, so that the points of a figure are independent.
        key = zlib.crc32(f"{type(self).__name__} {model.in_words()}".encode())
        entropy = np.random.SeedSequence(checks.seed(seed), spawn_key=(key,))
        self.rngs = [np.random.default_rng(each) for each in entropy.spawn(self.count)]

    @staticmethod
    def require(model: Any) -> None:
        """Refuse a model that this simulator cannot take."""
        if model.experiment < MIN_EXPERIMENT:
            raise checks.Unsuited(
                f"experiment must be at least {MIN_EXPERIMENT} for simulation, "
                f"got {model.experiment}"
            )

    def hitting_times(self, trials: int) -> Floats:
        """So many further hitting times."""
        raise NotImplementedError

    def times_of(self, trials: int) -> Floats:
        """So many hitting times in all."""
        more = self.hitting_times(checked_trials(trials) - len(self._times))
        self._times = np.append(self._times, more)
        return self._times

    def first_size(self, metric: str) -> int:
        """The paper's effort, but no more trials than a quarter of the budget pays for."""
        if metric != "hitting_time":
            return ITERATIONS
        self.times_of(_FIRST_TRIALS)
        affordable = _FIRST_TRIALS * self.budget // (4 * max(self.spent, 1))
        return min(max(affordable, _FIRST_TRIALS), TRIALS)

    def can_pay(self, factor: float) -> bool:
        """Whether the budget may cover so many times the work so far."""
        return not self.scouts or factor * self.spent <= self.budget

    def growth(self, estimate: Estimate) -> float:
        """How much longer to run after an estimate that is not reliable, or 0 to give up."""
        if estimate.shortfall > 1:
            is_affordable = self.moves_needed(estimate) <= self.budget
            return min(estimate.shortfall, MOST_GROWTH) if is_affordable else 0
        affordable = _NEARLY_ALL * self.budget / max(self.spent, 1)
        # Samples come at a steady rate, which is hardly above this.
        with_luck = estimate.samples + 2 * math.sqrt(estimate.samples) + 3
        if affordable < max(estimate.samples_needed / with_luck, 1 / _NEARLY_ALL):
            self.ran_out = True
            return 0
        return min(affordable, MOST_GROWTH)

    def moves_needed(self, estimate: Estimate) -> float:
        """At least, by a reliable run. It is infinite past our limits, and NaN if unknown."""
        if self.ran_out and not estimate.samples:
            return math.nan
        if len(self._times) * estimate.times_too_short > MAX_TRIALS:
            return math.inf
        return max(self.spent * estimate.times_too_short, self.budget if self.ran_out else 1)

    def other_ways(self, length: str) -> list[str]:
        """Sentences on what else can answer, for a run of so many "trials" or "iterations"."""
        return []

    def review_goal(self) -> None:
        """Warn or refuse if the runs show the goal to be ill chosen. The paper's never is."""

    def fill(self, results: Floats, loop: Callable[[int, Floats, int], Any], aim: str) -> Floats:
        """Share out the rows of `results`. `loop(stream, rows, moves)` gives (rows done, moves)."""
        pending = np.array_split(results, self.count)

        def advance(number: int, moves: int) -> tuple[bool, int]:
            done, spent = loop(number, pending[number], moves)
            pending[number] = pending[number][done:]
            return not len(pending[number]), spent

        self.run(advance, aim, list(map(len, pending)))
        return results

    def run(
        self, advance: Callable[[int, int], tuple[bool, int]], aim: str, loads: Sequence[int] = ()
    ) -> None:
        """Call `advance(stream, moves)`, which gives (done, moves), until all streams are done.

        It gives up once the budget is spent, or the scouts have spent twice their share of it.
        `loads` says how the work is shared, if not evenly.
        """
        loads = loads or self.count * [1]
        share = sum(loads[: self.scouts]) / max(sum(loads), 1)
        left_for_scouts = 2 * share * (self.budget - self.spent)
        stop = threading.Event()
        lock = threading.Lock()

        def finish(number: int) -> None:
            nonlocal left_for_scouts
            done = False
            while not done and not stop.is_set():
                done, spent = advance(number, _SLICE)
                with lock:
                    self.spent += spent
                    if number < self.scouts:
                        left_for_scouts -= spent
                    if self.spent > self.budget or left_for_scouts < 0:
                        self.ran_out = True
                        stop.set()

        advance(0, 0)  # compile first: Ctrl-C would have to wait for a worker of the pool
        began = time.perf_counter()
        with ThreadPoolExecutor(self._cores) as pool:
            try:
                futures = [pool.submit(finish, number) for number in range(self.count)]
                wait(futures, return_when=FIRST_EXCEPTION)
            finally:
                stop.set()
        self.seconds += time.perf_counter() - began
        for future in futures:
            future.result()
        if self.ran_out:
            raise BudgetExceeded(
                f"simulating {self.model} would use up its budget of {self.budget:,} player moves "
                f"before {aim}. Cutting it short would bias the result. Pass a larger budget=, "
                f"{self.advice}"
            )


def checked_trials(trials: int) -> int:
    trials = checks.whole_number("trials", trials, 1)
    if trials > MAX_TRIALS:
        raise ValueError(f"trials must be at most {MAX_TRIALS:,}, got {trials:,}")
    return trials
