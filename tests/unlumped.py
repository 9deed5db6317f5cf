"""The chain over labelled players and resources, straight from the paper's rules.

It shares no code with paperlib. A player is (mood, benchmark resource, benchmark utility).
"""

import math
from collections import defaultdict
from itertools import product

import numpy as np
from scipy import sparse


def tel_update(player, action, utility, model):
    mood, resource, benchmark = player
    if mood == "D":
        accept = 1 if utility else model.experiment ** (1 / (2 * model.players))
        return [(("C", action, utility), accept), (player, 1 - accept)]
    if action != resource:
        return [(("C", action, utility) if utility > benchmark else player, 1)]
    rose, fell = {"C": "HW", "H": "CW", "W": "HD"}[mood]
    new_mood = rose if utility > benchmark else fell if utility < benchmark else "C"
    keeps_gain = mood == "H" and utility > benchmark
    return [((new_mood, resource, utility if keeps_gain else benchmark), 1)]


def odl_update(player, action, utility, model):
    mood, resource, benchmark = player
    if mood == "C" and (action, utility) == (resource, benchmark):
        return [(player, 1)]
    accept = (model.experiment ** (1 / model.c)) ** (1 - utility)
    return [(("C", action, utility), accept), (("D", resource, benchmark), 1 - accept)]


MOODS = [("C", 0), ("C", 1), ("H", 0), ("W", 1), ("D", 0)]  # as a table numbers them


def table_update(player, action, utility, model):
    """For a reader's own rule. A discontent player keeps its benchmark."""
    mood, resource, benchmark = player
    row = MOODS.index((mood, benchmark)), mood == "D" or action != resource
    becomes, adopts, may_refuse = model.rules[row][utility]
    new_mood, new_benchmark = MOODS[becomes]
    accept = model.acceptance if may_refuse else 1
    accepted = new_mood, action if adopts else resource, new_benchmark
    return [(accepted, accept), (("D", resource, 0), 1 - accept)]


def choices(player, model):
    mood, resource, _ = player
    N, p = model.resources, model.experiment
    if mood == "D":
        return [(action, 1 / N) for action in range(N)]
    if mood == "C":
        return [(action, 1 - p if action == resource else p / (N - 1)) for action in range(N)]
    return [(resource, 1)]


def build(model):
    """The matrix, with the start in row 0; which states are goals; each one's collision chance."""
    update = {"TEL": tel_update, "ODL": odl_update}.get(model.algorithm, table_update)
    states = [(("C", 0, 0),) * model.players]
    number, entries, collides = {states[0]: 0}, defaultdict(float), defaultdict(float)
    for row, state in enumerate(states):
        for play in product(*(choices(player, model) for player in state)):
            actions, chance = [a for a, _ in play], math.prod(q for _, q in play)
            collides[row] += chance * (len(set(actions)) < len(actions))
            outcomes = [
                [o for o in update(player, a, int(actions.count(a) == 1), model) if o[1] > 0]
                for player, a in zip(state, actions, strict=True)
            ]
            for outcome in product(*outcomes):
                successor = tuple(player for player, _ in outcome)
                if number.setdefault(successor, len(states)) == len(states):
                    states.append(successor)
                entries[row, number[successor]] += chance * math.prod(q for _, q in outcome)
    goal = [
        len({resource for mood, resource, u in state if (mood, u) == ("C", 1)}) == model.players
        for state in states
    ]
    matrix = sparse.csr_array((list(entries.values()), tuple(zip(*entries, strict=True))))
    matrix.resize(len(states), len(states))
    return matrix, np.array(goal), np.array(list(collides.values()))
