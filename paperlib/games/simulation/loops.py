"""The compiled loops over the iterations of `play`.

Each does a slice of work, about `moves`, and keeps its place in `run` and `sums` for the next call.
"""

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
    go_home,
    in_goal,
    play,
    quiet_iterations,
    restart,
    skip,
)

# The entries of `sums`. A *break-up* is a rest outside the goal that follows one in it.
CLOCK, COST, AWAY, BREAKUPS, SHIFTS, TRIES, WAS_IN_GOAL = range(7)


@kernel
def run_trials(
    board: Board,
    rule: Controller,
    run: Run,
    sums: Floats,
    rng: Generator,
    times: Floats,
    moves: int,
) -> tuple[int, int]:
    """Fill `times` with hitting times. Returns how many are done, and the moves spent."""
    done = 0
    run.counts[MOVES] = 0
    while done < len(times) and run.counts[MOVES] < moves:
        if sums[CLOCK] == 0:
            restart(board, rule, run, rng)
        if not in_goal(board, run):
            quiet = quiet_iterations(rule, run)
            skip(rule, run, quiet)
            play(board, rule, run, rng)
            go_home(board, run)
            sums[CLOCK] += quiet + 1
        if in_goal(board, run):
            times[done] = sums[CLOCK]
            sums[CLOCK] = 0
            done += 1
    return done, run.counts[MOVES]


@kernel
def run_window(
    board: Board,
    rule: Controller,
    run: Run,
    sums: Floats,
    rng: Generator,
    length: float,
    moves: int,
) -> tuple[bool, int]:
    """Play on until the clock of `sums` shows `length`. Returns whether it does, and the moves."""
    counts = run.counts
    counts[MOVES] = counts[NEW_TRIES] = counts[NEW_SHIFTS] = 0
    if run.crowd[MOOD, 0] == 0:  # no mood yet
        restart(board, rule, run, rng)
    while sums[CLOCK] < length and counts[MOVES] < moves:
        span = play_or_skip(board, rule, run, rng, length - sums[CLOCK])
        sums[CLOCK] += span
        sums[COST] += span * float(counts[TOTAL_COST])
        go_home(board, run)
        _tally_goal(sums, span, in_goal(board, run), counts[QUEUED] == 0)
    sums[TRIES] += counts[NEW_TRIES]
    sums[SHIFTS] += counts[NEW_SHIFTS] / 2  # there and back make one
    return sums[CLOCK] >= length, counts[MOVES]


@inlined
def play_or_skip(board: Board, rule: Controller, run: Run, rng: Generator, most: float) -> int:
    """Play one iteration, or skip at most so many quiet ones. Returns how many have passed."""
    quiet = quiet_iterations(rule, run)
    if quiet == 0:
        play(board, rule, run, rng)
        return 1
    span = int(min(quiet, np.ceil(most)))
    skip(rule, run, span)
    return span


@inlined
def _tally_goal(sums: Floats, span: int, is_in_goal: bool, at_rest: bool) -> None:
    if not is_in_goal:
        sums[AWAY] += span
    if at_rest:
        if sums[WAS_IN_GOAL] and not is_in_goal:
            sums[BREAKUPS] += 1
        sums[WAS_IN_GOAL] = is_in_goal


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
