"""Whether a network has forgotten its start, by a simplified form of Gelman and Rubin's R̂.

Each place in a network changes by a coincidence of its own, and more nodes or more runs do not
shorten its wait. The mean welfare cannot show that, so the runs start apart and are compared:

    R̂² = a node's variance over all looks and runs / its mean variance within a run.

A node that flickers can hide a slow change, so the welfare or α between two looks has its R̂ too.
A window counts if that is below 1.05 and every node's below 1.1, the runs saw 100 lasting changes
in it, and its mean agrees with the window before. No few runs may outweigh the rest. The count
guards against a trap that no run has yet fallen into, and is waived where there are none. This is
a diagnostic: no finite run proves convergence.
(Statistical Science 7(4), 1992.)
"""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from ...markov import Floats, Integers
from ...simulation.estimate import MIN_SAMPLES, Estimate, with_room_for_unseen
from ..controllers import GameModel
from ..game import Game
from . import rarity
from .doubts import LOPSIDED, is_lopsided
from .loops import AWAY, CLOCK, MEAN, SHIFTS, SQUARES
from .windows import Window, mean_of_window, so_far

LOOKS = 16  # in a window
_MOST_R_HAT, _MOST_R_HAT_OF_THE_WHOLE = 1.1, 1.05
_SECONDS = 1.0  # of search for the best plan
_MOST_SHORTFALL = 16.0  # that R̂ can show; a node that never changed may just have been unlucky
_WAITS_IN_A_WINDOW = 10
_FAIR_SAMPLE = 400  # changes; set so that the least covered small graph that we know has 93%


def starts_apart(game: Game, rngs: list[Generator]) -> list[Integers]:
    """A quarter of the runs on the best plan or a greedy one, and the rest on random profiles."""
    best = game.optimum(_SECONDS)
    if not best.proved:  # then it depends on the machine, and the seed would not fix the result
        best = game.first_plan
    # A node whose best is a collision's 0 can stay put for good, so its start is part of the game.
    may_stay_put = game.payoffs.max(axis=1) == 0
    starts = []
    for number, rng in enumerate(rngs):
        apart = best.profile if number % 4 == 0 else rng.integers(game.actions)
        starts.append(np.where(may_stay_put, game.start, apart).astype(np.int64))
    return starts


def r_hats(looks: Floats) -> Floats:
    """For each column of `looks`, which is by [run, row, column]. It is 1 where nothing varied."""
    squares = looks[:, SQUARES].mean(axis=0)
    between = (looks[:, MEAN] - looks[0, MEAN]).var(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        # Unbiased within a run, or one node in 10,000 would fail by chance at any length.
        ratio = (squares / LOOKS + between) / (squares / (LOOKS - 1))
    return np.where(between > 0, np.sqrt(ratio), 1.0)


def _unmixed(window: Window) -> Floats:
    """Each R̂² - 1 as a share of its limit: for the nodes, and last for the whole."""
    limits = np.append(np.full(len(window.r_hats) - 1, _MOST_R_HAT), _MOST_R_HAT_OF_THE_WHOLE)
    return (window.r_hats**2 - 1) / (limits**2 - 1)


def long_run_mean(
    model: GameModel, windows: list[Window], entry: int, stake: float, patience: float
) -> Estimate:
    """The mean of one entry of `sums` in an iteration, to which a collision adds `stake` at most.

    `patience` is the size of a window, in moves, past which changes are not worth waiting for.
    """
    window = windows[-1]
    before, last = windows[-2].means(entry), window.means(entry)
    changes = _lasting_changes(model, window, entry)
    has_seen_its_subject = _has_seen_its_subject(window, entry)

    # Where one experiment mends any collision, an unseen change cannot cost much. So once the
    # window is long, the count of changes is waived, and the interval allows for them instead.
    wait = rarity.wait_for_a_cure(model)
    may_be_waived = changes < MIN_SAMPLES and wait < math.inf and has_seen_its_subject
    is_long = window.moves >= patience and window.length >= _WAITS_IN_A_WINDOW * wait
    is_waived = may_be_waived and is_long

    # The interval.
    estimate = mean_of_window(before, last)
    estimate = with_room_for_unseen(estimate, _longest_change(last, changes), len(last))
    if is_waived:
        weight = math.sqrt(2) * stake * wait / window.total(CLOCK)  # a wait is exponential
        estimate = with_room_for_unseen(estimate, weight, len(last))

    # The verdict: the first condition that fails is the cause.
    unmixed = _unmixed(window)
    remembering = int((unmixed[:-1] >= 1).sum())
    drifting = bool(estimate.drifting or unmixed.max() >= 1)
    samples = int(window.total(SHIFTS))
    if remembering:
        cause = "so the network has not forgotten its start, which takes rare events"
    elif drifting:
        cause = "but the runs as a whole have not forgotten theirs, which takes rare events"
    elif not has_seen_its_subject:
        cause = "but no run was in the goal"
    elif changes < MIN_SAMPLES and not is_waived:
        cause = (
            f"but the runs saw only {int(changes)} lasting changes of the {MIN_SAMPLES} "
            "needed, and may have missed rare events"
        )
    elif is_lopsided(before, last) and not is_waived:
        cause = f"but {LOPSIDED}"
    else:
        needed = MIN_SAMPLES if samples >= MIN_SAMPLES else 0  # fewer were enough here
        return replace(estimate, samples=samples, samples_needed=needed)

    doubt = (
        f"{remembering:,} of {model.players:,} nodes still remember their start after "
        f"{so_far(windows, CLOCK):.1e} iterations of each run, {cause}"
    )
    for_changes = 1 if may_be_waived else MIN_SAMPLES / (changes + 3)  # three may have been due
    # R̂² - 1 falls as 1 / length, or faster while the start dies away.
    for_mixing = min(unmixed.max() / 2, _MOST_SHORTFALL)
    shortfall = float(max(for_changes, for_mixing, 1))
    return replace(estimate, samples=samples, drifting=drifting, doubt=doubt, shortfall=shortfall)


def _longest_change(means: Floats, changes: float) -> float:
    """What a long change may add to the mean, judged by the worst run.

    A window with such a change tends to fail, so the first that passes tends to have too few.
    """
    worst_run = float(means.max() - means.mean()) / len(means)
    return worst_run * math.sqrt(_FAIR_SAMPLE / max(changes, MIN_SAMPLES))


def _has_seen_its_subject(window: Window, entry: int) -> bool:
    return entry != AWAY or window.has_seen_the_goal


def _lasting_changes(model: GameModel, window: Window, entry: int) -> float:
    if not _has_seen_its_subject(window, entry):
        return 0
    if model.resources == 1:  # nobody can move, so only a lost feedback changes anything
        return window.total(CLOCK) * (model.loss or 1)
    return window.total(SHIFTS)
