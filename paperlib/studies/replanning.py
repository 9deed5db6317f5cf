"""The best plan of a surveyed site, beside today's."""

import networkx as nx
import pandas as pd

from ..games.game import Game
from ..games.optimum.search import Optimum
from .survey import Points


class Replanning:
    """`planned` is as good as the plan `found`, but keeps today's channels where it can."""

    def __init__(self, game: Game, found: Optimum, points: Points, hearing: nx.Graph) -> None:
        self._game, self._found = game, found
        self._points, self._hearing = points, hearing
        self.planned = self._with_moves_undone(game.outcome(found.profile).action)

    @property
    def unit(self) -> str:
        """Of the welfare."""
        has_rates = (self._points.rates != 1).any(axis=None)
        return "mean rate in Mbit/s" if has_rates else "share without a collision"

    def plans(self) -> dict[str, pd.DataFrame]:
        """By title. Today's has no score if an access point is on none of the channels."""
        today = {} if self._elsewhere() else {"today": self._game.outcome(self._points.placed)}
        title = "optimum" if self._found.proved else "best plan found"
        return today | {title: self._game.outcome(self.planned)}

    def listing(self) -> pd.DataFrame:
        payoffs = self._game.outcome(self.planned).payoff
        columns = {"today": self._points.today, "planned": self.planned, "payoff": payoffs}
        return pd.DataFrame(columns).reset_index(names="name")

    def summary(self) -> str:
        lines = []
        if elsewhere := self._elsewhere():
            lines.append(f"Today's plan has no score: {elsewhere} are on none of the channels.")
        for title, plan in self.plans().items():
            lines.append(f"{title}: the {self.unit} is {plan.payoff.mean():.2f}")
        lines.append(f"No plan can beat {self._found.bound:.2f}.")
        if not elsewhere and not self._moved(self.planned):
            is_best = "No change is needed for the best score."
            lines.append(is_best if self._found.proved else "We found no better plan.")
        on = self.planned
        if colliding := [f"{a} and {b}" for a, b in self._hearing.edges if on[a] == on[b]]:
            lines.append(f"These pairs still collide: {'; '.join(colliding)}.")
            lines.append(
                "The score does not tell loud pairs from faint ones, so check their levels."
            )
        return "\n".join(lines)

    def _elsewhere(self) -> list[str]:
        return [name for name in self._points.today.index if name not in self._points.placed]

    def _moved(self, plan: pd.Series) -> list[str]:
        return [name for name, channel in self._points.placed.items() if plan[name] != channel]

    def _is_as_good(self, plan: pd.Series) -> bool:
        rounding = 1e-12
        return bool(self._game.outcome(plan).payoff.mean() >= self._found.welfare * (1 - rounding))

    def _with_moves_undone(self, plan: pd.Series) -> pd.Series:
        unmoved = pd.Series(plan.to_dict() | self._points.placed.to_dict())
        if self._is_as_good(unmoved):
            return unmoved
        before = None
        while not plan.equals(before):
            before = plan
            for name in self._moved(before):
                plan = self._put_back(plan, name)
        return plan

    def _put_back(self, plan: pd.Series, name: str) -> pd.Series:
        """Alone, or by swapping the two channels among all who are linked to it on them."""
        today = self._points.placed[name]
        swap = {plan[name]: today, today: plan[name]}
        swapped = plan.map(lambda channel: swap.get(channel, channel))
        on_either = self._hearing.subgraph(plan.index[plan.isin(swap)])
        for group in [name], nx.node_connected_component(on_either, name):
            trial = plan.mask(plan.index.isin(group), swapped)
            if len(self._moved(trial)) < len(self._moved(plan)) and self._is_as_good(trial):
                return trial
        return plan
