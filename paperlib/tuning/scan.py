"""What the two searches share: the values of p that they scan, and their refusal."""

from collections.abc import Callable

from ..models import Model

HIGHEST = 0.99  # p
_RUNGS = (0.9, 0.7, 0.5, 0.3, *(10.0**-n for n in range(1, 324)))

ModelAt = Callable[[float], Model]


def rungs(lowest: float, highest: float) -> list[float]:
    """From the top down: in a few steps to 0.1, and then by decades."""
    return sorted({lowest, highest, *(p for p in _RUNGS if lowest < p < highest)}, reverse=True)


def out_of_reach(stability: float, lowest: float, best: str, can_go_lower: bool) -> ValueError:
    return ValueError(
        f"stability={stability} is out of reach at each p that was tried, down to {lowest:g}: the "
        f"best α found {best}. Lower stability{' or min_experiment' if can_go_lower else ''}, or "
        "add resources"
    )
