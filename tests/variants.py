"""Rules that differ a little from the paper's, and their true chains."""

from dataclasses import dataclass

import numpy as np
import unlumped

import paperlib as pl
from paperlib.rules import C0, C1, ROAMED, D, Mood, Reaction


@dataclass(frozen=True)
class Picky(pl.TEL):
    theta: float = 0.5

    @property
    def acceptance_exponent(self):
        return self.theta


class Shy(pl.ODL):
    """It may refuse a free resource too, so its α has a peak in p."""

    rules = {**pl.ODL.rules, (D, ROAMED): (Reaction(C0, True, True), Reaction(C1, True, True))}


def variant(rule, rows, **attributes):
    return type("Variant", (rule,), {"rules": {**rule.rules, **rows}, **attributes})


def random_variant(seed):
    """TEL or ODL with one or two reactions drawn anew, among the moods that it has."""
    rng = np.random.default_rng(seed)
    rule = (pl.TEL, pl.ODL)[seed % 2]
    table = {row: list(reactions) for row, reactions in rule.rules.items()}
    moods = sorted({mood for mood, _ in table})
    for _ in range(rng.integers(1, 3)):
        row = list(table)[rng.integers(len(table))]
        reaction = Reaction(Mood(rng.choice(moods)), rng.random() < 0.5, rng.random() < 0.3)
        table[row][rng.integers(2)] = reaction
    return variant(rule, {row: tuple(reactions) for row, reactions in table.items()})


def truth(model):
    """The chain over labelled players."""
    matrix, goal, _ = unlumped.build(model)
    return pl.Chain(model, "labelled", range(len(goal)), matrix, 0, np.flatnonzero(goal))
