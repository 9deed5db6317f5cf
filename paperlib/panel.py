"""The explorer's interactive panel. Needs the `notebooks` extra."""

import math
from decimal import ROUND_DOWN, Context, Decimal
from functools import cache
from html import escape
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from .exact import exact_chain
from .markov import Chain
from .methods import true_method
from .models import ODL, TEL, Model
from .plots import looks, style
from .plots.saving import rendered
from .reduced import cut_chain, is_worth_cutting, reduced_chain
from .reduced.trust import MOST_CROWDING, reduced_error_bound

MAX_PLAYERS, MAX_RESOURCES = 1000, 2000
_ERROR = 0.1  # the most that it allows in a reduced chain
_EXPERIMENTS = [float(f"{digit}e{power}") for power in range(-10, -1) for digit in (1, 3)] + [0.1]
_COUNTS = [*range(2, 11), 12, 15, 20, 25, 30, 50, 100, 200, 300, 500, MAX_PLAYERS]
_END = "as its slider ends there"
_ALGORITHMS: dict[str, type[Model]] = {"TEL": TEL, "ODL": ODL}


class Panel:
    """Controls for the algorithm, K, N and p. Where widgets do not run, it shows a still."""

    def __init__(self) -> None:
        self.algorithm = widgets.ToggleButtons(options=list(_ALGORITHMS))
        self.players = widgets.IntText(5, description="players K")
        self.resources = widgets.IntText(7, description="resources N")
        self.experiment = widgets.FloatText(1e-3, description="p")
        self._boxes = self.players, self.resources, self.experiment
        self._sliders = [
            widgets.SelectionSlider(options=stops, readout=False, continuous_update=False)
            for stops in (_COUNTS, [*_COUNTS, MAX_RESOURCES], _EXPERIMENTS)
        ]
        self.changes, self.summary = widgets.HTML(), widgets.HTML()
        self.picture = widgets.Image(format="png", layout={"max_width": "864px"})
        rows = map(widgets.HBox, zip(self._boxes, self._sliders, strict=True))
        self._box = widgets.VBox([self.algorithm, *rows, self.changes, self.summary, self.picture])
        self._adjusting = False
        for control in (self.algorithm, *self._boxes, *self._sliders):
            control.observe(self._redraw, "value")
        self._redraw({"owner": None})

    def _redraw(self, change: dict[str, Any]) -> None:
        if self._adjusting:
            return
        asked = [
            slider.value if slider is change["owner"] else box.value
            for box, slider in zip(self._boxes, self._sliders, strict=True)
        ]
        model, changes = _nearest_allowed(_ALGORITHMS[self.algorithm.value], *asked)
        self._set_controls(model.players, model.resources, model.experiment)
        self.changes.value, self.summary.value = "<br>".join(changes), "Solving…"
        try:
            chain = _quick_chain(model)
            picture = rendered(_picture(chain), dpi=120)
            self.picture.value, self.summary.value = picture, _summary(chain)
        except Exception as error:  # Jupyter shows nothing that a widget's callback raises
            self.picture.value, self.summary.value = b"", escape(f"{model} has no answer: {error}")
        self.picture.layout.display = None if self.picture.value else "none"

    def _set_controls(self, *values: float) -> None:
        self._adjusting = True
        try:
            for box, slider, value in zip(self._boxes, self._sliders, values, strict=True):
                box.value = value
                slider.value = min(slider.options, key=lambda stop: abs(math.log(stop / value)))
            self.experiment.step = _last_place(self.experiment.value)
        finally:
            self._adjusting = False

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"image/png": bytes(self.picture.value), "text/plain": self.summary.value}
        return {**self._box._repr_mimebundle_(**options), **still}


def _nearest_allowed(rule: type[Model], K: int, N: int, p: float) -> tuple[Model, list[str]]:
    """The model, and a sentence on each choice that had to change."""
    changes = []

    def within(name: str, value: Any, least: Any, most: Any, if_low: str, if_high: str) -> Any:
        if least <= value <= most:
            return value
        allowed, reason = (most, if_high) if value > most else (least, if_low)
        changes.append(
            f"{name} was changed from {value:g} to {allowed:g}: {reason}, the panel takes "
            f"{least:g} to {most:g}."
        )
        return allowed

    most = MAX_PLAYERS if _choices(rule, MAX_PLAYERS) else int(rule.reach.quick_exact)
    slow = "as a larger exact chain is slow, and the reduced one far off"
    K = within(
        "K", K, 2, most, "as a game needs two players", _END if most == MAX_PLAYERS else slow
    )
    N = within("N", N, K, MAX_RESOURCES, "so that each player can have a resource", _END)
    if_low = if_high = _END if 0 < p < 1 else "as p must lie between 0 and 1"
    highest = _EXPERIMENTS[-1]
    if highest not in _choices(rule, K):
        edge = MOST_CROWDING / K**2
        highest = edge if p <= edge else float(Context(2, ROUND_DOWN).create_decimal(f"{edge:g}"))
        if_high = (
            "as the exact chain is slow or out of reach, and we trust the reduced one only up to "
            f"K²p = {MOST_CROWDING}"
        )
    p = within("p", p, _EXPERIMENTS[0], highest, if_low, if_high)
    return rule(K, N, p), changes


def _last_place(p: float) -> float:
    """The step of its box's arrows. A power of ten steps by a tenth, so as to stay above 0."""
    digits, exponent = Decimal(f"{p:.12g}").normalize().as_tuple()[1:]
    return float(f"1e{int(exponent) - (digits == (1,))}")


def _choices(algorithm: type[Model], players: int) -> list[float]:
    """The values of p at which a chain can vouch for its answer."""
    methods = {p: true_method(algorithm(players, players, p), _ERROR) for p in _EXPERIMENTS}
    return [p for p, method in methods.items() if method in ("exact", "reduced")]


def _quick_chain(model: Model) -> Chain:
    if true_method(model, _ERROR) == "exact":
        return exact_chain(model)
    return cut_chain(model) if is_worth_cutting(model) else reduced_chain(model)


@cache  # the curve does not depend on the chosen p
def _trade_off(algorithm: type[Model], players: int, resources: int) -> pd.DataFrame:
    points = [
        {"experiment": p, "instability": c.instability(), "hitting_time": c.hitting_time()}
        for p in _choices(algorithm, players)[::2][-6:]
        for c in [_quick_chain(algorithm(players, resources, p))]
    ]
    return pd.DataFrame(points)


def _source(chain: Chain) -> str:
    if chain.kind == "exact":
        return "exact chain"
    return f"reduced chain, good to about {reduced_error_bound(chain.model):.0%}"


def _summary(chain: Chain) -> str:
    times = chain.hitting_time(), chain.hitting_time_quantile(0.95)
    mean, deadline = (f"{time:,.0f}" if time < 1e9 else f"{time:.3g}" for time in times)
    away = chain.instability()
    alpha = f"1 − {away:.3g}" if away < 1e-4 else f"{chain.stability():.6g}"
    return (
        f"{chain.model}: mean hitting time {mean}; 95% have settled by {deadline}; α = {alpha} "
        f"({_source(chain)})"
    )


@style.in_any_style
def _picture(chain: Chain) -> Figure:
    model = chain.model
    figure, (left, right) = style.panels(1, 2, 3)
    look = looks.of_rules()[model.algorithm]

    times = np.linspace(0, float(chain.hitting_time_quantile(0.99)), 60).round()
    left.plot(times, chain.survival(times), color=look["color"])
    left.set(xlabel="iterations $t$", ylabel="share of runs not yet settled, $P(T > t)$")
    left.set(xlim=(0, None), ylim=(0, 1.03))
    left.locator_params(axis="x", nbins=5)

    curve = _trade_off(model.__class__, model.players, model.resources)
    label = f"$p$ from {curve['experiment'].min():g} to {curve['experiment'].max():g}"
    hollow = look | {"markerfacecolor": style.background()}
    right.loglog(curve["instability"], curve["hitting_time"], label=label, **hollow)
    here = chain.instability(), chain.hitting_time()
    right.plot(*here, "*", color=style.ink(), markersize=10, label="this $p$")
    right.set(xlabel=style.AXIS_LABELS["instability"], ylabel=style.AXIS_LABELS["hitting_time"])
    style.space_log_labels(right)
    right.legend()

    figure.suptitle(f"{model}, {_source(chain)}", size="medium")
    style.fit_texts(figure)
    return figure
