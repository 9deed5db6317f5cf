"""One iteration of any game, with the queue and the coin flips of `simulation.iteration`.

A move on a graph looks at the mover's neighbours only. In a matrix game it queues everyone.
The sum of all utilities is kept up to date in whole *points*, so that it never drifts.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..markov import Floats, Integers
from ..simulation.compiling import inlined
from ..simulation.iteration import (
    BENCHMARK,
    IS_QUEUED,
    MOOD,
    PLAYED,
    QUEUE,
    ROAMS,
    D,
    Small,
    enqueue,
    failures,
    padded,
    pick,
)
from .controllers import CONTENT, Controller, react

POINTS = 2.0**42  # in a utility of 1
CLASHES = QUEUE + 1  # a further row of `crowd`: the neighbours on the same resource
# The rows of `utilities`: the benchmark, the latest, and the benchmark at the last experiment.
HELD, GOT, _SEEN = range(3)
# The entries of `counts`. A *shift* is a benchmark that has changed between two experiments.
WAIT, QUEUED, PROFILE, TOTAL, MOVES, TRIES, SHIFTS = range(7)


class Board(NamedTuple):
    """A game as numbers."""

    actions: Integers
    table: Floats  # utilities, laid out like the game's payoffs
    collision: float
    strides: Integers  # empty on a graph
    starts: Integers  # of each node's neighbours
    neighbours: Small


class Run(NamedTuple):
    crowd: Small
    utilities: Floats
    counts: Integers


def board_of(game: Any) -> Board:
    graph, none = game.graph, np.zeros(0, np.int64)
    strides, starts, neighbours = (
        (game.strides, none, none) if graph is None else (none, graph.indptr, graph.indices)
    )
    table = game.actions, game.utility(game.payoffs), game.utility(0.0)
    return Board(*table, strides, starts.astype(np.int64), neighbours.astype(np.int32))


def empty_run(players: int) -> Run:
    return Run(padded(CLASHES + 1, players), padded(3, players, float), padded(1, 7, np.int64)[0])


@inlined
def _observe(board: Board, run: Run, k: int) -> float:
    """The utility of `k` as things stand, which is entered in the total."""
    if len(board.strides):
        utility = board.table[k, run.counts[PROFILE]]
    elif run.crowd[CLASHES, k]:
        utility = board.collision
    else:
        utility = board.table[min(k, len(board.table) - 1), run.crowd[PLAYED, k]]
    run.counts[TOTAL] += int(utility * POINTS) - int(run.utilities[GOT, k] * POINTS)
    run.utilities[GOT, k] = utility
    return utility


@inlined
def restart(board: Board, rule: Controller, run: Run, rng: Generator) -> None:
    """Everyone is content on action 0."""
    crowd, utilities, counts = run
    counts[WAIT], counts[QUEUED], counts[PROFILE] = failures(rule.mean_wait, rng), 0, 0
    for k in range(crowd.shape[1]):
        crowd[MOOD, k], crowd[BENCHMARK, k], crowd[PLAYED, k] = CONTENT, 0, 0
        crowd[CLASHES, k] = 0 if len(board.strides) else board.starts[k + 1] - board.starts[k]
        utilities[HELD, k] = utilities[_SEEN, k] = _observe(board, run, k)
    counts[MOVES] += crowd.shape[1]


@inlined
def _move(board: Board, run: Run, queued: int, k: int, to: int) -> int:
    crowd, origin = run.crowd, run.crowd[PLAYED, k]
    if to == origin:
        return queued
    crowd[PLAYED, k], crowd[CLASHES, k] = to, 0
    if len(board.strides):
        run.counts[PROFILE] += (to - origin) * board.strides[k]
        for j in range(crowd.shape[1]):
            queued = enqueue(crowd, queued, j)
        return queued
    run.counts[MOVES] += board.starts[k + 1] - board.starts[k]
    for link in range(board.starts[k], board.starts[k + 1]):
        j = board.neighbours[link]
        if crowd[PLAYED, j] == origin or crowd[PLAYED, j] == to:
            joins = crowd[PLAYED, j] == to
            crowd[CLASHES, k] += joins
            crowd[CLASHES, j] += 2 * joins - 1
            if crowd[CLASHES, j] == joins:
                queued = enqueue(crowd, queued, j)
    return queued


@inlined
def play(board: Board, rule: Controller, run: Run, rng: Generator) -> None:
    """All choose, and then all update."""
    crowd, utilities, counts = run
    players, wait, queued = crowd.shape[1], counts[WAIT], counts[QUEUED]
    while wait < players:
        if crowd[MOOD, wait] == CONTENT and board.actions[wait] > 1:
            crowd[ROAMS, wait], queued = 1, enqueue(crowd, queued, wait)
            counts[SHIFTS] += utilities[_SEEN, wait] != utilities[HELD, wait]
            utilities[_SEEN, wait] = utilities[HELD, wait]
        wait += 1 + failures(rule.mean_wait, rng)
    for i in range(queued):
        k = crowd[QUEUE, i]
        discontent = crowd[MOOD, k] == D
        if discontent or crowd[ROAMS, k]:
            crowd[ROAMS, k], to = 1, pick(board.actions[k], crowd[BENCHMARK, k], discontent, rng)
            queued = _move(board, run, queued, k, to)
            counts[TRIES] += 1
    for i in range(queued):
        k = crowd[QUEUE, i]
        utility = _observe(board, run, k)
        x, mood = react(rule, crowd[MOOD, k], crowd[ROAMS, k] > 0, utility, utilities[HELD, k])
        if x == 0 or (x < np.inf and rng.standard_exponential() > -x * rule.log_p):
            mood, crowd[BENCHMARK, k], utilities[HELD, k] = CONTENT, crowd[PLAYED, k], utility
        crowd[MOOD, k] = mood
    counts[WAIT], counts[QUEUED] = wait - players, queued
    counts[MOVES] += 2 * queued + 1


@inlined
def go_home(board: Board, run: Run) -> None:
    """After `play`, return everyone to its benchmark and leave only the restless in the queue."""
    crowd, queued, kept = run.crowd, run.counts[QUEUED], 0
    for i in range(queued):
        k = crowd[QUEUE, i]
        queued = _move(board, run, queued, k, crowd[BENCHMARK, k])
    for i in range(queued):
        k = crowd[QUEUE, i]
        restless = _observe(board, run, k) != run.utilities[HELD, k] or crowd[MOOD, k] != CONTENT
        crowd[ROAMS, k], crowd[IS_QUEUED, k], crowd[QUEUE, kept] = 0, restless, k
        kept += restless
    run.counts[QUEUED] = kept
