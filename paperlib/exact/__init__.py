"""The true chain of Section II-C, lumped with no approximation: the yardstick for the rest.

The rules ignore the labels of players and resources, the last action and utility do not affect
the next step, and a discontent player's benchmark is never used. So a state is the number of
discontent players and a multiset of resources, each with the moods of its owners.
The label "[C0 C0] [C1] D" is a shared resource, a lone player and a discontent one.
"""

from functools import lru_cache, reduce, singledispatch
from operator import matmul
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .. import limits
from ..assumptions import checked_table, require_lumpable
from ..checks import Unsuited, require_safe_chances
from ..markov import Chain
from ..models import ODL, TEL, Model, require_model
from ..rules import C1
from .enumeration import Enumeration, enumerate_states

MAX_PLAYERS = {rule.__name__: rule.reach.exact for rule in (TEL, ODL)}  # an entry overrides `reach`


@singledispatch
def require_exact_size(model: Any) -> None:
    require_model(model, "the lumped chain")
    require_lumpable(model)
    limit = MAX_PLAYERS.get(model.algorithm, model.reach.exact)
    if model.players > limit:
        raise Unsuited(
            f"players must be at most {limit} for the exact {model.algorithm} chain, got "
            f"{model.players}"
        )
    require_safe_chances(model.small_chances())


limits.REQUIREMENTS["exact"] = require_exact_size


@singledispatch
def exact_chain(model: Any) -> Chain:
    """The true dynamics of a model. A second p for the same K and N reuses the enumeration.

    Parameters
    ----------
    model
        TEL up to 8 players or ODL up to 13, or either on a small game of your own.

    Returns
    -------
    Chain
        On a game of your own it also has `welfare` and `profiles`.

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.exact_chain(pl.TEL(3, 5, 0.01)).hitting_time(), 1)
    101.4
    """
    enumeration = _enumeration(model)
    size = len(enumeration.states)
    blocks = []
    for turns in enumeration.batches:
        matrices = [turn.matrix(model) for turn in turns]
        # Meeting in the middle keeps the partial products small.
        half = len(matrices) // 2
        late = reduce(lambda product, earlier: earlier @ product, reversed(matrices[half:]))
        block = reduce(matmul, matrices[:half]) @ late
        block.resize(block.shape[0], size)
        blocks.append(block)
    settled = ((), *[(C1,)] * model.players)
    # A reader's rule may never get there.
    goal = enumeration.states.index(settled) if settled in enumeration.states else np.zeros(0, int)
    return Chain(model, "exact", enumeration.labels, sparse.vstack(blocks, format="csr"), 0, goal)


def collision_probabilities(model: Model) -> NDArray[np.float64]:
    """For each state of `exact_chain(model)`, the chance that the next iteration has a collision.

    Parameters
    ----------
    model
        A model of the paper's game that `exact_chain` takes.

    Returns
    -------
    numpy.ndarray
        Weighted by the stationary distribution, it is the long-run share of such iterations.

    Examples
    --------
    >>> import paperlib as pl
    >>> model = pl.TEL(3, 5, 0.01)
    >>> share = pl.exact_chain(model).stationary() @ pl.collision_probabilities(model)
    >>> print(f"{share:.3f}")
    0.015
    """
    chances = []
    for turns in _enumeration(model).batches:
        # The weight of the remaining turns: of all of them, and of those with a collision.
        any_play, collision = np.ones(turns[-1].shape[1]), np.zeros(turns[-1].shape[1])
        for turn in reversed(turns):
            every = turn.matrix(model)
            colliding = turn.matrix(model, only=turn.moves.collides)
            collision = colliding @ any_play + (every - colliding) @ collision
            any_play = every @ any_play
        chances.append(collision)
    return np.concatenate(chances)


def moves_by_experiments(model: Model) -> tuple[sparse.csr_array, sparse.csr_array]:
    """The parts of the exact matrix in which no player experiments, and exactly one does."""
    enumeration = _enumeration(model)
    parts: tuple[list[Any], list[Any]] = [], []
    for turns in enumeration.batches:
        none = sparse.eye_array(turns[0].shape[0], format="csr")
        one = 0 * none
        for turn in turns:
            calm = turn.matrix(model, only=~turn.is_experiment)
            one = one @ calm + none @ turn.matrix(model, only=turn.is_experiment)
            none = none @ calm
        for blocks, block in zip(parts, (none, one), strict=True):
            block.resize(block.shape[0], len(enumeration.states))
            blocks.append(block)
    return sparse.vstack(parts[0], format="csr"), sparse.vstack(parts[1], format="csr")


def _enumeration(model: Model) -> Enumeration:
    require_model(model, "the lumped chain")
    limits.require("exact", model)
    return _enumerate_once(tuple(checked_table(model).items()), model.players, model.resources)


@lru_cache(maxsize=4)  # the largest hold several hundred megabytes each
def _enumerate_once(rows: tuple, players: int, resources: int) -> Enumeration:
    """By the table's content, since a class may be given another."""
    return enumerate_states(dict(rows), players, resources)
