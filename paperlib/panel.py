"""The explorer's interactive panel. Needs the `notebooks` extra."""

import math
from functools import cache
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from .exact import exact_chain
from .markov import Chain
from .models import ODL, TEL, Model
from .plots import design, style
from .reduced import cut_chain, is_worth_cutting, reduced_chain
from .reduced.trust import reduced_error_bound

MAX_PLAYERS, MAX_RESOURCES = 1000, 2000
_MAX_ODL_PLAYERS = 30  # a redraw of its whole chain takes minutes at 50
_EXPERIMENTS = [float(f"{digit}e{power}") for power in range(-10, -1) for digit in (1, 3)] + [0.1]
_ALGORITHMS: dict[str, type[Model]] = {"TEL": TEL, "ODL": ODL}


class Panel:
    """Controls for the algorithm, K, N and p. Where widgets do not run, it shows a still."""

    def __init__(self) -> None:
        def slider(kind: Any, name: str, **options: Any) -> Any:
            return kind(description=name, continuous_update=False, **options)

        self.algorithm = widgets.ToggleButtons(options=list(_ALGORITHMS))
        self.players = slider(widgets.IntSlider, "players K", value=5, min=2, max=MAX_PLAYERS)
        self.resources = slider(widgets.IntSlider, "resources N", value=7, min=5, max=MAX_RESOURCES)
        choices = [(f"{p:g}", p) for p in _EXPERIMENTS]
        self.experiment = slider(widgets.SelectionSlider, "p", options=choices, value=1e-3)
        self.summary, self.picture = widgets.HTML(), widgets.Image(format="png")
        self.picture.layout.max_width = "864px"
        controls = [self.algorithm, self.players, self.resources, self.experiment]
        self._box = widgets.VBox([*controls, self.summary, self.picture])
        self._shown: Model | None = None
        self._adjusting = False
        for control in controls:
            control.observe(self._redraw, "value")
        self._redraw()

    def _redraw(self, _change: object = None) -> None:
        if self._adjusting:
            return
        algorithm, self._adjusting = _ALGORITHMS[self.algorithm.value], True
        try:  # each of these may move another control
            self.players.max = MAX_PLAYERS if algorithm is TEL else _MAX_ODL_PLAYERS
            self.resources.min = players = self.players.value
            self.experiment.value = min(self.experiment.value, _choices(algorithm, players)[-1])
        finally:
            self._adjusting = False
        model = algorithm(players, self.resources.value, self.experiment.value)
        if model != self._shown:
            self.summary.value = "Solving…"
            chain = _quick_chain(model)
            self.picture.value = _picture(chain).render()
            self.summary.value, self._shown = _summary(chain), model

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"image/png": bytes(self.picture.value), "text/plain": self.summary.value}
        return {**self._box._repr_mimebundle_(**options), **still}


def _choices(algorithm: type[Model], players: int) -> list[float]:
    """A cut chain is quick only while K²p ≤ 1."""
    is_cut = is_worth_cutting(algorithm(players, players, _EXPERIMENTS[0]))
    return [p for p in _EXPERIMENTS if not is_cut or players**2 * p <= 1]


def _quick_chain(model: Model) -> Chain:
    if model.players <= model.reach.exact_in_panel:
        return exact_chain(model)
    return cut_chain(model) if is_worth_cutting(model) else reduced_chain(model)


@cache  # the curve does not depend on the chosen p
def _trade_off(algorithm: type[Model], players: int, resources: int) -> pd.DataFrame:
    points = [
        {"experiment": p, "instability": c.instability(), "hitting_time": c.hitting_time()}
        for p in _choices(algorithm, players)[::2][-6:]
        for c in [_quick_chain(algorithm(players, resources, p))]
    ]
    return pd.DataFrame(points).assign(algorithm=algorithm.__name__)


def _source(chain: Chain) -> str:
    if chain.kind == "exact":
        return "exact chain"
    bound = reduced_error_bound(chain.model)
    trust = "may be far off" if bound == math.inf else f"good to about {bound:.0%}"
    return f"reduced chain, {trust}"


def _summary(chain: Chain) -> str:
    return (
        f"{chain.model}: mean hitting time {chain.hitting_time():,.0f}; 95% have settled by "
        f"{chain.hitting_time_quantile(0.95):,}; α = {chain.stability():.6g} ({_source(chain)})"
    )


@style.styled()
def _picture(chain: Chain) -> style.Plot:
    model = chain.model
    figure, (left, right) = style.panels(1, 2, 3)
    times = np.linspace(0, chain.hitting_time_quantile(0.99), 60).round()
    names = {"algorithm": model.algorithm, "method": chain.kind}
    design.draw_survival(
        left, pd.DataFrame({"time": times, "value": chain.survival(times), **names})
    )
    curve = _trade_off(model.__class__, model.players, model.resources)
    design.draw_trade_off(right, curve)
    right.plot(chain.instability(), chain.hitting_time(), "k*", markersize=10, label="this $p$")
    right.lines[0].set_label(
        f"$p$ from {curve['experiment'].min():g} to {curve['experiment'].max():g}"
    )
    if curve["instability"].min() > 0.05:  # under a decade or so
        right.set_xscale("linear")
        right.locator_params(axis="x", nbins=4)
        right.ticklabel_format(axis="x", useOffset=False)
    left.locator_params(axis="x", nbins=5)
    right.legend()
    figure.suptitle(f"{model}, {_source(chain)}", size=9)
    return figure
