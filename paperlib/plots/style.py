"""What every figure shares. Fonts, sizes and colours come from matplotlib's current settings."""

import math
import re
from typing import Any

import matplotlib as mpl
import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import is_math_text
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text
from matplotlib.ticker import NullFormatter

from ..analysis import is_unreliable
from .saving import rendered

GREY = "#666666"
ALGORITHMS: dict[str, dict[str, Any]] = {
    "TEL": {"color": "#009E73", "marker": "o"},
    "ODL": {"color": "#882255", "marker": "D"},
}
SIMULATED = ["simulation", "splitting"]
METHODS = {  # legend text and line style
    "reduced": ("reduced chain (the paper's)", "-"),
    "exact": ("exact chain", ":"),
    "rose_reconstruction": ("Rose baseline (reconstruction)", "--"),
    "simulation": ("Monte Carlo, 95% interval", "none"),
    "splitting": ("Monte Carlo by splitting, 95% interval", "none"),
}
AXIS_LABELS = {
    "hitting_time": "mean hitting time (iterations)",
    "stability": r"stability $\alpha$",
    "instability": r"instability $1-\alpha$",
    "experiment": "probability of experimenting $p$",
    "players": "players $K$",
    "loss": "share of feedback lost",
}
_UNRELIABLE: dict[str, Any] = {"color": "#D00000", "marker": "x", "markersize": 7, "linestyle": ""}


class Figure(mpl.figure.Figure):
    """Jupyter would show a figure of pyplot's twice, and one made without pyplot not at all."""

    def show(self, warn: bool = True, block: bool | None = None) -> None:
        """Hand it to pyplot, and show it there. `block` is as in `plt.show`."""
        from matplotlib import pyplot

        if self not in map(pyplot.figure, pyplot.get_fignums()):
            pyplot.figure(FigureClass=lambda **_: self)  # type: ignore[arg-type]
        pyplot.show(block=block)

    def _repr_png_(self) -> bytes:
        return rendered(self, dpi="figure")


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure of the current width, with no room for a legend yet.

    `height` is in inches, for a width of 7.2 and a font of 8.5 points. It grows with both.
    """
    width = mpl.rcParams["figure.figsize"][0]
    scale = 0.7 * width / 7.2 + 0.3 * mpl.rcParams["font.size"] / 8.5
    figure = Figure(figsize=(width, round(height * scale, 2)), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def space_log_labels(axes: Axes) -> None:
    """Where a log x axis has under two powers of ten, matplotlib labels more ticks than fit."""
    if axes.get_xscale() != "log":
        return
    axes.xaxis.set_minor_formatter(NullFormatter())
    low, high = np.log10(axes.get_xlim())
    if np.floor(high) > np.ceil(low):
        return
    places = low + (high - low) * np.array([0.08, 0.5, 0.92])
    for digits in range(1, 16):  # the roundest numbers that lie near those places
        labels = [f"{10**place:.{digits}g}" for place in places]
        if np.abs(np.log10(list(map(float, labels))) - places).max() <= 0.07 * (high - low):
            break
    labels = labels if max(map(len, labels)) <= 5 else labels[::2]
    axes.set_xticks(list(map(float, labels)), labels)


def plain(name: Any) -> str:
    """A reader's name for something, which matplotlib must not take for a formula."""
    return str(name).replace("$", r"\$")


def label(text: Any) -> str:
    """A reader's title or legend entry. It may hold formulas, and else is shown as it is."""
    if is_math_text(text) and not mpl.rcParams["text.usetex"]:
        try:
            MathTextParser("path").parse(str(text))
        except ValueError:
            return plain(text)
    return str(text)


def key(text: Any, **look: Any) -> Line2D:
    """A legend entry."""
    return Line2D([], [], label=label(text), **{"color": GREY, "markerfacecolor": "none", **look})


def legend_below(figure: Figure, handles: list[Any], columns: int) -> None:
    """In as many of `columns` as fit. The figure grows by its height, and its texts are fitted."""
    fit_texts(figure)
    for count in range(columns, 0, -1):
        legend = figure.legend(handles=handles, loc="outside lower center", ncols=count)
        wrapped = sum(_wrap(text, figure.get_figwidth() - _lines(4)) for text in legend.texts)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()
    _add_lines(figure, 1.25 * math.ceil(len(handles) / count) + wrapped + 0.5)


def fit_texts(figure: Figure) -> None:
    """Break each title and axis label that is longer than its panel."""
    width, height = figure.get_size_inches()
    added = [0]
    for axes in figure.axes:
        if place := axes.get_subplotspec():
            grid = place.get_gridspec()
            shares = np.array(grid.get_height_ratios()) / np.sum(grid.get_height_ratios())
            across = (width - _lines(3)) / grid.ncols - _lines(2.5)
            added.append(_wrap(axes.title, across) + _wrap(axes.xaxis.label, across))
            _wrap(axes.yaxis.label, height * shares[place.rowspan.start] - _lines(2))
    _add_lines(figure, max(added) + sum(_wrap(text, width - _lines(1)) for text in figure.texts))


def _lines(count: float) -> float:
    """The height of so many lines of text, in inches."""
    return count * 1.3 * mpl.rcParams["font.size"] / 72


def _add_lines(figure: Figure, count: float) -> None:
    figure.set_figheight(round(figure.get_figheight() + _lines(count), 2))


def _wrap(text: Text, inches: float) -> int:
    """Between words, and never inside a formula. Gives the number of breaks."""

    def fits(candidate: str) -> bool:
        text.set_text(candidate)
        return max(text.get_window_extent().size) <= inches * text.figure.dpi  # type: ignore[union-attr]

    whole = text.get_text()
    if whole and not fits(whole):
        lines: list[str] = []
        for word in re.findall(r"(?:\\\$|\$.*?\$|\S)+", whole):
            if lines and fits(f"{lines[-1]} {word}"):
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        text.set_text("\n".join(lines))
    return text.get_text().count("\n")


def mark_unreliable(axes: Axes, x: Any, rows: Any) -> None:
    if (doubted := is_unreliable(rows)).any():
        axes.plot(x[doubted], rows["value"][doubted], zorder=4, **_UNRELIABLE)


def key_of_unreliable(table: Any) -> list[Line2D]:
    return [key("not reliable", **_UNRELIABLE)] if is_unreliable(table).any() else []


def spare_text(spare: int) -> str:
    return f"$N = K {'+' if spare > 0 else '-'} {abs(spare):g}$" if spare else "$N = K$"


def power_text(value: float) -> str:
    """3e-4 as mathtext, without the dollar signs."""
    mantissa, exponent = f"{value:.3e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}\cdot "
    return f"{factor}10^{{{int(exponent)}}}"
