"""For scale, the rule that an engineer would try first on a graph of equal resources.

A player stays after a success, and after a failure picks any resource at random. That is ODL
with no experiments and no patience: it is discontent from the start, and never accepts utility 0.
It is close to CSMA/ECA, in which a station keeps its slot after a success. Below it lies only
random play.
"""

from dataclasses import dataclass
from typing import Any

from ..simulation.streams import MIN_EXPERIMENT
from .controllers import GameModel

_NO_PATIENCE = 1e-3  # as c, which makes the chance of accepting a failure underflow to 0


@dataclass(frozen=True, repr=False)
class _Simplest(GameModel):
    def __repr__(self) -> str:
        return f"the simplest rule on {self.game} with loss={self.loss}"

    @property
    def known_rarest_rate(self) -> float:
        """It takes no coincidence to unsettle these players: any lost feedback does."""
        return super().known_rarest_rate or self.loss


def simplest_rule(game: Any, loss: float = 0.0) -> GameModel:
    """It experiments once in 10¹² iterations, which is the least that the simulator takes."""
    return _Simplest(
        "simplest", game, MIN_EXPERIMENT, c=_NO_PATIENCE, loss=loss, starts_content=False
    )


def random_play(game: Any) -> float:
    """The welfare of a graph game's nodes if each picks any resource in every iteration."""
    network = game.network
    is_alone = (1 - 1 / network.resources) ** network.degrees
    return float((network.quality.mean(axis=1) * is_alone).mean())
