"""Plain runs of the paper's game: from the start for T, and from goal to goal for α."""

from functools import singledispatch
from typing import Any

import numpy as np
from numpy.random import Generator

from .. import limits
from ..assumptions import require_simulable
from ..checks import Unsuited
from ..markov import Floats
from ..models import Model, papers_rule, require_model
from .compiling import inlined, kernel
from .departures import Departures, begin_event, departures_of
from .detours import held_to_detours, require_no_trap
from .estimate import Estimate, mean_of_trials, stability_of_cycles
from .iteration import (
    Small,
    Table,
    copy_rows,
    empty_crowd,
    failures,
    go_home,
    in_goal,
    jump,
    padded,
    place,
    play,
    state_at,
    table_of,
)
from .streams import Streams

MAX_PLAYERS = 1000
MAX_RESOURCES = 100_000
_WAIT, _QUEUED, _USED, _CLOCK, _BROKE_UP = range(5)  # the entries of `progress`
_CYCLES, _SUM, _SQUARES, _BREAKUPS = range(4)  # the entries of `tally`
_LONGEST_STAY = 2.0**60  # a longer stay in the goal is drawn in pieces, to fit an int64


@singledispatch
def direct_simulator(model: Any) -> Any:
    """The class that simulates `model`. Other games register their own."""
    return Direct


limits.REQUIREMENTS["simulation"] = lambda model: direct_simulator(model).require(model)


class OfThePapersGame(Streams):
    """What the direct simulator and splitting share."""

    scouts = 8

    def __init__(self, model: Model, *effort: Any) -> None:
        super().__init__(model, *effort)
        self._moves_for_detours = 0.0
        if chain := limits.chain_to_use(model):
            self.advice = f"ask for less, or use {chain}"

    @staticmethod
    def require(model: Model) -> None:
        require_model(model, "splitting")
        require_simulable(model)
        for name, value, limit in (
            ("players", model.players, MAX_PLAYERS),
            ("resources", model.resources, MAX_RESOURCES),
        ):
            if value > limit:
                raise Unsuited(f"{name} must be at most {limit:,} for simulation, got {value:,}")
        Streams.require(model)

    def moves_needed(self, estimate: Estimate) -> float:
        # np.maximum passes on the NaN of an unknown cost, whichever side it is on.
        return float(np.maximum(super().moves_needed(estimate), self._moves_for_detours))

    def other_ways(self, length: str) -> list[str]:
        if chain := limits.chain_to_use(self.model):
            return [f"{chain} takes this model and needs no runs"]
        return [] if length == "trials" else ["A trace shows one run, and claims no interval"]

    # The paper's rules have no traps or detours.

    def _require_no_trap(self, past_the_goal: bool) -> None:
        if not papers_rule(self.model):
            require_no_trap(self.model, past_the_goal)

    def _held_to_detours(self, estimate: Estimate, from_goal: bool) -> Estimate:
        if not papers_rule(self.model):
            estimate, self._moves_for_detours = held_to_detours(self.model, estimate, from_goal)
        return estimate


class Direct(OfThePapersGame):
    def __init__(self, model: Model, *effort: Any) -> None:
        super().__init__(model, *effort)
        self.advice = f'use method="splitting" if the goal is rare, {self.advice}'
        self._table = table_of(model)
        self._crowds = [empty_crowd(model) for _ in self.rngs]
        self._progress = [padded(1, 5, float)[0] for _ in self.rngs]
        self._tallies = [padded(1, 4, float)[0] for _ in self.rngs]

    def hitting_time(self, trials: int) -> Estimate:
        return self._held_to_detours(mean_of_trials(self.times_of(trials)), from_goal=False)

    def hitting_times(self, trials: int) -> Floats:
        self._require_no_trap(past_the_goal=False)
        start = state_at(self.model, goal=False)

        def loop(n: int, times: Floats, moves: int) -> tuple[int, int]:
            return _run_trials(self._table, start, *self._stream(n), times, moves)

        return self.fill(np.empty(trials), loop, f"all {trials:,} trials had reached the goal")

    def stability(self, iterations: int) -> Estimate:
        """α, once the streams have run this long in all."""
        self._require_no_trap(past_the_goal=True)
        setting = self._table, departures_of(self.model), state_at(self.model, goal=True)
        share = iterations / self.count

        def advance(n: int, moves: int) -> tuple[bool, int]:
            return _run_cycles(*setting, *self._stream(n), self._tallies[n], share, moves)

        self.run(advance, f"it had run {iterations:.3g} iterations and returned to the goal")
        alpha = stability_of_cycles(np.sum(self._tallies, axis=0))
        return self._held_to_detours(alpha, from_goal=True)

    def history(self, iterations: int) -> tuple[Any, ...]:
        """The first four rows of `crowd` after each iteration, the goal, and no more columns."""
        history = np.empty((iterations, 4, self.model.players), np.int32)
        goal = np.empty(iterations, bool)
        start = state_at(self.model, goal=False)
        _record(self._table, start, *self._crowds[0], self.rngs[0], history, goal)
        return history, goal, {}

    def _stream(self, n: int) -> tuple[Small, Small, Floats, Generator]:
        """What stream n keeps between two slices of work."""
        return *self._crowds[n], self._progress[n], self.rngs[n]


@inlined
def _moves(queued: int, players: int) -> int:
    """What an iteration takes from the budget."""
    return min(3 * queued, players)


@inlined
def _resume(progress: Floats) -> tuple[int, int, int]:
    """`queued`, `used` and `wait`, as the last slice left them."""
    return int(progress[_QUEUED]), int(progress[_USED]), int(progress[_WAIT])


@inlined
def _pause(progress: Floats, queued: int, used: int, wait: int) -> None:
    progress[_QUEUED] = queued
    progress[_USED] = used
    progress[_WAIT] = wait


@kernel
def _run_trials(
    table: Table,
    start: Small,
    crowd: Small,
    load: Small,
    progress: Floats,
    rng: Generator,
    times: Floats,
    moves: int,
) -> tuple[int, int]:
    """Fill `times` with hitting times. Returns how many are done, and the moves spent."""
    players = crowd.shape[1]
    queued, used, wait = _resume(progress)
    clock = progress[_CLOCK]
    done = spent = 0
    while done < len(times) and spent < moves:
        if clock == 0:
            queued, used = place(table, crowd, load, start)
            wait = failures(table.mean_wait, rng)
        if not queued:
            jumped, queued, wait, blips = jump(table, crowd, wait, rng)
            clock += jumped
            spent += blips
        queued, used, wait = play(table, crowd, load, queued, used, wait, rng)
        clock += 1
        spent += _moves(queued, players)
        queued, used = go_home(table, crowd, load, queued, used)
        if in_goal(crowd, queued, used):
            times[done] = clock
            clock = 0.0
            done += 1
    _pause(progress, queued, used, wait)
    progress[_CLOCK] = clock
    return done, spent


@kernel
def _run_cycles(
    table: Table,
    departures: Departures,
    goal: Small,
    crowd: Small,
    load: Small,
    progress: Floats,
    rng: Generator,
    tally: Floats,
    iterations: float,
    moves: int,
) -> tuple[bool, int]:
    """Run from the goal for `iterations`, and on until it is reached again.

    A cycle starts with each iteration that starts in the goal. `tally` counts the cycles, sums
    their times away from the goal and the squares of those, and counts the break-ups: cycles that
    came to rest elsewhere. Returns whether the run is done, and the moves spent.
    """
    queued, used, wait = _resume(progress)
    away = progress[_CLOCK]  # the iterations of this cycle so far
    broke_up = progress[_BROKE_UP]
    mean_stay = 1 / np.log1p(1 / departures.stays)
    if not used:
        queued, used = place(table, crowd, load, goal)
    spent = 0
    done = False
    while spent < moves:
        if away == 0:
            left = _iterations_left(tally, iterations)
            if left == 0:
                done = True
                break
            stay = min(np.floor(rng.standard_exponential() * mean_stay), left)
            _count_stay(table, departures, tally, stay, stay < left, rng)
            spent += 1
            if stay == left:
                continue
            queued, wait, away = begin_event(table, departures, crowd, rng)
        elif not queued:
            jumped, queued, wait, blips = jump(table, crowd, wait, rng)
            away += jumped
            spent += blips
            broke_up = 1.0
        queued, used, wait = play(table, crowd, load, queued, used, wait, rng)
        spent += _moves(queued, crowd.shape[1])
        queued, used = go_home(table, crowd, load, queued, used)
        if in_goal(crowd, queued, used):
            _count_return(tally, away, broke_up)
            away = broke_up = 0.0
        else:
            away += 1
    _pause(progress, queued, used, wait)
    progress[_CLOCK] = away
    progress[_BROKE_UP] = broke_up
    return done, spent


@inlined
def _iterations_left(tally: Floats, iterations: float) -> float:
    """How long a stay may be at most. It is 0 too if what is left is lost in rounding."""
    left = min(np.ceil(iterations - tally[_CYCLES] - tally[_SUM]), _LONGEST_STAY)
    if left <= 0 or tally[_CYCLES] + left == tally[_CYCLES]:
        return 0.0
    return left


@inlined
def _count_stay(
    table: Table,
    departures: Departures,
    tally: Floats,
    stay: float,
    ends_in_event: bool,
    rng: Generator,
) -> None:
    """Each harmless iteration is a cycle, and one that has a blip is 1 iteration away."""
    tally[_CYCLES] += stay + 1 if ends_in_event else stay
    if table.blips:
        blips = rng.binomial(int(stay), departures.blip)
        tally[_SUM] += blips
        tally[_SQUARES] += blips


@inlined
def _count_return(tally: Floats, away: float, broke_up: float) -> None:
    tally[_SUM] += away
    tally[_SQUARES] += away * away
    tally[_BREAKUPS] += broke_up


@kernel
def _record(
    table: Table, start: Small, crowd: Small, load: Small, rng: Generator, history: Small, goal: Any
) -> None:
    """Play from the start with no jumps."""
    queued, used = place(table, crowd, load, start)
    wait = failures(table.mean_wait, rng)
    for t in range(len(history)):
        queued, used, wait = play(table, crowd, load, queued, used, wait, rng)
        copy_rows(crowd, history[t])
        queued, used = go_home(table, crowd, load, queued, used)
        goal[t] = in_goal(crowd, queued, used)
