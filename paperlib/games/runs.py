"""Simulations of any game.

A goal of many states gives no independent cycles, so a long-run mean comes from independent runs
from the start. Their spread gives its interval, whatever the autocorrelation within each. All
that they played before is a warm-up. They are `drifting` if its last part differs from what
follows, or predicts it.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import Generator

from .. import checks
from ..markov import Floats
from ..simulation import long_run_mean
from ..simulation.compiling import inlined, kernel
from ..simulation.direct import Direct
from ..simulation.estimate import Estimate, mean_of_trials, warn_if_short
from ..simulation.iteration import Small, copy_rows, padded
from ..simulation.streams import DEFAULT_BUDGET, Streams
from .controllers import Controller, GameModel
from .inputs import graph_game
from .play import (
    CLASHES,
    GOT,
    MOVES,
    POINTS,
    PROFILE,
    QUEUED,
    SHIFTS,
    TOTAL,
    TRIES,
    WAIT,
    Board,
    Run,
    board_of,
    empty_run,
    go_home,
    play,
    restart,
)

Aim = tuple[float, Any]  # the least total, in points, and the profiles that are allowed
_CLOCK, _WELFARE, _AWAY, _BREAKUPS, _SHIFTS, _TRIES, _WAS_IN_GOAL = range(7)  # a run's `sums`
_WARM_TRIES = 10  # for each player; a warm-up with fewer has hardly left the start
_CHEAP = 3 * 10**7  # moves, up to which a warm-up goes on unasked
_DRIFT = 4.0  # standard errors
_MEMORY = 0.6  # the correlation of a run's last two windows; chance gives that once in 5,000 times
_MISSED_EXITS = 10  # a run that would have seen so many ways out, and stays, is in a closed class


def simulate_welfare(
    model: Any,
    iterations: int | None = None,
    seed: checks.Seed = 0,
    *,
    precision: float | None = None,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> Estimate:
    """Estimate a player's long-run mean payoff, after a warm-up.

    It takes at least `iterations` iterations, or else goes on until the interval is honest.
    """
    estimate = estimate_welfare(model, iterations, precision, seed, budget, cores)
    warn_if_short(model, estimate, "lasting changes of a benchmark", "iterations")
    return estimate


def estimate_welfare(
    model: Any, iterations: int | None, precision: float | None, *effort: object
) -> Estimate:
    if not isinstance(model, GameModel):  # the paper's game is the complete graph
        Direct.require(model)
        game = graph_game(np.ones((model.players, model.players)), model.resources)
        model = model.on(game, model.experiment, **({"c": model.c} if hasattr(model, "c") else {}))
    return long_run_mean(Runs(model, *effort).welfare, iterations, precision)


class Runs(Streams):
    count = 32

    def __init__(self, model: GameModel, *effort: Any) -> None:
        super().__init__(model, *effort)
        self._game, self._setting = model.game, (board_of(model.game), model.controller)
        self._runs = [empty_run(model.players) for _ in self.rngs]
        self._sums = [padded(1, 7, float)[0] for _ in self.rngs]
        self._windows: list[Floats] = []  # [run, entry of `sums`]
        self.advice = "or ask for less"

    @cached_property
    def _aim(self) -> Aim:
        goal = self._game.require_goal()
        doubt = goal.doubt or "the goal may be rare or out of the players' reach"
        self.advice = f"or a lower welfare as goal=: {doubt}"
        return goal.welfare * self.model.players * POINTS, goal.allowed

    def hitting_times(self, trials: int) -> Floats:
        setting = *self._setting, self._aim

        def loop(n: int, times: Floats, moves: int) -> tuple[int, int]:
            return _run_trials(*setting, self._runs[n], self._sums[n], self.rngs[n], times, moves)

        return self.fill(np.empty(trials), loop, f"all {trials:,} trials had reached the goal")

    def stability(self, iterations: int) -> Estimate:
        away = self._mean(_AWAY, _BREAKUPS, self._aim, iterations)
        samples = away.samples if away.mean < 1 else 0
        ends = {"low": max(1 - away.high, 0), "high": 1 - away.low}
        return replace(away, mean=1 - away.mean, samples=samples, **ends)  # type: ignore[arg-type]

    def welfare(self, iterations: int) -> Estimate:
        mean = self._mean(_WELFARE, _SHIFTS, (math.inf, np.ones(1, bool)), iterations)
        middle, low, high = map(self._game.payoff, (mean.mean, mean.low, min(mean.high, 1)))
        stderr = mean.stderr * (self._game.payoff(1) - self._game.payoff(0))
        return replace(mean, mean=middle, stderr=stderr, low=low, high=high)

    def _mean(self, entry: int, events: int, aim: Aim, iterations: int) -> Estimate:
        length, choices = math.ceil(iterations / self.count), self._game.actions - 1

        def played(entry: int) -> float:
            return sum(window[:, entry].mean() for window in self._windows)

        def is_cold() -> bool:
            return played(_TRIES) < _WARM_TRIES * int(np.count_nonzero(choices))

        while played(_CLOCK) < length / 2 or (is_cold() and self.spent < _CHEAP):
            self._play_on(aim, max(played(_CLOCK), math.ceil(length / 4)))
        cold = is_cold()
        self._play_on(aim, length)
        before, means = (window[:, entry] / window[:, _CLOCK] for window in self._windows[-2:])
        totals = self._windows[-1].sum(axis=0)
        if np.ptp([before, means]) <= 1e-12:  # nothing varies, so count how often all was tried
            drifts = False
            samples = totals[_TRIES] / choices.sum() if choices.any() else iterations
        else:
            drifts = self._drifts(before, means, length)
            samples = totals[events] or iterations * self._rarest_exit
        return replace(mean_of_trials(means), samples=int(samples), drifting=bool(cold or drifts))

    def _drifts(self, before: Floats, means: Floats, length: int) -> bool:
        """Whether the last two windows still move, or keep their differences between runs."""
        change = mean_of_trials(before - means)
        moves = abs(change.mean) > _DRIFT * change.stderr + self._game.rounding
        remembers = np.var(before - means) < (1 - _MEMORY) * (before.var() + means.var())
        closed_for_good = length * self._rarest_exit >= _MISSED_EXITS
        return bool(moves or (remembers and not closed_for_good))

    @property
    def _rarest_exit(self) -> float:
        """The chance of the unlikeliest short way out of rest: two given experiments and a draw.

        Where no event was seen, a run that would have seen 100 of these has none to miss.
        """
        rule, choices = self.model.controller, max(self.model.resources - 1, 1)
        return self.model.experiment ** max(2 + max(rule.F), 1 + max(rule.G)) / choices**2

    def _play_on(self, aim: Aim, length: float) -> None:
        def advance(n: int, moves: int) -> tuple[bool, int]:
            run = self._runs[n], self._sums[n], self.rngs[n]
            return _run_window(*self._setting, aim, *run, float(length), moves)

        for sums in self._sums:
            sums[:_WAS_IN_GOAL] = 0
        self.run(advance, f"each run had played {length:.3g} more iterations")
        self._windows.append(np.array(self._sums))

    def history(self, iterations: int) -> tuple[Any, ...]:
        """As for the paper's game, with the players' names and payoffs."""
        K, goal = self.model.players, self._game.target
        history, got = np.empty((iterations, CLASHES + 1, K), np.int32), np.empty((iterations, K))
        aim, in_goal = (goal.welfare * K * POINTS, goal.allowed), np.empty(iterations, bool)
        _record(*self._setting, aim, self._runs[0], self.rngs[0], history, got, in_goal)
        names = np.fromiter(self._game.names, object, K)
        names = names.astype(int) if all(type(name) is int for name in names) else names
        columns = {"player": np.tile(names, iterations), "payoff": self._game.payoff(got.ravel())}
        return history[:, :4], in_goal, columns | {"collided": history[:, CLASHES].ravel() > 0}


@inlined
def _in_goal(aim: Aim, run: Run) -> bool:
    counts = run.counts
    return counts[QUEUED] == 0 and counts[TOTAL] >= aim[0] and aim[1][counts[PROFILE]]


@kernel
def _run_trials(
    board: Board,
    rule: Controller,
    aim: Aim,
    run: Run,
    sums: Floats,
    rng: Generator,
    times: Floats,
    moves: int,
) -> tuple[int, int]:
    """Fill `times` with hitting times. Returns how many are done, and the moves spent."""
    counts, players, done = run.counts, len(board.actions), 0
    counts[MOVES] = 0
    while done < len(times) and counts[MOVES] < moves:
        if sums[_CLOCK] == 0:
            restart(board, rule, run, rng)
        if not _in_goal(aim, run):
            if not counts[QUEUED]:
                sums[_CLOCK] += counts[WAIT] // players
                counts[WAIT] %= players
            play(board, rule, run, rng)
            go_home(board, run)
            sums[_CLOCK] += 1
        if _in_goal(aim, run):
            times[done], sums[_CLOCK], done = sums[_CLOCK], 0, done + 1
    return done, counts[MOVES]


@kernel
def _run_window(
    board: Board,
    rule: Controller,
    aim: Aim,
    run: Run,
    sums: Floats,
    rng: Generator,
    length: float,
    moves: int,
) -> tuple[bool, int]:
    """Play on until the clock of `sums` shows `length`. Returns whether it does, and the moves."""
    counts, players = run.counts, len(board.actions)
    counts[MOVES] = counts[TRIES] = counts[SHIFTS] = 0
    if run.crowd[0, 0] == 0:  # no mood yet
        restart(board, rule, run, rng)
    while sums[_CLOCK] < length and counts[MOVES] < moves:
        plays = counts[QUEUED] > 0 or counts[WAIT] < players
        span = 1 if plays else int(min(counts[WAIT] // players, np.ceil(length - sums[_CLOCK])))
        if plays:
            play(board, rule, run, rng)
        else:
            counts[WAIT] -= span * players
        sums[_WELFARE] += span * (counts[TOTAL] / (POINTS * players))
        go_home(board, run)
        in_goal = _in_goal(aim, run)
        sums[_CLOCK], sums[_AWAY] = sums[_CLOCK] + span, sums[_AWAY] + span * (not in_goal)
        if not counts[QUEUED]:
            sums[_BREAKUPS] += sums[_WAS_IN_GOAL] > in_goal
            sums[_WAS_IN_GOAL] = in_goal
    sums[_TRIES] += counts[TRIES]
    sums[_SHIFTS] += counts[SHIFTS] / 2  # there and back make one
    return sums[_CLOCK] >= length, counts[MOVES]


@kernel
def _record(
    board: Board,
    rule: Controller,
    aim: Aim,
    run: Run,
    rng: Generator,
    history: Small,
    got: Floats,
    in_goal: Any,
) -> None:
    """Play from the start with no jumps."""
    restart(board, rule, run, rng)
    for t in range(len(history)):
        play(board, rule, run, rng)
        copy_rows(run.crowd, history[t])
        copy_rows(run.utilities[GOT:], got[t : t + 1])
        go_home(board, run)
        in_goal[t] = _in_goal(aim, run)
