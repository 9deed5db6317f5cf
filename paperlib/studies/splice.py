"""Beyond the paper: a reduced chain, spliced into the exact one, to find the causes of its error.

Each of the paper's states is one state of the exact chain. So a move out of it can take either its
printed probability or its true one, and outside the paper's states the true dynamics run.
`repairs` sorts ODL's moves by cause, and `tel_repairs` TEL's.
"""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from ..markov import Chain, Floats, Integers

Symbols = Mapping[str, tuple[str, str]]  # which part of a state Z each replaces, and by what


def exact_rows(reduced: Chain, exact: Chain, symbols: Symbols) -> Integers:
    """For each of the paper's states its row in the exact chain, or -1 if it cannot occur."""
    number = {frozenset(_parts(label).items()): row for row, label in enumerate(exact.states)}
    rows = []
    for state in reduced.states:
        symbol, loads = state.rstrip(")").split("(")
        at_rest = ["[C1]" if n == "1" else f"[{'C0 ' * (int(n) - 1)}C0]" for n in loads.split(",")]
        gone, come = map(_parts, symbols.get(symbol, ("", "")))
        rows.append(number.get(frozenset((Counter(at_rest) - gone + come).items()), -1))
    return np.array(rows)


def spliced(exact: Chain, rows: Integers, moves: Floats) -> Chain:
    """With other `moves` out of these rows. What is left over stays put, as in the paper."""
    staying = np.arange(len(rows)), rows
    moves = moves.copy()
    moves[staying] = 0
    # Printed and true moves together can sum to a little over 1. Then nothing stays put.
    moves /= np.maximum(moves.sum(axis=1, keepdims=True), 1)
    moves[staying] = np.maximum(1 - moves.sum(axis=1), 0)
    order = np.arange(len(exact.states))
    order[rows] = len(order) + np.arange(len(rows))
    matrix = sparse.vstack([exact.matrix, sparse.csr_array(moves)], format="csr")[order]
    return Chain(exact.model, "repaired", exact.states, matrix, exact.start, exact.goal)


def _parts(label: str) -> Counter[str]:
    """An exact label's resources and discontent players."""
    return Counter(re.findall(r"\[.*?\]|D", label))
