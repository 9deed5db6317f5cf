"""How fast TEL and ODL spread K players over N resources, and how well they stay there."""

from .chain import Chain
from .estimate import Estimate, ShortRunWarning
from .exact import collision_probabilities, exact_chain
from .models import ODL, TEL, Model
from .reduced import reduced_chain
from .rose import rose_hitting_time, rose_stability
from .simulation import sample_hitting_times, simulate_hitting_time, simulate_stability
from .streams import BudgetExceeded
from .sweeps import sweep
from .traces import trace
from .trust import ApproximationWarning, reduced_error_bound
from .tuning import tune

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
    "reduced_chain",
    "reduced_error_bound",
    "rose_hitting_time",
    "rose_stability",
    "sample_hitting_times",
    "simulate_hitting_time",
    "simulate_stability",
    "sweep",
    "trace",
    "tune",
]
