"""For scale, the rules that an engineer would try first on a graph of equal resources.

Under the *simplest* a player stays after a success, and after a failure picks any resource at
random. That is ODL with no experiments and no patience: it is discontent from the start, and never
accepts utility 0. The *sticky* rule stays through one failure, which is TEL treated likewise.
They are close to CSMA/ECA and CSMA/E2CA (Barcelo and others, 2011, doi:10.1155/2011/708617).
"""

from dataclasses import dataclass, replace
from typing import Any

from ..games.controllers import GameModel
from ..models import TEL
from ..simulation.streams import MIN_EXPERIMENT

_NO_PATIENCE = 1e-3  # as c, which makes the chance of accepting a failure underflow to 0


@dataclass(frozen=True, repr=False)
class _Simplest(GameModel):
    def __repr__(self) -> str:
        return f"the simplest rule on {self.game} with loss={self.loss}"

    def small_chances(self) -> dict[str, float]:
        """Its c is meant to underflow."""
        return {cause: log for cause, log in super().small_chances().items() if cause != "c"}

    @property
    def known_rarest_rate(self) -> float:
        """It takes no coincidence to unsettle these players: any lost feedback does."""
        return super().known_rarest_rate or self.loss


@dataclass(frozen=True, repr=False)
class _Sticky(GameModel):
    @property
    def known_rarest_rate(self) -> float:
        """Two losses in a row."""
        return (super().known_rarest_rate or self.loss) ** 2


def simplest_rule(game: Any, loss: float = 0.0) -> GameModel:
    """It experiments once in 10¹² iterations, which is the least that the simulator takes."""
    return _Simplest(
        "simplest", game, MIN_EXPERIMENT, c=_NO_PATIENCE, loss=loss, starts_content=False
    )


def sticky_rule(game: Any, loss: float = 0.0) -> GameModel:
    """Its chances to experiment, and to accept a failure, are both 10⁻¹²."""
    tel = TEL.on(game, MIN_EXPERIMENT, F=(1, 0), loss=loss)
    return _Sticky(**vars(started_discontent(tel)))


def started_discontent(model: GameModel) -> GameModel:
    """With the simplest rule's head start: all pick at random from the first iteration."""
    return replace(model, starts_content=False)


def random_play(game: Any) -> float:
    """The welfare of a graph game's nodes if each picks any resource in every iteration."""
    network = game.network
    is_alone = (1 - 1 / network.resources) ** network.degrees
    return float((network.quality.mean(axis=1) * is_alone).mean())
