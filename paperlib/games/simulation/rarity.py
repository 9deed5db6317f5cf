"""How rare an event may be and still decide an answer.

At small p the players sit in one place for long, and leave it only by a coincidence, such as two
experiments at once. A run that has seen none looks precise, and may be far off. So an estimate is
held to be honest only if its runs were long enough to meet such a coincidence many times.

The rates here are rules of thumb from the structure of the game, not bounds. The benchmark holds
them against the exact chains of thousands of random games. On a graph they serve the hitting time
alone, whose trials are independent: a network's long run is measured, by `convergence`.
"""

import math
from typing import Any

import numpy as np

from ..controllers import GameModel
from ..game import Game

_RUNS = 32  # of a long-run mean; each needs experiments of its own
# The other rates lie well below the true ones. That of a safe player's trap is about the true one,
# and its stays vary so much that an interval needs this many times more of them.
_VISITS_TO_A_TRAP = 10
_WAITS_TO_FORGET = 5
_MOST_COMPARISONS = 10**8
# A larger network averages over many places, where in a small one a single event may decide.
_NODES_THAT_POOL = 40


def rarest_rate(model: GameModel) -> float:
    """The chance of that coincidence in an iteration."""
    if model.resources == 1:  # nobody can move
        return model.loss or math.inf
    if model.game.graph is None:
        rate = _tel_rate_on_table(model) if model.is_tel else _odl_rate_on_table(model)
    else:
        rate = _tel_rate_on_graph(model) if model.is_tel else _odl_rate_on_graph(model)
    if model.loss:
        # Losses keep a run busy, but a player with utility 0 notices none and must experiment.
        rate = min(rate, model.experiment / _RUNS)
        if model.is_tel and _has_a_safe_player(model.game):
            # Only two losses in a row unsettle it, and it must then settle on a given action.
            trapped = model.loss**2 * _least_draw(model) / model.resources
            rate = min(rate, trapped / _VISITS_TO_A_TRAP)
    return rate


def _one_experiment(model: GameModel) -> float:
    """The chance that a given player tries a given action."""
    return model.experiment / (model.resources - 1)


def _epsilon(model: GameModel) -> float:
    """The chance that ODL accepts utility 0."""
    return model.experiment ** model.controller.F[0]


def _odl_rate_on_table(model: GameModel) -> float:
    """An experiment, after which all accept a poor utility."""
    return _one_experiment(model) * _epsilon(model) ** model.players


def _odl_rate_on_graph(model: GameModel) -> float:
    """A disturbance, after which two accept a collision. Rarer than p, that costs less than the
    experiments do."""
    both_accept = max(_epsilon(model) ** 2, model.experiment)
    disturbed = model.experiment + (model.loss if _is_roomy(model.game) else 0)
    return model.players * disturbed * both_accept / model.resources


def _tel_rate_on_table(model: GameModel) -> float:
    """Several given experiments, and the draw that follows them."""
    return _one_experiment(model) ** _experiments_to_leave(model.game) * _least_draw(model)


def _tel_rate_on_graph(model: GameModel) -> float:
    """A node is hit twice in a row. Where there is room, that is all it takes."""
    game = model.game
    degrees, tried = game.network.degrees, _one_experiment(model)
    if _is_roomy(game):
        return float(np.sum((degrees * tried + model.loss) ** 2)) or math.inf
    hit_twice = float(np.sum((degrees.clip(1) * tried) ** 2))  # never 0, even with no edges
    three_settle = model.experiment ** (min(model.players, 3) * max(model.controller.F))
    pooling = min(model.players / _NODES_THAT_POOL, 1)
    return pooling * hit_twice * min(_least_draw(model), three_settle)


def _is_roomy(game: Game) -> bool:
    """Whether one experiment can always end a collision for the best, as in the paper's game."""
    if game.graph is None or not game.payoffs.min() == game.payoffs.max() > 0:
        return False
    may_be_surrounded = game.network.degrees >= game.network.resources
    one, other = game.graph.nonzero()
    return not (may_be_surrounded[one] & may_be_surrounded[other]).any()


def _least_draw(model: GameModel) -> float:
    """The chance that TEL keeps the least gain, or settles on the worst utility."""
    return model.experiment ** max(*_powers_of_keeping(model), *model.controller.F)


def _powers_of_keeping(model: GameModel) -> list[float]:
    """G at the least gain and at the largest."""
    least_gain = np.diff(model.game.level_utilities).min(initial=1)
    return np.interp([least_gain, 1], (0, 1), model.controller.G).tolist()


def _experiments_to_leave(game: Game) -> int:
    """How many experiments it takes to move any one player from any equilibrium: 2, but for ties.

    Either others change its payoff twice in a row, or it gains in an experiment along with them.
    """
    players = np.flatnonzero(game.actions > 1)
    if len(players) <= 2:
        return 2
    equilibria = np.flatnonzero(game.equilibria())
    if len(equilibria) * game.payoffs.size > _MOST_COMPARISONS:
        return 2 * (len(players) - 1)
    joint = game.joint_actions()
    most = 2
    for profile in equilibria:
        moved = joint != joint[:, [profile]]
        movers = moved.sum(axis=0)
        for k in players:
            change = game.payoffs[k] - game.payoffs[k, profile]
            ways = np.append(2 * movers[~moved[k] & (change != 0)], movers[moved[k] & (change > 0)])
            if len(ways):
                most = max(most, int(ways.min()))
    return most


def has_no_traps(model: GameModel) -> bool:
    """Whether the goal is reached with no coincidence at all."""
    return _is_roomy(model.game) and not model.loss


def wait_for_a_cure(model: GameModel) -> float:
    """At most the mean life of a collision, where one experiment can always end it; else infinite.

    With no edges there are no collisions, and it is the wait for a node to find its best resource.
    """
    game = model.game
    if game.graph.nnz and not _is_roomy(game):
        return math.inf
    free = max(model.resources - game.network.degrees.max(), 1)
    kept = model.experiment ** max(_powers_of_keeping(model)) * (1 - model.loss)
    chance = free * model.experiment * kept / max(model.resources - 1, 1)
    return 1 / chance if chance else math.inf


def wait_to_forget(model: GameModel) -> float:
    """The order of the iterations after which a node of a network has forgotten its start."""
    if (wait := wait_for_a_cure(model)) < math.inf:
        return wait
    hits = 2 if model.is_tel else 1
    return _WAITS_TO_FORGET / (model.experiment + model.loss) ** hits


def _safe_actions(game: Game) -> list[list[int]]:
    """For each player of a matrix game, the actions that always pay its best payoff.

    With no loss, TEL stays on one for good. So if it starts on one, only that is listed.
    """
    safe = []
    for k, row in enumerate(game.payoffs):
        least = row.reshape(-1, game.actions[k], game.strides[k]).min(axis=(0, 2))
        actions = np.flatnonzero(least == row.max()).tolist()
        safe.append([game.start[k]] if game.start[k] in actions else actions)
    return safe


def _has_a_safe_player(game: Game) -> bool:
    if game.graph is None:
        return any(_safe_actions(game))
    return not game.graph.nnz


def may_end_in_several_places(model: GameModel) -> bool:
    """Whether chance decides where the players stay for good. A rare place is easily missed."""
    if not model.is_tel or model.loss or model.game.graph is not None:
        return False
    return any(len(actions) > 1 for actions in _safe_actions(model.game))


def may_miss_the_goal(model: GameModel, is_goal: np.ndarray) -> bool:
    """Whether players may settle for good on actions that rule the goal out. `is_goal` is by
    profile."""
    game = model.game
    if not model.is_tel or model.loss or game.graph is not None:
        return False
    possible: Any = is_goal.reshape(game.actions)
    for k, actions in enumerate(_safe_actions(game)):
        possible = possible.take(actions, k) if actions else possible.any(axis=k, keepdims=True)
    return not possible.all()
