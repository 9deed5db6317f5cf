"""The paper's approximate chains (Algorithm 1)."""

from .chain import Chain
from .models import Model, require_model
from .partitions import partitions
from .reduced_odl import odl_sets
from .reduced_tel import tel_sets

MAX_PLAYERS = 50

_BUILDERS = {"TEL": tel_sets, "ODL": odl_sets}


def require_reduced_size(model: Model) -> None:
    require_model(model)
    if model.algorithm not in _BUILDERS:
        raise TypeError(f"model must be TEL or ODL for a reduced chain, got {model!r}")
    if model.players > MAX_PLAYERS:
        raise ValueError(
            f"players must be at most {MAX_PLAYERS} for a reduced chain, got {model.players}; "
            "use simulate_hitting_time or simulate_stability"
        )


def reduced_chain(model: Model) -> Chain:
    """The paper's approximation of `model`, as printed in its appendices."""
    require_reduced_size(model)
    sets = _BUILDERS[model.algorithm](model, partitions(model.players))
    start, goal = int(sets.row["Z"][0]), int(sets.row["Z"][-1])
    return Chain(model, "reduced", sets.labels, sets.matrix(), start, goal, sets.levels)
