"""The mean welfare of the first τ iterations, for a world in which the players often start over."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ..markov import Floats
from ..simulation.compiling import kernel
from ..simulation.estimate import Estimate, mean_of_trials
from ..simulation.iteration import padded
from ..simulation.streams import DEFAULT_BUDGET, Streams
from .board import Board, board_for_welfare
from .chain import GameChain
from .controllers import Controller, GameModel
from .loops import CLOCK, COST, play_or_skip
from .play import MOVES, TOTAL_COST, Run, empty_run, go_home, restart


def exact_early_welfare(model: GameModel, horizons: Sequence[int]) -> list[float]:
    """For each τ. It takes powers of the dense matrix, so it suits some hundreds of states."""
    chain = GameChain(model)
    states = len(chain.states)
    # The right half of a power of this matrix is the sum of the lower powers of the chain's.
    identity = np.eye(states)
    summing = np.block([[chain.matrix.toarray(), identity], [0 * identity, identity]])
    visits = [np.linalg.matrix_power(summing, tau)[chain.start, states:] for tau in horizons]
    return [chain._welfare_under(each / each.sum()) for each in visits]


def simulate_early_welfare(
    model: GameModel, horizons: Sequence[int], episodes: int, seed: int = 0
) -> list[Estimate]:
    """For each τ, in rising order, from the same episodes. The payoffs must be at least 0."""
    streams = Streams(model, seed, DEFAULT_BUDGET, None)
    board, point = board_for_welfare(model.game)
    ends = np.array(horizons, float)
    runs = [(empty_run(model.players), padded(1, 2, float)[0], rng) for rng in streams.rngs]

    def loop(n: int, costs: Floats, moves: int) -> tuple[int, int]:
        return _run_episodes(board, model.controller, ends, *runs[n], costs, moves)

    costs = streams.fill(np.empty((episodes, len(ends))), loop, "all episodes were played")
    welfares = model.game.levels[-1] - point * costs / ends
    return [mean_of_trials(column) for column in welfares.T]


@kernel
def _run_episodes(
    board: Board,
    rule: Controller,
    ends: Floats,
    run: Run,
    sums: Floats,
    rng: Generator,
    costs: Floats,
    moves: int,
) -> tuple[int, int]:
    """Fill `costs[episode, end]` with the sums so far. Returns the episodes done, and the moves."""
    done = 0
    run.counts[MOVES] = 0
    while done < len(costs) and run.counts[MOVES] < moves:
        if sums[CLOCK] == 0:
            restart(board, rule, run, rng)
            sums[COST] = 0
        end = np.searchsorted(ends, sums[CLOCK], side="right")
        while sums[CLOCK] < ends[end] and run.counts[MOVES] < moves:
            span = play_or_skip(board, rule, run, rng, ends[end] - sums[CLOCK])
            sums[CLOCK] += span
            sums[COST] += span * float(run.counts[TOTAL_COST])
            go_home(board, run)
        costs[done, end] = sums[COST]
        if sums[CLOCK] == ends[-1]:
            sums[CLOCK] = 0
            done += 1
    return done, run.counts[MOVES]
