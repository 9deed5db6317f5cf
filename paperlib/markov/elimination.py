"""Expected visits in an absorbing chain, by elimination without subtraction (GTH).

A chain is given by `moves`, the probabilities between distinct states, and `exits`, those of
absorption. The chance of leaving a state is their sum, never 1 - P_ii, and every operation adds,
multiplies or divides non-negative numbers. So each result has a small *relative* error.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_SMALL_BLOCK = 32
_DENSE_BLOCK = 512
_DENSE_SHARE = 0.12


def without_diagonal(matrix: sparse.csr_array) -> sparse.csr_array:
    result = matrix.copy()
    rows = np.repeat(np.arange(result.shape[0]), np.diff(result.indptr))
    result.data[rows == result.indices] = 0
    result.eliminate_zeros()
    return result


def visits_matrix(moves: Floats, exits: Floats) -> Floats:
    """(I - Q)^-1 of a dense chain, or of a stack of them. The diagonal of `moves` is ignored."""
    size = exits.shape[-1]
    if size > _SMALL_BLOCK:
        return _visits_by_halves(moves, exits)
    identity = np.broadcast_to(np.eye(size), moves.shape)
    table = np.concatenate([moves, exits[..., None], identity], axis=-1)
    for k in range(size):
        row = table[..., k, :]
        row[..., k] = 0
        row /= row[..., : size + 1].sum(axis=-1, keepdims=True)
        entering = table[..., :, k, None].copy()
        table[..., k] = 0
        table += entering * row[..., None, :]
    return table[..., size + 1 :]


def _visits_by_halves(moves: Floats, exits: Floats) -> Floats:
    half = exits.shape[-1] // 2
    across, back = moves[..., :half, half:], moves[..., half:, :half]
    first = visits_matrix(moves[..., :half, :half], exits[..., :half] + across.sum(axis=-1))
    via_first, arrives = back @ first, first @ across
    second = visits_matrix(
        moves[..., half:, half:] + via_first @ across,
        exits[..., half:] + (via_first @ exits[..., :half, None])[..., 0],
    )
    returns = second @ via_first
    return np.block([[first + arrives @ returns, arrives @ second], [returns, second]])


class _Stage(NamedTuple):
    """The elimination of some states. Its matrices are sparse or dense."""

    gone: Any
    kept: Any
    visits: Any  # among the eliminated states, before they are left
    entering: Any  # kept -> gone
    leaving: Any  # where the kept states are entered, from each eliminated one


class Elimination:
    """Eliminates unlinked states while the chain is sparse, then dense blocks."""

    def __init__(self, moves: sparse.csr_array, exits: Floats) -> None:
        self._stages: list[_Stage] = []
        while len(exits) > 2 * _SMALL_BLOCK and moves.nnz < _DENSE_SHARE * len(exits) ** 2:
            gone = _cheap_unlinked_states(moves)
            visits = sparse.diags_array(1 / (moves.sum(axis=1) + exits)[gone])
            rest = moves[~gone]
            stage = _Stage(gone, ~gone, visits, rest[:, gone], visits @ moves[gone][:, ~gone])
            self._stages.append(stage)
            moves = without_diagonal(rest[:, ~gone] + stage.entering @ stage.leaving)
            exits = exits[~gone] + stage.entering @ (visits @ exits[gone])
        self._eliminate_dense(moves.toarray(), exits)

    def _eliminate_dense(self, moves: Floats, exits: Floats) -> None:
        gone, kept = slice(_DENSE_BLOCK), slice(_DENSE_BLOCK, None)
        while len(exits):
            leaving, entering = moves[gone, kept], moves[kept, gone]
            visits = visits_matrix(moves[gone, gone], exits[gone] + leaving.sum(axis=1))
            leaving[:] = visits @ leaving
            self._stages.append(_Stage(gone, kept, visits, entering, leaving))
            moves = moves[kept, kept]
            for first in range(0, len(moves), 2 * _DENSE_BLOCK):  # in strips, to spare memory
                strip = slice(first, first + 2 * _DENSE_BLOCK)
                moves[strip] += entering[strip] @ leaving
            exits = exits[kept] + entering @ (visits @ exits[gone])

    def visits(self, initial: Floats) -> Floats:
        """Expected visits before absorption, `initial` (I - Q)^-1, for one row or several."""
        arrivals = []
        for stage in self._stages:
            arrivals.append(initial)
            initial = initial[..., stage.kept] + initial[..., stage.gone] @ stage.leaving
        visits = initial
        for stage in reversed(self._stages):
            wider = arrivals.pop().copy()
            entered = wider[..., stage.gone] + visits @ stage.entering
            wider[..., stage.gone], wider[..., stage.kept] = entered @ stage.visits, visits
            visits = wider
        return visits


def _cheap_unlinked_states(moves: sparse.csr_array) -> NDArray[np.bool_]:
    """States with no move between them, chosen among those that cause the least fill."""
    incoming = moves.tocsc()
    fill = np.diff(moves.indptr).astype(float) * np.diff(incoming.indptr)
    chosen, blocked = np.zeros((2, len(fill)), bool)
    for state in np.argsort(fill, kind="stable")[: len(fill) // 2]:
        if not blocked[state]:
            chosen[state] = True
            for links in (moves, incoming):
                blocked[links.indices[links.indptr[state] : links.indptr[state + 1]]] = True
    return chosen
