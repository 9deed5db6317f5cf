"""The profile on which the players start."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ... import checks
from .cautions import warn
from .labels import Labels, are_default, listed, matches, positions


class Profile(tuple[int, ...]):
    """An action for each player, by position. Its type says that these are not labels."""


def read_start(start: Any, players: Labels, actions: Sequence[Labels]) -> Profile:
    """`actions` has the names of each player's actions. A number is a position, text a label."""
    if start is None:
        return Profile([0] * len(players))
    entries = _in_the_players_order(start, players)
    profile = Profile(map(_position, players, entries, actions))
    if not isinstance(start, Profile):
        _warn_if_labels_too(entries, profile, actions)
    return profile


def _in_the_players_order(start: Any, players: Labels) -> list[Any]:
    if isinstance(start, Mapping | pd.Series):
        labelled = list(start.items())
        labels = tuple(label for label, _ in labelled)
        return [labelled[at][1] for at in positions("the entries of start", labels, players)]
    if not isinstance(start, list | tuple | range | np.ndarray) or np.isscalar(start):
        raise TypeError(f"start must be a tuple, a dict or a Series of actions, got {start!r}")
    entries = np.atleast_1d(start).tolist() if isinstance(start, np.ndarray) else list(start)
    if len(entries) != len(players):
        raise ValueError(
            f"start must have an action for each of {len(players):,} players, got {len(entries):,}"
        )
    return entries


def _position(player: Hashable, entry: Any, names: Labels) -> int:
    if checks.is_number(entry):
        if float(entry).is_integer() and 0 <= float(entry) < len(names):
            return int(float(entry))
    elif isinstance(entry, str | tuple) and (found := matches(names, (entry,))):
        return found[entry]
    labels = "" if are_default(names) else f", or one of the labels {listed(names)} as text"
    raise ValueError(
        f"start must give player {player!r} a position from 0 to {len(names) - 1}{labels}, "
        f"got {entry!r}"
    )


def _warn_if_labels_too(entries: list[Any], profile: Profile, actions: Sequence[Labels]) -> None:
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
            f"start={listed(entries)} is read as positions, counted from 0, though these numbers "
            "are labels of actions too. Write them as text, such as '1', to mean the labels"
        )
