"""How fast TEL and ODL spread K players over N resources, and how well they stay there."""

from importlib import import_module as _import_module
from typing import Any as _Any

from .exact import collision_probabilities, exact_chain
from .games import graph_game, matrix_game, simulate_welfare, welfare_over_time
from .markov import Chain
from .models import ODL, TEL, Model
from .reduced import reduced_chain
from .reduced.trust import ApproximationWarning, reduced_error_bound
from .rose import rose_hitting_time, rose_stability
from .simulation import sample_hitting_times, simulate_hitting_time, simulate_stability
from .simulation.estimate import Estimate, ShortRunWarning
from .simulation.streams import BudgetExceeded
from .simulation.traces import trace
from .sweeps import sweep
from .tuning import tune

__version__ = "1.6.0"

__all__ = [
    "ODL",
    "TEL",
    "ApproximationWarning",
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


def __getattr__(name: str) -> _Any:
    """These load at their first use, so that importing paperlib needs no matplotlib."""
    if name in ("plots", "panel", "analysis"):
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
