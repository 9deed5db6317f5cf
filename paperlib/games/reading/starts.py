"""A profile as people write it: the players' start, or a plan to be scored."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ... import checks
from ...labels import (
    Labels,
    are_default,
    are_the_names,
    listed,
    matches,
    positions,
    require_one_order,
)


class Naming(NamedTuple):
    """What a game's players and actions are called."""

    players: Labels
    actions: Sequence[Labels]  # of each player; a range where the user gave none
    numbers_are_names: bool = False  # of actions, rather than their positions


class Profile(tuple[int, ...]):
    """An action for each player, by position. Its type says that these are not labels."""

    naming: Naming | None = None  # of the game that it came from

    def of(self, naming: Naming) -> "Profile":
        named = Profile(self)
        named.naming = naming
        return named


def read_profile(name: str, given: Any, naming: Naming) -> Profile:
    """`name` is that of the argument. With none given, all play their first action."""
    if given is None:
        return Profile([0] * len(naming.players)).of(naming)
    if isinstance(given, Profile):
        if given.naming is naming:
            return given
        labels = (given.naming or naming).players
        profile = _carried_over(name, given, naming)
    else:
        labels = tuple(given.keys()) if isinstance(given, Mapping | pd.Series) else ()
        entries = _in_the_players_order(name, given, naming.players)
        profile = Profile(_position(name, naming, k, entry) for k, entry in enumerate(entries))
        _require_not_labels_too(name, entries, profile, naming)
    if not are_the_names(labels, naming.players):
        require_one_order(name, profile, naming.players, f"dict(zip(nodes, {name}))")
    return profile.of(naming)


def _carried_over(name: str, profile: Profile, naming: Naming) -> Profile:
    """From its own game to this one. Actions go by name if both games name them."""
    origin = profile.naming or naming
    reading = naming._replace(numbers_are_names=False)
    played = []
    for k, at in enumerate(positions(f"the players of {name}", origin.players, naming.players)):
        names, position = origin.actions[at], profile[at]
        if isinstance(names, range) or isinstance(naming.actions[k], range):
            played.append(_position(name, reading, k, position))
        elif found := matches(naming.actions[k], (names[position],)):
            played.append(found[names[position]])
        else:
            raise ValueError(
                f"{name} must give player {naming.players[k]!r} one of "
                f"{listed(naming.actions[k])}, got {names[position]!r}"
            )
    return Profile(played)


def _in_the_players_order(name: str, given: Any, players: Labels) -> list[Any]:
    if isinstance(given, Mapping | pd.Series):
        labelled = list(given.items())
        labels = tuple(label for label, _ in labelled)
        return [labelled[at][1] for at in positions(f"the entries of {name}", labels, players)]
    if not isinstance(given, list | tuple | range | np.ndarray) or np.isscalar(given):
        raise TypeError(f"{name} must be a tuple, a dict or a Series of actions, got {given!r}")
    entries = np.atleast_1d(given).tolist() if isinstance(given, np.ndarray) else list(given)
    if len(entries) != len(players):
        raise ValueError(
            f"{name} must have an action for each of {len(players):,} players, got {len(entries):,}"
        )
    return entries


def _position(name: str, naming: Naming, k: int, entry: Any) -> int:
    names = naming.actions[k]
    if checks.is_number(entry) and not naming.numbers_are_names:
        if 0 <= checks.as_float(entry) < len(names) and float(entry).is_integer():
            return int(float(entry))
    elif _may_be_a_name(entry) and (found := matches(names, (entry,))):
        return found[entry]
    allowed = f"a position from 0 to {len(names) - 1}"
    if naming.numbers_are_names:
        allowed = f"one of the resources {listed(names)}"
    elif not are_default(names):
        allowed += f", or one of the labels {listed(names)} as text"
    raise ValueError(f"{name} must give player {naming.players[k]!r} {allowed}, got {entry!r}")


def _may_be_a_name(entry: Any) -> bool:
    """Python takes truth values for 0 and 1."""
    return isinstance(entry, Hashable) and not isinstance(entry, bool | np.bool_)


def _require_not_labels_too(
    name: str, entries: list[Any], profile: Profile, naming: Naming
) -> None:
    """With channels that are labelled 1, 2 and 3, a start of ones and twos has two readings."""
    as_labels = [
        position if isinstance(names, range) else matches(names, (entry,)).get(entry)
        for entry, position, names in zip(entries, profile, naming.actions, strict=True)
    ]
    if None not in as_labels and as_labels != list(profile):
        raise ValueError(
            f"{name}={listed(entries)} may be positions, counted from 0, or the labels of other "
            "actions. Write the labels as text, such as '1', or give a graph game its resources "
            "by name"
        )
