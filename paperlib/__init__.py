"""How fast TEL and ODL spread K players over N resources, and how well they stay there."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from .exact import collision_probabilities, exact_chain
from .markov import Chain
from .models import ODL, TEL, Model
from .reduced import reduced_chain
from .reduced.trust import reduced_error_bound
from .rose import rose_hitting_time, rose_stability
from .simulation import sample_hitting_times, simulate_hitting_time, simulate_stability
from .simulation.estimate import Estimate, ShortRunWarning
from .simulation.streams import BudgetExceeded
from .simulation.traces import trace
from .sweeps import sweep
from .tuning import tune

if _TYPE_CHECKING:
    from . import analysis, panel, plots  # noqa: F401
    from .games import graph_game, matrix_game, simulate_welfare, welfare_over_time

__version__ = "2.1.0"

__all__ = [
    "ODL",
    "TEL",
    "BudgetExceeded",
    "Chain",
    "Estimate",
    "Model",
    "ShortRunWarning",
    "collision_probabilities",
    "exact_chain",
    "graph_game",
    "matrix_game",
    "reduced_chain",
    "reduced_error_bound",
    "rose_hitting_time",
    "rose_stability",
    "sample_hitting_times",
    "simulate_hitting_time",
    "simulate_stability",
    "simulate_welfare",
    "sweep",
    "trace",
    "tune",
    "welfare_over_time",
]

# The extras load at their first use, so that the paper's half stands alone.
_OF_GAMES = ("graph_game", "matrix_game", "simulate_welfare", "welfare_over_time")
_MODULES = ("analysis", "panel", "plots")


def __getattr__(name: str) -> object:
    if name in _OF_GAMES:
        return getattr(_import_module(f"{__name__}.games"), name)
    if name in _MODULES:
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    # help() and completion load every name, and the panel needs a package that may be missing.
    return sorted({*globals(), *_OF_GAMES, "analysis", "plots"})
