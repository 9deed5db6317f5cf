"""Beyond the paper: TEL and ODL, as Section II states them, on the reader's own game.

making a game      inputs, from tables, graphs and starts, by labels, ties and cautions
the game           game, its goals, and a graph's optimum from plans and programme
the rules          controllers
solving            chain, over the states of enumeration
simulating         runs, welfare and history, by loops over play on a board; rarity
for notebook 10    episodes and simplest
"""

from ..exact import exact_chain, require_exact_size
from ..simulation.direct import direct_simulator
from .chain import GameChain
from .controllers import GameModel
from .enumeration import require_few_profiles
from .inputs import graph_game, matrix_game
from .runs import Runs
from .welfare import estimate_welfare, simulate_welfare

exact_chain.register(GameModel, GameChain)
require_exact_size.register(GameModel, require_few_profiles)
direct_simulator.register(GameModel, lambda model: Runs)

__all__ = ["GameModel", "estimate_welfare", "graph_game", "matrix_game", "simulate_welfare"]
