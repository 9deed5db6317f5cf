"""Expected visits in a large reduced chain, by aggregation over its levels.

A level holds the states that use the same number of resources. Within a level only the few states
of one set are linked, so each set is eliminated on its own. A round then sweeps the levels up and
down (block Gauss-Seidel), which settles the shape within each level, and solves the small chain
*between* levels directly, which settles their weights however rare the crossings are.
As in `elimination`, nothing is subtracted.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .elimination import Floats, Integers, visits_matrix

TOLERANCE = 1e-12  # on the estimated relative error of every entry
MAX_ROUNDS = 2000
_ROUNDING = 1e-14
_UNDERFLOW = 1e-280
_NEGLIGIBLE = 1e-200  # smaller entries are only checked to be small


class Aggregation:
    """Takes a chain as `Elimination` does, and the level of each state."""

    def __init__(self, moves: sparse.csr_array, exits: Floats, levels: Integers) -> None:
        self._order = np.argsort(levels, kind="stable")
        self._level = level = np.unique(levels[self._order], return_inverse=True)[1]
        self._starts = np.searchsorted(level, np.arange(level[-1] + 1))
        self._exits = exits[self._order]
        links = moves[self._order][:, self._order].tocoo()
        same_level = level[links.row] == level[links.col]
        inside, across = (
            sparse.csr_array((links.data[part], (links.row[part], links.col[part])), moves.shape)
            for part in (same_level, ~same_level)
        )
        self._local = _visits_within_sets(inside, self._exits + across.sum(axis=1))
        feeds = (across @ self._local).T.tocsr()
        spans = [slice(*ends) for ends in pairwise([*self._starts, len(level)])]
        upwards = [(span, feeds[span]) for span in spans]
        self._sweep = upwards + upwards[-2::-1]
        # Row (from level, to level) sums the flow between the two.
        row, column, count = links.row[~same_level], links.col[~same_level], len(spans)
        self._flows = sparse.csr_array(
            (links.data[~same_level], (level[row] * count + level[column], row)),
            (count * count, len(level)),
        )

    def visits(self, initial: Floats) -> Floats:
        """Expected visits to each state before absorption, or an error if they do not settle."""
        if initial.ndim > 1:
            return np.array([self.visits(row) for row in initial])
        if initial.min() < 0:  # a shape within a level needs weights of one sign
            return self.visits(np.maximum(initial, 0)) - self.visits(np.maximum(-initial, 0))
        initial = initial[self._order]
        direct, by_level = initial @ self._local, np.add.reduceat(initial, self._starts)
        visits = np.zeros(len(initial))
        changes: list[float] = []
        for _ in range(MAX_ROUNDS):
            previous = visits
            visits = self._reweighted(visits, by_level) if changes else visits.copy()
            for span, feed in self._sweep:
                visits[span] = direct[span] + feed @ visits
            changes.append(np.max(np.abs(visits - previous) / (visits + _NEGLIGIBLE)))
            if _has_converged(changes) or not np.isfinite(changes[-1]):  # the caller reports that
                return visits[np.argsort(self._order)]
        raise ArithmeticError(
            f"the solver did not converge in {MAX_ROUNDS} rounds: its result still changed by "
            f"{changes[-1]:.1e}, relative. Try fewer players or a less extreme experiment"
        )

    def _reweighted(self, visits: Floats, initial_by_level: Floats) -> Floats:
        """Keep the shape within each level, and give the levels their balanced weights."""
        weights = np.add.reduceat(visits, self._starts)
        live = weights > _UNDERFLOW  # the others have lost their shape, and carry no weight
        shape = visits / np.where(live, weights, 1)[self._level]
        moves = (self._flows @ shape).reshape(len(live), -1)[np.ix_(live, live)]
        exits = np.add.reduceat(shape * self._exits, self._starts)[live]
        weights[live] = initial_by_level[live] @ visits_matrix(moves, exits)
        return shape * np.where(live, weights, 1)[self._level]


def _has_converged(changes: list[float]) -> bool:
    """Whether the changes still to come, at the slowest recent rate, add up to very little."""
    recent = changes[-4:]
    if len(recent) < 4:
        return False
    if recent[-1] <= _ROUNDING:
        return True
    rate = max(later / max(earlier, _ROUNDING) for earlier, later in pairwise(recent))
    return recent[-1] < TOLERANCE * (1 - rate)


def _visits_within_sets(inside: sparse.csr_array, exits: Floats) -> sparse.csr_array:
    """(I - Q)^-1 of a chain that falls into many small sets, all solved as one stack."""
    count, group = connected_components(inside, directed=False)
    order = np.argsort(group, kind="stable")
    place = np.empty_like(order)
    place[order] = np.arange(len(order)) - np.searchsorted(group[order], group[order])
    width, links = place.max() + 1, inside.tocoo()
    state = np.zeros((count, width), np.int64)
    state[group, place] = np.arange(len(group))
    stacked_moves, stacked_exits = np.zeros((count, width, width)), np.ones((count, width))
    stacked_moves[group[links.row], place[links.row], place[links.col]] = links.data
    stacked_exits[group, place] = exits
    visits = visits_matrix(stacked_moves, stacked_exits)[group, place]
    row, column = np.nonzero(visits)
    return sparse.csr_array((visits[row, column], (row, state[group[row], column])), inside.shape)
