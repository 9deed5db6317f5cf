"""The ways to a model's metrics: what each can take, and which gives a true value by default."""

from collections.abc import Callable
from typing import Any

from .assumptions import chains_that_take
from .checks import Unsuited
from .exact import require_exact_size
from .models import require_model
from .reduced import require_reduced_size
from .reduced.trust import reduced_error_bound
from .rose import require_tel
from .simulation.direct import direct_simulator
from .simulation.splitting import Splitting

REQUIREMENTS: dict[str, Callable[[Any], None]] = {
    "reduced": require_reduced_size,
    "exact": require_exact_size,
    "simulation": lambda model: direct_simulator(model).require(model),
    "splitting": Splitting.require,
    "rose_reconstruction": require_tel,
}


def true_method(model: Any, error: float = 0.01) -> str:
    """The exact chain where that is quick; else the reduced chain, if it is within the relative
    `error`; else a simulation. A slow exact chain is taken only where no simulator can be."""
    if getattr(model, "plays_papers_game", True):
        require_model(model, "a true value")
    if model.players <= model.reach.quick_exact and takes("exact", model):
        return "exact"
    if takes("reduced", model) and reduced_error_bound(model) <= error:
        return "reduced"
    if not takes(model.reach.simulator, model) and takes("exact", model):
        return "exact"
    return model.reach.simulator


def takes(method: str, model: Any) -> bool:
    try:
        REQUIREMENTS[method](model)
    except (Unsuited, TypeError):
        return False
    return True


def other_methods(model: Any, argument: str) -> list[str]:
    """Sentences on the chains that can be asked for by name, where no simulation will do."""
    ways = [f'Or pass {argument}="exact", which is slow'] if takes("exact", model) else []
    if not takes("reduced", model):
        return ways or [f'Nor does {argument}="reduced" take it']
    if "reduced_chain" not in chains_that_take(model):
        return [f'It may be past the reach of {argument}="reduced" too']
    return [*ways, f'Or pass {argument}="reduced", for the paper\'s approximation']
