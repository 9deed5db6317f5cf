"""The partitions of K players over resources, and the links between them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..markov import Integers


@dataclass(frozen=True)
class Partitions:
    """All partitions of K, by number of parts: (K,) comes first and (1, ..., 1) last.

    A link leads from a partition to the one in which a player has left a resource of `load`
    players for a free one. Resources of equal load make a single link.
    """

    loads: list[tuple[int, ...]]
    parts: Integers  # n
    singles: Integers  # M(1)
    pairs: Integers  # M(2)
    # One entry a link:
    coarse: Integers  # i
    fine: Integers  # j
    load: Integers  # S
    before: Integers  # M_i(S)
    after: Integers  # M_j(S - 1)


def _descending(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    if largest == 1 or total == 0:
        yield (1,) * total
        return
    for first in range(min(total, largest), 0, -1):
        for rest in _descending(total - first, first):
            yield (first, *rest)


@lru_cache(maxsize=64)
def partitions(players: int) -> Partitions:
    loads = sorted(_descending(players, players), key=len)
    number = {partition: i for i, partition in enumerate(loads)}
    links = []
    for i, partition in enumerate(loads):
        for load, count in Counter(partition).items():
            if load > 1:
                last = partition.index(load) + count - 1
                split = (*partition[:last], load - 1, *partition[last + 1 :], 1)
                links.append((i, number[split], load, count, split.count(load - 1)))
    counts = [(len(partition), partition.count(1), partition.count(2)) for partition in loads]
    return Partitions(loads, *np.array(counts).T, *np.array(links).T)
