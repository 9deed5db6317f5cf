"""One iteration of any game, with the queue and the coin flips of `simulation.iteration`.

A move on a graph looks at the mover's neighbours only. In a matrix game it queues everyone.
Losses come from a second stream of coin flips, drawn by their waiting times as experiments are.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ...markov import Floats, Integers
from ...simulation.compiling import inlined
from ...simulation.iteration import (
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
from ..controllers import ALWAYS, CONTENT, NEVER, Controller, react
from .board import Board

# Further rows of `crowd`: the neighbours on the same resource, and whether the feedback is lost.
CLASHES, LOST = QUEUE + 1, QUEUE + 2
# The rows of `benchmarks`: the benchmark utility now, and at the player's last experiment or loss.
_HELD, _HELD_BEFORE = range(2)
# The entries of `counts`. A *try* is a roam, and a *shift* a difference between those two rows.
WAIT, LOSS_WAIT, QUEUED, PROFILE, TOTAL_COST, MOVES, NEW_TRIES, NEW_SHIFTS = range(8)


class Run(NamedTuple):
    crowd: Small
    benchmarks: Floats
    costs: Integers  # each player's part of counts[TOTAL_COST]
    counts: Integers


def empty_run(players: int) -> Run:
    return Run(
        crowd=padded(LOST + 1, players, np.uint32),  # unsigned indices need no check of their sign
        benchmarks=padded(2, players, float),
        costs=padded(1, players, np.int64)[0],
        counts=padded(1, NEW_SHIFTS + 1, np.int64)[0],
    )


@inlined
def restart(board: Board, rule: Controller, run: Run, rng: Generator) -> None:
    """Everyone is on the start, with its true utility there as its benchmark."""
    crowd = run.crowd
    counts = run.counts
    counts[WAIT] = failures(rule.mean_wait, rng)
    if rule.loss > 0:
        counts[LOSS_WAIT] = failures(rule.mean_loss_wait, rng)
    counts[PROFILE] = 0
    for k in range(len(board.strides)):
        counts[PROFILE] += board.start[k] * board.strides[k]
    counts[QUEUED] = 0
    for k in range(len(board.start)):
        crowd[MOOD, k] = CONTENT
        crowd[BENCHMARK, k] = crowd[PLAYED, k] = board.start[k]
        crowd[CLASHES, k] = board.start_clashes[k]
        crowd[IS_QUEUED, k] = 0
        run.benchmarks[_HELD, k] = run.benchmarks[_HELD_BEFORE, k] = _true_utility(board, run, k)
    counts[MOVES] += len(board.start)


@inlined
def in_goal(board: Board, run: Run) -> bool:
    return run.counts[QUEUED] == 0 and on_goal_profile(board, run)


@inlined
def on_goal_profile(board: Board, run: Run) -> bool:
    """Whether what is played just now is good enough, be the players at rest or not."""
    return run.counts[TOTAL_COST] <= board.most_cost and board.allowed[run.counts[PROFILE]]


@inlined
def benchmark_utility(run: Run, k: int) -> float:
    """A discontent player has none, and counts as 0."""
    return 0.0 if run.crowd[MOOD, k] == D else run.benchmarks[_HELD, k]


@inlined
def quiet_iterations(rule: Controller, run: Run) -> int:
    """How many iterations will pass before anything happens."""
    counts = run.counts
    flips = min(counts[WAIT], counts[LOSS_WAIT]) if rule.loss > 0 else counts[WAIT]
    if counts[QUEUED] or flips < len(run.costs):
        return 0
    return flips // len(run.costs)


@inlined
def skip(rule: Controller, run: Run, iterations: int) -> None:
    """Use up the coin flips of so many iterations."""
    run.counts[WAIT] -= iterations * len(run.costs)
    if rule.loss > 0:
        run.counts[LOSS_WAIT] -= iterations * len(run.costs)


@inlined
def play(board: Board, rule: Controller, run: Run, rng: Generator) -> None:
    """All choose, and then all update."""
    queued = _draw_experiments(board, rule, run, run.counts[QUEUED], rng)
    queued = _roam(board, run, queued, rng)
    if rule.loss > 0:
        queued = _draw_losses(rule, run, queued, rng)
    for i in range(queued):
        _update(board, rule, run, run.crowd[QUEUE, i], rng)
    skip(rule, run, 1)
    run.counts[QUEUED] = queued
    run.counts[MOVES] += 2 * queued + 1


@inlined
def go_home(board: Board, run: Run) -> None:
    """After `play`, return everyone to its benchmark and leave only the restless in the queue."""
    crowd = run.crowd
    queued = run.counts[QUEUED]
    for i in range(queued):
        k = crowd[QUEUE, i]
        queued = _move(board, run, queued, k, crowd[BENCHMARK, k])
    kept = 0
    for i in range(queued):
        k = crowd[QUEUE, i]
        is_surprised = _true_utility(board, run, k) != run.benchmarks[_HELD, k]
        is_restless = is_surprised or crowd[MOOD, k] != CONTENT
        crowd[ROAMS, k] = crowd[LOST, k] = 0
        crowd[IS_QUEUED, k] = is_restless
        crowd[QUEUE, kept] = k  # which the next overwrites unless it is kept
        kept += is_restless
    run.counts[QUEUED] = kept


@inlined
def _draw_experiments(board: Board, rule: Controller, run: Run, queued: int, rng: Generator) -> int:
    k = run.counts[WAIT]  # the next player whose coin shows a success
    while k < len(board.actions):
        if run.crowd[MOOD, k] == CONTENT and board.actions[k] > 1:
            run.crowd[ROAMS, k] = 1
            queued = enqueue(run.crowd, queued, k)
            _count_shift(run, k)
        k += 1 + failures(rule.mean_wait, rng)
    run.counts[WAIT] = k
    return queued


@inlined
def _draw_losses(rule: Controller, run: Run, queued: int, rng: Generator) -> int:
    k = run.counts[LOSS_WAIT]
    while k < len(run.costs):
        run.crowd[LOST, k] = 1
        queued = enqueue(run.crowd, queued, k)
        _count_shift(run, k)
        k += 1 + failures(rule.mean_loss_wait, rng)
    run.counts[LOSS_WAIT] = k
    return queued


@inlined
def _count_shift(run: Run, k: int) -> None:
    run.counts[NEW_SHIFTS] += run.benchmarks[_HELD_BEFORE, k] != run.benchmarks[_HELD, k]
    run.benchmarks[_HELD_BEFORE, k] = run.benchmarks[_HELD, k]


@inlined
def _roam(board: Board, run: Run, queued: int, rng: Generator) -> int:
    """Those who experiment or are discontent move. Whoever that affects joins the queue."""
    crowd = run.crowd
    for i in range(queued):
        k = crowd[QUEUE, i]
        is_discontent = crowd[MOOD, k] == D
        if is_discontent or crowd[ROAMS, k]:
            crowd[ROAMS, k] = 1
            to = pick(board.actions[k], crowd[BENCHMARK, k], is_discontent, rng)
            queued = _move(board, run, queued, k, to)
            run.counts[NEW_TRIES] += 1
    return queued


@inlined
def _update(board: Board, rule: Controller, run: Run, k: int, rng: Generator) -> None:
    crowd = run.crowd
    observed = _true_utility(board, run, k)
    if rule.loss > 0 and crowd[LOST, k]:
        observed = 0.0
    power, mood = react(
        rule, crowd[MOOD, k], crowd[ROAMS, k] > 0, observed, run.benchmarks[_HELD, k]
    )
    if _happens(rule, power, rng):
        mood = CONTENT
        crowd[BENCHMARK, k] = crowd[PLAYED, k]
        run.benchmarks[_HELD, k] = observed
    crowd[MOOD, k] = mood


@inlined
def _happens(rule: Controller, power: float, rng: Generator) -> bool:
    """True with probability p^power."""
    return power == ALWAYS or (power < NEVER and rng.standard_exponential() > -power * rule.log_p)


@inlined
def _true_utility(board: Board, run: Run, k: int) -> float:
    """What player k gets as things stand. Its cost is brought up to date in the total."""
    row = min(k, len(board.utilities) - 1)  # one row may serve all
    if len(board.strides):
        column = run.counts[PROFILE]
    elif run.crowd[CLASHES, k]:
        column = board.actions[k]
    else:
        column = run.crowd[PLAYED, k]
    run.counts[TOTAL_COST] += board.costs[row, column] - run.costs[k]
    run.costs[k] = board.costs[row, column]
    return board.utilities[row, column]


@inlined
def _move(board: Board, run: Run, queued: int, k: int, to: int) -> int:
    """Player k goes to another action. Whoever may notice joins the queue."""
    crowd = run.crowd
    origin = crowd[PLAYED, k]
    if to == origin:
        return queued
    crowd[PLAYED, k] = to
    if len(board.strides):
        run.counts[PROFILE] += to * board.strides[k] - origin * board.strides[k]
        for j in range(len(board.strides)):
            queued = enqueue(crowd, queued, j)
        return queued
    links = range(board.first_link[k], board.first_link[k + 1])
    run.counts[MOVES] += len(links)
    clashes = 0
    for link in links:
        j = board.neighbours[link]
        if crowd[PLAYED, j] == to or crowd[PLAYED, j] == origin:
            joins = crowd[PLAYED, j] == to
            clashes += joins
            queued = _change_clashes(crowd, queued, j, 1 if joins else -1)
    crowd[CLASHES, k] = clashes
    return queued


@inlined
def _change_clashes(crowd: Small, queued: int, j: int, change: int) -> int:
    """Node j notices only its first clash, and the end of its last."""
    before = crowd[CLASHES, j]
    crowd[CLASHES, j] = before + change
    if min(before, before + change) == 0:
        return enqueue(crowd, queued, j)
    return queued
