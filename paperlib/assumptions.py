"""What each engine assumes of a rule's table, checked before it answers.

    all engines       the rows are those that the moods need, and no others
    the exact chain   a discontent player's benchmark is never used
    the simulators    of the players who stay and are alone, those in C1 rest, and only those
    their estimates   the goal can be reached from wherever the players get to

The paper's two rules meet all four.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

import numpy as np
from scipy import sparse

from . import checks
from .markov.absorption import closed_classes
from .models import Model
from .rules import C0, C1, CONTENT, ROAMED, STAYED, D, H, Mood, Reaction, W

Row = tuple[Mood, bool]
Table = dict[Row, tuple[Reaction, ...]]
_State = tuple[tuple[Mood, ...], ...]  # the moods of each resource's owners

_ROWS = [*product(CONTENT, (STAYED, ROAMED)), (H, STAYED), (W, STAYED), (D, ROAMED)]
_HOW_PLAYERS_CHOOSE = (
    "A table cannot change how a player chooses: C0 and C1 stay or roam, H and W always stay, "
    "and D always roams"
)
_PLAYERS_TRIED = 3  # in the search for a trap


def checked_table(model: Model) -> Table:
    """The rows of the moods that can occur, in the table's own order."""
    table = {}
    for key, reactions in getattr(model, "rules", {}).items():
        if key not in _ROWS:
            raise ValueError(
                f"the rules of {model.algorithm} have the row {_name(key)}, which no player can "
                f"use. {_HOW_PLAYERS_CHOOSE}"
            )
        table[_ROWS[_ROWS.index(key)]] = _checked_reactions(model, key, reactions)
    _require_a_probability(model)
    moods = [C0]
    for mood in moods:
        for row in (row for row in _ROWS if row[0] == mood):
            if row not in table:
                raise ValueError(
                    f"the rules of {model.algorithm} lack the row {_name(row)}, which its players "
                    f"can need. {_HOW_PLAYERS_CHOOSE}"
                )
            for reaction in table[row]:
                following = {reaction.becomes, D} if reaction.may_refuse else {reaction.becomes}
                moods += sorted(following - set(moods))
    return {row: reactions for row, reactions in table.items() if row[0] in moods}


def _checked_reactions(model: Model, row: Row, given: tuple) -> tuple[Reaction, ...]:
    try:
        collided, alone = (
            Reaction(Mood(becomes), bool(adopts), bool(may_refuse))
            for becomes, adopts, may_refuse in given
        )
    except (TypeError, ValueError):
        raise ValueError(
            f"the row {_name(row)} of {model.algorithm} must be two Reactions, to utility 0 and to "
            f"utility 1, each with a mood of rules.Mood; got {given!r}"
        ) from None
    return collided, alone


def _require_a_probability(model: Model) -> None:
    acceptance = model.acceptance
    if not 0 <= acceptance <= 1:
        raise ValueError(
            f"the acceptance of {model.algorithm} must be a probability, got {acceptance!r}"
        )
    if abs(acceptance + model.refusal - 1) > 1e-12:
        raise ValueError(f"the refusal of {model.algorithm} follows from its acceptance: set that")


def _name(row: object) -> str:
    if row in list(product(Mood, (STAYED, ROAMED))) and isinstance(row, tuple):
        return f"({Mood(row[0]).name}, {'ROAMED' if row[1] else 'STAYED'})"
    return repr(row)


def plays_like(model: Model, rule: type[Model]) -> bool:
    """Whether it is that rule in all but name. A subclass need not be."""
    if not isinstance(model, rule) or model.rules != rule.rules:
        return False
    exponent = rule.acceptance_exponent.fget(model)  # type: ignore[attr-defined]
    return model.acceptance == model.experiment**exponent


# The exact chain and the simulators


def require_lumpable(model: Model) -> None:
    table = checked_table(model)
    if obstacle := _obstacle_to_lumping(table):
        other = _obstacle_to_simulation(table)
        advice = f"Nor can the simulators: {other}" if other else "Use the simulators, which can"
        raise checks.Unsuited(
            f"the exact chain cannot take {model.algorithm}: {obstacle}. {advice}"
        )


def require_simulable(model: Model) -> None:
    table = checked_table(model)
    if obstacle := _obstacle_to_simulation(table):
        raise checks.Unsuited(
            f"the simulators cannot take {model.algorithm}: {obstacle}. {_on_the_chain(model)}"
        )


def _on_the_chain(model: Model) -> str:
    if obstacle := _obstacle_to_lumping(checked_table(model)):
        return f"Nor can the exact chain: {obstacle}"
    return f"Use exact_chain, which takes it up to {model.reach.exact} players"


def _obstacle_to_lumping(table: Table) -> str:
    if all(each.adopts or each.becomes == D for each in table.get((D, ROAMED), ())):
        return ""
    return (
        "in the row (D, ROAMED) a player settles without adopts=True, and so goes back to its old "
        "benchmark, which that chain forgets"
    )


def _obstacle_to_simulation(table: Table) -> str:
    def rests_alone(mood: Mood) -> bool:
        reaction = table.get((mood, STAYED), 2 * (Reaction(mood),))[1]
        return reaction.becomes == mood and not reaction.may_refuse

    if rests_alone(C0):
        return (
            "in the row (C0, STAYED) a player that is alone remains C0, and they would take "
            "that rest for the goal"
        )
    if not rests_alone(C1):
        return (
            "in the row (C1, STAYED) a player that is alone need not remain C1, and they know "
            "the goal by the rest of all players"
        )
    return ""


# Traps


def require_no_trap(model: Model, past_the_goal: bool) -> None:
    """A trap may be too rare for a run to meet, and yet it makes T infinite, or α zero.

    We look for one among three players, with a spare resource if the model has any.
    """
    players = min(model.players, _PLAYERS_TRIED)
    resources = players + min(model.resources - model.players, 1)
    draws = model.acceptance > 0, model.refusal > 0
    rows = tuple(checked_table(model).items())
    if trap := _first_trap(rows, draws, players, resources, past_the_goal):
        label = " ".join(f"[{' '.join(m.name for m in owners)}]" for owners in trap if owners)
        used = [_name(row) for row, _ in rows if any(row[0] in owners for owners in trap)]
        raise checks.Unsuited(
            f"the simulators cannot estimate this for {model.algorithm}: {players} players on "
            f"{resources} resources can come to {label}, from where the rows {', '.join(used)} "
            f"never lead to the goal. {_on_the_chain(model)}"
        )


@lru_cache(maxsize=64)
def _first_trap(
    rows: tuple, draws: tuple[bool, bool], players: int, resources: int, past_the_goal: bool
) -> _State | None:
    """A state that can occur, in a closed class without the goal."""
    start = _state_of([(C0, 0)] * players, resources)
    goal = _state_of([(C1, k) for k in range(players)], resources)
    states, number, links = [start], {start: 0}, [(0, 0)]
    for state in states:
        if state == goal and not past_the_goal:
            continue
        for successor in sorted(set(_successors(dict(rows), draws, state))):
            if number.setdefault(successor, len(states)) == len(states):
                states.append(successor)
            links.append((number[state], number[successor]))
    moves = sparse.coo_array((np.ones(len(links)), np.transpose(links)), 2 * (len(states),))
    classes = dict(zip(states, closed_classes(moves.tocsr()), strict=True))
    return next((state for state in states if classes[state] not in (-1, classes.get(goal))), None)


def _successors(table: Table, draws: tuple[bool, bool], state: _State) -> Iterator[_State]:
    may_accept, may_refuse = draws
    players = [(mood, home) for home, owners in enumerate(state) for mood in owners]

    def outcomes(mood: Mood, home: int, played: int, alone: bool) -> list[tuple[Mood, int]]:
        reaction = table[mood, mood == D or played != home][alone]
        accepted = [(reaction.becomes, played if reaction.adopts else home)]
        if not reaction.may_refuse:
            return accepted
        return (accepted if may_accept else []) + ([(D, home)] if may_refuse else [])

    choices = [[home] if mood in (H, W) else range(len(state)) for mood, home in players]
    for play in product(*choices):
        options = [
            outcomes(mood, home, played, play.count(played) == 1)
            for (mood, home), played in zip(players, play, strict=True)
        ]
        for after in product(*options):
            yield _state_of(list(after), len(state))


def _state_of(players: list[tuple[Mood, int]], resources: int) -> _State:
    owners: list[list[Mood]] = [[] for _ in range(resources)]
    for mood, home in sorted(players):
        owners[home].append(mood)
    return tuple(sorted(map(tuple, owners)))
