"""Which methods give a true value by default, and in which order they are tried."""

import math
from typing import Any

from .limits import has_a_reduced_answer, takes
from .models import require_model
from .reduced.trust import reduced_error_bound

# A simulation may take about a third of the time of the exact chain that could stand in for it.
_MOVES_BEFORE_THE_LARGEST = 10**9
_GROWTH_BY_PLAYER = 4


def true_methods(model: Any, error: float = 0.01) -> list[str]:
    """Each stands in where those before it give up. The reduced chain must be within the relative
    `error`, and a slow exact chain comes last. If none takes the model, the simulator says why."""
    if getattr(model, "plays_papers_game", True):
        require_model(model, "a true value")
    simulator = model.reach.simulator
    is_quick = model.players <= model.reach.quick_exact
    order = ["exact", "reduced", simulator] if is_quick else ["reduced", simulator, "exact"]
    methods = [method for method in order if takes(method, model)]
    if "reduced" in methods and reduced_error_bound(model) > error:
        methods.remove("reduced")
    return methods or [simulator]


def true_method(model: Any, error: float = 0.01) -> str:
    return true_methods(model, error)[0]


def budget_before_exact(model: Any, budget: int) -> int:
    """What a simulation may spend, if the slow exact chain can stand in for it."""
    fewer = max(model.reach.exact - model.players, 0)
    return min(budget, _MOVES_BEFORE_THE_LARGEST // _GROWTH_BY_PLAYER**fewer)


def on_the_reduced_chain(model: Any, argument: str) -> str:
    """A sentence on asking for it by name, where no true value can be had."""
    if has_a_reduced_answer(model):
        caveat = ", which can be far off here" if reduced_error_bound(model) == math.inf else ""
        return f'Or pass {argument}="reduced", for the paper\'s approximation{caveat}'
    if takes("reduced", model):
        return f'It may be past the reach of {argument}="reduced" too'
    return f'The paper\'s approximation, {argument}="reduced", does not take it'
