"""Beyond the paper: TEL and ODL, as Section II states them, on the reader's own game."""

from ..exact import exact_chain, require_exact_size
from ..simulation.direct import direct_simulator
from .builders import graph_game, matrix_game
from .controllers import GameModel
from .exact.chain import GameChain
from .exact.enumeration import require_few_profiles
from .simulation.over_time import welfare_over_time
from .simulation.runs import Runs
from .simulation.welfare import as_game_model, estimate_welfare, simulate_welfare

exact_chain.register(GameModel, GameChain)
require_exact_size.register(GameModel, require_few_profiles)
direct_simulator.register(GameModel, lambda model: Runs)
