"""Enumerate the true dynamics, lumped by symmetry, once for every p.

Listing joint actions costs N^K a state. Here an iteration is cut into K turns instead. In a turn
one player picks a resource, *claims* a utility and reacts to it at once, and a path survives only
if every claim comes true. A joint action has exactly one surviving set of claims, so the product
of the K turn matrices is the transition matrix. Half-played positions are lumped like the states
and shared between them, which is where the work is saved.

A position is a row of integers. Column 0 packs the discontent players, and the others one
resource each, in falling order. From the low bits up, an entry counts the owners of each mood
that have played, then those still waiting, and ends with what the claims say of the resource.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..markov import Integers
from ..models import Model
from ..rules import C0, CONTENT, ROAMED, D, Mood, Reaction, Rules

_BITS = 5
_WAITING = len(Mood) * _BITS
_STATUS = 2 * _WAITING
# Nobody plays the resource; one player does and claims to be alone; one does and claims a
# collision; anyone may join.
_EMPTY, _TAKEN, _NEEDS_COMPANY, _OPEN = range(4)
# Indices into the factors (1, p, 1 - p) and (1, a, 1 - a).
_SURELY, _YES, _NO = range(3)


def _played(mood: Mood) -> int:
    return 1 << (_BITS * mood)


def _waiting(mood: Mood) -> int:
    return _played(mood) << _WAITING


def _count_waiting(codes: Integers, mood: Mood) -> Integers:
    return (codes >> (_WAITING + _BITS * mood)) & (2**_BITS - 1)


class _Moves(NamedTuple):
    source: Integers
    weight: NDArray[np.float64]  # of the player's choice of resource
    experiments: NDArray[np.int8]
    accepts: NDArray[np.int8]
    collides: NDArray[np.bool_]


@dataclass(frozen=True)
class Turn:
    """One player's move from each position, with p and a left open."""

    moves: _Moves
    target: Integers
    shape: tuple[int, int]

    def matrix(self, model: Model, only: NDArray[np.bool_] | None = None) -> sparse.csr_array:
        """Of all moves, or `only` of some."""
        p, moves = model.experiment, self.moves
        values = moves.weight * np.array([1, p, 1 - p])[moves.experiments]
        values *= np.array([1, model.acceptance, model.refusal])[moves.accepts]
        if only is not None:
            values *= only
        return sparse.csr_array((values, (moves.source, self.target)), shape=self.shape)

    @property
    def is_experiment(self) -> NDArray[np.bool_]:
        return self.moves.experiments == _YES


@dataclass(frozen=True)
class Enumeration:
    """The reachable states, in batches by distance from the start, and each batch's K turns."""

    states: list[tuple[tuple[Mood, ...], ...]]  # the discontent, then each resource's owners
    batches: list[list[Turn]]

    @cached_property
    def labels(self) -> list[str]:
        names = ([[mood.name for mood in group] for group in state] for state in self.states)
        return [
            " ".join([f"[{' '.join(owners)}]" for owners in resources] + discontent)
            for discontent, *resources in names
        ]


def enumerate_states(rules: Rules, players: int, resources: int) -> Enumeration:
    # At most K resources have owners, and at most K more are visited.
    known = np.zeros((1, 1 + min(resources, 2 * players)), np.int64)
    known[0, 1] = players * _waiting(C0)
    batches, fresh = [], known
    while len(fresh):
        positions, turns = fresh, []
        for turns_left in reversed(range(players)):
            sources = len(positions)
            moves, reached = _play_turn(positions, rules, resources, turns_left)
            if turns_left:
                target, positions = _number(reached)
            else:
                target, positions = _number(np.concatenate([known, reached]))
                target = target[len(known) :]
            turns.append(Turn(moves, target, (sources, len(positions))))
        batches.append(turns)
        known, fresh = positions, positions[len(known) :]
    return Enumeration(_unpack(known), batches)


def _play_turn(
    positions: Integers, rules: Rules, resources: int, turns_left: int
) -> tuple[_Moves, Integers]:
    """Every way in which the next player of each position can play, and where that leads."""
    moves, reached = [], []
    undecided = np.ones(len(positions), bool)
    for mood in dict.fromkeys(mood for mood, _ in rules):
        waiting = _count_waiting(positions, mood) > 0
        rows = np.flatnonzero(undecided & waiting.any(axis=1))
        undecided[rows] = False
        for move, after in _branches(positions, rows, waiting, mood, rules, resources, turns_left):
            moves.append(_Moves(*(np.broadcast_to(part, len(after)) for part in move)))
            reached.append(after)
    after = np.concatenate(reached)
    if not turns_left:  # forget the claims, and let everyone wait for the next iteration
        after = (after & (2**_WAITING - 1)) << _WAITING
    after[:, :0:-1].sort(axis=1)
    return _Moves(*map(np.concatenate, zip(*moves, strict=True))), after


def _branches(
    positions: Integers,
    rows: Integers,
    waiting: NDArray[np.bool_],
    mood: Mood,
    rules: Rules,
    resources: int,
    turns_left: int,
) -> Iterator[tuple[tuple[ArrayLike, ...], Integers]]:
    """Branch on staying or roaming, the resource, the claim and the acceptance."""
    before, home = positions[rows], waiting[rows].argmax(axis=1)
    needy = ((before >> _STATUS) == _NEEDS_COMPANY).sum(axis=1)
    for (rule_mood, roams), reactions in rules.items():
        if rule_mood != mood:
            continue
        experiments = (_YES if roams else _NO) if mood in CONTENT else _SURELY
        if roams == ROAMED:
            row, column, weight = _destinations(before, home, resources)
        else:
            row, column, weight = np.arange(len(rows)), home, np.ones(len(rows))
        status = before[row, column] >> _STATUS
        others_needy = needy[row] - (status == _NEEDS_COMPANY)
        for reaction, possible, claimed in _claims(reactions, status):
            # Enough players must be left to give company to all who have claimed a collision.
            possible = possible & (others_needy + (claimed == _NEEDS_COMPANY) <= turns_left)
            i, played = row[possible], column[possible]
            each = np.arange(len(i))
            outcomes = [(reaction, _YES), (Reaction(D), _NO)]
            for outcome, accepts in outcomes if reaction.may_refuse else [(reaction, _SURELY)]:
                after = before.take(i, axis=0)
                after[each, home[i]] -= _waiting(mood)
                after[each, played] += (claimed - status)[possible] << _STATUS
                owns = 0 if outcome.becomes == D else played if outcome.adopts else home[i]
                after[each, owns] += _played(outcome.becomes)
                factors = np.int8(experiments), np.int8(accepts)
                yield (rows[i], weight[possible], *factors, status[possible] != _EMPTY), after


def _destinations(
    positions: Integers, home: Integers, resources: int
) -> tuple[Integers, Integers, NDArray[np.float64]]:
    """One of each kind of resource other than `home`, and the chance of picking that kind."""
    columns = np.arange(positions.shape[1])
    others = np.where((columns == 0) | (columns == home[:, None]), -1, positions)
    # `home` is the first of its kind, so like resources stay side by side.
    row, column = np.nonzero((others >= 0) & (np.diff(others, prepend=-1) != 0))
    kind = others[row, column]
    seen = np.cumsum(others >= 0)  # row after row, so that a kind ends where the next begins
    alike = np.diff(seen[row * len(columns) + column], append=seen[-1:] + 1)
    without_column = float(resources - int(columns[-1])) * (kind == 0)
    return row, column, (alike + without_column) / (float(resources) - (home[row] > 0))


def _claims(
    reactions: tuple[Reaction, Reaction], status: Integers
) -> Iterator[tuple[Reaction, NDArray[np.bool_], Integers | int]]:
    """For each claim: the reaction, where it can be made, and the status that it leaves."""
    collided, alone = reactions
    if collided == alone:  # nothing hangs on the utility, so no claim is needed
        yield collided, status != _TAKEN, _OPEN
    else:
        yield collided, status != _TAKEN, np.where(status == _EMPTY, _NEEDS_COMPANY, _OPEN)
        yield alone, status == _EMPTY, _TAKEN


def _number(rows: Integers) -> tuple[Integers, Integers]:
    """Number the distinct rows in order of appearance, and return those too."""
    numbers = np.zeros(len(rows), np.int64)
    for column in rows.T:
        codes, values = pd.factorize(column)
        if (int(numbers.max()) + 1) * len(values) >= 2**63:
            numbers = pd.factorize(numbers)[0]
        numbers = numbers * len(values) + codes
    numbers, distinct = pd.factorize(numbers)  # type: ignore[assignment]
    example = np.empty(len(distinct), np.int64)
    example[numbers] = np.arange(len(rows))
    return numbers, rows.take(example, axis=0)


def _unpack(states: Integers) -> list[tuple[tuple[Mood, ...], ...]]:
    owners = {
        int(code): tuple(mood for mood in Mood for _ in range(_count_waiting(code, mood)))
        for code in np.unique(states)
    }
    return [
        (owners[discontent], *sorted((owners[c] for c in codes if c), key=lambda g: (-len(g), g)))
        for discontent, *codes in states.tolist()
    ]
