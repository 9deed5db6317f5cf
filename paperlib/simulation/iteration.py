"""One iteration of the paper's game, at a cost that follows what happens in it.

Experiments come from one stream of coin flips of bias p, a flip for each player in each iteration;
a success is an experiment if that player is content. `wait` counts the failures before the next
success, so it is geometric. While only an experiment can change the state, a run jumps over
`wait // K` iterations at once. That is exact, simultaneous experiments included. In TEL it jumps
over *blips* too: a settled player's lone experiment at most makes one other watchful for a moment.

Only the *queued* players are visited: the restless, who would change even with no experiment,
those who experiment, and those who gain or lose company. The players are at rest when the queue
is empty, and in the goal when K resources are in use as well.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..assumptions import checked_table
from ..models import Model
from ..rules import ROAMED, STAYED, Mood, Reaction
from .compiling import inlined

Small = NDArray[np.int32]

# Compiled code has its own numbers for the moods, whatever `rules.Mood` gives them.
MOODS = Mood.C0, Mood.C1, Mood.H, Mood.W, Mood.D
C0, C1, H, W, D = range(5)
_MOOD_BITS, _ADOPTS, _MAY_REFUSE = 7, 8, 16
MOOD, BENCHMARK, PLAYED, ROAMS, IS_QUEUED, QUEUE = range(6)  # the rows of `crowd`
# The columns of `load`. The XOR of a resource's players names the one that is alone there.
_COUNT, _XOR = range(2)


class Table(NamedTuple):
    """A model as numbers."""

    reactions: Small  # by 4 * mood + 2 * roamed + utility
    resources: int
    acceptance: float
    mean_wait: float  # 1 / -log(1 - p)
    blips: bool


def has_blips(model: Model) -> bool:
    rules = checked_table(model)
    settled = Reaction(Mood.C1)
    return (
        rules.get((Mood.C1, ROAMED)) == (settled, settled)
        and rules[Mood.C1, STAYED][0] == Reaction(Mood.W)
        and rules[Mood.W, STAYED][1] == settled
    )


def table_of(model: Model) -> Table:
    reactions = np.zeros(4 * len(MOODS), np.int32)
    for (mood, roamed), by_utility in checked_table(model).items():
        for utility, (becomes, adopts, may_refuse) in enumerate(by_utility):
            code = MOODS.index(becomes) + _ADOPTS * adopts + _MAY_REFUSE * may_refuse
            reactions[4 * MOODS.index(mood) + 2 * roamed + utility] = code
    mean_wait = -1 / math.log1p(-model.experiment)
    return Table(reactions, model.resources, model.acceptance, mean_wait, has_blips(model))


def padded(rows: int, columns: int, dtype: type = np.int32) -> NDArray:
    """Zeros with room on both sides, so that no two threads write to the same cache line."""
    return np.zeros(rows * columns + 64, dtype)[32:-32].reshape(rows, columns)


def empty_crowd(model: Model) -> tuple[Small, Small]:
    """`crowd` and `load`, for `place` to fill."""
    return padded(QUEUE + 1, model.players), padded(model.resources, 2)


@inlined
def failures(mean_wait: float, rng: Generator) -> int:
    return int(rng.standard_exponential() * mean_wait)


@inlined
def enqueue(crowd: Small, queued: int, k: int) -> int:
    if not crowd[IS_QUEUED, k]:
        crowd[IS_QUEUED, k] = 1
        crowd[QUEUE, queued] = k
        queued += 1
    return queued


@inlined
def pick(resources: int, home: int, any_will_do: bool, rng: Generator) -> int:
    """A uniform choice among all resources, or among those other than `home`."""
    if any_will_do:
        return int(rng.random() * resources)
    other = int(rng.random() * (resources - 1))
    return other + 1 if other >= home else other


@inlined
def in_goal(crowd: Small, queued: int, used: int) -> bool:
    return not queued and used == crowd.shape[1]


@inlined
def _keep_if_restless(table: Table, crowd: Small, load: Small, queued: int, k: int) -> int:
    mood = crowd[MOOD, k]
    alone = load[crowd[BENCHMARK, k], _COUNT] == 1
    would_change = table.reactions[4 * mood + alone] & ~_ADOPTS != mood
    restless = (mood > C1) | would_change
    crowd[ROAMS, k] = 0
    crowd[IS_QUEUED, k] = restless
    crowd[QUEUE, queued] = k  # which the next overwrites unless it is kept
    return queued + restless


@inlined
def place(table: Table, crowd: Small, load: Small, state: Small) -> tuple[int, int]:
    """Take on the moods and benchmarks of `state`. Returns the queue's length and the resources
    in use."""
    players = crowd.shape[1]
    queued = used = 0
    for k in range(players):
        load[crowd[PLAYED, k], _COUNT] = load[crowd[PLAYED, k], _XOR] = 0
    for k in range(players):
        home = state[BENCHMARK, k]
        crowd[MOOD, k] = state[MOOD, k]
        crowd[BENCHMARK, k] = crowd[PLAYED, k] = home
        used += load[home, _COUNT] == 0
        load[home, _COUNT] += 1
        load[home, _XOR] ^= k
    for k in range(players):
        queued = _keep_if_restless(table, crowd, load, queued, k)
    return queued, used


def state_at(model: Model, goal: bool) -> Small:
    """The start or the goal, for `place`."""
    state = np.zeros((2, model.players), np.int32)
    state[MOOD] = C1 if goal else C0
    state[BENCHMARK] = np.arange(model.players) if goal else 0
    return state


@inlined
def jump(table: Table, crowd: Small, wait: int, rng: Generator) -> tuple[float, int, int, int]:
    """From rest outside the goal, go to the next iteration that may matter.

    Returns the iterations jumped over, the new `queued` and `wait`, and the blips on the way.
    """
    players = crowd.shape[1]
    jumped = 0.0
    blips = 0
    while True:
        jumped += wait // players
        k = wait % players  # who experiments
        if not (table.blips and crowd[MOOD, k] == C1):
            return jumped, 0, k, blips
        blips += 1
        wait = k + 1 + failures(table.mean_wait, rng)
        if wait < 2 * players:  # another experiment comes before this one is over
            crowd[ROAMS, k] = 1
            return jumped, enqueue(crowd, 0, k), wait, blips


@inlined
def _move(crowd: Small, load: Small, queued: int, used: int, k: int, to: int) -> tuple[int, int]:
    """Player k goes to a resource. One that it leaves alone, or that was alone, joins the queue."""
    origin = crowd[PLAYED, k]
    crowd[PLAYED, k] = to
    load[origin, _COUNT] -= 1
    load[origin, _XOR] ^= k
    used += (load[to, _COUNT] == 0) - (load[origin, _COUNT] == 0)
    if load[origin, _COUNT] == 1:
        queued = enqueue(crowd, queued, load[origin, _XOR])
    if load[to, _COUNT] == 1:
        queued = enqueue(crowd, queued, load[to, _XOR])
    load[to, _COUNT] += 1
    load[to, _XOR] ^= k
    return queued, used


@inlined
def play(
    table: Table, crowd: Small, load: Small, queued: int, used: int, wait: int, rng: Generator
) -> tuple[int, int, int]:
    """All choose, and then all update. Returns the new `queued`, `used` and `wait`."""
    queued, wait = _draw_experiments(table, crowd, queued, wait, rng)
    queued, used = _roam(table, crowd, load, queued, used, rng)
    for i in range(queued):
        _update(table, crowd, load, crowd[QUEUE, i], rng)
    return queued, used, wait


@inlined
def _draw_experiments(
    table: Table, crowd: Small, queued: int, wait: int, rng: Generator
) -> tuple[int, int]:
    """Use up one coin flip for each player. Returns the new `queued` and `wait`."""
    players = crowd.shape[1]
    while wait < players:
        if crowd[MOOD, wait] <= C1:
            crowd[ROAMS, wait] = 1
            queued = enqueue(crowd, queued, wait)
        wait += 1 + failures(table.mean_wait, rng)
    return queued, wait - players


@inlined
def _roam(
    table: Table, crowd: Small, load: Small, queued: int, used: int, rng: Generator
) -> tuple[int, int]:
    """Those who experiment or are discontent move. Returns the new `queued` and `used`."""
    for i in range(queued):
        k = crowd[QUEUE, i]
        discontent = crowd[MOOD, k] == D
        if discontent or crowd[ROAMS, k]:
            crowd[ROAMS, k] = 1
            to = pick(table.resources, crowd[BENCHMARK, k], discontent, rng)
            queued, used = _move(crowd, load, queued, used, k, to)
    return queued, used


@inlined
def _update(table: Table, crowd: Small, load: Small, k: int, rng: Generator) -> None:
    alone = load[crowd[PLAYED, k], _COUNT] == 1
    reaction = table.reactions[4 * crowd[MOOD, k] + 2 * crowd[ROAMS, k] + alone]
    if reaction & _MAY_REFUSE and rng.random() >= table.acceptance:
        reaction = D
    crowd[MOOD, k] = reaction & _MOOD_BITS
    if reaction & _ADOPTS:
        crowd[BENCHMARK, k] = crowd[PLAYED, k]


@inlined
def go_home(table: Table, crowd: Small, load: Small, queued: int, used: int) -> tuple[int, int]:
    """After `play`, return everyone to its benchmark and leave only the restless in the queue."""
    for i in range(queued):
        k = crowd[QUEUE, i]
        if crowd[PLAYED, k] != crowd[BENCHMARK, k]:
            queued, used = _move(crowd, load, queued, used, k, crowd[BENCHMARK, k])
    restless = 0
    for i in range(queued):
        restless = _keep_if_restless(table, crowd, load, restless, crowd[QUEUE, i])
    return restless, used


@inlined
def copy_rows(crowd: Small, into: Small) -> None:
    """Copy as many of the first rows as fit. Slice assignment would take seconds to compile."""
    for row in range(len(into)):
        for k in range(crowd.shape[1]):
            into[row, k] = crowd[row, k]
