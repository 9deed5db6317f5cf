"""For scale, the simplest rule of all, which learns nothing."""

from typing import Any


def random_play(game: Any) -> float:
    """The welfare of a graph game's nodes if each picks any resource in every iteration."""
    network = game.network
    is_alone = (1 - 1 / network.resources) ** network.degrees
    return float((network.quality.mean(axis=1) * is_alone).mean())
