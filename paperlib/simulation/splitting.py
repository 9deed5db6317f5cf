"""Goals too rare to wait for, by a weighted ensemble of real runs.

A *walker* is a run with a weight. In a *round*, each one plays on until it comes to rest with
another number of resources in use, its *level*; in the goal, it leaves the ensemble. Each level's
walkers are then resampled to a quota that share its weight, which changes no expectation. So the
high levels are explored however little weight they have.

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

from ..markov import Floats, Integers
from .compiling import inlined, kernel
from .departures import Departures, begin_event, departures_of
from .direct import Direct
from .estimate import MIN_SAMPLES, Estimate, from_odds_away, on_log_scale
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

REPLICAS = MIN_SAMPLES  # at least
_ROUNDS_PER_PLAYER = 4  # in each third of a replica; the first only serves to forget the start
_STARTERS = 256
_LONGEST_STEP = 20_000  # moves; a walker that is still not at rest goes on in the next round
_SPENT_WEIGHT = 1e-9  # an ensemble that is down to this has arrived
_DRIFT = 4.0  # standard errors between the last two thirds, past which the start is not forgotten
# A replica's row: the time and the arrivals of each third, the weight left, and the starters that
# did not arrive in their first round.
_TIME, _ARRIVED, _LEFT, _STRAYED = 0, 3, 6, 7
_ROUND, _NEXT, _WALKERS = range(3)  # the entries of `progress`


class _Ensemble(NamedTuple):
    states: Small  # [round % 2, walker]: moods and benchmarks
    parents: Integers  # where each walker starts, among the states of the round before
    weights: Floats
    levels: Integers  # where each has ended; 0 once it has arrived
    progress: Integers
    # For resampling, by level:
    total: Floats
    usual: Floats
    owed: Integers
    each: Floats
    credit: Floats
    shares: Floats  # by walker

    @classmethod
    def empty(cls, players: int, room: int) -> "_Ensemble":
        states, (parents, levels) = np.empty((2, room, 2, players), np.int32), padded(2, room, int)
        (weights, shares), progress = padded(2, room, float), padded(1, 3, int)[0]
        total, usual, each, credit = padded(4, players + 1, float)
        by_level = total, usual, padded(1, players + 1, int)[0], each, credit
        return cls(states, parents, weights, levels, progress, *by_level, shares)


class Splitting(Streams):
    require = staticmethod(Direct.require)

    def __init__(self, model: Any, *effort: Any) -> None:
        super().__init__(model, *effort)
        self._departures, K = departures_of(model), model.players
        self._rounds, self._rows = _ROUNDS_PER_PLAYER * max(K, 6), np.empty((0, 8))
        # From j short of the goal, about (j / K)² of the steps go up. The cheapest quota for a
        # given variance is one over the root of that.
        self._quotas = np.ceil(1.5 * K / np.maximum(K - np.arange(K + 1), 1)).astype(np.int64)

    def hitting_time(self, replicas: int) -> Estimate:
        mean, stderr, _ = self._time_to_goal(replicas, from_goal=False)
        return on_log_scale(mean, stderr, replicas)

    def stability(self, replicas: int) -> Estimate:
        mean, stderr, breakups = self._time_to_goal(replicas, from_goal=True)
        stays, blip = self._departures[:2]
        away = (stays * blip + mean) / (stays + 1)
        return from_odds_away(on_log_scale(away, stderr / (stays + 1), min(replicas, breakups)))

    def _time_to_goal(self, replicas: int, from_goal: bool) -> tuple[float, float, int]:
        while True:
            more = self._replicas(replicas - len(self._rows), from_goal)
            self._rows = rows = np.concatenate([self._rows, more])
            drift = _extrapolated(rows, [1]) - _extrapolated(rows, [2])
            if not abs(drift.mean()) > _DRIFT * drift.std() / math.sqrt(replicas):
                times = _extrapolated(rows, [1, 2])
                stderr = times.std(ddof=1) / math.sqrt(replicas)
                return float(times.mean()), float(stderr), int(rows[:, _STRAYED].sum())
            self._rounds, self._rows = 2 * self._rounds, rows[:0]

    def _replicas(self, count: int, from_goal: bool) -> Floats:
        model, running = self.model, {}
        origin, room = state_at(model, from_goal), _STARTERS + 5 * self._quotas.sum()
        setting = table_of(model), self._departures, origin, self._quotas, self._rounds

        def loop(number: int, rows: Floats, moves: int) -> tuple[int, int]:
            if number not in running:
                ensemble = _Ensemble.empty(model.players, room)
                running[number] = ensemble, *empty_crowd(model), self.rngs[number]
            done, spent = _run_replicas(*setting, *running[number], rows, moves)
            if done == len(rows):
                del running[number]
            return done, spent

        return self.fill(np.zeros((count, 8)), loop, f"{count:,} more replicas were done")


def _extrapolated(rows: Floats, thirds: list[int]) -> Floats:
    """A number for each replica. Their mean is T, and their spread its own, to first order."""
    so_far, left = rows[:, _TIME:_ARRIVED].sum(axis=1), rows[:, _LEFT]
    if not left.any():
        return so_far
    time, arrived = (rows[:, np.add(first, thirds)].sum(axis=1) for first in (_TIME, _ARRIVED))
    if not arrived.any():
        return np.full(len(rows), np.nan)
    rest = time.mean() / arrived.mean()
    return so_far + rest * left + left.mean() * (time - rest * arrived) / arrived.mean()


@kernel
def _run_replicas(
    table: Table,
    departures: Departures,
    origin: Small,
    quotas: Integers,
    rounds: int,
    ensemble: _Ensemble,
    crowd: Small,
    load: Small,
    rng: Generator,
    rows: Floats,
    moves: int,
) -> tuple[int, int]:
    """Fill `rows`, a replica each. Returns how many are done, and the moves spent."""
    states, parents, weights, levels, progress = ensemble[:5]
    round_, i, walkers = progress[_ROUND], progress[_NEXT], progress[_WALKERS]
    done, spent = 0, 0
    while done < len(rows) and spent < moves:
        if round_ == 0:
            walkers, weights[i] = _STARTERS, 1 / _STARTERS
        state = states[1 - round_ % 2, parents[i]] if round_ else origin
        time, levels[i], work = _step(table, departures, state, crowd, load, rng)
        copy_rows(crowd, states[round_ % 2, i])
        rows[done, _TIME + round_ // rounds] += weights[i] * time
        rows[done, _ARRIVED + round_ // rounds] += weights[i] * (levels[i] == 0)
        rows[done, _STRAYED] += round_ == 0 and levels[i] > 0
        i, spent = i + 1, spent + work
        if i == walkers:
            walkers, left = _resample(ensemble, walkers, quotas, round_ - rounds // 2, rng)
            round_, i = round_ + 1, 0
            if left < _SPENT_WEIGHT or round_ == 3 * rounds:
                rows[done, _LEFT] = left * (left >= _SPENT_WEIGHT)
                round_, done = 0, done + 1
    progress[_ROUND], progress[_NEXT], progress[_WALKERS] = round_, i, walkers
    return done, spent


@inlined
def _step(
    table: Table, departures: Departures, state: Small, crowd: Small, load: Small, rng: Generator
) -> tuple[float, int, int]:
    """Play one walker's round. Returns the time it took, its new level and the moves spent."""
    queued, level = place(table, crowd, load, state)
    players, used, spent = crowd.shape[1], level, 0
    if not queued and level == players:
        queued, wait, away = begin_event(table, departures, crowd, rng)
        time = away - 1.0  # the iteration that ends in the goal again is not time away
    else:
        wait, time = failures(table.mean_wait, rng), 0.0
    while spent < _LONGEST_STEP:
        if not queued:
            jumped, queued, wait, blips = jump(table, crowd, wait, rng)
            time, spent = time + jumped, spent + blips
        queued, used, wait = play(table, crowd, load, queued, used, wait, rng)
        time, spent = time + 1, spent + queued
        queued, used = go_home(table, crowd, load, queued, used)
        if not queued and (used != level or used == players):
            break
    # Loading and storing a walker takes about as long as a move for every third player.
    return time, used if queued or used < players else 0, spent + players // 3


@inlined
def _allot(ensemble: _Ensemble, quotas: Integers, averaged: int, rng: Generator) -> None:
    """Decide how many walkers each level gets, and what each of them weighs.

    At first that is the quota. Once the level's usual weight is known, as a mean over `averaged`
    rounds, the number follows its weight: a rare heavy arrival is split finely, and a light one
    is dropped or, with the matching chance, made heavier.
    """
    total, usual, owed, each = ensemble.total, ensemble.usual, ensemble.owed, ensemble.each
    spare = len(ensemble.weights) - quotas.sum()
    for level in range(len(quotas) - 1, 0, -1):
        usual[level] += (total[level] - usual[level]) / max(averaged, 1)
        owed[level] = 0
        if total[level] > 0:
            wanted = min(quotas[level] * total[level] / usual[level], quotas[level] + spare // 2)
            owed[level] = np.ceil(wanted) if wanted >= 1 else rng.random() < wanted
            each[level] = total[level] / (owed[level] if wanted >= 1 else wanted)
            spare -= max(owed[level] - quotas[level], 0)


@inlined
def _resample(
    ensemble: _Ensemble, walkers: int, quotas: Integers, averaged: int, rng: Generator
) -> tuple[int, float]:
    """Systematic resampling within each level. Returns the new count, and the weight left."""
    _, parents, weights, levels, _, total, _, owed, each, credit, shares = ensemble
    for level in range(len(quotas)):
        total[level] = 0
    for i in range(walkers):
        total[levels[i]] += weights[i]
    _allot(ensemble, quotas, averaged, rng)
    for i in range(walkers):
        shares[i] = weights[i] / total[levels[i]] * owed[levels[i]]
    for level in range(len(quotas)):
        credit[level] = rng.random() if owed[level] else 0.0
    left, count = 0.0, 0
    for i in range(walkers):
        level = levels[i]
        credit[level] += shares[i]
        while credit[level] >= 1 and owed[level]:
            parents[count], weights[count], left = i, each[level], left + each[level]
            credit[level], owed[level], count = credit[level] - 1, owed[level] - 1, count + 1
    return count, left
