"""The independent runs of any game: how they are played, and for how long.

What they are worth is judged by `convergence` for a network's long run, and else by `doubts`.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...checks import Unsuited
from ...markov import Floats
from ...simulation.estimate import Estimate
from ...simulation.iteration import padded
from ...simulation.streams import MIN_EXPERIMENT, BudgetExceeded, Streams
from ..controllers import GameModel
from ..exact.enumeration import MAX_PROFILES
from ..goals import NEEDS_REST, Goal, require_goal, warn_if_restless
from ..optimum.search import SECONDS
from . import convergence, doubts, rarity
from .board import Board, board_for_goal, board_for_welfare, started_on
from .history import history_of
from .loops import AWAY, CLOCK, COST, RESTLESS, WAS_IN_GOAL, Stream, run_trials, run_window
from .play import empty_run
from .windows import Window, so_far

LONGEST_RUN = 10**15  # iterations; a clock counts single ones only a little further
_PATIENCE = 3 * 10**7  # moves in a window, up to which changes are worth waiting for
_A_FAIR_TRY = 10**6  # moves; runs that saw no goal in so many give no hint of when they would
_MOST_TRIALS = 5 * 10**7  # unasked, for their memory
_MOVES_A_SECOND_OF_SEARCH = 10**6


class Runs(Streams):
    count = 32
    most_iterations = 1e17  # of all runs together

    def __init__(self, model: GameModel, *effort: Any) -> None:
        super().__init__(model, *effort)
        self._game = model.game
        self._rule = model.controller
        self._is_network = model.game.graph is not None
        self._runs = [empty_run(model.players) for _ in self.rngs]
        self._sums = [padded(1, WAS_IN_GOAL + 1, float)[0] for _ in self.rngs]
        self._windows: list[Window] = []
        self._has_missed_the_goal = False  # in every window of α

    @staticmethod
    def require(model: GameModel) -> None:
        Streams.require(model)
        if 0 < model.loss < MIN_EXPERIMENT:
            raise Unsuited(
                f"loss must be 0 or at least {MIN_EXPERIMENT} for simulation, got {model.loss}"
            )

    def history(self, iterations: int) -> tuple[Any, ...]:
        return history_of(self.model, self.rngs[0], iterations)

    def _stream(self, n: int, board: Board) -> Stream:
        return Stream(board, self._rule, self._runs[n], self._sums[n])

    # How long to run

    def first_size(self, metric: str) -> int:
        """On a large network, no more than the budget would pay for if every node kept moving."""
        size = super().first_size(metric)
        if metric == "hitting_time" or not self._is_network:
            return size
        busiest = 2 * (self.model.players + self._game.graph.nnz) + 1  # moves in an iteration
        return max(min(size, self.budget // (2 * busiest)), 1)

    def growth(self, estimate: Estimate) -> float:
        """Double, unless the budget or the memory plainly cannot pay for the shortfall."""
        factor = max(estimate.shortfall, 2)
        if self._windows:
            last_cost, fits = self._windows[-1].moves, self._doubled() <= LONGEST_RUN
        else:
            last_cost, fits = self.spent, factor * estimate.samples <= _MOST_TRIALS
        return 2 if fits and factor * max(last_cost, 1) <= self.budget - self.spent else 0

    def moves_needed(self, estimate: Estimate) -> float:
        if not self._windows:
            return super().moves_needed(estimate)
        if self._has_missed_the_goal and self.spent > _A_FAIR_TRY:
            return math.nan
        length = self._windows[-1].length
        needed = length * estimate.times_too_short
        if self._is_network and estimate.drifting:
            needed = max(needed, rarity.wait_to_forget(self.model))
        return max(self.spent, 1) * needed / length if needed <= LONGEST_RUN else math.inf

    def other_ways(self, length: str) -> list[str]:
        ways = []
        if np.log(self._game.actions).sum() <= math.log(MAX_PROFILES) / 2:
            ways.append("exact_chain has no such trouble, if the game fits")
        if length == "iterations":
            ways.append(
                "welfare_over_time gives the welfare up to any iteration, and needs no long run"
            )
        return ways

    def _doubled(self) -> float:
        """The least length of the next window, even where a precision asks for less."""
        return 2 * self._windows[-1].length if self._windows else 0

    # The goal

    @cached_property
    def _goal(self) -> Goal:
        seconds = min(max(self.budget / _MOVES_A_SECOND_OF_SEARCH, 1), SECONDS)
        goal = require_goal(self._game, seconds)
        doubt = goal.doubt or "the goal may be rare or out of the players' reach"
        self.advice = f"or use welfare_over_time: {doubt}. {NEEDS_REST}"
        return goal

    @cached_property
    def _goal_board(self) -> Board:
        return board_for_goal(self.model, self._goal)

    def review_goal(self) -> None:
        """No α is given for a bound that neither the search nor a run has reached."""
        if isinstance(self._game.goal, str) and self._goal.doubt and self._has_missed_the_goal:
            raise BudgetExceeded(
                f"simulating {self.model} gives no α, since no run reached the goal and "
                f"{self._goal.doubt}"
            )
        sums = np.sum(self._windows[-1].sums if self._windows else self._sums, axis=0)
        played = max(sums[CLOCK], sums[AWAY], 1)  # a trial's clock starts again at its end
        warn_if_restless(self._game, sums[AWAY] / played, sums[RESTLESS] / played)

    # The hitting time

    def hitting_times(self, trials: int) -> Floats:
        board = self._goal_board

        def loop(n: int, times: Floats, moves: int) -> tuple[int, int]:
            return run_trials(self._stream(n, board), self.rngs[n], times, moves)

        return self.fill(np.empty(trials), loop, f"all {trials:,} trials had reached the goal")

    def hitting_time(self, trials: int) -> Estimate:
        return doubts.mean_time(self.model, self.times_of(trials), self._goal_board.allowed)

    # Long-run means

    def stability(self, iterations: int) -> Estimate:
        away = self._long_run_mean(self._goal_board, AWAY, 1, iterations)
        self._has_missed_the_goal = not any(each.has_seen_the_goal for each in self._windows)
        return away.taken_from(1, scale=1, least=0)

    def welfare(self, iterations: int) -> Estimate:
        board, point = board_for_welfare(self.model)
        two_nodes = 2 * float(board.costs.max())
        cost = self._long_run_mean(board, COST, two_nodes, iterations)
        bottom, top = self._game.levels[[0, -1]].tolist()
        estimate = cost.taken_from(top, scale=point, least=bottom)
        if self._game.has_one_welfare:
            return replace(estimate, samples_needed=0, drifting=False, doubt="", shortfall=1.0)
        return estimate

    def _long_run_mean(self, board: Board, entry: int, stake: float, iterations: int) -> Estimate:
        """The mean of one entry of `sums` in an iteration, after a warm-up of half the length."""
        length = max(math.ceil(iterations / self.count), self._doubled())
        while so_far(self._windows, CLOCK) < length / 2:
            self._play_window(
                board, entry, max(so_far(self._windows, CLOCK), math.ceil(length / 4))
            )
        self._play_window(board, entry, length)
        if self._is_network:
            patience = min(_PATIENCE, self.budget / 10)
            return convergence.long_run_mean(self.model, self._windows, entry, stake, patience)
        return doubts.long_run_mean(self.model, self._windows, entry)

    def _play_window(self, board: Board, entry: int, length: float) -> None:
        boards = self.count * [board]
        if self._is_network and not self._windows:
            starts = convergence.starts_apart(self._game, self.rngs)
            boards = [started_on(board, self._game, start) for start in starts]
        ends = np.ceil(np.linspace(0, length, convergence.LOOKS + 1)[1:])
        looks = np.zeros((self.count, 2, self.model.players + 1))

        def advance(n: int, moves: int) -> tuple[bool, int]:
            stream = self._stream(n, boards[n])
            return run_window(stream, self.rngs[n], ends, entry, looks[n], moves)

        for sums in self._sums:
            sums[:WAS_IN_GOAL] = 0
        spent_before = self.spent
        self.run(advance, f"each run had played {length:.3g} more iterations")
        moves = self.spent - spent_before
        self._windows.append(Window(np.array(self._sums), convergence.r_hats(looks), moves))
