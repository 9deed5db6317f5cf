"""Goals too rare to wait for, by a weighted ensemble of real runs.

A *walker* is a run with a weight. In a *round*, each one plays on until it comes to rest with
another number of resources in use, its *level*; in the goal, it leaves the ensemble. Each level's
walkers are then resampled to a quota that share its weight, which changes no expectation. So the
high levels are explored however little weight they have. No round is cut short: a walker in a long
cascade of discontent has no level yet, and says nothing of the far longer rests that may follow.

The weighted time of the rounds adds up to the hitting time, except for the weight that is left
after the last one. That has forgotten the start, and arrives at a steady rate, which the later
rounds measure:

    T = time so far + weight left * (time / weight that arrived, both over the later rounds)

For α the walkers set out from the goal, and T is the time away from it. A *replica* is one such
ensemble. Replicas are independent, and their spread gives the interval.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from .. import limits
from ..markov import Floats, Integers
from .compiling import inlined, kernel
from .departures import Departures, begin_event, departures_of
from .direct import OfThePapersGame
from .ensemble import ARRIVED, Ensemble, empty_ensemble, resample
from .estimate import MIN_SAMPLES, Estimate, from_odds_away, on_log_scale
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

_ROUNDS_PER_PLAYER = 4  # in each third of a replica; the first only serves to forget the start
_STARTERS = 256
_SPENT_WEIGHT = 1e-9  # an ensemble that is down to this has arrived
_DRIFT = 4.0  # standard errors between the last two thirds, past which the start is not forgotten
# A replica's row: the time and the arrivals of each third, the weight left, and the break-ups:
# starters that came to rest outside the goal.
_TIME, _ARRIVED, _LEFT, _BREAKUPS = 0, 3, 6, 7
_ROUND, _NEXT, _WALKERS = range(3)  # the entries of `progress`


class _Setting(NamedTuple):
    table: Table
    departures: Departures
    origin: Small  # the state from which the walkers set out
    quotas: Integers  # by level
    rounds: int  # in a third


class _Walker(NamedTuple):
    """Within its round. The players are in `crowd`."""

    level: int  # where it began
    queued: int
    used: int
    wait: int
    time: float


class _Stream(NamedTuple):
    """What is kept between two slices of work."""

    ensemble: Ensemble
    crowd: Small
    load: Small
    progress: Integers
    paused: Floats  # the fields of a `_Walker` whose round goes on, or zeros


class Splitting(OfThePapersGame):
    method = "splitting"
    takes_a_length = False

    def __init__(self, model: Any, *effort: Any) -> None:
        super().__init__(model, *effort)
        K = model.players
        self._departures = departures_of(model)
        self._rounds = _ROUNDS_PER_PLAYER * max(K, 6)
        self._rows = np.empty((0, _BREAKUPS + 1))
        # From j short of the goal, about (j / K)² of the steps go up. The cheapest quota for a
        # given variance is one over the root of that.
        short_of_goal = np.maximum(K - np.arange(K + 1), 1)
        self._quotas = np.ceil(1.5 * K / short_of_goal).astype(np.int64)

    def first_size(self, metric: str) -> int:
        return MIN_SAMPLES

    def hitting_time(self, replicas: int) -> Estimate:
        mean, stderr, _ = self._time_to_goal(replicas, from_goal=False)
        return self._held_to_detours(on_log_scale(mean, stderr, replicas), from_goal=False)

    def stability(self, replicas: int) -> Estimate:
        mean, stderr, breakups = self._time_to_goal(replicas, from_goal=True)
        cycles = self._departures.stays + 1  # for each event
        away = (self._departures.stays * self._departures.blip + mean) / cycles
        alpha = from_odds_away(on_log_scale(away, stderr / cycles, min(replicas, breakups)))
        return self._held_to_detours(alpha, from_goal=True)

    def _time_to_goal(self, replicas: int, from_goal: bool) -> tuple[float, float, int]:
        """The mean, its error and the break-ups, from replicas that have forgotten their start."""
        self._require_no_trap(past_the_goal=from_goal)
        while True:
            more = self._replicas(replicas - len(self._rows), from_goal)
            self._rows = np.concatenate([self._rows, more])
            if not _drifts(self._rows):
                break
            self._rounds *= 2
            self._rows = self._rows[:0]
        times = _extrapolated(self._rows, [1, 2])
        stderr = times.std(ddof=1) / math.sqrt(replicas)
        return float(times.mean()), float(stderr), int(self._rows[:, _BREAKUPS].sum())

    def _replicas(self, count: int, from_goal: bool) -> Floats:
        setting = _Setting(
            table=table_of(self.model),
            departures=self._departures,
            origin=state_at(self.model, from_goal),
            quotas=self._quotas,
            rounds=self._rounds,
        )
        running: dict[int, _Stream] = {}  # only those at work, since each is large

        def loop(n: int, rows: Floats, moves: int) -> tuple[int, int]:
            if n not in running:
                running[n] = self._empty_stream()
            done, spent = _run_replicas(setting, running[n], self.rngs[n], rows, moves)
            if done == len(rows):
                del running[n]
            return done, spent

        rows = np.zeros((count, _BREAKUPS + 1))
        return self.fill(rows, loop, f"{count:,} more replicas were done")

    def _empty_stream(self) -> _Stream:
        ensemble = empty_ensemble(self.model.players, _STARTERS + 5 * self._quotas.sum())
        progress = padded(1, _WALKERS + 1, int)[0]
        paused = padded(1, len(_Walker._fields), float)[0]
        return _Stream(ensemble, *empty_crowd(self.model), progress, paused)


limits.REQUIREMENTS["splitting"] = Splitting.require


def _drifts(rows: Floats) -> bool:
    """Whether the last two thirds give different answers."""
    change = _extrapolated(rows, [1]) - _extrapolated(rows, [2])
    return bool(abs(change.mean()) > _DRIFT * change.std() / math.sqrt(len(rows)))


def _extrapolated(rows: Floats, thirds: list[int]) -> Floats:
    """A number for each replica. Their mean is T, and their spread its own, to first order."""
    so_far = rows[:, _TIME:_ARRIVED].sum(axis=1)
    left = rows[:, _LEFT]
    if not left.any():
        return so_far
    time = rows[:, np.add(_TIME, thirds)].sum(axis=1)
    arrived = rows[:, np.add(_ARRIVED, thirds)].sum(axis=1)
    if not arrived.any():
        return np.full(len(rows), np.nan)
    rest = time.mean() / arrived.mean()
    return so_far + rest * left + left.mean() * (time - rest * arrived) / arrived.mean()


@kernel
def _run_replicas(
    setting: _Setting, stream: _Stream, rng: Generator, rows: Floats, moves: int
) -> tuple[int, int]:
    """Fill `rows`, a replica each. Returns how many are done, and the moves spent."""
    progress = stream.progress
    done = spent = 0
    while done < len(rows) and spent < moves:
        if stream.paused[0]:
            walker = _resume(stream.paused)
        else:
            walker = _begin_walk(setting, stream, rng)
            spent += stream.crowd.shape[1] // 3  # for loading and storing it
        walker, played = _walk(setting.table, stream, walker, rng, moves - spent)
        spent += played
        if not _is_over(stream.crowd, walker):
            _pause(stream.paused, walker)
            break
        _end_walk(setting, stream, walker, rows[done])
        progress[_NEXT] += 1
        if progress[_NEXT] == progress[_WALKERS]:
            done += _end_round(setting, stream, rng, rows[done])
    return done, spent


@inlined
def _pause(paused: Floats, walker: _Walker) -> None:
    paused[0], paused[1], paused[2], paused[3], paused[4] = walker


@inlined
def _resume(paused: Floats) -> _Walker:
    walker = _Walker(int(paused[0]), int(paused[1]), int(paused[2]), int(paused[3]), paused[4])
    paused[0] = 0
    return walker


@inlined
def _begin_walk(setting: _Setting, stream: _Stream, rng: Generator) -> _Walker:
    """Load the next walker."""
    table, ensemble, crowd = setting.table, stream.ensemble, stream.crowd
    round_ = stream.progress[_ROUND]
    i = stream.progress[_NEXT]
    if round_ == 0:
        stream.progress[_WALKERS] = _STARTERS
        ensemble.weights[i] = 1 / _STARTERS
        state = setting.origin
    else:
        state = ensemble.states[1 - round_ % 2, ensemble.parents[i]]
    queued, level = place(table, crowd, stream.load, state)
    if in_goal(crowd, queued, level):
        queued, wait, away = begin_event(table, setting.departures, crowd, rng)
        time = away - 1.0  # the iteration that ends in the goal again is not time away
    else:
        wait = failures(table.mean_wait, rng)
        time = 0.0
    return _Walker(level, queued, level, wait, time)


@inlined
def _walk(
    table: Table, stream: _Stream, walker: _Walker, rng: Generator, moves: int
) -> tuple[_Walker, int]:
    """Play on to the end of its round, or for about so many moves. Also gives the moves spent."""
    crowd, load = stream.crowd, stream.load
    level, queued, used, wait, time = walker
    spent = 0
    while True:
        if not queued:
            jumped, queued, wait, blips = jump(table, crowd, wait, rng)
            time += jumped
            spent += blips
        queued, used, wait = play(table, crowd, load, queued, used, wait, rng)
        time += 1
        spent += queued
        queued, used = go_home(table, crowd, load, queued, used)
        walker = _Walker(level, queued, used, wait, time)
        if _is_over(crowd, walker) or spent >= moves:
            return walker, spent


@inlined
def _is_over(crowd: Small, walker: _Walker) -> bool:
    has_another_level = not walker.queued and walker.used != walker.level
    return has_another_level or in_goal(crowd, walker.queued, walker.used)


@inlined
def _end_walk(setting: _Setting, stream: _Stream, walker: _Walker, row: Floats) -> None:
    """Store the walker, and enter its round in the replica's row."""
    ensemble = stream.ensemble
    round_ = stream.progress[_ROUND]
    i = stream.progress[_NEXT]
    level = ARRIVED if in_goal(stream.crowd, walker.queued, walker.used) else walker.used
    ensemble.levels[i] = level
    copy_rows(stream.crowd, ensemble.states[round_ % 2, i])

    third = round_ // setting.rounds
    row[_TIME + third] += ensemble.weights[i] * walker.time
    if level == ARRIVED:
        row[_ARRIVED + third] += ensemble.weights[i]
    elif round_ == 0:
        row[_BREAKUPS] += 1


@inlined
def _end_round(setting: _Setting, stream: _Stream, rng: Generator, row: Floats) -> bool:
    """Resample. Returns whether that ends the replica."""
    progress = stream.progress
    averaged = progress[_ROUND] - setting.rounds // 2
    walkers, left = resample(stream.ensemble, progress[_WALKERS], setting.quotas, averaged, rng)
    progress[_WALKERS] = walkers
    progress[_NEXT] = 0
    progress[_ROUND] += 1
    if left >= _SPENT_WEIGHT and progress[_ROUND] < 3 * setting.rounds:
        return False
    if left >= _SPENT_WEIGHT:
        row[_LEFT] = left
    progress[_ROUND] = 0
    return True
