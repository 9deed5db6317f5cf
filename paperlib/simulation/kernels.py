"""The compiled loops of the simulator. They share a file because Numba's cache is per file.

Experiments come from one stream of coin flips of bias p, a flip for each player in each iteration;
a success is an experiment if that player is content. `wait` counts the failures before the next
success, so it is geometric. While only an experiment can change the state, the run jumps over
`wait // K` iterations at once. That is exact, simultaneous experiments included.

Each loop does a slice of work and returns, with its state in its arguments, so that Python can
notice Ctrl-C. Work is counted in moves: one player in one iteration that was not jumped over.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.random import Generator
from numpy.typing import NDArray

from ..markov import Floats
from ..models import Model
from ..rules import C0, C1, ROAMED, STAYED, D, Reaction, W

Small = NDArray[np.int32]

_C0, _C1, _W, _D = int(C0), int(C1), int(W), int(D)
_MOOD_BITS, _ADOPTS, _MAY_REFUSE = 7, 8, 16
CHANGING, RESTING, GOAL = range(3)  # a resting state waits for an experiment; so does the goal
MOOD, BENCHMARK, PLAYED, ROAMS = range(4)  # the rows of `crowd`
WAIT, CLOCK, BROKE_UP = range(3)  # the entries of `progress`
CYCLES, SUM, SQUARES, BREAKUPS = range(4)  # the entries of `tally`
_LONGEST_STAY = 2.0**60  # a longer stay in the goal is drawn in pieces, to fit an int64


class Game(NamedTuple):
    """A model as numbers."""

    reactions: Small  # by 4 * mood + 2 * roamed + utility
    resources: int
    acceptance: float
    mean_wait: float  # 1 / -log(1 - p)


class Departures(NamedTuple):
    """How an iteration that starts in the goal can go.

    In TEL a lone experiment is nearly always harmless: it finds a free resource, or causes a
    *blip*, in which its victim is watchful for one iteration. Harmless iterations are counted in
    bulk. The others are *events*, which are played out.
    """

    mean_stay: float  # 1 / -log(1 - P(event))
    blip: float  # P(blip | no event)
    experimenters: Floats  # cumulative, for 1 ... K of them, given an event
    blips_exist: bool  # if so, an event with one experimenter is a blip with an experiment in it


def game_of(model: Model) -> Game:
    reactions = np.zeros(4 * (_D + 1), np.int32)
    for (mood, roamed), by_utility in model.rules.items():
        for utility, (becomes, adopts, may_refuse) in enumerate(by_utility):
            code = becomes + _ADOPTS * adopts + _MAY_REFUSE * may_refuse
            reactions[4 * mood + 2 * roamed + utility] = code
    return Game(reactions, model.resources, model.acceptance, -1 / math.log1p(-model.experiment))


def departures_of(model: Model) -> Departures:
    K, p, rules = model.players, model.experiment, model.rules
    m = np.arange(1, K + 1)
    log_choose = np.cumsum(np.log((K - m + 1) / m))
    events = np.exp(log_choose + m * math.log(p) + (K - m) * math.log1p(-p))
    calm, blip = (1 - p) ** K, 0.0
    blips_exist = (
        rules[C1, ROAMED] == (Reaction(C1), Reaction(C1))
        and rules[C1, STAYED][0] == Reaction(W)
        and rules[W, STAYED][1] == Reaction(C1)
    )
    if blips_exist:
        hits = (K - 1) / (model.resources - 1)
        blip = events[0] * hits * (1 - p) ** (K - 1)
        calm += events[0] * (1 - hits) + blip
        events[0] *= hits * model.any_experiment(K - 1)
    cumulative = np.cumsum(events)
    mean_stay = 1 / math.log1p(cumulative[-1] / calm) if calm > 1e-300 else 0.0
    return Departures(mean_stay, blip and blip / calm, cumulative / cumulative[-1], blips_exist)


@njit(inline="always")
def _failures(mean_wait: float, rng: Generator) -> int:
    return int(rng.standard_exponential() * mean_wait)


@njit(inline="always")
def _place(crowd: Small, load: Small, in_goal: bool) -> None:
    """Put the players in the goal, or at the start. `load` counts the players on each resource."""
    for k in range(crowd.shape[1]):
        load[crowd[BENCHMARK, k]] = 0
    for k in range(crowd.shape[1]):
        crowd[MOOD, k] = _C1 if in_goal else _C0
        crowd[BENCHMARK, k] = k if in_goal else 0
        load[crowd[BENCHMARK, k]] += 1


@njit(inline="always")
def _iterate(
    game: Game, crowd: Small, load: Small, wait: int, forced: int, rng: Generator
) -> tuple[int, int]:
    """Play one iteration, in which the first `forced` players are sure to experiment.

    Returns the new `wait` and the kind of state reached.
    """
    players = crowd.shape[1]
    for k in range(players):
        mood, home = crowd[MOOD, k], crowd[BENCHMARK, k]
        success = k == wait
        if success:
            wait += 1 + _failures(game.mean_wait, rng)
        roams = mood == _D or ((success or k < forced) and mood <= _C1)
        resource = home
        if roams:
            if mood == _D:
                resource = int(rng.random() * game.resources)
            else:
                resource = int(rng.random() * (game.resources - 1))
                resource += resource >= home
            load[home] -= 1
            load[resource] += 1
        crowd[PLAYED, k], crowd[ROAMS, k] = resource, roams

    for k in range(players):
        alone = load[crowd[PLAYED, k]] == 1
        reaction = game.reactions[4 * crowd[MOOD, k] + 2 * crowd[ROAMS, k] + alone]
        if reaction & _MAY_REFUSE and rng.random() >= game.acceptance:
            reaction = _D
        crowd[MOOD, k] = reaction & _MOOD_BITS
        if reaction & _ADOPTS:
            crowd[BENCHMARK, k] = crowd[PLAYED, k]

    all_content = True
    for k in range(players):
        all_content &= crowd[MOOD, k] <= _C1
        if crowd[PLAYED, k] != crowd[BENCHMARK, k]:
            load[crowd[PLAYED, k]] -= 1
            load[crowd[BENCHMARK, k]] += 1

    kind = CHANGING
    if all_content:
        at_rest, all_alone = True, True
        for k in range(players):
            mood, alone = crowd[MOOD, k], load[crowd[BENCHMARK, k]] == 1
            at_rest &= game.reactions[4 * mood + alone] & ~_ADOPTS == mood
            all_alone &= alone
        if at_rest:
            kind = GOAL if all_alone else RESTING
    return wait - players, kind


@njit(cache=True, nogil=True)
def run_trials(
    game: Game,
    crowd: Small,
    load: Small,
    progress: Floats,
    times: Floats,
    rng: Generator,
    moves: int,
) -> tuple[int, int]:
    """Fill `times` with hitting times. Returns how many are done, and the moves spent."""
    players, done, spent = crowd.shape[1], 0, 0
    wait, clock = int(progress[WAIT]), progress[CLOCK]
    while done < len(times) and spent < moves:
        if clock == 0:
            _place(crowd, load, False)
            wait = _failures(game.mean_wait, rng)
        wait, kind = _iterate(game, crowd, load, wait, 0, rng)
        clock += 1
        spent += players
        if kind == RESTING:
            jumped, wait = divmod(wait, players)
            clock += jumped
        elif kind == GOAL:
            times[done], clock = clock, 0.0
            done += 1
    progress[WAIT], progress[CLOCK] = wait, clock
    return done, spent


@njit(cache=True, nogil=True)
def run_cycles(
    game: Game,
    departures: Departures,
    crowd: Small,
    load: Small,
    progress: Floats,
    tally: Floats,
    iterations: float,
    rng: Generator,
    moves: int,
) -> tuple[bool, int]:
    """Run from the goal for `iterations`, and on until it is reached again.

    A cycle starts with each iteration that starts in the goal. `tally` counts the cycles, sums
    their times away from the goal and the squares of those, and counts the break-ups: cycles that
    came to rest elsewhere. Returns whether the run is done, and the moves spent.
    """
    players, spent, done = crowd.shape[1], 0, False
    wait, away, broke_up = int(progress[WAIT]), progress[CLOCK], progress[BROKE_UP]
    while spent < moves:
        spent += players
        forced = 0
        if away == 0:
            left = min(np.ceil(iterations - tally[CYCLES] - tally[SUM]), _LONGEST_STAY)
            if left <= 0 or tally[CYCLES] + left == tally[CYCLES]:
                done = True
                break
            stay = min(np.floor(rng.standard_exponential() * departures.mean_stay), left)
            blips = rng.binomial(int(stay), departures.blip) if departures.blips_exist else 0
            tally[CYCLES] += stay
            tally[SUM] += blips
            tally[SQUARES] += blips
            if stay == left:
                continue
            tally[CYCLES] += 1
            _place(crowd, load, True)
            # All players are alike in the goal, so it does not matter which ones we pick.
            forced = 1 + int(np.searchsorted(departures.experimenters, rng.random(), "right"))
            wait = _failures(game.mean_wait, rng)
            if departures.blips_exist and forced == 1:
                crowd[MOOD, players - 1] = _W
                # The remainder of a geometric count is that count given that it is small.
                away, forced, wait = 1.0, 0, wait % (players - 1)
            else:
                wait += players
        wait, kind = _iterate(game, crowd, load, wait, forced, rng)
        if kind == GOAL:
            tally[SUM] += away
            tally[SQUARES] += away * away
            tally[BREAKUPS] += broke_up
            away, broke_up = 0.0, 0.0
        elif kind == RESTING:
            jumped, wait = divmod(wait, players)
            away, broke_up = away + 1 + jumped, 1.0
        else:
            away += 1
    progress[WAIT], progress[CLOCK], progress[BROKE_UP] = wait, away, broke_up
    return done, spent


@njit(cache=True)
def record_run(game: Game, crowd: Small, load: Small, history: Small, rng: Generator) -> None:
    """Play from the start with no jumps, and copy `crowd` into `history` after each iteration."""
    _place(crowd, load, False)
    wait = _failures(game.mean_wait, rng)
    for iteration in range(len(history)):
        wait, _ = _iterate(game, crowd, load, wait, 0, rng)
        for row in range(crowd.shape[0]):
            for k in range(crowd.shape[1]):
                history[iteration, row, k] = crowd[row, k]
