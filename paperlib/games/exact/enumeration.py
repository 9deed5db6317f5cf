"""The states and moves of a rule on a small game, found breadth first.

A state is each player's mood, benchmark action and benchmark utility; a discontent player needs
neither of those. In each state every profile is tried. Given the profile the players react
independently, so an outcome of the iteration is one *reaction* for each player.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...checks import Unsuited
from ...limits import takes
from ...markov import Floats, Integers
from ...simulation.compiling import inlined, kernel
from ...simulation.iteration import D
from ..controllers import ALWAYS, CONTENT, NEVER, Controller, GameModel, react

MAX_PROFILES, MAX_STATES, MAX_TRANSITIONS = 20_000, 40_000, 60_000_000
MOOD, ACTION, LEVEL = range(3)  # a level is a payoff's place among all of the game's
_MAX_ENTRIES = 4_000_000  # states times players, since those with one action add no profiles
_MAX_WORK = 3 * 10**9  # reactions of a player, and outcomes of an iteration
_SLICE = 3_000_000  # of that work, between two checks of the limits
_SLOTS = 2**18  # of the hash table
_KEY, _NUMBER = range(2)  # the columns of that table; numbers count from 1, and 0 is a free slot
_LOST_LEVEL = 0
_MOST_REACTIONS = 4  # the feedback arrives or not, and the player accepts it or not
_TOO_MANY = -1

Reaction = tuple[int, int, int]  # mood, action, level


class _Setting(NamedTuple):
    rule: Controller
    actions: Integers  # how many each player has
    profiles: Integers  # [profile, player]
    levels: Integers  # [profile, player]
    utilities: Floats  # by level


class _Index(NamedTuple):
    states: Integers  # [state, MOOD or ACTION or LEVEL, player]
    slots: Integers  # a hash table from a state's key to its number


class _Reactions(NamedTuple):
    """What each player may become, after one profile in one state."""

    counts: Integers  # [player]
    parts: Integers  # [player, reaction, MOOD or ACTION or LEVEL]
    keys: Integers  # [player, reaction]
    chances: Floats  # [player, reaction]


class _Outcomes(NamedTuple):
    """Every choice of a reaction for each player. The first player's is the last digit."""

    keys: Integers
    chances: Floats


_Search = tuple[_Setting, _Index, _Reactions, _Outcomes]


def require_few_profiles(model: GameModel) -> None:
    if np.log(model.game.actions).sum() > math.log(MAX_PROFILES + 0.5):
        raise _too_large(model, MAX_PROFILES, "joint actions")


def _too_large(model: GameModel, limit: int, things: str) -> Unsuited:
    way_on = "Nor do the simulators take it, for its small p or loss"
    if takes("simulation", model):
        way_on = "Use simulation: simulate_welfare, simulate_hitting_time or simulate_stability"
    return Unsuited(
        f"model is too large for an exact chain: {model} needs over {limit:,} {things}. {way_on}"
    )


def enumerate_states(model: GameModel) -> tuple[Integers, sparse.csr_array]:
    """The states, with the start first, and the transition matrix."""
    require_few_profiles(model)
    setting = _setting_of(model)
    most_states = max(min(MAX_STATES, _MAX_ENTRIES // model.players), 1)
    index = _index_with_start(model, setting, most_states)
    outcomes = _Outcomes(np.empty(most_states, np.int64), np.empty(most_states))
    search = setting, index, _empty_reactions(model.players), outcomes

    rows: list[tuple[Integers, Floats]] = []
    known = 1
    work = transitions = 0
    while len(rows) < known:
        more, known, spent = _next_rows(search, len(rows), known)
        if known == _TOO_MANY:
            raise _too_large(model, most_states, "states")
        rows += more
        work += spent
        transitions += sum(len(targets) for targets, _ in more)
        # The states still to be explored are taken to be like those so far.
        if transitions * known / len(rows) > MAX_TRANSITIONS:
            raise _too_large(model, MAX_TRANSITIONS, "transitions")
        if work * known / len(rows) > _MAX_WORK:
            raise _too_large(model, _MAX_WORK, "steps to list its moves")
    return index.states[:known], _matrix_of(rows)


def _setting_of(model: GameModel) -> _Setting:
    game = model.game
    return _Setting(
        rule=model.controller,
        actions=game.actions.copy(),
        profiles=game.joint_actions().T.copy(),
        levels=game.level_of(game.payoff_table).T.copy(),
        utilities=game.level_utilities,
    )


def _index_with_start(model: GameModel, setting: _Setting, most_states: int) -> _Index:
    states = np.zeros((most_states, 3, model.players), np.int64)
    states[0, MOOD] = CONTENT
    states[0, ACTION] = model.game.start
    states[0, LEVEL] = setting.levels[model.game.strides @ model.game.start]
    slots = np.zeros((_SLOTS, 2), np.int64)
    key = _key_of_state(states[0])
    slots[key % _SLOTS] = key, 1
    return _Index(states, slots)


def _empty_reactions(players: int) -> _Reactions:
    return _Reactions(
        counts=np.zeros(players, np.int64),
        parts=np.zeros((players, _MOST_REACTIONS, 3), np.int64),
        keys=np.zeros((players, _MOST_REACTIONS), np.int64),
        chances=np.zeros((players, _MOST_REACTIONS)),
    )


def _matrix_of(rows: list[tuple[Integers, Floats]]) -> sparse.csr_array:
    targets, chances = zip(*rows, strict=True)
    starts = np.cumsum([0, *map(len, targets)], dtype=np.int32)
    entries = np.concatenate(chances), np.concatenate(targets), starts
    return sparse.csr_array(entries, (len(rows), len(rows)))


@kernel
def _next_rows(search: _Search, source: int, known: int) -> tuple[list[Any], int, int]:
    """The targets and chances of the moves from `source` and the states after it, for one slice of
    work. Returns them, the new count of states, and that work."""
    _, index, _, _ = search
    rows = []
    work = 0
    while source < known and work < _SLICE:
        row = np.zeros(len(index.states))
        known, spent = _row(search, source, known, row)
        if known == _TOO_MANY:
            break
        targets = np.flatnonzero(row[:known])
        rows.append((targets.astype(np.int32), row[targets]))
        work += spent
        source += 1
    return rows, known, work


@inlined
def _row(search: _Search, source: int, known: int, row: Floats) -> tuple[int, int]:
    """Add the moves from `source` to `row`. Returns the new count of states, and the work."""
    setting, index, reactions, outcomes = search
    state = index.states[source]
    work = 0
    for profile in range(len(setting.profiles)):
        played = setting.profiles[profile]
        chance = chance_of_profile(setting.rule.experiment, setting.actions, state, played)
        if chance == 0:
            continue
        _list_reactions(setting, state, profile, reactions)
        count = _list_outcomes(reactions, chance, outcomes)
        if count == _TOO_MANY:
            return _TOO_MANY, work
        known = _add_to_row(row, outcomes, count, reactions, index, known)
        if known == _TOO_MANY:
            return _TOO_MANY, work
        work += 2 * len(played) + count
    return known, work


@inlined
def chance_of_profile(p: float, actions: Integers, state: Integers, played: Integers) -> float:
    chance = 1.0
    for k in range(len(actions)):
        stays = played[k] == state[ACTION, k]
        if state[MOOD, k] == D:
            chance /= actions[k]
        elif state[MOOD, k] == CONTENT and actions[k] > 1:
            chance *= 1 - p if stays else p / (actions[k] - 1)
        elif not stays:
            return 0.0
    return chance


@inlined
def _list_reactions(setting: _Setting, state: Integers, profile: int, into: _Reactions) -> None:
    loss = setting.rule.loss
    for k in range(len(setting.actions)):
        into.counts[k] = 0
        played = setting.profiles[profile, k]
        _react_to(setting, state, k, played, setting.levels[profile, k], 1 - loss, into)
        if loss > 0:
            _react_to(setting, state, k, played, _LOST_LEVEL, loss, into)


@inlined
def _react_to(
    setting: _Setting,
    state: Integers,
    k: int,
    played: int,
    level: int,
    chance: float,
    into: _Reactions,
) -> None:
    """Add what player k may become if it observes `level`, as it does with this chance."""
    home = state[ACTION, k]
    held = state[LEVEL, k]
    observed, benchmark = setting.utilities[level], setting.utilities[held]
    power, mood = react(setting.rule, state[MOOD, k], played != home, observed, benchmark)
    accepts, refuses = _odds(setting.rule, power)
    _add_reaction(into, k, (CONTENT, played, level), chance * accepts)
    if mood == D:
        home = held = 0
    _add_reaction(into, k, (mood, home, held), chance * refuses)


@inlined
def _odds(rule: Controller, power: float) -> tuple[float, float]:
    """p^power and 1 minus that, each to full precision."""
    if power == NEVER:
        return 0.0, 1.0
    if power == ALWAYS:
        return 1.0, 0.0
    return math.exp(power * rule.log_p), -math.expm1(power * rule.log_p)


@inlined
def _add_reaction(reactions: _Reactions, k: int, reaction: Reaction, chance: float) -> None:
    if chance == 0:
        return
    key = _key_of_player(k, reaction)
    count = reactions.counts[k]
    for known in range(count):
        if reactions.keys[k, known] == key:
            reactions.chances[k, known] += chance
            return
    for part in range(3):
        reactions.parts[k, count, part] = reaction[part]
    reactions.keys[k, count] = key
    reactions.chances[k, count] = chance
    reactions.counts[k] += 1


@inlined
def _list_outcomes(reactions: _Reactions, chance: float, into: _Outcomes) -> int:
    """Combine the players' reactions, one player after another. Returns the count."""
    keys, chances = into
    keys[0] = 0
    chances[0] = chance
    count = 1
    for k in range(len(reactions.counts)):
        if count * reactions.counts[k] > len(keys):  # each outcome is another state
            return _TOO_MANY
        for reaction in range(1, reactions.counts[k]):
            key, share = reactions.keys[k, reaction], reactions.chances[k, reaction]
            first = reaction * count
            for i in range(count):
                keys[first + i] = keys[i] + key
                chances[first + i] = chances[i] * share
        key, share = reactions.keys[k, 0], reactions.chances[k, 0]
        for i in range(count):
            keys[i] += key
            chances[i] *= share
        count *= reactions.counts[k]
    return count


@inlined
def _add_to_row(
    row: Floats, outcomes: _Outcomes, count: int, reactions: _Reactions, index: _Index, known: int
) -> int:
    """Add the chance of each outcome to its state, which may be new. Returns the new `known`."""
    slots = index.slots
    for i in range(count):
        if outcomes.chances[i] == 0:
            continue
        slot = _slot_of(slots, outcomes.keys[i])
        if not slots[slot, _NUMBER]:
            if known == len(index.states):
                return _TOO_MANY
            _write_state(reactions, i, index.states[known])
            known += 1
            slots[slot, _KEY] = outcomes.keys[i]
            slots[slot, _NUMBER] = known
        row[slots[slot, _NUMBER] - 1] += outcomes.chances[i]
    return known


@inlined
def _slot_of(slots: Integers, key: int) -> int:
    """The slot that holds `key`, or else the free one where it belongs."""
    slot = key % _SLOTS
    while slots[slot, _NUMBER] and slots[slot, _KEY] != key:
        slot = (slot + 1) % _SLOTS
    return slot


@inlined
def _write_state(reactions: _Reactions, outcome: int, state: Integers) -> None:
    for k in range(len(reactions.counts)):
        outcome, reaction = divmod(outcome, reactions.counts[k])
        for part in range(3):
            state[part, k] = reactions.parts[k, reaction, part]


@kernel
def _key_of_state(state: Integers) -> int:
    """The sum of its players' keys. That two of the most states share one has a chance of 1e-10."""
    key = 0
    for k in range(state.shape[1]):
        key += _key_of_player(k, (state[MOOD, k], state[ACTION, k], state[LEVEL, k]))
    return key


@inlined
def _key_of_player(k: int, reaction: Reaction) -> int:
    """64 scrambled bits."""
    mood, action, level = reaction
    bits = np.uint64((((k << 22 | level) << 15 | action) << 3 | mood) + 1)
    for factor in (0x5851F42D4C957F2D, 0x2545F4914F6CDD1D, 0x369DEA0F31A53F85):
        bits *= np.uint64(factor)
        bits ^= bits >> np.uint64(31)
    return np.int64(bits)  # type: ignore[return-value]
