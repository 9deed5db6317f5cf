"""A finite game.

*Payoffs* are in the user's units, and *utilities* are those mapped into [0, 1]. Only the rules see
utilities: equilibria, welfare and the goal are judged on payoffs, which the mapping cannot blur.
A *profile* is a joint action, numbered with the last player's action as the last digit. Its
*welfare* is the mean over the players.
"""

import zlib
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .. import checks
from ..labels import Labels
from ..markov import Floats, Integers
from ..markov.absorption import Mask
from .controllers import GameModel, model_on
from .optimum.plans import Network
from .optimum.search import SECONDS, Optimum, optimum_of_graph
from .reading.starts import Naming, Profile, read_profile
from .reading.ties import tolerance


@dataclass(frozen=True, eq=False, repr=False)
class Game:
    """What `matrix_game` and `graph_game` return."""

    naming: Naming
    actions: Integers  # how many each player has
    payoffs: Floats  # [player, profile]; on a graph [player, resource], or one row for all
    graph: sparse.csr_array | None
    goal: str | float
    start: Profile
    epsilon: float  # of the type that the payoffs came in
    _optima: dict[float, Optimum] = field(default_factory=dict, init=False)  # by seconds allowed

    def __post_init__(self) -> None:
        # What is worked out from them is kept, and would go stale.
        self.actions.flags.writeable = False
        self.payoffs.flags.writeable = False

    def __repr__(self) -> str:
        told = self.told()
        size = f"{len(self.names):,} players, {self.actions.max():,} actions"
        start = f", start={told['start']}" if any(self.start) else ""
        return f"<{told['game']}: {size}, goal={self.goal!r}{start}>"

    def told(self) -> dict[str, Any]:
        """For a table. The game itself and a long start are known by a checksum."""
        links = () if self.graph is None else (self.graph.indptr, self.graph.indices)
        content = np.concatenate([self.actions, self.payoffs.ravel(), *links]).tobytes()
        name = f"{'matrix' if self.graph is None else 'graph'} game {zlib.crc32(content):08x}"
        start = repr(self.start)
        if len(self.start) > 8:
            start = f"<{zlib.crc32(start.encode()):08x}>"
        return {"goal": self.goal, "start": start if any(self.start) else "first", "game": name}

    @property
    def names(self) -> Labels:
        """Of the players."""
        return self.naming.players

    @property
    def has_named_actions(self) -> bool:
        return not all(isinstance(names, range) for names in self.naming.actions)

    def names_of(self, profile: Iterable[int]) -> tuple[Hashable, ...]:
        return tuple(names[a] for names, a in zip(self.naming.actions, profile, strict=True))

    def outcome(self, profile: Any) -> pd.DataFrame:
        """What each player gets in one profile.

        Parameters
        ----------
        profile : tuple, dict or Series
            An action for each player, in any form that `start` takes, such as `optimum().profile`.

        Returns
        -------
        pandas.DataFrame
            By player, its `action` by name and its `payoff`. The mean payoff is the welfare.

        Examples
        --------
        >>> import networkx as nx
        >>> import paperlib as pl
        >>> game = pl.graph_game(nx.path_graph(["hall", "lab", "shop"]), resources=[1, 6, 11])
        >>> game.outcome({"hall": 6, "lab": 6, "shop": 11})
                action  payoff
        player
        hall         6     0.0
        lab          6     0.0
        shop        11     1.0
        """
        played = np.array(read_profile("profile", profile, self.naming))
        if self.graph is None:
            payoffs = self.payoffs[:, played @ self.strides]
        else:
            payoffs = self.network.payoffs(played)
        players = pd.Index(list(self.names), name="player", tupleize_cols=False)
        return pd.DataFrame({"action": list(self.names_of(played)), "payoff": payoffs}, players)

    def played_by(self, rule: type, experiment: float, **parameters: Any) -> GameModel:
        return model_on(self, rule, experiment, parameters)

    # From payoffs to utilities

    @cached_property
    def _ends(self) -> tuple[float, float]:
        """The payoffs that become the utilities 0 and 1."""
        least, most = float(self._possible.min()), float(self._possible.max())
        if least >= 0 and most <= 1:
            return 0, 1
        if least == most:
            return most - abs(most), most
        return least, most

    @cached_property
    def _possible(self) -> Floats:
        has_collisions = self.graph is not None and self.graph.nnz
        return np.append(self.payoffs, [0] if has_collisions else [])

    def utility(self, payoff: Any) -> Any:
        bottom, top = self._ends
        return (payoff - bottom) / (top - bottom)

    def payoff(self, utility: Any) -> Any:
        bottom, top = self._ends
        return bottom + utility * (top - bottom)

    @cached_property
    def levels(self) -> Floats:
        """The distinct payoffs that a player may observe, rising from that of a lost feedback."""
        return np.unique(np.append(self._possible, self.payoff(0)))

    @cached_property
    def level_utilities(self) -> Floats:
        """Their utilities, which stay distinct even where the mapping rounds them together."""
        bits = (self.utility(self.levels) + 0.0).view(np.int64)  # these rise as the numbers do
        steps = np.arange(len(bits))
        apart = np.minimum.accumulate((bits - steps)[::-1])[::-1] + steps
        return apart.clip(0).view(float)

    def level_of(self, payoffs: Any) -> Any:
        return np.searchsorted(self.levels, payoffs)

    def tie(self, size: Any) -> Any:
        """How far apart tied welfares may lie, if their payoffs have this mean size."""
        return tolerance(size, float(np.ptp(self._possible)), self.epsilon)

    # All profiles, which on a graph is only for a small one

    @property
    def strides(self) -> Integers:
        """What each player's action counts for in the number of a profile."""
        return np.append(np.cumprod(self.actions[:0:-1])[::-1], 1)

    def joint_actions(self) -> Integers:
        """[player, profile]."""
        return np.arange(self.actions.prod()) // self.strides[:, None] % self.actions[:, None]

    @cached_property
    def payoff_table(self) -> Floats:
        """[player, profile]."""
        if self.graph is None:
            return self.payoffs
        return self.network.payoffs(self.joint_actions())

    def equilibria(self) -> Mask:
        """Which profiles are pure Nash equilibria."""
        nash = np.ones(self.payoff_table.shape[1], bool)
        for row, count, stride in zip(self.payoff_table, self.actions, self.strides, strict=True):
            own = row.reshape(-1, count, stride)
            nash &= (own == own.max(axis=1, keepdims=True)).ravel()
        return nash

    # The best welfare

    @cached_property
    def network(self) -> Network:
        """A graph game's graph and qualities."""
        shape = len(self.names), self.payoffs.shape[1]
        return Network(self.graph, np.broadcast_to(self.payoffs, shape))

    @cached_property
    def welfare_range(self) -> tuple[float, float]:
        """Two numbers between which the welfare of every profile lies."""
        is_listed = self.graph is None or self.actions.max() == 1
        welfares = self.payoff_table.mean(axis=0) if is_listed else self._possible
        return float(welfares.min()), float(welfares.max())

    @property
    def has_one_welfare(self) -> bool:
        """As a zero-sum game has, so that no event can change it."""
        least, most = self.welfare_range
        return bool(most - least <= self.tie(np.abs(self.payoffs).max()))

    def optimum(self, seconds: float = SECONDS) -> Optimum:
        """The best welfare that a central planner could reach.

        Parameters
        ----------
        seconds : float
            About how long a graph may be searched. Ctrl-C can wait for that limit.

        Returns
        -------
        Optimum
            The best `welfare` found, a `profile` that has it, and a `bound` that none exceeds. If
            the two are equal, it is `proved`. The profile holds positions; `outcome` names them.

        Examples
        --------
        >>> import networkx as nx
        >>> import paperlib as pl
        >>> best = pl.graph_game(nx.complete_graph(4), resources=3).optimum()
        >>> best.welfare, best.proved
        (0.5, True)
        """
        seconds = checks.positive("seconds", seconds)
        best = self._best_of_table() if self.graph is None else self._searched(seconds)
        return replace(best, profile=best.profile.of(self.naming))

    def _best_of_table(self) -> Optimum:
        welfare = self.payoffs.mean(axis=0)
        actions = welfare.argmax() // self.strides % self.actions
        return Optimum(float(welfare.max()), Profile(actions.tolist()), float(welfare.max()))

    @cached_property
    def first_plan(self) -> Optimum:
        """What is known of a graph's optimum with no search."""
        return optimum_of_graph(self.network, 0)

    def _searched(self, seconds: float) -> Optimum:
        for allowed, known in sorted(self._optima.items(), reverse=True):
            if known.proved or allowed >= seconds:
                return known
        self._optima[seconds] = optimum_of_graph(self.network, seconds)
        return self._optima[seconds]
