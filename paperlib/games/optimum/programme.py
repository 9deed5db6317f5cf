"""The best plan of a network as an integer programme, for `scipy.optimize.milp`.

y[k, n] = 1 if node k plays n and earns its quality, and z[k, n] = 1 if it plays n and earns
nothing. Each node has exactly one of them. For each clique C of a cover of the edges, and each j
in C,

    z[j, n] + Σ_{k in C} y[k, n] ≤ 1.

A node escapes a negative quality only by colliding, so there z[k, n] ≤ Σ z[j, n] over its
neighbours j.
"""

import math
import time
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from ...markov import Integers
from .plans import Network, grown_clique

_MOST_ENTRIES = 10**6  # of the constraints; the solver would not finish reading more in time
_LARGEST_COST = 1e6  # the solver stops at an absolute gap of 1e-6, so this makes that negligible
_PROVED = 0  # milp's status


class Answer(NamedTuple):
    plan: Integers | None = None
    bound: float = math.inf
    proved: bool = False


def solve(network: Network, known_total: float, deadline: float) -> Answer:
    """`known_total` is that of some plan, and `deadline` a value of `time.monotonic`."""
    cliques = _cliques_over_all_edges(network, deadline)
    if cliques is None:
        return Answer()
    # A penalty that no other gain can make up for is ruled out, or it would blur the rest.
    hopeless = network.quality < min(known_total - network.ceilings.sum(), 0)
    gains = np.where(hopeless, 0, network.quality).ravel()
    scale = _LARGEST_COST / (np.abs(gains).max() or 1)
    constraints = _constraints(network, cliques)
    seconds = max(deadline - time.monotonic(), 0)
    # On this thread, though it does not hear Ctrl-C: on another it would outlive the call.
    # Its presolve gains little here, and can overrun the time limit twentyfold.
    result = milp(
        c=np.append(-scale * gains, np.zeros(gains.size)),
        integrality=np.ones(2 * gains.size),
        bounds=Bounds(0, np.append(~hopeless, np.ones(gains.size))),
        constraints=constraints,
        options={"time_limit": seconds, "mip_rel_gap": 0, "presolve": False},
    )
    if result.x is None:
        return Answer()
    plan = result.x.reshape(2, *network.quality.shape).sum(axis=0).argmax(axis=1)
    bound = -result.mip_dual_bound / scale
    if gains.min() == gains.max() > 0 and math.isfinite(bound):  # then totals are whole multiples
        bound = gains[0] * math.floor(bound / gains[0] + 1e-6)
    return Answer(plan, bound, result.status == _PROVED)


def _cliques_over_all_edges(network: Network, deadline: float) -> list[list[int]] | None:
    """Maximal cliques, no more than there are edges. None if they take too long or too much."""
    neighbours = network.neighbours
    uncovered = [set(each) for each in neighbours]
    cliques = []
    entries = 0
    for k in range(len(network)):
        while uncovered[k]:
            j = min(uncovered[k])
            clique = grown_clique(network, [k, j], neighbours[k] & neighbours[j])
            cliques.append(clique)
            for member in clique:
                uncovered[member].difference_update(clique)
            entries += len(clique) * (len(clique) + 1) * network.resources
            if entries > _MOST_ENTRIES or time.monotonic() > deadline:
                return None
    return cliques


def _constraints(network: Network, cliques: list[list[int]]) -> list[LinearConstraint]:
    """The variables are all of y and then all of z, each with the resource as the last index."""
    nodes = sparse.eye_array(len(network), format="csr")

    def for_each_resource(rows: Any) -> Any:
        return sparse.kron(rows, sparse.eye_array(network.resources), format="csr")

    def constraint(on_y: Any, on_z: Any, least: float, most: float) -> LinearConstraint:
        rows = sparse.hstack([on_y, on_z], format="csr")
        # Some versions of the solver take only 32-bit indices.
        small = rows.data, rows.indices.astype(np.int32), rows.indptr.astype(np.int32)
        return LinearConstraint(sparse.csr_array(small, rows.shape), least, most)

    any_resource = sparse.kron(nodes, np.ones((1, network.resources)))
    plays_once = constraint(any_resource, any_resource, 1, 1)

    members = np.concatenate(cliques)
    sizes = [len(clique) for clique in cliques]
    membership = (np.ones(len(members)), members, np.cumsum([0, *sizes]))
    by_clique = sparse.csr_array(membership, (len(cliques), len(network)))
    whole_clique = by_clique[np.repeat(np.arange(len(cliques)), sizes)]
    earns_alone = constraint(
        for_each_resource(whole_clique), for_each_resource(nodes[members]), -np.inf, 1
    )

    negative = np.flatnonzero(network.quality < 0)
    if not len(negative):
        return [plays_once, earns_alone]
    lacks_company = for_each_resource(nodes - network.graph.astype(float))[negative]
    collides = constraint(sparse.csr_array(lacks_company.shape), lacks_company, -np.inf, 0)
    return [plays_once, earns_alone, collides]
