"""The walkers of `splitting`, and their resampling, which changes no expectation."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..markov import Floats, Integers
from .compiling import inlined
from .iteration import Small, padded

ARRIVED = 0  # the level of a walker that has reached the goal


class Ensemble(NamedTuple):
    # By walker:
    states: Small  # [round % 2, walker]: moods and benchmarks
    parents: Integers  # where each starts, among the states of the round before
    weights: Floats
    levels: Integers  # where each has ended
    shares: Floats  # how many children each is due
    # By level:
    total: Floats  # the weight there
    usual: Floats  # its mean over the rounds
    owed: Integers  # the children still to be made
    child_weight: Floats
    credit: Floats  # the fraction of a child that is carried on to the next walker


def empty_ensemble(players: int, room: int) -> Ensemble:
    def zeros(length: int, dtype: type) -> np.ndarray:
        return padded(1, length, dtype)[0]

    return Ensemble(
        states=np.empty((2, room, 2, players), np.int32),
        parents=zeros(room, int),
        weights=zeros(room, float),
        levels=zeros(room, int),
        shares=zeros(room, float),
        total=zeros(players + 1, float),
        usual=zeros(players + 1, float),
        owed=zeros(players + 1, int),
        child_weight=zeros(players + 1, float),
        credit=zeros(players + 1, float),
    )


@inlined
def resample(
    ensemble: Ensemble, walkers: int, quotas: Integers, averaged: int, rng: Generator
) -> tuple[int, float]:
    """Systematic resampling within each level. Returns the new count, and the weight left."""
    _weigh_levels(ensemble, walkers)
    _allot(ensemble, quotas, averaged, rng)
    for i in range(walkers):
        level = ensemble.levels[i]
        ensemble.shares[i] = ensemble.weights[i] / ensemble.total[level] * ensemble.owed[level]
    for level in range(len(quotas)):
        ensemble.credit[level] = rng.random() if ensemble.owed[level] else 0.0
    return _make_children(ensemble, walkers)


@inlined
def _weigh_levels(ensemble: Ensemble, walkers: int) -> None:
    for level in range(len(ensemble.total)):
        ensemble.total[level] = 0
    for i in range(walkers):
        ensemble.total[ensemble.levels[i]] += ensemble.weights[i]


@inlined
def _allot(ensemble: Ensemble, quotas: Integers, averaged: int, rng: Generator) -> None:
    """Decide how many walkers each level gets, and what each of them weighs.

    At first that is the quota. Once the level's usual weight is known, as a mean over `averaged`
    rounds, the number follows its weight: a rare heavy arrival is split finely, and a light one
    is dropped or, with the matching chance, made heavier.
    """
    total, usual, owed = ensemble.total, ensemble.usual, ensemble.owed
    spare = len(ensemble.weights) - quotas.sum()
    for level in range(len(quotas) - 1, ARRIVED, -1):
        usual[level] += (total[level] - usual[level]) / max(averaged, 1)
        owed[level] = 0
        if total[level] == 0:
            continue
        wanted = min(quotas[level] * total[level] / usual[level], quotas[level] + spare // 2)
        if wanted >= 1:
            owed[level] = np.ceil(wanted)
            ensemble.child_weight[level] = total[level] / owed[level]
        else:
            owed[level] = rng.random() < wanted
            ensemble.child_weight[level] = total[level] / wanted
        spare -= max(owed[level] - quotas[level], 0)


@inlined
def _make_children(ensemble: Ensemble, walkers: int) -> tuple[int, float]:
    """Returns their count and their weight."""
    count = 0
    weight = 0.0
    for i in range(walkers):
        level = ensemble.levels[i]
        ensemble.credit[level] += ensemble.shares[i]
        while ensemble.credit[level] >= 1 and ensemble.owed[level]:
            ensemble.parents[count] = i
            ensemble.weights[count] = ensemble.child_weight[level]
            ensemble.credit[level] -= 1
            ensemble.owed[level] -= 1
            weight += ensemble.child_weight[level]
            count += 1
    return count, weight
