"""Sparse assembly of a reduced chain from its named transitions."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..markov import Integers
from .partitions import Partitions


class StateSets:
    """The set of states of each partition, numbered set by set, and the moves between them."""

    def __init__(self, partitions: Partitions, present: Mapping[str, NDArray[np.bool_]]) -> None:
        self._partitions = partitions
        table = np.column_stack(list(present.values()))
        numbers = np.where(table, table.cumsum().reshape(table.shape) - 1, -1)
        self.row = dict(zip(present, numbers.T, strict=True))  # -1 where a set lacks the state
        self._moves: list[tuple[Integers, Integers, NDArray[np.float64]]] = []
        # The number of resources in use, for the solver of large chains.
        self.levels = np.repeat(partitions.parts, table.sum(axis=1))
        symbols, names = list(present), partitions.names
        self.labels = [f"{symbols[s]}({names[i]})" for i, s in np.argwhere(table).tolist()]

    def inside(self, source: str, target: str, probability: ArrayLike) -> None:
        """Add a transition within each set."""
        self._add(self.row[source], self.row[target], probability)

    def up(self, source: str, target: str, probability: ArrayLike) -> None:
        """Add a transition along each link, to the set that uses one more resource."""
        links = self._partitions
        self._add(self.row[source][links.coarse], self.row[target][links.fine], probability)

    def down(self, source: str, target: str, probability: ArrayLike) -> None:
        """Add a transition along each link, to the set that uses one resource fewer."""
        links = self._partitions
        self._add(self.row[source][links.fine], self.row[target][links.coarse], probability)

    def _add(self, sources: Integers, targets: Integers, probability: ArrayLike) -> None:
        values = np.broadcast_to(np.asarray(probability, dtype=float), sources.shape)
        taken = (sources >= 0) & (values != 0)
        if (targets[taken] < 0).any() or (values[taken] < 0).any():
            raise ValueError("a transition is negative, or leads to a state that its set lacks")
        self._moves.append((sources[taken], targets[taken], values[taken]))

    def matrix(self) -> sparse.csr_array:
        """The transition matrix, with the diagonal that conserves probability."""
        sources, targets, values = map(np.concatenate, zip(*self._moves, strict=True))
        size = len(self.labels)
        stay = 1 - np.bincount(sources, values, size)
        if stay.min() < -1e-12:
            raise ValueError(f"the transitions from {self.labels[stay.argmin()]} sum to over 1")
        moves = sparse.csr_array((values, (sources, targets)), shape=(size, size))
        # A state that is always left keeps only rounding error on its diagonal.
        return (moves + sparse.diags_array(np.where(stay > 1e-15, stay, 0))).tocsr()
