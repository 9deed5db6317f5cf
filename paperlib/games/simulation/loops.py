"""The compiled loops over the iterations of `play`.

Each does a slice of work, about `moves`, and keeps its place in `run` and `sums` for the next call.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...markov import Floats
from ...markov.absorption import Mask
from ...simulation.compiling import inlined, kernel
from ...simulation.iteration import MOOD, Small, copy_rows
from ..controllers import Controller
from .board import Board
from .play import (
    MOVES,
    NEW_SHIFTS,
    NEW_TRIES,
    QUEUED,
    TOTAL_COST,
    Run,
    benchmark_utility,
    go_home,
    in_goal,
    on_goal_profile,
    play,
    quiet_iterations,
    restart,
    skip,
)

# The entries of `sums`. Of the iterations that end `AWAY` from the goal, the `RESTLESS` ones were
# played on a goal profile. A *break-up* is a rest outside the goal that follows one in it.
CLOCK, COST, AWAY, RESTLESS, BREAKUPS, SHIFTS, TRIES, SPANS_DONE, LAST_SEEN, WAS_IN_GOAL = range(10)
# The rows of `looks`: the mean of what was seen, and the sum of its squared deviations.
MEAN, SQUARES = range(2)


class Stream(NamedTuple):
    """The generator stays apart: Numba takes 15 times as long to call with one inside a tuple."""

    board: Board
    rule: Controller
    run: Run
    sums: Floats


@kernel
def run_trials(stream: Stream, rng: Generator, times: Floats, moves: int) -> tuple[int, int]:
    """Fill `times` with hitting times. Returns how many are done, and the moves spent."""
    board, rule, run, sums = stream
    done = 0
    run.counts[MOVES] = 0
    while done < len(times) and run.counts[MOVES] < moves:
        if sums[CLOCK] == 0:
            restart(board, rule, run, rng)
        if not in_goal(board, run):
            quiet = quiet_iterations(rule, run)
            skip(rule, run, quiet)
            play(board, rule, run, rng)
            was_enough = on_goal_profile(board, run)
            go_home(board, run)
            sums[CLOCK] += quiet + 1
            sums[AWAY] += quiet + 1
            if was_enough and not in_goal(board, run):
                sums[RESTLESS] += 1
        if in_goal(board, run):
            times[done] = sums[CLOCK]
            sums[CLOCK] = 0
            done += 1
    return done, run.counts[MOVES]


@kernel
def run_window(
    stream: Stream, rng: Generator, ends: Floats, entry: int, looks: Floats, moves: int
) -> tuple[bool, int]:
    """Play on, with a look at the players and at one `entry` of `sums` at each of `ends`.

    Returns whether all are past, and the moves.
    """
    board, rule, run, sums = stream
    counts = run.counts
    counts[MOVES] = counts[NEW_TRIES] = counts[NEW_SHIFTS] = 0
    if run.crowd[MOOD, 0] == 0:  # no mood yet
        restart(board, rule, run, rng)
    while sums[SPANS_DONE] < len(ends) and counts[MOVES] < moves:
        if _finish_span(board, rule, run, sums, rng, ends, moves):
            _look(run, looks, sums[SPANS_DONE], sums[entry] - sums[LAST_SEEN])
            sums[LAST_SEEN] = sums[entry]
    sums[TRIES] += counts[NEW_TRIES]
    sums[SHIFTS] += counts[NEW_SHIFTS] / 2  # there and back make one
    return sums[SPANS_DONE] == len(ends), counts[MOVES]


@kernel
def run_from_start(
    stream: Stream, rng: Generator, ends: Floats, costs: Floats, shifts: Floats, moves: int
) -> tuple[int, int]:
    """Fill `costs` by [run, span], and add to `shifts` by span. Returns the runs done, and the
    moves."""
    board, rule, run, sums = stream
    done = 0
    run.counts[MOVES] = 0
    while done < len(costs) and run.counts[MOVES] < moves:
        if sums[CLOCK] == 0:
            restart(board, rule, run, rng)
        if _finish_span(board, rule, run, sums, rng, ends, moves):
            span = int(sums[SPANS_DONE]) - 1
            costs[done, span] = sums[COST]
            shifts[span] += run.counts[NEW_SHIFTS] / 2  # there and back make one
            sums[COST] = run.counts[NEW_SHIFTS] = 0
        if sums[SPANS_DONE] == len(ends):
            sums[CLOCK] = sums[SPANS_DONE] = 0
            done += 1
    return done, run.counts[MOVES]


@inlined
def _finish_span(
    board: Board, rule: Controller, run: Run, sums: Floats, rng: Generator, ends: Floats, moves: int
) -> bool:
    """Play until the clock shows the next of `ends`. Returns whether the moves were enough."""
    end = ends[int(sums[SPANS_DONE])]
    while sums[CLOCK] < end:
        passed = _play_or_skip(board, rule, run, rng, end - sums[CLOCK])
        sums[CLOCK] += passed
        sums[COST] += passed * float(run.counts[TOTAL_COST])
        was_enough = on_goal_profile(board, run)
        go_home(board, run)
        _tally_goal(board, run, sums, passed, was_enough)
        if run.counts[MOVES] >= moves and sums[CLOCK] < end:
            return False
    sums[SPANS_DONE] += 1
    return True


@inlined
def _play_or_skip(board: Board, rule: Controller, run: Run, rng: Generator, most: float) -> int:
    """Play one iteration, or skip at most so many quiet ones. Returns how many have passed."""
    quiet = quiet_iterations(rule, run)
    if quiet == 0:
        play(board, rule, run, rng)
        return 1
    passed = int(min(quiet, np.ceil(most)))
    skip(rule, run, passed)
    return passed


@inlined
def _tally_goal(board: Board, run: Run, sums: Floats, passed: int, was_enough: bool) -> None:
    is_in_goal = in_goal(board, run)
    if not is_in_goal:
        sums[AWAY] += passed
        if was_enough:
            sums[RESTLESS] += passed
    if run.counts[QUEUED] == 0:
        if sums[WAS_IN_GOAL] and not is_in_goal:
            sums[BREAKUPS] += 1
        sums[WAS_IN_GOAL] = is_in_goal


@inlined
def _look(run: Run, looks: Floats, number: float, gained: float) -> None:
    """A column for each player's benchmark utility, and a last one for what the span `gained`."""
    players = len(run.costs)
    for k in range(players):
        _add_look(looks, k, benchmark_utility(run, k), number)
    _add_look(looks, players, gained, number)


@inlined
def _add_look(looks: Floats, column: int, seen: float, number: float) -> None:
    """By Welford's update, which leaves exactly 0 where nothing varied."""
    deviation = seen - looks[MEAN, column]
    looks[MEAN, column] += deviation / number
    looks[SQUARES, column] += deviation * (seen - looks[MEAN, column])


@kernel
def record(
    board: Board, rule: Controller, run: Run, rng: Generator, history: Small, goal: Mask
) -> None:
    """Play from the start with no jumps, and keep `crowd` as each iteration was played."""
    restart(board, rule, run, rng)
    for t in range(len(history)):
        play(board, rule, run, rng)
        copy_rows(run.crowd, history[t])
        go_home(board, run)
        goal[t] = in_goal(board, run)
