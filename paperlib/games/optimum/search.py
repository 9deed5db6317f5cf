"""The best welfare of a graph game.

Nodes that can always be served are set aside, and the rest falls into connected parts. Each part
starts with a greedy plan and a quick bound. Where those differ, a small part has all
its plans tried, and a large one goes to the integer programme, for as long as time allows.
"""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...markov import Integers
from ..reading.starts import Profile
from .plans import UNPLACED, GreedyPlan, Network, easy_nodes, quick_bound
from .programme import solve

SECONDS = 10.0
_MOST_TRIED = 100_000  # plans
_ROUNDING = 1e-15  # of a sum, as a share of its size


@dataclass(frozen=True)
class Optimum:
    """What `game.optimum()` returns, in the user's units."""

    welfare: float  # the best found
    profile: Profile  # has that welfare
    bound: float  # no profile has more

    @property
    def proved(self) -> bool:
        return self.welfare == self.bound


class _Result(NamedTuple):
    plan: Integers
    gap: float  # between its total and the bound


def optimum_of_graph(network: Network, seconds: float) -> Optimum:
    deadline = time.monotonic() + seconds
    useful = _useful_resources(network)
    plan, gap = _best_plan(_on_resources(network, useful), deadline)
    welfare = network.total(useful[plan]) / len(network)
    return Optimum(welfare, Profile(useful[plan].tolist()), welfare + gap / len(network))


def _useful_resources(network: Network) -> Integers:
    """Where all nodes agree on the qualities, none need look past the best (degree + 1)."""
    if not network.shares_one_row:
        return np.arange(network.resources)
    return np.argsort(-network.quality[0], kind="stable")[: network.degrees.max() + 1]


def _on_resources(network: Network, useful: Integers) -> Network:
    if not network.shares_one_row:
        return network
    shared_row = np.broadcast_to(network.quality[0, useful], (len(network), len(useful)))
    return Network(network.graph, shared_row)


def _best_plan(network: Network, deadline: float) -> _Result:
    easy = easy_nodes(network)
    hard = np.setdiff1d(np.arange(len(network)), easy).astype(int)
    greedy = GreedyPlan(network, np.full(len(network), UNPLACED))
    greedy.place_hardest_first(hard)
    plan = np.array(greedy.plan)

    gap = 0.0
    solved: dict[tuple[bytes, ...], _Result] = {}  # a network often repeats its parts
    for nodes in _parts_that_fall_short(network, hard, plan):
        part = network.part(nodes)
        key = part.graph.indptr.tobytes(), part.graph.indices.tobytes(), part.quality.tobytes()
        if key not in solved:
            solved[key] = _improved(part, plan[nodes], deadline)
        plan[nodes] = solved[key].plan
        gap += solved[key].gap

    greedy = GreedyPlan(network, plan)
    for k in reversed(easy):
        greedy.place_where_free(k)
    return _Result(np.array(greedy.plan), gap)


def _parts_that_fall_short(network: Network, hard: Integers, plan: Integers) -> list[Integers]:
    """The connected parts of the `hard` nodes in which some node gets less than it might."""
    if not len(hard):
        return []
    core = network.part(hard)
    _, part_of = connected_components(core.graph)
    falls_short = core.payoffs(plan[hard]) < core.ceilings
    parts = np.split(hard[np.argsort(part_of, kind="stable")], np.bincount(part_of).cumsum())
    return sorted((parts[number] for number in np.unique(part_of[falls_short])), key=len)


def _improved(part: Network, plan: Integers, deadline: float) -> _Result:
    bound = quick_bound(part)
    if _gap(part, plan, bound) and time.monotonic() < deadline:
        if part.resources ** min(len(part), 64) <= _MOST_TRIED:
            return _Result(_best_of_all(part), 0)
        answer = solve(part, part.total(plan), deadline)
        if answer.plan is not None:
            claimed = part.total(answer.plan) if answer.proved else answer.bound
            plan = max(plan, answer.plan, key=part.total)
            if not _beats(part, plan, claimed):  # a bound that a plan beats is no bound
                bound = min(bound, claimed)
    return _Result(plan, _gap(part, plan, bound))


def _beats(part: Network, plan: Integers, bound: float) -> bool:
    return part.total(plan) - bound > _ROUNDING * len(part) * abs(bound)


def _gap(part: Network, plan: Integers, bound: float) -> float:
    gap = bound - part.total(plan)
    return gap if gap > _ROUNDING * abs(bound) else 0.0


def _best_of_all(part: Network) -> Integers:
    strides = part.resources ** np.arange(len(part))
    plans = np.arange(part.resources ** len(part)) // strides[:, None] % part.resources
    return plans[:, part.payoffs(plans).sum(axis=0).argmax()]
