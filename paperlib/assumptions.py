"""What each engine assumes of a rule's table, checked before it answers.

    all engines       the rows are those that the moods need, and no others
    the exact chain   a discontent player's benchmark is never used
    the simulators    of the players who stay and are alone, those in C1 rest, and only those
    their estimates   the goal can be reached from wherever the players get to

The paper's two rules meet all four. The last is checked in `simulation.detours`.
"""

from itertools import product

from . import checks
from .models import Model
from .rules import C0, C1, CONTENT, ROAMED, STAYED, D, H, Mood, Reaction, Row, Table, W

_ROWS = [*product(CONTENT, (STAYED, ROAMED)), (H, STAYED), (W, STAYED), (D, ROAMED)]
_HOW_PLAYERS_CHOOSE = (
    "A table cannot change how a player chooses: C0 and C1 stay or roam, H and W always stay, "
    "and D always roams"
)


def checked_table(model: Model) -> Table:
    """The rows of the moods that can occur, in the table's own order."""
    table = {}
    for key, reactions in getattr(model, "rules", {}).items():
        if key not in _ROWS:
            raise ValueError(
                f"the rules of {model.algorithm} have the row {row_name(key)}, which no player can "
                f"use. {_HOW_PLAYERS_CHOOSE}"
            )
        table[_ROWS[_ROWS.index(key)]] = _checked_reactions(model, key, reactions)
    _require_a_probability(model)
    moods = [C0]
    for mood in moods:
        for row in (row for row in _ROWS if row[0] == mood):
            if row not in table:
                raise ValueError(
                    f"the rules of {model.algorithm} lack the row {row_name(row)}, which its "
                    f"players can need. {_HOW_PLAYERS_CHOOSE}"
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
            f"the row {row_name(row)} of {model.algorithm} must be two Reactions, to utility 0 "
            f"and to utility 1, each with a mood of rules.Mood; got {given!r}"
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


def row_name(row: object) -> str:
    if row in list(product(Mood, (STAYED, ROAMED))) and isinstance(row, tuple):
        return f"({Mood(row[0]).name}, {'ROAMED' if row[1] else 'STAYED'})"
    return repr(row)


# The exact chain and the simulators


def require_lumpable(model: Model) -> None:
    settling = checked_table(model).get((D, ROAMED), ())
    if not all(each.adopts or each.becomes == D for each in settling):
        raise checks.Unsuited(
            f"the exact chain cannot take {model.algorithm}: in the row (D, ROAMED) a player "
            "settles without adopts=True, and so goes back to its old benchmark, which that chain "
            "forgets"
        )


def require_simulable(model: Model) -> None:
    table = checked_table(model)

    def rests_alone(mood: Mood) -> bool:
        reaction = table.get((mood, STAYED), 2 * (Reaction(mood),))[1]
        return reaction.becomes == mood and not reaction.may_refuse

    if rests_alone(C0):
        raise checks.Unsuited(
            f"the simulators cannot take {model.algorithm}: in the row (C0, STAYED) a player that "
            "is alone remains C0, and they would take that rest for the goal"
        )
    if not rests_alone(C1):
        raise checks.Unsuited(
            f"the simulators cannot take {model.algorithm}: in the row (C1, STAYED) a player that "
            "is alone need not remain C1, and they know the goal by the rest of all players"
        )
