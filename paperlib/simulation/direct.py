"""Plain runs of the paper's game: from the start for T, and from goal to goal for α."""

from functools import singledispatch
from typing import Any

import numpy as np
from numpy.random import Generator

from ..markov import Floats
from ..models import Model, require_model
from .compiling import inlined, kernel
from .departures import Departures, begin_event, departures_of
from .estimate import Estimate, stability_of_cycles
from .iteration import (
    Small,
    Table,
    copy_rows,
    empty_crowd,
    failures,
    go_home,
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


class Direct(Streams):
    advice = f'use method="splitting" if the goal is rare, {Streams.advice}'

    def __init__(self, model: Model, *effort: Any) -> None:
        super().__init__(model, *effort)
        self._table = table_of(model)
        self._runs = [(*empty_crowd(model), padded(1, 5, float)[0], rng) for rng in self.rngs]
        self._tallies = [padded(1, 4, float)[0] for _ in self.rngs]

    @staticmethod
    def require(model: Model) -> None:
        require_model(model, "splitting")
        for name, value, limit in (
            ("players", model.players, MAX_PLAYERS),
            ("resources", model.resources, MAX_RESOURCES),
        ):
            if value > limit:
                raise ValueError(f"{name} must be at most {limit:,} for simulation, got {value:,}")
        Streams.require(model)

    def hitting_times(self, trials: int) -> Floats:
        """So many further hitting times."""
        start = state_at(self.model, goal=False)
        return self.fill(
            np.empty(trials),
            lambda n, times, moves: _run_trials(self._table, start, *self._runs[n], times, moves),
            f"all {trials:,} trials had reached the goal",
        )

    def stability(self, iterations: int) -> Estimate:
        """α, once the streams have run this long in all."""
        setting = self._table, departures_of(self.model), state_at(self.model, goal=True)
        share = iterations / self.count
        self.run(
            lambda n, moves: _run_cycles(*setting, *self._runs[n], self._tallies[n], share, moves),
            f"it had run {iterations:.3g} iterations and returned to the goal",
        )
        return stability_of_cycles(np.sum(self._tallies, axis=0))

    def history(self, iterations: int) -> tuple[Any, ...]:
        """The first four rows of `crowd` after each iteration, the goal, and no more columns."""
        history = np.empty((iterations, 4, self.model.players), np.int32)
        in_goal, (crowd, load, _, rng) = np.empty(iterations, bool), self._runs[0]
        _record(self._table, state_at(self.model, goal=False), crowd, load, rng, history, in_goal)
        return history, in_goal, {}


@inlined
def _moves(queued: int, players: int) -> int:
    """What an iteration takes from the budget. A visit has three steps: choose, update, go home."""
    return min(3 * queued, players)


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
    players, done, spent, clock = crowd.shape[1], 0, 0, progress[_CLOCK]
    wait, queued, used = int(progress[_WAIT]), int(progress[_QUEUED]), int(progress[_USED])
    while done < len(times) and spent < moves:
        if clock == 0:
            queued, used = place(table, crowd, load, start)
            wait = failures(table.mean_wait, rng)
        if not queued:
            jumped, queued, wait, blips = jump(table, crowd, wait, rng)
            clock, spent = clock + jumped, spent + blips
        queued, used, wait = play(table, crowd, load, queued, used, wait, rng)
        clock, spent = clock + 1, spent + _moves(queued, players)
        queued, used = go_home(table, crowd, load, queued, used)
        if not queued and used == players:
            times[done], clock = clock, 0.0
            done += 1
    progress[_WAIT], progress[_QUEUED], progress[_USED] = wait, queued, used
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
    players, spent, done = crowd.shape[1], 0, False
    wait, queued, used = int(progress[_WAIT]), int(progress[_QUEUED]), int(progress[_USED])
    away, broke_up = progress[_CLOCK], progress[_BROKE_UP]
    stay_scale = 1 / np.log1p(1 / departures.stays)
    if not used:
        queued, used = place(table, crowd, load, goal)
    while spent < moves:
        if away == 0:
            left = min(np.ceil(iterations - tally[_CYCLES] - tally[_SUM]), _LONGEST_STAY)
            if left <= 0 or tally[_CYCLES] + left == tally[_CYCLES]:
                done = True
                break
            stay = min(np.floor(rng.standard_exponential() * stay_scale), left)
            blips = rng.binomial(int(stay), departures.blip) if table.blips else 0
            tally[_CYCLES] += stay + (stay < left)
            tally[_SUM] += blips
            tally[_SQUARES] += blips
            spent += 1
            if stay == left:
                continue
            queued, wait, away = begin_event(table, departures, crowd, rng)
        elif not queued:
            jumped, queued, wait, blips = jump(table, crowd, wait, rng)
            away, spent, broke_up = away + jumped, spent + blips, 1.0
        queued, used, wait = play(table, crowd, load, queued, used, wait, rng)
        spent += _moves(queued, players)
        queued, used = go_home(table, crowd, load, queued, used)
        if queued or used < players:
            away += 1
        else:
            tally[_SUM] += away
            tally[_SQUARES] += away * away
            tally[_BREAKUPS] += broke_up
            away, broke_up = 0.0, 0.0
    progress[_WAIT], progress[_QUEUED], progress[_USED] = wait, queued, used
    progress[_CLOCK], progress[_BROKE_UP] = away, broke_up
    return done, spent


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
        goal[t] = not queued and used == crowd.shape[1]
