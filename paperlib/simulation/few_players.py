"""A reader's rule among at most three players, as a chain that assumes nothing of its table.

It shows what a simulation of more players may never meet: a trap, or a rare and long detour. The
players keep the model's p, its acceptance and its number of spare resources.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from scipy import sparse

from ..models import Model
from ..rules import C0, C1, CONTENT, D, Mood, Table

PLAYERS = 3
_LEAST_CHANCE = 1e-300  # so that no move is lost to underflow

State = tuple[tuple[Mood, ...], ...]  # the moods of the owners, for each resource that has any
_Player = tuple[Mood, int]  # with its benchmark


class FewPlayers(NamedTuple):
    players: int
    resources: int
    states: list[State]  # the start comes first, and the goal second
    matrix: sparse.csr_array

    def label(self, row: int) -> str:
        return " ".join(f"[{' '.join(m.name for m in owners)}]" for owners in self.states[row])


START, GOAL = 0, 1


def few_players(model: Model, table: Table) -> FewPlayers:
    players = min(model.players, PLAYERS)
    resources = players + model.resources - model.players
    chances = model.experiment, model.acceptance, model.refusal
    return _chain(tuple(table.items()), players, resources, *chances)


@lru_cache(maxsize=64)
def _chain(
    rows: tuple, players: int, resources: int, p: float, acceptance: float, refusal: float
) -> FewPlayers:
    table = dict(rows)

    def outcomes(player: _Player, played: int, alone: bool) -> list[tuple[_Player, float]]:
        mood, home = player
        reaction = table[mood, mood == D or played != home][alone]
        accepted = reaction.becomes, played if reaction.adopts else home
        if not reaction.may_refuse:
            return [(accepted, 1.0)]
        return [each for each in [(accepted, acceptance), ((D, home), refusal)] if each[1]]

    def successors(state: State) -> Iterator[tuple[State, float]]:
        crowd = [(mood, home) for home, owners in enumerate(state) for mood in owners]
        for play, chance in _plays(crowd, len(state), resources, p):
            options = map(outcomes, crowd, play, [play.count(each) == 1 for each in play])
            for choice in product(*options):
                after, draws = zip(*choice, strict=True)
                yield _state_of(after), max(chance * math.prod(draws), _LEAST_CHANCE)

    states: list[State] = [((C0,) * players,), ((C1,),) * players]
    number = {state: row for row, state in enumerate(states)}
    moves = []
    can_occur = {mood for mood, _ in table}
    for row, state in enumerate(states):
        is_playable = row != GOAL or C1 in can_occur
        for successor, chance in successors(state) if is_playable else [(state, 1.0)]:
            if number.setdefault(successor, len(states)) == len(states):
                states.append(successor)
            moves.append((chance, row, number[successor]))
    chances, *ends = zip(*moves, strict=True)
    return FewPlayers(players, resources, states, sparse.csr_array((chances, tuple(ends))))


def _plays(
    crowd: list[_Player], owned: int, resources: int, p: float
) -> list[tuple[tuple[int, ...], float]]:
    """Each joint action and its chance. The resources that nobody has touched count as one."""
    plays: list[tuple[tuple[int, ...], float]] = [((), 1.0)]
    for mood, home in crowd:
        longer = []
        for play, chance in plays:
            touched = max([owned - 1, *play]) + 1
            alike = dict.fromkeys(range(touched), 1) | {touched: resources - touched}
            if mood == D:
                choices = {n: count / resources for n, count in alike.items() if count}
            elif mood in CONTENT:
                choices = {n: p * count / (resources - 1) for n, count in alike.items() if count}
                choices[home] = 1 - p
            else:
                choices = {home: 1.0}
            longer += [((*play, n), chance * each) for n, each in choices.items()]
        plays = longer
    return plays


def _state_of(crowd: tuple[_Player, ...]) -> State:
    owners: dict[int, list[Mood]] = {}
    for mood, home in sorted(crowd):
        owners.setdefault(home, []).append(mood)
    return tuple(sorted(map(tuple, owners.values())))
