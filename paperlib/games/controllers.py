"""TEL and ODL for utilities anywhere in [0, 1]. The chain and the simulator both call `react`."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from .. import checks
from ..models import TEL, Reach, papers_rule
from ..simulation.compiling import inlined
from ..simulation.iteration import C1 as CONTENT
from ..simulation.iteration import D, H, W

Line = tuple[float, float]  # the values at 0 and at 1
ALWAYS, NEVER = 0.0, math.inf  # as powers of p


class Controller(NamedTuple):
    """A model as numbers. ODL's ε^(1 - u) is p^F(u) for the line F = (1/c, 0)."""

    is_tel: bool
    experiment: float
    log_p: float
    mean_wait: float  # 1 / -log(1 - p)
    F: Line
    G: Line
    loss: float
    mean_loss_wait: float  # likewise, or 0 with no loss


@dataclass(frozen=True, repr=False)
class GameModel:
    """What `TEL.on` and `ODL.on` return."""

    algorithm: str
    game: Any
    experiment: float
    F: Line | None = None
    G: Line | None = None
    c: float | None = None
    loss: float = 0.0  # the chance that a player observes utility 0, whatever it got

    reach: ClassVar[Reach] = Reach()
    plays_papers_game: ClassVar[bool] = False

    def __repr__(self) -> str:
        own = f"F={self.F}, G={self.G}" if self.is_tel else f"c={self.c:g}"
        loss = f", loss={self.loss}" if self.loss else ""
        return f"{self.algorithm}.on({self.game}, experiment={self.experiment}, {own}{loss})"

    def in_words(self) -> str:
        return repr(self)

    @property
    def is_tel(self) -> bool:
        """Or else it is ODL. `algorithm` is only a name."""
        return self.c is None

    @property
    def players(self) -> int:
        return len(self.game.names)

    @property
    def resources(self) -> int:
        """The most actions that any player has."""
        return int(self.game.actions.max())

    def told(self) -> dict[str, Any]:
        """What it was told besides its size and p."""
        own: dict[str, Any] = {"c": self.c}
        if self.F and self.G:
            own = dict(zip(("F0", "F1", "G0", "G1"), self.F + self.G, strict=True))
        return {"loss": self.loss} | own | self.game.told()

    def small_chances(self) -> dict[str, float]:
        """The log10 of each chance that may be tiny, by its cause."""
        utilities = self.game.level_utilities
        powers = {"experiment": 1.0}
        powers["F" if self.is_tel else "c"] = np.interp(utilities, (0, 1), self.controller.F).max()
        if self.G and len(utilities) > 1:
            gains = np.diff(utilities).min(), np.ptp(utilities)
            powers["G"] = np.interp(gains, (0, 1), self.G).max()
        logs = {cause: power * math.log10(self.experiment) for cause, power in powers.items()}
        return logs | ({"loss": math.log10(self.loss)} if self.loss else {})

    @property
    def controller(self) -> Controller:
        F = self.F or (1 / (self.c or 1), 0.0)
        return Controller(
            is_tel=self.is_tel,
            experiment=self.experiment,
            log_p=math.log(self.experiment),
            mean_wait=-1 / math.log1p(-self.experiment),
            F=F,
            G=self.G or F,
            loss=self.loss,
            mean_loss_wait=-1 / math.log1p(-self.loss) if self.loss else 0.0,
        )


def model_on(game: Any, rule: type, experiment: float, given: dict[str, Any]) -> GameModel:
    if not papers_rule(rule):
        raise TypeError(
            f"only TEL and ODL play other games: the table of {rule.__name__} knows no utilities "
            "but 0 and 1"
        )
    K = len(game.names)
    own: dict[str, Any] = {"F": (1 / (2 * K), 0), "G": (0.5, 0)} if rule is TEL else {"c": K}
    if unknown := given.keys() - {*own, "loss"}:
        raise TypeError(
            f"{rule.__name__}.on takes {' and '.join(own)}, got {min(unknown)}. "
            "Both rules take loss too, and start and goal belong to the game"
        )
    check = _line if rule is TEL else checks.positive
    for name, default in own.items():
        own[name] = check(name, default if given.get(name) is None else given[name])
    experiment = checks.probability("experiment", experiment)
    return GameModel(rule.__name__, game, experiment, loss=_loss(given.get("loss", 0)), **own)


def _loss(given: Any) -> float:
    allowed = "a probability of at least 0 and below 1"
    if not checks.is_number(given):
        raise TypeError(f"loss must be {allowed}, got {given!r}")
    if not 0 <= checks.as_float(given) < 1:
        raise ValueError(f"loss must be {allowed}, got {given}")
    return abs(float(given))  # not -0.0


def _line(name: str, given: Any) -> Line:
    ends = np.array(given, object)
    if ends.shape != (2,) or not all(
        checks.is_number(x) and 0 <= checks.as_float(x) < math.inf for x in ends
    ):
        raise ValueError(
            f"{name} must be its values at 0 and at 1, two finite numbers of at least 0, so that "
            f"p^{name} is a probability; got {given!r}"
        )
    return float(ends[0]), float(ends[1])


@inlined
def at(line: Line, x: float) -> float:
    return line[0] * (1 - x) + line[1] * x


@inlined
def react(
    rule: Controller, mood: int, roamed: bool, utility: float, benchmark: float
) -> tuple[float, int]:
    """Returns (x, otherwise). With probability p^x the player is content, and takes what it just
    played and observed as its benchmarks. Or else it keeps them, in the mood `otherwise`."""
    gain = utility - benchmark
    if mood == D:
        return at(rule.F, utility), D
    if not rule.is_tel:
        if roamed or gain != 0:
            return at(rule.F, utility), D
        return NEVER, CONTENT
    if roamed:
        return at(rule.G, gain) if gain > 0 else NEVER, CONTENT
    if gain > 0:
        return ALWAYS if mood == H else NEVER, H
    if gain < 0:
        return NEVER, D if mood == W else W
    return NEVER, CONTENT
