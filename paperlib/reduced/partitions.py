"""The partitions of K players over resources, and the links between them.

A resource with L players has a *surplus* of L - 1, so a partition into n parts is a partition of
the surplus K - n. It is held as that, which stays short for a thousand players.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..markov import Integers
from ..models import MAX_WHOLE_PLAYERS


@dataclass(frozen=True)
class Partitions:
    """Partitions of K, by number of parts: (K,) comes first and (1, ..., 1) last.

    A link leads from a partition to the one in which a player has left a resource of `load`
    players for a free one. Resources of equal load make a single link.
    """

    names: list[str]
    parts: Integers  # n
    singles: Integers  # M(1)
    pairs: Integers  # M(2)
    # One entry a link:
    coarse: Integers  # i
    fine: Integers  # j
    load: Integers  # S
    before: Integers  # M_i(S)
    after: Integers  # M_j(S - 1)


def _descending(total: int, largest: int, room: int, rest: int) -> Iterator[tuple[int, ...]]:
    """Partitions of `total` into at most `room` parts, with at most `rest` outside the first."""
    if not total:
        yield ()
        return
    for first in range(min(total, largest), max(-(-total // room), total - rest) - 1, -1):
        for others in _descending(total - first, first, room - 1, rest):
            yield (first, *others)


@lru_cache(maxsize=64)
def partitions(players: int, off_the_pile: int) -> Partitions:
    """Those with at most so many surplus players outside the largest group."""
    K, links, counts, names = players, [], [], []
    surpluses = [s for n in range(1, K + 1) for s in _descending(K - n, K, n, off_the_pile)]
    number = {surplus: i for i, surplus in enumerate(surpluses)}
    for i, surplus in enumerate(surpluses):
        parts = K - sum(surplus)
        singles = parts - len(surplus)
        for extra, count in Counter(surplus).items():
            last = surplus.index(extra) + count - 1
            smaller = (extra - 1,) if extra > 1 else ()
            split = (*surplus[:last], *smaller, *surplus[last + 1 :])
            after = split.count(extra - 1) if extra > 1 else singles + 2
            links.append((i, number[split], extra + 1, count, after))
        counts.append((parts, singles, surplus.count(1)))
        ones = ["1"] * singles if K <= MAX_WHOLE_PLAYERS or singles < 2 else [f"1×{singles}"]
        names.append(",".join([*(str(extra + 1) for extra in surplus), *ones]))
    return Partitions(names, *np.array(counts).T, *np.array(links).T)
