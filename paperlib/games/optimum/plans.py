"""Quick plans for a network, and quick bounds on the best one.

A *plan* is a resource for each node. Together the two prove, with no search, the optimum of most
networks that plainly fit their resources or plainly do not.
"""

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import dijkstra

from ...markov import Floats, Integers

UNPLACED = -1
_LARGEST_ASSIGNMENT = 10**6  # nodes times resources


@dataclass(frozen=True, eq=False)
class Network:
    graph: sparse.csr_array
    quality: Floats  # [node, resource]

    def __len__(self) -> int:
        return len(self.quality)

    @property
    def resources(self) -> int:
        return self.quality.shape[1]

    @property
    def shares_one_row(self) -> bool:
        """Whether the qualities are one row, broadcast to all nodes."""
        return self.quality.strides[0] == 0

    @property
    def degrees(self) -> Integers:
        return np.diff(self.graph.indptr)

    @cached_property
    def neighbours(self) -> list[set[int]]:
        return [set(row.tolist()) for row in np.split(self.graph.indices, self.graph.indptr[1:-1])]

    @cached_property
    def ceilings(self) -> Floats:
        """The most that each node can get. One that can collide has a quality of at least 0."""
        return self.quality.max(axis=1)

    def part(self, nodes: Integers) -> "Network":
        """The network among `nodes`, which are sorted."""
        rows = self.graph[nodes]
        columns = np.searchsorted(nodes, rows.indices).clip(max=len(nodes) - 1)
        inside = nodes[columns] == rows.indices
        graph = sparse.csr_array((inside, columns, rows.indptr), (len(nodes), len(nodes)))
        graph.eliminate_zeros()
        return Network(graph, self.quality[nodes])

    def payoffs(self, plans: Integers) -> Floats:
        """What each node gets, for one plan or for a column of plans."""
        own = np.take_along_axis(self.quality, plans.reshape(len(self), -1), axis=1)
        own = own.reshape(plans.shape)
        starts, others = self.graph.indptr, self.graph.indices
        for k in np.flatnonzero(self.degrees):
            collides = (plans[others[starts[k] : starts[k + 1]]] == plans[k]).any(axis=0)
            own[k] = np.where(collides, 0, own[k])
        return own

    def total(self, plan: Integers) -> float:
        return float(self.payoffs(plan).sum())


def easy_nodes(network: Network) -> list[int]:
    """Nodes that find a best resource free whatever the rest play, if placed last to first.

    With a negative quality a node may need a neighbour to collide with, so then none is easy.
    """
    if network.quality.min() < 0:
        return []
    choices = [np.count_nonzero(row == row.max()) for row in network.quality]
    degrees = network.degrees.tolist()
    easy = [k for k in range(len(network)) if degrees[k] < choices[k]]
    for k in easy:  # which grows on the way
        for j in network.neighbours[k]:
            degrees[j] -= 1
            if degrees[j] == choices[j] - 1:
                easy.append(j)
    return easy


class GreedyPlan:
    """Nodes are placed one by one, each where it adds most to the total."""

    def __init__(self, network: Network, plan: Integers) -> None:
        self.network = network
        self.plan = plan.tolist()
        self._earned = [0.0] * len(network)

    def place(self, k: int) -> None:
        rivals = [j for j in self.network.neighbours[k] if self.plan[j] != UNPLACED]
        taken = [self.plan[j] for j in rivals]
        gains = self.network.quality[k].copy()
        gains[taken] = 0
        np.subtract.at(gains, taken, [self._earned[j] for j in rivals])
        choice = int(gains.argmax())
        self.plan[k] = choice
        if choice not in taken:
            self._earned[k] = self.network.quality[k, choice]
        for j in rivals:
            if self.plan[j] == choice:
                self._earned[j] = 0.0

    def place_where_free(self, k: int) -> None:
        """On the best resource that no neighbour plays, of which there must be one."""
        gains = self.network.quality[k].copy()
        taken = [self.plan[j] for j in self.network.neighbours[k] if self.plan[j] != UNPLACED]
        gains[taken] = -np.inf
        self.plan[k] = int(gains.argmax())

    def place_hardest_first(self, nodes: Integers) -> None:
        """The next node is the one whose neighbours have taken the most resources (DSATUR)."""
        neighbours = self.network.neighbours
        taken: dict[int, set[int]] = {k: set() for k in nodes.tolist()}
        queue = [(0, -len(neighbours[k]), k) for k in taken]
        heapq.heapify(queue)
        while queue:
            k = heapq.heappop(queue)[-1]
            if taken.pop(k, None) is None:
                continue
            self.place(k)
            for j in neighbours[k]:
                if j in taken and self.plan[k] not in taken[j]:
                    taken[j].add(self.plan[k])
                    heapq.heappush(queue, (-len(taken[j]), -len(neighbours[j]), j))


def grown_clique(network: Network, clique: list[int], among: set[int]) -> list[int]:
    """`clique`, extended until none fits from `among`, who are all its neighbours."""
    neighbours = network.neighbours
    clique = list(clique)
    candidates = set(among)
    for k in sorted(among, key=lambda j: (-len(neighbours[j] & among), j)):
        if k in candidates:
            clique.append(k)
            candidates &= neighbours[k]
    return clique


def quick_bound(network: Network) -> float:
    """No plan of a connected network has a larger total."""
    return min(_clique_bound(network), _odd_cycle_bound(network))


def _odd_cycle_bound(network: Network) -> float:
    """On two resources, an odd cycle makes at least one pair collide."""
    if network.resources != 2:
        return np.inf
    graph = network.graph.astype(float)
    graph.indices = graph.indices.astype(np.int32)  # SciPy 1.14 takes no others
    graph.indptr = graph.indptr.astype(np.int32)
    distance = dijkstra(graph, indices=0, unweighted=True)
    one, other = network.graph.nonzero()
    if not (distance[one] == distance[other]).any():
        return np.inf
    ceilings = network.ceilings
    return float(ceilings.sum() - (ceilings[one] + ceilings[other]).min())


def _clique_bound(network: Network) -> float:
    """Split the nodes into cliques, and let each do its best alone."""
    if len(network) == 1:
        return float(network.ceilings[0])
    unused = set(range(len(network)))
    bound = 0.0
    for k in np.argsort(-network.degrees, kind="stable").tolist():
        if k in unused:
            clique = grown_clique(network, [k], network.neighbours[k] & unused)
            unused.difference_update(clique)
            bound += _best_of_clique(np.maximum(network.quality[clique], 0))
    return bound


def _best_of_clique(quality: Floats) -> float:
    """One node earns on each resource. If there are too many, one resource goes to the others."""
    nodes, resources = quality.shape
    if quality.size > _LARGEST_ASSIGNMENT:
        return float(min(quality.max(axis=0).sum(), quality.max(axis=1).sum()))
    bids = quality
    if nodes > resources:
        others = np.full(resources, 2 * quality.max() + np.finfo(float).tiny)  # outbids any node
        bids = np.vstack([quality, others])
    rows, columns = linear_sum_assignment(bids, maximize=True)
    earns = rows < nodes
    return float(quality[rows[earns], columns[earns]].sum())
