"""The best welfare of a graph game, by branch and bound on each component while that is quick.

A component that is too hard is taken to give every node its best resource with no collision.
"""

from collections.abc import Hashable, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from ..markov import Floats

_WORK = 1_000_000  # looks at a neighbour or a resource: under a second
_ALWAYS_SEARCHED = 100_000  # profiles, which covers every game with an exact chain
_MOST_NODES = 200


def best_welfare(
    graph: sparse.csr_array, quality: Floats, names: Sequence[Hashable]
) -> tuple[float, str, str]:
    """The welfare, why it is in doubt, and why it is impossible. Either reason may be empty."""
    K, N, label = len(names), quality.shape[1], connected_components(graph)[1]
    neighbours = [set(row.tolist()) for row in np.split(graph.indices, graph.indptr[1:-1])]
    search, total, doubt, impossible = _Search(neighbours, quality), 0.0, "", ""
    components = np.split(np.argsort(label, kind="stable"), np.bincount(label).cumsum()[:-1])
    for nodes in sorted((each.tolist() for each in components), key=len):
        size = len(nodes)
        search.work += 20 * size * N
        loss = (
            search.least_loss(nodes, N**size <= _ALWAYS_SEARCHED) if size <= _MOST_NODES else None
        )
        total += search.best[nodes].sum() - (loss or 0)
        if loss is None:
            doubt = (
                "the graph is too large to search for its best welfare, so the goal is that every "
                "node has its best resource with no collision, which may be impossible"
            )
            if obstacle := _obstacle(graph, nodes, search, names):
                impossible = f"{doubt.removesuffix('may be impossible')}{obstacle} rules out"
    return total / K, doubt, impossible


class _Search:
    def __init__(self, neighbours: list[set[int]], quality: Floats) -> None:
        self.neighbours, self.work = neighbours, _WORK
        self.quality = np.broadcast_to(quality, (len(neighbours), quality.shape[1]))
        self.alike = not np.ptp(quality, axis=1).any()
        # A collision pays 0, which is the best there is for a node whose qualities are negative.
        floor = np.where([bool(each) for each in neighbours], 0, -np.inf)
        self.best = np.maximum(quality.max(axis=1), floor)

    def least_loss(self, nodes: list[int], patient: bool) -> float | None:
        """How far the best total of a component lies below that of `best`; None if too hard."""
        order, least = [max(nodes, key=lambda k: len(self.neighbours[k]))], np.inf
        while rest := set(nodes).difference(order):  # the most constrained node next
            order.append(max(rest, key=lambda k: len(self.neighbours[k].intersection(order))))
        rows = {k: self.quality[k].tolist() for k in nodes}

        def extend(played: dict[int, int], gets: dict[int, float], loss: float) -> None:
            """`loss` counts a negative quality as 0, since a later collision may cancel it."""
            nonlocal least
            if len(played) == len(order):
                least = min(least, sum(self.best[k] - gets[k] for k in order))
                return
            k = order[len(played)]
            open_to = max(played.values(), default=-1) + 2 if self.alike else None
            hit: list[list[int]] = [[] for _ in rows[k][:open_to]]
            for j in self.neighbours[k].intersection(played):
                hit[played[j]].append(j)
            own = [0 if others else q for q, others in zip(rows[k], hit, strict=False)]
            costs = [
                max(self.best[k], 0) - max(q, 0) + sum(max(gets[j], 0) for j in others)
                for q, others in zip(own, hit, strict=True)
            ]
            self.work -= len(played) + 4 * len(hit)
            for n in sorted(range(len(hit)), key=costs.__getitem__):
                if loss + costs[n] < least and (patient or self.work > 0):
                    after = gets | dict.fromkeys(hit[n], 0) | {k: own[n]}
                    extend(played | {k: n}, after, loss + costs[n])

        extend({}, {}, 0)
        proven, self.work = patient or self.work > 0 or least == 0, max(self.work, 0)
        return least if proven else None


def _obstacle(
    graph: sparse.csr_array, nodes: list[int], search: _Search, names: Sequence[Hashable]
) -> str:
    """A clique with more nodes than best resources, or an odd cycle on two, if one is plain."""
    near, skip = search.neighbours, {k for k in nodes if search.best[k] <= 0}
    if search.quality.shape[1] == 2 and not skip:
        side = dijkstra(graph, indices=nodes[0], unweighted=True)
        if any(side[k] == side[j] for k in nodes for j in near[k]):
            return "an odd cycle on 2 resources"
    for first in (k for k in nodes if k not in skip):
        clique: list[int] = []
        wanted = np.zeros(search.quality.shape[1], bool)
        for k in [first, *sorted(near[first], key=lambda j: -len(near[j] & near[first]))]:
            if search.best[k] > 0 and near[k].issuperset(clique):
                clique.append(k)
                wanted |= search.quality[k] == search.best[k]
                if len(clique) > wanted.sum():
                    return (
                        f"a clique of {len(clique)} nodes around {names[first]!r} on "
                        f"{wanted.sum()} best resources"
                    )
        if len(clique) > 20:  # a dense graph would offer this one again and again
            skip.update(clique)
    return ""
