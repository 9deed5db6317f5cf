"""The room that a span's interval leaves for a turn that no run took.

Runs that all missed a rare turn, such as a break-up, look more precise than they are. What it may
weigh is its chance, times the welfare at stake, times the share of the span for which it lasts.
The last two are rules of thumb, which the benchmark holds against exact chains.
"""

import math

import numpy as np

from ...markov import Floats
from ..controllers import GameModel
from ..optimum.plans import Network
from .board import outcome_payoffs
from .rarity import wait_for_a_cure

_COVERED_BY_SPREAD = 2 / 3  # the weight that a standard error of 1 has room for already
_MIDDLE_HALF = 1.349  # of a normal law, in standard deviations


def unseen_weights(model: GameModel, ends: Floats, welfares: Floats, changes: Floats) -> Floats:
    """For each span, what one such run would add to the mean.

    `welfares` is by [run, span], and `changes` counts the lasting ones of all runs in each span.
    """
    runs = len(welfares)
    # The start is at rest, so any turn needs an experiment or a loss.
    chance = np.minimum(1 / runs, model.players * (model.experiment + model.loss) * ends)
    lasting = _lasting(model, np.diff(ends, prepend=0), changes / (runs * model.players))
    weights = chance * _at_stake(model, welfares.mean(axis=0)) * lasting
    # By the middle half of the runs, so that a few turns that were seen do not count as spread.
    lower, upper = np.quantile(welfares, [0.25, 0.75], axis=0)
    usual_stderr = (upper - lower) / _MIDDLE_HALF / math.sqrt(runs)
    return np.maximum(weights - _COVERED_BY_SPREAD * usual_stderr, 0)


def _at_stake(model: GameModel, means: Floats) -> Floats | float:
    game = model.game
    least, most = game.welfare_range
    if game.graph is None:
        return most - least
    one_move = _upset_by_a_move(game.network) * np.ptp(outcome_payoffs(game)) / model.players
    # An ODL player who refuses a collision passes it on, and such a cascade can reach everyone.
    refusal = 0 if model.is_tel else 1 - model.experiment ** model.controller.F[0]
    return np.minimum(np.maximum(one_move, refusal * (means - least)), most - least)


def _upset_by_a_move(network: Network) -> int:
    """The node with the most neighbours, and some of those who could all share its resource."""
    starts, links = network.graph.indptr, network.graph.indices
    hub = network.degrees.argmax()
    is_left_out = np.zeros(len(network), bool)
    upset = 1
    for k in links[starts[hub] : starts[hub + 1]]:
        if not is_left_out[k]:
            is_left_out[links[starts[k] : starts[k + 1]]] = True
            upset += 1
    return upset


def _lasting(model: GameModel, lengths: Floats, changes_of_each: Floats) -> Floats:
    """Until a player's next change, or the one experiment that can always end a collision."""
    share = 1 / np.maximum(changes_of_each, 1)
    if model.game.graph is None:
        return share
    wait = math.sqrt(2) * wait_for_a_cure(model)  # which is exponential
    return np.minimum(share, wait / lengths)
