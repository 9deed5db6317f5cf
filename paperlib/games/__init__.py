"""Beyond the paper: TEL and ODL, as Section II states them, on the reader's own game.

`inputs` makes a `game` of payoff tables or a graph, and `optimum` searches a graph for its best
welfare. `controllers` holds the two rules. `chain` solves them, and `runs` simulates them.
"""

from ..exact import exact_chain, require_exact_size
from ..simulation.direct import direct_simulator
from .chain import GameChain, require_few_profiles
from .controllers import GameModel
from .inputs import graph_game, matrix_game
from .runs import Runs, estimate_welfare, simulate_welfare

exact_chain.register(GameModel, GameChain)
require_exact_size.register(GameModel, require_few_profiles)
direct_simulator.register(GameModel, lambda model: Runs)

__all__ = ["GameModel", "estimate_welfare", "graph_game", "matrix_game", "simulate_welfare"]
