"""The mean welfare of the first τ iterations, for a world in which the players often start over."""

import numpy as np
from numpy.random import Generator

from ..markov import Floats
from ..simulation.compiling import kernel
from ..simulation.estimate import Estimate, mean_of_trials
from ..simulation.iteration import padded
from ..simulation.streams import DEFAULT_BUDGET, Streams
from .controllers import Controller, GameModel
from .exact.chain import GameChain
from .simulation.board import Board, board_for_welfare
from .simulation.loops import CLOCK, COST, play_or_skip
from .simulation.play import MOVES, TOTAL_COST, Run, empty_run, go_home, restart


def exact_early_welfare(model: GameModel, horizon: int) -> float:
    """By the chain, at the cost of one product with its matrix for each iteration."""
    chain = GameChain(model)
    step = chain.matrix.T.tocsr()
    law = np.zeros(len(chain.states))
    law[chain.start] = 1
    visits = np.zeros(len(chain.states))
    for _ in range(horizon):
        visits += law
        law = step @ law
    return chain._welfare_under(visits / horizon)


def simulate_early_welfare(
    model: GameModel, horizon: int, episodes: int, seed: int = 0
) -> Estimate:
    """The mean over independent episodes. The payoffs must be at least 0."""
    streams = Streams(model, np.random.SeedSequence([seed, horizon]), DEFAULT_BUDGET, None)
    board, point = board_for_welfare(model)
    rule = model.controller
    runs = [(empty_run(model.players), padded(1, 2, float)[0], rng) for rng in streams.rngs]

    def loop(n: int, costs: Floats, moves: int) -> tuple[int, int]:
        return _run_episodes(board, rule, float(horizon), *runs[n], costs, moves)

    costs = streams.fill(np.empty(episodes), loop, "all episodes were played")
    return mean_of_trials(model.game.levels[-1] - point * costs / horizon)


@kernel
def _run_episodes(
    board: Board,
    rule: Controller,
    horizon: float,
    run: Run,
    sums: Floats,
    rng: Generator,
    costs: Floats,
    moves: int,
) -> tuple[int, int]:
    """Fill `costs` with the sum over each episode. Returns how many are done, and the moves."""
    done = 0
    run.counts[MOVES] = 0
    while done < len(costs) and run.counts[MOVES] < moves:
        if sums[CLOCK] == 0:
            restart(board, rule, run, rng)
        span = play_or_skip(board, rule, run, rng, horizon - sums[CLOCK])
        sums[CLOCK] += span
        sums[COST] += span * float(run.counts[TOTAL_COST])
        go_home(board, run)
        if sums[CLOCK] == horizon:
            costs[done] = sums[COST]
            sums[CLOCK] = sums[COST] = 0
            done += 1
    return done, run.counts[MOVES]
