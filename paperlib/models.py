"""The game and its two learning rules.

K players each pick one of N >= K resources, and a player alone on its resource gets utility 1,
anyone else 0. A content player experiments with probability p. A player that has to take a new
benchmark accepts utility 1 always, and utility 0 with a probability a that is a power of p.
"""

import math
from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass, fields
from typing import Any, ClassVar, NamedTuple, Protocol

from . import checks
from .rules import ODL_RULES, TEL_RULES, Rules

MAX_WHOLE_PLAYERS = 50  # of a reduced chain that is not cut; its size grows as exp(2.6 √K)


class Reach(NamedTuple):
    """What a rule can do, as the most players for each use."""

    exact: int = 7
    quick_exact: float = math.inf  # up to which the exact chain is the default, if it takes them
    reduced: int = 0
    builder: str = ""  # the module of `reduced` that holds its appendix
    simulator: str = "simulation"  # the method of `sweep` that suits many players


@dataclass(frozen=True)
class Model(ABC):
    """What the learning rules have in common: K, N and p."""

    players: int
    resources: int
    experiment: float

    rules: ClassVar[Rules]
    reach: ClassVar[Reach] = Reach()
    plays_papers_game: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        # A variant of TEL must not pass TEL's reduced chain off as its own.
        cls.reach = vars(cls).get("reach", Reach(simulator=cls.reach.simulator))

    def __post_init__(self) -> None:
        players = checks.whole_number("players", self.players, 2)
        resources = checks.whole_number("resources", self.resources, 2)
        if resources < players:
            raise ValueError(f"resources must be at least players ({players}), got {resources}")
        object.__setattr__(self, "players", players)
        object.__setattr__(self, "resources", resources)
        object.__setattr__(self, "experiment", checks.probability("experiment", self.experiment))

    @classmethod
    def on(cls, game: Any, experiment: float, **parameters: Any) -> Any:
        """This rule on a game of your own.

        Parameters
        ----------
        game : Game
            From `matrix_game` or `graph_game`, which also take the start and the goal.
        experiment : float
            The probability p that a content player experiments, between 0 and 1.
        F : (float, float), for TEL
            A discontent player settles for utility u with probability p^F(u). F is the line through
            these values at 0 and at 1, by default (1/2K, 0).
        G : (float, float), for TEL
            An experiment that gains Δ is kept with probability p^G(Δ). By default (1/2, 0).
        c : float, for ODL
            After any change, a player is content with probability p^((1 - u)/c). By default K.
        loss : float
            The chance that a player observes utility 0, whatever it got. By default 0.

        Returns
        -------
        model
            For `exact_chain`, the simulators, `trace` and `sweep`.

        Examples
        --------
        >>> import paperlib as pl
        >>> game = pl.graph_game([[0, 1], [1, 0]], resources=2)
        >>> model = pl.TEL.on(game, 0.01, F=(1, 0), loss=0.01)
        >>> round(pl.exact_chain(model).welfare(), 2)
        0.98
        """
        if not hasattr(game, "played_by"):
            raise TypeError(f"game must come from matrix_game or graph_game, got {game!r}")
        return game.played_by(cls, experiment, **parameters)

    @property
    def algorithm(self) -> str:
        """The name of its class. Only the paper's own rules go by "TEL" and "ODL"."""
        name = type(self).__name__
        is_taken = name in ("TEL", "ODL") and not papers_rule(self)
        return f"own {name}" if is_taken else name

    def told(self) -> dict[str, Any]:
        """What it was told besides K, N and p, by the names of its fields."""
        return {field.name: getattr(self, field.name) for field in fields(self)[3:]}

    def in_words(self) -> str:
        """The same in any process, as the `repr` of a reader's class or field need not be."""
        if papers_rule(self):
            return repr(self)
        return f"{self.players} {self.resources} {self.experiment} {self.acceptance} {self.rules}"

    @property
    @abstractmethod
    def acceptance_exponent(self) -> float:
        """The power of p that gives a."""

    @property
    def acceptance(self) -> float:
        """The probability a of accepting utility 0 as a benchmark."""
        return self.experiment**self.acceptance_exponent

    @property
    def refusal(self) -> float:
        """1 - a, to full precision even where a is close to 1."""
        if type(self).acceptance is not Model.acceptance:  # a rule that sets a itself
            return 1 - self.acceptance
        return -math.expm1(self.acceptance_exponent * math.log(self.experiment))

    def small_chances(self) -> dict[str, float]:
        """The log10 of each chance that may be tiny, by its cause. A chance of 0 is left out."""
        chances = {"experiment": self.experiment, "resources": 1 / self.resources}
        chances |= {"its acceptance": self.acceptance, "its refusal": self.refusal}
        logs = {cause: math.log10(chance) for cause, chance in chances.items() if chance}
        bolder = copy(self)
        object.__setattr__(bolder, "experiment", 1 - 1e-6)
        if not self.acceptance and bolder.acceptance:  # then it is 0 by underflow only
            logs["its acceptance"] = -math.inf
        return logs

    def any_experiment(self, players: int) -> float:
        """The probability that at least one of so many content players experiments."""
        return -math.expm1(players * math.log1p(-self.experiment))


@dataclass(frozen=True)
class TEL(Model):
    """Trial and error learning on the paper's game: four moods, p = ε and a = ε^(1/2K).

    For another game, use `TEL.on`.

    Parameters
    ----------
    players : int
        K, at least 2.
    resources : int
        N, at least K.
    experiment : float
        The probability p that a content player experiments, between 0 and 1.

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.exact_chain(pl.TEL(3, 5, 0.01)).stability(), 3)
    0.985
    """

    rules: ClassVar[Rules] = TEL_RULES
    reach = Reach(exact=8, quick_exact=6, reduced=1000, builder="tel")

    @property
    def acceptance_exponent(self) -> float:
        return 1 / (2 * self.players)


@dataclass(frozen=True)
class ODL(Model):
    """Optimal dynamical learning on the paper's game: two moods, p = ε^c and a = ε.

    For another game, use `ODL.on`.

    Parameters
    ----------
    players : int
        K, at least 2.
    resources : int
        N, at least K.
    experiment : float
        The probability p that a content player experiments, between 0 and 1.
    c : float, optional
        Any number above 0. By default K, as in the paper.

    Examples
    --------
    >>> import paperlib as pl
    >>> round(pl.ODL(3, 5, 1e-3).acceptance, 3)
    0.1
    """

    c: float | None = None

    rules: ClassVar[Rules] = ODL_RULES
    reach = Reach(exact=13, quick_exact=10, reduced=50, builder="odl", simulator="splitting")

    def __post_init__(self) -> None:
        super().__post_init__()
        c = checks.positive("c", self.players if self.c is None else self.c)
        object.__setattr__(self, "c", int(c) if c.is_integer() else c)

    @property
    def acceptance_exponent(self) -> float:
        return 1 / (self.c or self.players)


def papers_rule(model: object) -> type | None:
    """TEL or ODL, if a model or a class is just that. A subclass is the reader's own rule."""
    rule = model if isinstance(model, type) else type(model)
    return rule if rule in (TEL, ODL) else None


class AnyModel(Protocol):
    """A `Model`, or a rule on another game."""

    @property
    def algorithm(self) -> str: ...
    @property
    def players(self) -> int: ...
    @property
    def resources(self) -> int: ...
    @property
    def experiment(self) -> float: ...


def require_model(model: object, purpose: str) -> None:
    """Refuse anything but a model of the paper's own game."""
    if not getattr(model, "plays_papers_game", True):
        raise TypeError(
            f"model must be on the paper's game for {purpose}, which needs all players to hear "
            f"each other on equal resources, got {model!r}; use exact_chain or direct simulation"
        )
    if not isinstance(model, Model):
        raise TypeError(f"model must be a model such as TEL(5, 7, 1e-3), got {model!r}")
