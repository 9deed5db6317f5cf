"""What every figure shares.

matplotlib's current settings choose the fonts, sizes and colours. Whatever carries meaning is ours.
"""

import math
import re
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import matplotlib as mpl
import matplotlib.figure
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex, to_rgb, to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import NullFormatter

from ..analysis import is_unreliable
from . import texts
from .saving import rendered

Arguments = ParamSpec("Arguments")

ALGORITHMS: dict[str, dict[str, Any]] = {
    "TEL": {"color": "#009E73", "marker": "o"},
    "ODL": {"color": "#882255", "marker": "D"},
}
SIMULATED = ["simulation", "splitting"]
AXIS_LABELS = {
    "hitting_time": "mean hitting time (iterations)",
    "stability": r"stability $\alpha$",
    "instability": r"instability $1-\alpha$",
    "experiment": "probability of experimenting $p$",
    "players": "players $K$",
    "loss": "share of feedback lost",
}
# What a line or a marker is like, unless its look says otherwise.
_PLAIN = {
    "lines.linestyle": "-",
    "lines.dash_capstyle": "butt",  # other caps close the gaps
    "lines.marker": "none",
    "lines.markerfacecolor": "auto",
    "lines.markeredgecolor": "auto",
    "markers.fillstyle": "full",
    "axes.axisbelow": True,
}
# Below these, something is lost from sight.
_LEAST = {
    "lines.linewidth": 0.5,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "axes.xmargin": 0.03,
    "axes.ymargin": 0.03,
}
_MARKER_SIZE = 3  # in widths of the line, which would else cover it
_KEY_LENGTH = 18  # in widths of its line, so that its dashes show on both sides of its marker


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


def in_any_style(
    draw: Callable[Arguments, mpl.figure.Figure],
) -> Callable[Arguments, mpl.figure.Figure]:
    """Have it draw without those of the current settings that would hide data or misname it."""

    @wraps(draw)
    def drawing(*arguments: Arguments.args, **options: Arguments.kwargs) -> mpl.figure.Figure:
        with mpl.rc_context(_overruled(mpl.rcParams)):
            return draw(*arguments, **options)

    return drawing


def _overruled(current: Any) -> Any:
    sizes = {name: max(current[name], least) for name, least in _LEAST.items()}
    width = sizes["lines.linewidth"]
    sizes["lines.markersize"] = max(sizes["lines.markersize"], _MARKER_SIZE * width)
    font = FontProperties(size=current["legend.fontsize"]).get_size_in_points()
    length = max(current["legend.handlelength"], _KEY_LENGTH * width / font)
    colours = current["axes.prop_cycle"].by_key().get("color", [ink()])
    cycle = cycler(color=colours)  # without its dashes and markers
    return _PLAIN | sizes | {"legend.handlelength": length, "axes.prop_cycle": cycle}


def background() -> str:
    """What lies behind the data. Where that is transparent, the opposite of the text's colour."""
    for colour in (mpl.rcParams["axes.facecolor"], mpl.rcParams["figure.facecolor"]):
        if to_rgba(colour)[3]:
            return to_hex(colour)
    return to_hex(1 - np.array(to_rgb(mpl.rcParams["text.color"])))


def ink(strength: float = 1, colour: str | None = None) -> str:
    """So much of a colour on the background: by default black on a light one, and else white."""
    behind = np.array(to_rgb(background()))
    full = np.array(to_rgb(colour or ("black" if behind.mean() > 0.5 else "white")))
    return to_hex(behind + strength * (full - behind))


def grey() -> str:
    return ink(0.6)


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure of the current width, with no room for a legend yet.

    `height` is in inches, for a width of 7.2 and a font of 8.5 points. It grows with both.
    """
    width = mpl.rcParams["figure.figsize"][0]
    scale = 0.7 * width / 7.2 + 0.3 * mpl.rcParams["font.size"] / 8.5
    figure = Figure(figsize=(width, round(height * scale, 2)), layout="constrained")
    FigureCanvasAgg(figure)  # or text is measured in `savefig.format`, which may reset the dpi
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


def key(text: Any, **look: Any) -> Line2D:
    """A legend entry."""
    return Line2D([], [], label=texts.label(text), **{"color": grey(), **look})


def legend_below(figure: Figure, handles: list[Any], columns: int) -> None:
    """In as many of `columns` as fit. The figure grows by its height, and its texts are fitted."""
    fit_texts(figure)
    for count in range(columns, 0, -1):
        legend = figure.legend(handles=handles, loc="outside lower center", ncols=count)
        texts.typeset(legend)
        wrapped = sum(_wrap(text, figure.get_figwidth() - _lines(4)) for text in legend.texts)
        if count == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()
    _add_lines(figure, 1.25 * math.ceil(len(handles) / count) + wrapped + 0.5)


def fit_texts(figure: Figure) -> None:
    """Break each title and axis label that is longer than its panel. Call it once, at the end."""
    texts.typeset(figure)
    width, height = figure.get_size_inches()
    added = [0]
    for axes in figure.axes:
        if place := axes.get_subplotspec():
            grid = place.get_gridspec()
            shares = np.array(grid.get_height_ratios()) / np.sum(grid.get_height_ratios())
            across = (width - _lines(3)) / grid.ncols - _lines(2.5)
            added.append(sum(_wrap(text, across) for text in [*_titles(axes), axes.xaxis.label]))
            _wrap(axes.yaxis.label, height * shares[place.rowspan.start] - _lines(2))
    _add_lines(figure, max(added) + sum(_wrap(text, width - _lines(1)) for text in figure.texts))


def _titles(axes: Axes) -> list[Text]:
    """Those at the left, in the centre and at the right."""
    return [
        each for each in axes.get_children() if isinstance(each, Text) and each not in axes.texts
    ]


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


def _cross() -> dict[str, Any]:
    size = max(7, 1.2 * mpl.rcParams["lines.markersize"])
    return {"color": "#D00000", "marker": "x", "markersize": size, "linestyle": ""}


def mark_unreliable(axes: Axes, x: Any, rows: Any) -> None:
    if (doubted := is_unreliable(rows)).any():
        axes.plot(x[doubted], rows["value"][doubted], zorder=4, **_cross())


def key_of_unreliable(table: Any) -> list[Line2D]:
    return [key("not reliable", **_cross())] if is_unreliable(table).any() else []


def spare_text(spare: int) -> str:
    return f"$N = K {'+' if spare > 0 else '-'} {abs(spare):g}$" if spare else "$N = K$"


def power_text(value: float) -> str:
    """3e-4 as mathtext, without the dollar signs."""
    mantissa, exponent = f"{value:.3e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}\cdot "
    return f"{factor}10^{{{int(exponent)}}}"
