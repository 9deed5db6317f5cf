"""How an iteration that starts in the goal can go.

In TEL a lone experiment is nearly always harmless: it finds a free resource, or causes a *blip*,
in which its victim is watchful for one iteration. Harmless iterations are counted in bulk. The
others are *events*, which are played out.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..markov import Floats
from ..models import Model
from .compiling import inlined
from .iteration import MOOD, ROAMS, Small, Table, W, enqueue, failures, has_blips


class Departures(NamedTuple):
    stays: float  # the mean number of harmless iterations before an event
    blip: float  # P(blip | no event)
    experimenters: Floats  # cumulative, for 1 ... K of them, given an event


def departures_of(model: Model) -> Departures:
    K, p = model.players, model.experiment
    m = np.arange(1, K + 1)
    log_choose = np.cumsum(np.log((K - m + 1) / m))
    events = np.exp(log_choose + m * math.log(p) + (K - m) * math.log1p(-p))  # by m experimenters
    harmless = (1 - p) ** K
    blip = 0.0
    if has_blips(model):
        hits = (K - 1) / (model.resources - 1)
        blip = events[0] * hits * (1 - p) ** (K - 1)
        harmless += events[0] * (1 - hits) + blip
        events[0] *= hits * model.any_experiment(K - 1)
    cumulative = np.cumsum(events)
    return Departures(
        stays=harmless / cumulative[-1],
        blip=blip / harmless if blip else 0.0,
        experimenters=cumulative / cumulative[-1],
    )


@inlined
def begin_event(
    table: Table, departures: Departures, crowd: Small, rng: Generator
) -> tuple[int, int, int]:
    """Set up an event in the goal. Returns `queued`, `wait` and the iterations already away."""
    players = crowd.shape[1]
    wait = failures(table.mean_wait, rng)
    draw = rng.random()
    count = 1
    while departures.experimenters[count - 1] <= draw:
        count += 1
    # All players are alike in the goal, so it does not matter which ones we pick.
    if table.blips and count == 1:  # then the event is a blip with an experiment in it
        crowd[MOOD, players - 1] = W
        # The remainder of a geometric count is that count given that it is small.
        return enqueue(crowd, 0, players - 1), wait % (players - 1), 1
    for k in range(count):
        crowd[ROAMS, k] = 1
        enqueue(crowd, k, k)
    return count, wait + players, 0
