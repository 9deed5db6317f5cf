"""Which method takes a model, and so which ways on a refusal may name.

Each engine knows its own limits, and enters their check in `REQUIREMENTS`. So one can name
another without importing it.
"""

from collections.abc import Callable
from typing import Any

from .checks import Unsuited
from .models import MAX_WHOLE_PLAYERS, Model

# By the methods of `sweep`. A check raises `Unsuited` with the cause, or `TypeError`.
REQUIREMENTS: dict[str, Callable[[Any], None]] = {}

_MOST_FOR_A_CUT = 8100  # K³p, up to which a cut chain is sure to be found; measured


def takes(method: str, model: Any) -> bool:
    try:
        REQUIREMENTS[method](model)
    except (Unsuited, TypeError):
        return False
    return True


def require(method: str, model: Any) -> None:
    """Refuse a model that the method does not take, and name those that do."""
    try:
        REQUIREMENTS[method](model)
    except Unsuited as cause:
        if not model.plays_papers_game:  # whether a game's chain fits shows only as it is built
            raise
        raise refusal(str(cause), model, method) from None


def refusal(cause: str, model: Any, method: str) -> Unsuited:
    """For a model that `method` cannot answer."""
    ways = []
    if chain := chain_to_use(model):
        ways.append(f"use {chain}")
    if method not in ("simulation", "splitting") and takes("simulation", model):
        ways.append(
            'try simulate_hitting_time or simulate_stability, with method="splitting" if the goal '
            "is rare"
        )
    return Unsuited(f"{cause}; {', or '.join(ways) or 'no other method is sure to take it'}")


def chain_to_use(model: Any) -> str:
    """The function of the best chain that answers, or no text."""
    if takes("exact", model):
        return "exact_chain"
    return "reduced_chain (an approximation)" if has_a_reduced_answer(model) else ""


def has_a_reduced_answer(model: Model) -> bool:
    """Whether the reduced chain takes it, and is whole or sure to find its cut."""
    if not takes("reduced", model):
        return False
    K, p = model.players, model.experiment
    return K <= MAX_WHOLE_PLAYERS or K**3 * p <= _MOST_FOR_A_CUT
