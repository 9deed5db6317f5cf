"""TEL and ODL for utilities anywhere in [0, 1]. The chain and the simulator both call `react`."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import checks
from ..models import ODL, TEL
from ..simulation.compiling import inlined
from ..simulation.iteration import C1 as CONTENT
from ..simulation.iteration import D, H, W

Line = tuple[float, float]  # the values at 0 and at 1


class Controller(NamedTuple):
    """A model as numbers. ODL's ε^(1 - u) is p^F(u) for the line F = (1/c, 0)."""

    is_tel: bool
    log_p: float
    mean_wait: float  # 1 / -log(1 - p)
    F: Line
    G: Line


@dataclass(frozen=True, repr=False)
class GameModel:
    """What `TEL.on` and `ODL.on` return."""

    algorithm: str
    game: Any
    experiment: float
    F: Line | None = None
    G: Line | None = None
    c: float | None = None

    def __repr__(self) -> str:
        own = f"c={self.c:g}" if self.c else f"F={self.F}, G={self.G}"
        return f"{self.algorithm}.on({self.game}, experiment={self.experiment}, {own})"

    @property
    def players(self) -> int:
        return len(self.game.names)

    @property
    def resources(self) -> int:
        """The most actions that any player has."""
        return int(self.game.actions.max())

    @property
    def controller(self) -> Controller:
        F = self.F or (1 / (self.c or 1), 0.0)
        p = self.experiment
        return Controller(self.c is None, math.log(p), -1 / math.log1p(-p), F, self.G or F)


def model_on(game: Any, rule: type, experiment: float, given: dict[str, Any]) -> GameModel:
    if rule not in (TEL, ODL):
        raise TypeError(
            f"only TEL and ODL play other games: the table of {rule.__name__} knows no utilities "
            "but 0 and 1"
        )
    K = len(game.names)
    values: dict[str, Any] = {"F": (1 / (2 * K), 0), "G": (0.5, 0)} if rule is TEL else {"c": K}
    if unknown := given.keys() - values.keys():
        raise TypeError(f"{rule.__name__}.on takes {' and '.join(values)}, got {min(unknown)}")
    values |= {name: value for name, value in given.items() if value is not None}
    check = _line if rule is TEL else checks.positive
    checked: Any = {name: check(name, value) for name, value in values.items()}
    return GameModel(rule.__name__, game, checks.probability("experiment", experiment), **checked)


def _line(name: str, given: Any) -> Line:
    ends = np.array(given, object)
    if ends.shape != (2,) or not all(
        checks.is_number(x) and 0 <= float(x) < math.inf for x in ends
    ):
        raise ValueError(
            f"{name} must be its values at 0 and at 1, two finite numbers of at least 0, so that "
            f"p^{name} is a probability; got {given!r}"
        )
    return float(ends[0]), float(ends[1])


@inlined
def react(
    rule: Controller, mood: int, roamed: bool, utility: float, benchmark: float
) -> tuple[float, int]:
    """Returns (x, otherwise). With probability p^x the player is content, and takes what it just
    played and got as its benchmarks. Or else it keeps them, in the mood `otherwise`."""
    gain = utility - benchmark
    if mood == D or (not rule.is_tel and (roamed or gain != 0)):
        return rule.F[0] * (1 - utility) + rule.F[1] * utility, D
    if roamed:
        return rule.G[0] * (1 - gain) + rule.G[1] * gain if gain > 0 else np.inf, CONTENT
    if gain > 0:
        return 0.0 if mood == H else np.inf, H
    return np.inf, CONTENT if gain == 0 else D if mood == W else W
