"""Simulations of any game, and whether their intervals are honest.

A goal of many states gives no independent cycles, so a long-run mean comes from independent runs
from the start. Each is played in *windows*. The spread of the last window over the runs gives the
interval, whatever the autocorrelation within each, and all before it is a warm-up. The runs are
`drifting` if the window before differs from the last, or predicts it.

An estimate has a `doubt` if its runs were too short for the events of `rarity`, or if a few of
them outweigh the rest.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...markov import Floats
from ...simulation.estimate import MOST_GROWTH, Estimate, mean_of_trials
from ...simulation.iteration import padded
from ...simulation.streams import MIN_EXPERIMENT, BudgetExceeded, Streams
from ..controllers import GameModel
from ..exact.enumeration import MAX_PROFILES
from ..goals import Goal, require_goal
from ..optimum.search import SECONDS
from . import rarity
from .board import Board, board_for_goal, board_for_welfare
from .history import history_of
from .loops import AWAY, BREAKUPS, CLOCK, COST, SHIFTS, TRIES, WAS_IN_GOAL, run_trials, run_window
from .play import empty_run

_WARM_TRIES = 10  # for each player; a warm-up with fewer has hardly left the start
_CHEAP = 3 * 10**7  # moves, up to which the runs go on unasked
_DRIFT = 4.0  # standard errors
_MEMORY = 0.6  # the correlation of a run's last two windows; chance gives that once in 5,000 times
_ROUNDING = 1e-10  # of a long sum, as a share of it
_RARE_EVENTS = 10  # how often the runs must be expected to meet the rarest
_MOST_SKEW = 0.3  # of the mean: about that of a dozen equal events, or fifty of random size
_MOST_TRIALS = 3 * 10**7  # unasked, for their memory
_MOVES_A_SECOND_OF_SEARCH = 10**6

_LOPSIDED = "a few of its runs outweigh all the others"


class Runs(Streams):
    count = 32

    def __init__(self, model: GameModel, *effort: Any) -> None:
        super().__init__(model, *effort)
        self._game = model.game
        self._rule = model.controller
        self._runs = [empty_run(model.players) for _ in self.rngs]
        self._sums = [padded(1, WAS_IN_GOAL + 1, float)[0] for _ in self.rngs]
        self._windows: list[Floats] = []  # [run, entry of `sums`]
        self._lacking = 1.0  # the factor by which the last estimate was too short for rare events
        self._last_cost = 0  # the moves that it took
        self.advice = "or ask for less"

    @staticmethod
    def require(model: GameModel) -> None:
        Streams.require(model)
        if 0 < model.loss < MIN_EXPERIMENT:
            raise ValueError(
                f"loss must be 0 or at least {MIN_EXPERIMENT} for simulation, got {model.loss}"
            )

    def history(self, iterations: int) -> tuple[Any, ...]:
        return history_of(self.model, self.rngs[0], iterations)

    # The goal

    @cached_property
    def _goal(self) -> Goal:
        seconds = min(max(self.budget / _MOVES_A_SECOND_OF_SEARCH, 1), SECONDS)
        goal = require_goal(self._game, seconds)
        doubt = goal.doubt or "the goal may be rare or out of the players' reach"
        self.advice = f"or a lower welfare as goal=: {doubt}"
        return goal

    @cached_property
    def _goal_board(self) -> Board:
        return board_for_goal(self.model, self._goal)

    def require_known_goal(self) -> None:
        """No figure is given for a bound that neither the search nor a run has reached."""
        is_optimum = isinstance(self._game.goal, str)
        if is_optimum and self._goal.doubt and self._so_far(AWAY) == self._so_far(CLOCK):
            raise BudgetExceeded(
                f"simulating {self.model} gives no α, since no run reached the goal and "
                f"{self._goal.doubt}"
            )

    # The hitting time

    def hitting_times(self, trials: int) -> Floats:
        board = self._goal_board

        def loop(n: int, times: Floats, moves: int) -> tuple[int, int]:
            run = self._runs[n], self._sums[n], self.rngs[n]
            return run_trials(board, self._rule, *run, times, moves)

        return self.fill(np.empty(trials), loop, f"all {trials:,} trials had reached the goal")

    def mean_time(self, times: Floats) -> Estimate:
        estimate = mean_of_trials(times)
        self._last_cost = self.spent
        if not times.any():  # the start is in the goal
            return estimate
        if rarity.may_miss_the_goal(self.model, self._goal_board.allowed):
            doubt = self._hopeless("a player may settle for good where the goal is out of reach")
            return replace(estimate, doubt=doubt)
        rate = math.inf if self._has_no_traps else self._rarest_rate
        doubt = self._doubt_of_rare_events(times.sum(), rate)
        # A hundred ordinary times are skewed too, and their interval is still fair.
        if not doubt and _skew_of_mean(times) > max(_MOST_SKEW, 5 / math.sqrt(len(times))):
            doubt = self._with_remedy(_LOPSIDED)
        needed_trials = len(times) * (self._lacking if self._lacking > 1 else MOST_GROWTH)
        if needed_trials > _MOST_TRIALS:
            self._lacking = math.inf
        return replace(estimate, doubt=doubt)

    # Long-run means

    def stability(self, iterations: int) -> Estimate:
        away = self._long_run_mean(self._goal_board, AWAY, iterations)
        samples = self._last(BREAKUPS) or iterations * self._rarest_rate
        if away.mean == 1:  # the goal was never seen
            samples = 0
        return replace(
            away,
            mean=1 - away.mean,
            low=max(1 - away.high, 0),
            high=1 - away.low,
            samples=int(min(samples, iterations)),
        )

    def welfare(self, iterations: int) -> Estimate:
        board, point = board_for_welfare(self.model)
        cost = self._long_run_mean(board, COST, iterations)
        bottom, top = self._game.levels[[0, -1]].tolist()
        samples = max(self._last(SHIFTS), iterations * self._rarest_rate)
        if self._has_no_traps:  # the shifts are the rare events here, so count those that came
            samples = self._last(SHIFTS) or iterations * rarity.rate_of_any_exit(self.model)
        estimate = replace(
            cost,
            mean=top - point * cost.mean,
            stderr=point * cost.stderr,
            low=max(top - point * cost.high, bottom),
            high=top - point * cost.low,
            samples=int(min(samples, iterations)),
        )
        if self._has_one_welfare():
            return replace(estimate, samples=iterations, drifting=False, doubt="")
        return estimate

    def _has_one_welfare(self) -> bool:
        """As a zero-sum game has, so that no event can change the answer."""
        game = self._game
        if game.graph is not None:
            return self.model.resources == 1 or (not game.graph.nnz and not np.ptp(game.payoffs))
        return bool(np.ptp(game.payoffs.mean(axis=0)) <= game.tie(np.abs(game.payoffs).max()))

    def _long_run_mean(self, board: Board, entry: int, iterations: int) -> Estimate:
        """The mean of one entry of `sums` in an iteration. The caller counts its samples."""
        length = math.ceil(iterations / self.count)
        is_warm = self._warm_up(board, length)
        self._play_window(board, length)
        before, means = (window[:, entry] / window[:, CLOCK] for window in self._windows[-2:])
        estimate = mean_of_trials(means)
        doubt = self._doubt_of_rare_events(iterations, self._rarest_rate)
        if rarity.may_end_in_several_places(self.model):
            doubt = self._hopeless("chance decides on which action a player settles for good")
        if np.ptp([before, means]) <= _ROUNDING * means.max():
            estimate = _good_to_rounding(estimate)
            return replace(estimate, drifting=not is_warm, doubt=doubt)
        if not doubt and not self._has_no_traps and abs(_skew_of_mean(means)) > _MOST_SKEW:
            doubt = self._with_remedy(_LOPSIDED)
        return replace(estimate, drifting=not is_warm or _drifts(before, means), doubt=doubt)

    def _warm_up(self, board: Board, length: int) -> bool:
        """Play half of `length`, and more while that is cheap. Returns whether it was enough."""
        needed_tries = _WARM_TRIES * np.count_nonzero(self._game.actions > 1)
        while True:
            is_warm = self._so_far(TRIES) >= needed_tries
            if self._so_far(CLOCK) >= length / 2 and (is_warm or self.spent >= _CHEAP):
                return bool(is_warm)
            self._play_window(board, max(self._so_far(CLOCK), math.ceil(length / 4)))

    def _play_window(self, board: Board, length: float) -> None:
        def advance(n: int, moves: int) -> tuple[bool, int]:
            run = self._runs[n], self._sums[n], self.rngs[n]
            return run_window(board, self._rule, *run, float(length), moves)

        for sums in self._sums:
            sums[:WAS_IN_GOAL] = 0
        spent_before = self.spent
        self.run(advance, f"each run had played {length:.3g} more iterations")
        self._last_cost = self.spent - spent_before
        self._windows.append(np.array(self._sums))

    def _so_far(self, entry: int) -> float:
        """In one run, on average."""
        return sum(window[:, entry].mean() for window in self._windows)

    def _last(self, entry: int) -> float:
        """In the last window of all runs together."""
        return self._windows[-1][:, entry].sum()

    # Rare events

    @cached_property
    def _rarest_rate(self) -> float:
        return rarity.rarest_rate(self.model)

    @cached_property
    def _has_no_traps(self) -> bool:
        return rarity.has_no_traps(self.model)

    def _doubt_of_rare_events(self, iterations: float, rate: float) -> str:
        needed = _RARE_EVENTS / rate if rate else math.inf
        self._lacking = needed / iterations
        if needed <= iterations:
            return ""
        return self._with_remedy(
            "the answer may turn on rare events that it has not seen, such as two experiments at "
            f"once: it ran {iterations:.1e} iterations, and they call for {needed:.1e}"
        )

    def _hopeless(self, doubt: str) -> str:
        self._lacking = math.inf
        return self._with_remedy(f"{doubt}, which a run of any length can miss")

    def _with_remedy(self, doubt: str) -> str:
        may_fit = np.log(self._game.actions).sum() <= math.log(MAX_PROFILES) / 2
        return f"{doubt}. exact_chain has no such trouble, if the game fits" if may_fit else doubt

    def growth(self) -> float:
        """Give up once the budget plainly cannot pay for the rare events."""
        if self._lacking <= 1:
            return MOST_GROWTH
        out_of_reach = self.spent + self._lacking * max(self._last_cost, 1) > self.budget
        if out_of_reach and (self.spent >= _CHEAP / 10 or self._lacking == math.inf):
            return 0
        if self._has_no_traps:
            return MOST_GROWTH
        # Small steps first, which cost little, so that the last one lands just past the need.
        steps = math.ceil(math.log(self._lacking) / math.log(MOST_GROWTH))
        return 1.1 * self._lacking / MOST_GROWTH ** (steps - 1)


def _skew_of_mean(samples: Floats) -> float:
    """Near 1 if one sample makes all the spread, and near 0 if the mean is normal."""
    deviations = samples - samples.mean()
    squares = deviations**2
    return float(squares @ deviations / squares.sum() ** 1.5) if squares.any() else 0.0


def _drifts(before: Floats, means: Floats) -> bool:
    """Whether the last two windows still move, or keep their differences between runs."""
    change = mean_of_trials(before - means)
    moves = abs(change.mean) > _DRIFT * change.stderr
    remembers = np.var(before - means) < (1 - _MEMORY) * (before.var() + means.var())
    return bool(moves or remembers)


def _good_to_rounding(estimate: Estimate) -> Estimate:
    """Where nothing varied, the only error is that of the sums."""
    error = _ROUNDING * estimate.mean
    return replace(
        estimate, stderr=error, low=estimate.mean - 2 * error, high=estimate.mean + 2 * error
    )
