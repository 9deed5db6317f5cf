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
import zlib
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Any

import numba
import numpy as np
import pandas as pd

from .. import checks
from ..markov import Floats
from .estimate import MOST_GROWTH, Estimate, mean_of_trials

ITERATIONS = 10**6  # the paper's
MAX_TRIALS = 10**8
MIN_EXPERIMENT = 1e-12
DEFAULT_BUDGET = 5 * 10**9
_SLICE = 2_000_000  # moves: some tens of milliseconds


class BudgetExceeded(RuntimeError):
    """A simulation used up its work budget before it could give an unbiased answer."""

    table: pd.DataFrame | None = None  # from `sweep`, the rows that did finish


class Streams:
    """What every simulator has. Each can be asked for more, again and again."""

    count = 64
    advice = "or ask for less"
    most_iterations = 1e28  # a stay in the goal is drawn in pieces, which the budget must pay for

    def __init__(self, model: Any, seed: checks.Seed, budget: int, cores: int | None) -> None:
        self.require(model)
        self.budget = checks.whole_number("budget", budget, 1)
        default_cores = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        self._cores = checks.whole_number("cores", default_cores if cores is None else cores, 1)
        self.model = model
        self.spent = 0
        self.trials = 0  # of a hitting time, so far
        # The model is part of the seed, so that the points of a figure are independent.
        key = zlib.crc32(f"{type(self).__name__} {model!r}".encode())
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

    def mean_time(self, times: Floats) -> Estimate:
        """The estimate from all hitting times so far."""
        return mean_of_trials(times)

    def first_iterations(self) -> int:
        """The length at which a long-run mean begins, unless the user names one."""
        return ITERATIONS

    def growth(self, estimate: Estimate) -> float:
        """How much longer to run after an estimate that is not reliable, or 0 to give up."""
        if estimate.shortfall == 1:
            return MOST_GROWTH
        return (
            min(estimate.shortfall, MOST_GROWTH)
            if self.moves_needed(estimate) <= self.budget
            else 0
        )

    def moves_needed(self, estimate: Estimate) -> float:
        """At least, by a reliable run. It is infinite past our limits, and NaN if unknown."""
        if self.spent > self.budget and not estimate.samples:
            return math.nan
        if self.trials * estimate.times_too_short > MAX_TRIALS:
            return math.inf
        return max(self.spent, 1) * estimate.times_too_short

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

        self.run(advance, aim)
        return results

    def run(self, advance: Callable[[int, int], tuple[bool, int]], aim: str) -> None:
        """Call `advance(stream, moves)`, which gives (done, moves), until all streams are done."""
        stop = threading.Event()
        lock = threading.Lock()

        def finish(number: int) -> None:
            done = False
            while not done and not stop.is_set():
                done, spent = advance(number, _SLICE)
                with lock:
                    self.spent += spent
                    if self.spent > self.budget:
                        stop.set()

        advance(0, 0)  # compile on this thread, where Ctrl-C is heard
        with ThreadPoolExecutor(self._cores) as pool:
            try:
                futures = [pool.submit(finish, number) for number in range(self.count)]
                wait(futures, return_when=FIRST_EXCEPTION)
            finally:
                stop.set()
        for future in futures:
            future.result()
        if self.spent > self.budget:
            raise BudgetExceeded(
                f"simulating {self.model} used its budget of {self.budget:,} player moves "
                f"before {aim}. Cutting it short would bias the result. Pass a larger budget=, "
                f"{self.advice}"
            )
