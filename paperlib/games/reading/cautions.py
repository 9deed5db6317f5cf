"""Payoffs that are read rightly, but make another game than the user may think."""

import numpy as np

from ...checks import warn
from ...markov import Floats

_SQUEEZED = 0.01  # of the range of all payoffs


def warn_if_squeezed(name: str, payoffs: Floats) -> None:
    """Warn if rescaling leaves half of the distinct payoffs within a hundredth of each other."""
    values = np.unique(payoffs)
    least, most = values[0], values[-1]
    if len(values) < 3 or (least >= 0 and most <= 1):
        return
    steps = (len(values) - 1) // 2
    widths = values[steps:] - values[:-steps]
    first = widths.argmin()
    if widths[first] >= _SQUEEZED * (most - least):
        return
    extreme = least if values[first] - least > most - values[first] else most
    warn(
        f"{name}: the value {extreme:g} squeezes the others together. The rules see payoffs "
        f"rescaled to [0, 1], where {values[first]:g} and {values[first + steps]:g} lie only "
        f"{widths[first] / (most - least):.1g} apart. Use a milder value if such differences "
        "should count"
    )


def require_collisions_to_cost(quality: Floats, can_collide: np.ndarray) -> None:
    prefers_to_collide = can_collide & (quality.max(axis=1) < 0)
    if prefers_to_collide.any():
        raise ValueError(
            f"quality is negative on every resource for {prefers_to_collide.sum():,} nodes. "
            "A collision pays 0, which beats that, so their goal would be to collide. If these are "
            "levels in dBm, convert them to a rate, as in "
            "np.log2(1 + 10 ** ((quality - noise) / 10)) with the noise in dBm"
        )
