"""A profile as people write it: the players' start, or a plan to be scored."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ... import checks
from ...checks import warn
from .labels import Labels, are_default, are_the_names, listed, matches, positions, warn_if_jumbled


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
    reading = naming._replace(numbers_are_names=False) if isinstance(given, Profile) else naming
    entries = _in_the_players_order(name, given, naming.players)
    profile = Profile(_position(name, reading, k, entry) for k, entry in enumerate(entries))
    if isinstance(given, Profile):
        _warn_if_from_another_game(name, given, naming)
        return profile.of(naming)
    if not isinstance(given, Mapping | pd.Series):
        _warn_if_numbered_otherwise(name, profile, naming.players)
    if not naming.numbers_are_names:
        _warn_if_labels_too(name, entries, profile, naming.actions)
    return profile.of(naming)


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


def _warn_if_numbered_otherwise(name: str, profile: Profile, players: Labels) -> None:
    recipes = f"dict(enumerate({name}))", f"dict(zip(graph, {name}))"
    warn_if_jumbled(f"{name} is", profile, players, *recipes)


def _warn_if_from_another_game(name: str, profile: Profile, naming: Naming) -> None:
    """Its positions may stand for other players or actions here."""
    origin = profile.naming
    if origin is None or not are_the_names(origin.players, naming.players):
        _warn_if_numbered_otherwise(name, profile, naming.players)
        return
    place_of = matches(origin.players, naming.players)
    for k, player in enumerate(naming.players):
        names_there, names_here = origin.actions[place_of[player]], naming.actions[k]
        position = profile[place_of[player]]
        if isinstance(names_there, range) or isinstance(names_here, range):
            differs = position != profile[k]
        else:
            differs = not are_the_names([names_there[position]], [names_here[profile[k]]])
        if differs:
            warn(
                f"{name} is read by position, though it comes from a game whose players or actions "
                f"stand in another order. For the names pass that game's outcome({name}).action, "
                "and for the positions a dict or Series by player"
            )
            return


def _warn_if_labels_too(
    name: str, entries: list[Any], profile: Profile, actions: Sequence[Labels]
) -> None:
    """With channels that are called 1, 2 and 3, a start of ones and twos has two readings."""
    differs = False
    for entry, position, names in zip(entries, profile, actions, strict=True):
        if isinstance(names, range):
            continue
        found = matches(names, (entry,))
        if not found:
            return
        differs |= found[entry] != position
    if differs:
        warn(
            f"{name}={listed(entries)} is read as positions, counted from 0, though these numbers "
            "are labels of actions too. To mean the labels write them as text, such as '1', or "
            "give a graph game its resources by name"
        )
