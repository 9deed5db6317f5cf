"""The paper's approximate chains: Sections V to VII. `tel` is Appendix A, `odl` Appendix B.

Up to 50 players a chain is whole. Past that TEL's is *cut*: nearly all its weight lies on the
partitions with one pile, lone players and a few surplus players elsewhere, so only those are kept.
"""

import math
from importlib import import_module
from types import ModuleType

import numpy as np

from .. import limits
from ..checks import Unsuited, require_safe_chances
from ..markov import Chain
from ..models import MAX_WHOLE_PLAYERS, Model, require_model
from .partitions import partitions

MAX_CUT_ERROR = 1e-6
_MAX_QUICK_PLAYERS = 20
_CUTS = (1, 2, 3, 4, *range(6, 30, 2))  # surplus players off the pile
_MAX_CUT_STATES = 250_000  # no larger cut is tried after one of this size


def has_reduced_chain(model: Model) -> bool:
    """Whether its `reach` names a builder, and that was derived for its table."""
    if not model.reach.builder:
        return False
    return model.rules == getattr(_appendix(model), "RULES", model.rules)


def require_reduced_size(model: Model) -> None:
    require_model(model, "a reduced chain")
    if not model.reach.builder:
        raise TypeError(
            f"model must be TEL or ODL for a reduced chain, got {model!r}; use exact_chain or the "
            "simulators"
        )
    if not has_reduced_chain(model):
        raise Unsuited(
            f"the rules of {model.algorithm} are not those for which reduced/{model.reach.builder}"
            ".py was derived"
        )
    if model.players > model.reach.reduced:
        raise Unsuited(
            f"players must be at most {model.reach.reduced:,} for the reduced {model.algorithm} "
            f"chain, got {model.players}"
        )
    require_safe_chances(model.small_chances())


limits.REQUIREMENTS["reduced"] = require_reduced_size


def reduced_chain(model: Model) -> Chain:
    """The paper's approximation of a model, as printed in its appendices.

    Parameters
    ----------
    model
        TEL up to 1,000 players or ODL up to 50, on the paper's game.

    Returns
    -------
    Chain
        Past 50 players it leaves out states of negligible weight; see its `cut_error`.

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.reduced_chain(pl.ODL(5, 7, 1e-3)).stability(), 3)
    0.731
    """
    limits.require("reduced", model)
    if model.players <= MAX_WHOLE_PLAYERS:
        return _build(model, model.players)
    return cut_chain(model)


def cut_chain(model: Model, error: float = MAX_CUT_ERROR) -> Chain:
    """Keep ever more players off the pile, until the metrics move by less than `error`."""
    before = np.full(3, math.inf)
    for off_the_pile in _CUTS if _typical_surplus(model) < _CUTS[-1] / 2 else ():
        chain = _build(model, off_the_pile)
        metrics = np.array([chain.hitting_time(), chain.stability(), chain.instability()])
        # The error falls faster than geometrically, so the last change overstates what is left.
        change = float(np.max(np.abs(before - metrics) / np.maximum(metrics, 1e-300)))
        if change <= error:
            chain.cut_error = max(change, 1e-12)
            return chain
        if len(chain.states) > _MAX_CUT_STATES:
            break
        before = metrics
    raise ValueError(
        f"experiment is too large for a cut chain of {model}: at K²p = "
        f"{model.players**2 * model.experiment:.3g} so many players collide off the pile that no "
        f"cut is good to {error:g}. Lower experiment, or use simulate_hitting_time"
    )


def is_worth_cutting(model: Model) -> bool:
    """Whether the rule has cut chains, and the whole one is slow at this size."""
    return model.reach.reduced > MAX_WHOLE_PLAYERS and model.players > _MAX_QUICK_PLAYERS


def _typical_surplus(model: Model) -> float:
    """The j at which pairs form, at the rate K³p²/N², as fast as they part: 2j (N - K + j) p/N."""
    K, N = model.players, model.resources
    return math.sqrt((N - K) ** 2 / 4 + K**3 * model.experiment / (2 * N)) - (N - K) / 2


def _appendix(model: Model) -> ModuleType:
    return import_module(f".{model.reach.builder}", __package__)


def _build(model: Model, off_the_pile: int) -> Chain:
    sets = _appendix(model).state_sets(model, partitions(model.players, off_the_pile))
    start, goal = int(sets.row["Z"][0]), int(sets.row["Z"][-1])
    return Chain(model, "reduced", sets.labels, sets.matrix(), start, goal, sets.levels)
