"""Independent random streams of one simulation, run on all cores within a work budget.

The work is always split over the same number of streams, each with its own generator, so the
result does not depend on how many cores share them.
"""

import threading
import zlib
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import astuple

import numba
import numpy as np

from .. import checks
from ..markov import Floats
from ..models import Model, require_model
from . import kernels

MAX_PLAYERS = 1000
MAX_RESOURCES = 100_000
MIN_EXPERIMENT = 1e-12
DEFAULT_BUDGET = 5 * 10**9
_STREAMS = 64
_SLICE = 2_000_000  # moves: some tens of milliseconds


class BudgetExceeded(RuntimeError):
    """A simulation used up its work budget before it could give an unbiased answer."""


def require_simulation_size(model: Model) -> None:
    require_model(model)
    for name, value, limit in (
        ("players", model.players, MAX_PLAYERS),
        ("resources", model.resources, MAX_RESOURCES),
    ):
        if value > limit:
            raise ValueError(f"{name} must be at most {limit:,} for simulation, got {value:,}")
    if model.experiment < MIN_EXPERIMENT:
        raise ValueError(
            f"experiment must be at least {MIN_EXPERIMENT} for simulation, got {model.experiment}"
        )


class Stream:
    """One generator, and the state of the run that it drives."""

    def __init__(self, model: Model, seed: int, number: int = 0) -> None:
        # The model is part of the seed, so that the points of a figure are independent.
        name = " ".join([model.algorithm, *(f"{field:.9g}" for field in astuple(model))])
        entropy = np.random.SeedSequence(seed, spawn_key=(zlib.crc32(name.encode()), number))
        self.rng = np.random.default_rng(entropy)
        # Padded, so that no two streams write to the same cache line.
        self.crowd = np.zeros((4 + 32, model.players), np.int32)[:4]
        self.load = np.zeros(model.resources + 32, np.int32)
        self.progress, self.tally = np.zeros(16)[:3], np.zeros(16)[:4]


class Simulation:
    """Streams that can be asked for more trials, or for a longer run, again and again."""

    def __init__(self, model: Model, seed: int, budget: int, cores: int | None) -> None:
        require_simulation_size(model)
        seed = checks.whole_number("seed", seed, 0)
        self._budget = checks.whole_number("budget", budget, 1)
        default_cores = numba.config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]
        self._cores = checks.whole_number("cores", default_cores if cores is None else cores, 1)
        self._model, self._game, self._spent = model, kernels.game_of(model), 0
        self._streams = [Stream(model, seed, number) for number in range(_STREAMS)]

    def hitting_times(self, trials: int) -> Floats:
        """So many further hitting times."""
        times = np.empty(trials)
        pending = np.array_split(times, _STREAMS)

        def advance(number: int, moves: int) -> tuple[bool, int]:
            s = self._streams[number]
            done, spent = kernels.run_trials(
                self._game, s.crowd, s.load, s.progress, pending[number], s.rng, moves
            )
            pending[number] = pending[number][done:]
            return not len(pending[number]), spent

        self._run(advance, f"all {trials:,} trials had reached the goal")
        return times

    def tally(self, iterations: float) -> Floats:
        """The tally of `kernels.run_cycles` once the streams have run this long in all."""
        departures, share = kernels.departures_of(self._model), iterations / _STREAMS

        def advance(number: int, moves: int) -> tuple[bool, int]:
            s = self._streams[number]
            return kernels.run_cycles(
                self._game, departures, s.crowd, s.load, s.progress, s.tally, share, s.rng, moves
            )

        self._run(advance, f"it had run {iterations:.3g} iterations and returned to the goal")
        return np.sum([stream.tally for stream in self._streams], axis=0)

    def _run(self, advance: Callable[[int, int], tuple[bool, int]], aim: str) -> None:
        stop, lock = threading.Event(), threading.Lock()

        def finish(number: int) -> None:
            done = False
            while not done and not stop.is_set():
                done, spent = advance(number, _SLICE)
                with lock:
                    self._spent += spent
                    if self._spent > self._budget:
                        stop.set()

        advance(0, 0)  # compile on this thread, where Ctrl-C is heard
        with ThreadPoolExecutor(self._cores) as pool:
            try:
                futures = [pool.submit(finish, number) for number in range(_STREAMS)]
                wait(futures, return_when=FIRST_EXCEPTION)
            finally:
                stop.set()
        for future in futures:
            future.result()
        if self._spent > self._budget:
            raise BudgetExceeded(
                f"simulating {self._model} used its budget of {self._budget:,} player moves "
                f"before {aim}. Cutting it short would bias the result. Pass a larger budget=, "
                "ask for less, or use reduced_chain or exact_chain"
            )
