"""The welfare from the start on, in spans of iterations. It claims nothing about the long run."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ... import checks
from ...markov import Floats
from ...simulation.estimate import Estimate, mean_of_trials, with_room_for_unseen
from ...simulation.streams import DEFAULT_BUDGET
from .board import board_for_welfare
from .loops import run_from_start
from .runs import LONGEST_RUN, Runs
from .turns import unseen_weights
from .welfare import as_game_model

MAX_SPANS = 1000
MAX_MEANS = 10**7  # runs times spans
_SPANS_A_DECADE = 5
_MOST_RUNS = 2000  # unasked
_CHEAP = 10**8  # moves, up to which runs are added unasked


def welfare_over_time(
    model: Any,
    iterations: int | Iterable[int],
    runs: int | None = None,
    seed: checks.Seed = 0,
    *,
    budget: int = DEFAULT_BUDGET,
    cores: int | None = None,
) -> pd.DataFrame:
    """A player's mean payoff in spans of iterations, from the model's own start.

    It claims nothing about the long run, so it also serves where that is out of reach.

    Parameters
    ----------
    model
        Any model that `simulate_welfare` takes.
    iterations : int or sequence of int
        The last iteration, up to 1e15, for spans that grow on a log scale. Or the last iteration
        of each of up to 1,000 spans: `[100, 5000]` is 1 to 100, and 101 to 5,000.
    runs : int, optional
        How many independent runs; runs times spans may be up to 1e7. By default 32, and up to
        2,000 where they are cheap. More runs narrow the intervals.
    seed, budget, cores
        As in `simulate_welfare`.

    Returns
    -------
    pandas.DataFrame
        A row for each span: its last `iteration`, its mean `welfare`, and the 95% interval `low`
        to `high`. That is Student's interval over the runs, with room for a rare turn that none of
        them took, and cut to the possible range.

    Examples
    --------
    >>> import paperlib as pl
    >>> table = pl.welfare_over_time(pl.TEL(3, 4, 0.01), [10, 1000, 5000])
    >>> table.welfare.round(1).tolist()
    [0.1, 0.9, 1.0]
    """
    ends = _ends_of_spans(iterations)
    if runs is not None:
        runs = _checked_runs(runs, len(ends))
    estimates = FreshRuns(as_game_model(model), seed, budget, cores).welfares(ends, runs)
    return pd.DataFrame(
        {"iteration": end, "welfare": each.mean, "low": each.low, "high": each.high}
        for end, each in zip(ends, estimates, strict=True)
    )


class FreshRuns(Runs):
    """Each stream plays one run after another, all from the model's start."""

    advice = "or ask for fewer runs or iterations"

    def welfares(self, ends: list[int], runs: int | None) -> list[Estimate]:
        """For each span. With no number of `runs`, the first ones show how many are cheap."""
        board, point = board_for_welfare(self.model)
        clock = np.array(ends, float)
        shifts = np.zeros((self.count, len(ends)))

        def loop(n: int, rows: Floats, moves: int) -> tuple[int, int]:
            return run_from_start(
                self._stream(n, board), self.rngs[n], clock, rows, shifts[n], moves
            )

        def play(count: int) -> Floats:
            aim = f"{count:,} runs had played {ends[-1]:.3g} iterations"
            return self.fill(np.empty((count, len(ends))), loop, aim)

        costs = play(runs or self.count)
        if runs is None:
            cheap_runs = int(self.count * min(_CHEAP, self.budget / 4) / self.spent)
            costs = np.vstack([costs, play(max(min(cheap_runs, _MOST_RUNS) - self.count, 0))])
        game = self.model.game
        welfares = game.levels[-1] - point * costs / np.diff(clock, prepend=0)
        weights = unseen_weights(self.model, clock, welfares, shifts.sum(axis=0))
        possible = game.welfare_range
        return [
            with_room_for_unseen(mean_of_trials(span, *possible), weight, len(span), *possible)
            for span, weight in zip(welfares.T, weights.tolist(), strict=True)
        ]


def _ends_of_spans(iterations: Any) -> list[int]:
    if checks.is_number(iterations) or isinstance(iterations, str) or not np.iterable(iterations):
        last = _checked_end(iterations)
        points = 1 + math.ceil(_SPANS_A_DECADE * math.log10(last))
        return sorted({*np.rint(np.geomspace(1, last, points)[:-1]).astype(int).tolist(), last})
    ends: list[int] = []
    for end in map(_checked_end, iterations):
        if ends and end <= ends[-1]:
            raise ValueError(
                f"iterations must rise, as the ends of successive spans; got {end:,} after "
                f"{ends[-1]:,}"
            )
        if len(ends) == MAX_SPANS:
            raise ValueError(f"iterations must give at most {MAX_SPANS:,} spans, got more")
        ends.append(end)
    if not ends:
        raise ValueError("iterations must give the end of at least one span, got none")
    return ends


def _checked_end(end: Any) -> int:
    end = checks.whole_number("iterations", end, 1)
    if end > LONGEST_RUN:
        raise ValueError(f"iterations must be at most {LONGEST_RUN:.0e}, got {end:,}")
    return end


def _checked_runs(runs: int, spans: int) -> int:
    runs = checks.whole_number("runs", runs, 2)
    if runs * spans > MAX_MEANS:
        raise ValueError(
            f"runs must be at most {MAX_MEANS // spans:,} for {spans:,} spans, got {runs:,}"
        )
    return runs
