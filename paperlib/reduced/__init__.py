"""The paper's approximate chains: Sections V to VII. `tel` is Appendix A, `odl` Appendix B."""

from importlib import import_module

from ..markov import Chain
from ..models import Model, require_model
from .partitions import partitions


def require_reduced_size(model: Model) -> None:
    require_model(model)
    if not model.reach.builder:
        raise TypeError(f"model must be TEL or ODL for a reduced chain, got {model!r}")
    if model.players > model.reach.reduced:
        raise ValueError(
            f"players must be at most {model.reach.reduced} for a reduced chain, got "
            f"{model.players}; use simulate_hitting_time or simulate_stability"
        )


def reduced_chain(model: Model) -> Chain:
    """The paper's approximation of `model`, as printed in its appendices."""
    require_reduced_size(model)
    appendix = import_module(f".{model.reach.builder}", __package__)
    sets = appendix.state_sets(model, partitions(model.players))
    start, goal = int(sets.row["Z"][0]), int(sets.row["Z"][-1])
    return Chain(model, "reduced", sets.labels, sets.matrix(), start, goal, sets.levels)
