"""What the runs of a reader's rule may miss: a trap, or a rare and long detour.

A sample is a trial for T, and a break-up for α. Among a few players, the chain gives each state's
chance of being visited in one, and its share of the time. A *detour* is a state from which the goal
is much further than from where a sample begins. If those that too few samples would meet hold more
of the time than the estimate's error allows for, the estimate has a doubt.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import limits
from ..assumptions import checked_table, row_name
from ..markov import Floats
from ..markov.absorption import Absorption, closed_classes, reachable
from ..models import Model
from ..rules import CONTENT, STAYED, Mood, Reaction
from .estimate import Estimate
from .few_players import GOAL, START, FewPlayers, few_players

_VISITS = 30  # that a detour needs, for a fair interval
_MUCH_FURTHER = 2
_ALLOWED_BIAS = 0.5  # standard errors


class _Detours(NamedTuple):
    chances: Floats  # of each, in one sample
    shares: Floats  # of all the time outside the goal
    labels: list[str]
    moves: float  # that a sample costs at least, on average

    def unseen(self, samples: float) -> Floats:
        return np.where(self.chances * samples < _VISITS, self.shares, 0)


def require_no_trap(model: Model, past_the_goal: bool) -> None:
    """A trap may be too rare for a run to meet, and yet it makes T infinite, or α zero."""
    table = checked_table(model)
    few = few_players(model, table)
    barred = (np.arange(len(few.states)) == GOAL) & (not past_the_goal)
    classes = closed_classes(few.matrix)
    is_trap = reachable(few.matrix, START, barred) & ~np.isin(classes, [-1, classes[GOAL]])
    if is_trap.any():
        trap = int(is_trap.argmax())
        used = [row_name(row) for row in table if any(row[0] in each for each in few.states[trap])]
        cause = (
            f"the simulators cannot estimate this for {model.algorithm}: {few.players} players on "
            f"{few.resources} resources can come to {few.label(trap)}, from where the rows "
            f"{', '.join(used)} never lead to the goal"
        )
        raise limits.refusal(cause, model, "simulation")


def held_to_detours(model: Model, estimate: Estimate, from_goal: bool) -> tuple[Estimate, float]:
    """Also gives the least moves that a run long enough for them would take."""
    few = few_players(model, checked_table(model))
    try:
        detours = _detours(model, few, from_goal)
    except OverflowError:
        doubt = f"among {few.players} players its mean times are past the range of a double"
        return replace(estimate, doubt=doubt, shortfall=math.inf), math.inf
    if detours is None and not estimate.samples:
        doubt = "the interval counts break-ups, and this rule cannot come to rest outside the goal"
        return replace(estimate, doubt=doubt, shortfall=math.inf), math.inf
    if detours is None or not estimate.samples:
        return estimate, 0

    away = 1 - estimate.mean if from_goal else estimate.mean
    allowed = _ALLOWED_BIAS * estimate.stderr / away if away else 0
    shortfall = 1.0
    while detours.unseen(shortfall * estimate.samples).sum() > allowed / math.sqrt(shortfall):
        shortfall *= 2
    if shortfall == 1:
        return estimate, 0
    unseen = detours.unseen(estimate.samples)
    worst = unseen.argmax()
    doubt = (
        f"among {few.players} players, {100 * unseen.sum():.3g}% of the time outside the goal lies "
        f"in rare detours that it may have missed: one {'break-up' if from_goal else 'run'} in "
        f"{1 / detours.chances[worst]:.2g} comes to {detours.labels[worst]}"
    )
    if limits.takes("exact", model):
        doubt += ", as exact_chain shows"
    moves = shortfall * estimate.samples * detours.moves
    return replace(estimate, doubt=doubt, shortfall=shortfall), moves


def _detours(model: Model, few: FewPlayers, from_goal: bool) -> _Detours | None:
    """None if nothing can break up."""
    is_goal = np.arange(len(few.states)) == GOAL
    running = reachable(few.matrix, GOAL if from_goal else START, barred=is_goal)
    visits = Absorption(few.matrix, running).visits(np.eye(len(running)))
    time_in = few.matrix.toarray()[GOAL] @ visits if from_goal else visits[START]
    chance = time_in / visits.diagonal().clip(1)
    time_left = visits.sum(axis=1)

    usual = START
    if from_goal:
        rests = running & [_is_at_rest(model, state) for state in few.states]
        if not (rests * chance).any():
            return None
        usual = int((rests * chance).argmax())
    rows = np.flatnonzero((time_left > _MUCH_FURTHER * time_left[usual]) & (chance > 0))
    return _Detours(
        chances=chance[rows] / chance[usual],
        shares=time_in[rows] / time_in.sum(),
        labels=list(map(few.label, rows.tolist())),
        moves=time_left[usual] * model.any_experiment(few.players),
    )


def _is_at_rest(model: Model, state: tuple) -> bool:
    """Whether only an experiment can change it."""

    def keeps(mood: Mood, reaction: Reaction) -> bool:
        return reaction.becomes == mood and not (reaction.may_refuse and model.refusal)

    table = checked_table(model)
    return all(
        mood in CONTENT and keeps(mood, table[mood, STAYED][len(owners) == 1])
        for owners in state
        for mood in owners
    )
