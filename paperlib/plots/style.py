"""One look for every figure. Colour is never the only cue: a marker or a line style repeats it."""

import re
from io import BytesIO
from typing import Any

import matplotlib as mpl
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import NullFormatter

WIDTH = 7.2  # inches: a two-column page
GREY = "#666666"
_ROOM_FOR_A_LINE = 0.15  # inches, of a title
_LEGEND_HEIGHT = 0.75  # inches that a figure has room for; a taller legend adds to it

ALGORITHMS: dict[str, dict[str, Any]] = {
    "TEL": {"color": "#009E73", "marker": "o"},
    "ODL": {"color": "#882255", "marker": "D"},
}
CURVES: dict[str, dict[str, Any]] = {  # those that keep their look from figure to figure
    "TEL": {**ALGORITHMS["TEL"], "linestyle": "-"},
    "ODL": {**ALGORITHMS["ODL"], "linestyle": "--"},
    "TEL, F(0) = 1": {"color": "#0072B2", "marker": "s", "linestyle": "-"},
    "TEL, F(0) = 0.5": {"color": "#56B4E9", "marker": "^", "linestyle": "--"},
    "TEL, F(0) = 3": {"color": "#CC79A7", "marker": "P", "linestyle": "-."},
    "ODL, c = 2": {"color": "#D55E00", "marker": "h", "linestyle": "-."},
    "ODL, c = 1": {"color": "#999933", "marker": "X", "linestyle": "-."},
    "simplest": {"color": "#E69F00", "marker": "v", "linestyle": "-."},
    "optimum": {"color": "#000000", "marker": "", "linestyle": "--"},
    "best plan found": {"color": "#000000", "marker": "", "linestyle": "-."},
    "our formula": {
        "color": "#CC79A7",
        "marker": "",
        "linestyle": "-",
        "linewidth": 2,
        "zorder": 1,
    },
    "random play": {"color": GREY, "marker": "", "linestyle": ":"},
}
UNRELIABLE: dict[str, Any] = {"color": "#D00000", "marker": "x", "markersize": 7, "linestyle": ""}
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
    "welfare": "welfare",
    "experiment": "probability of experimenting $p$",
    "players": "players $K$",
    "root_crowding": r"$K \sqrt{p}$",
    "iteration": "iteration",
    "loss": "share of feedback lost",
    "horizon": r"iterations $\tau$ before starting over",
}
_SETTINGS = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 4.5,
    "lines.markeredgewidth": 0.9,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "pdf.fonttype": 42,  # publishers reject Type 3
}


def styled() -> Any:
    """The style, as a context or a decorator, whatever the user's own settings are."""
    return mpl.style.context(["default", _SETTINGS])


class Plot(Figure):
    """A figure that keeps the style when saved, and shows in Jupyter without pyplot."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with styled():
            super().savefig(*args, **kwargs)

    def render(self, kind: str = "png", dpi: int = 120) -> bytes:
        """The file's bytes, with no date or version in them."""
        metadata = {"pdf": ["CreationDate", "Creator", "Producer"], "png": ["Software"]}[kind]
        buffer = BytesIO()
        self.savefig(buffer, format=kind, dpi=dpi, metadata=dict.fromkeys(metadata))
        return buffer.getvalue()

    def fix_layout(self) -> None:
        """Work it out once, for every format that follows. Later changes no longer move it."""
        with styled():
            if engine := self.get_layout_engine():
                engine.execute(self)
            self.set_layout_engine(None)

    def show(self, warn: bool = True, block: bool | None = None) -> None:
        """Hand it to pyplot, and show it there. `block` is as in `plt.show`."""
        from matplotlib import pyplot

        if self not in map(pyplot.figure, pyplot.get_fignums()):
            pyplot.figure(FigureClass=lambda **_: self)  # type: ignore[arg-type]
        pyplot.show(block=block)

    def _repr_png_(self) -> bytes:
        return self.render()

    def __repr__(self) -> str:
        return "<figure>"


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Plot, list[Axes]]:
    figure = Plot(figsize=(WIDTH, height), layout="constrained")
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
    labels = labels if max(map(len, labels)) <= 6 else labels[::2]
    axes.set_xticks(list(map(float, labels)), labels)


def plain(name: Any) -> str:
    """A reader's name for something, which matplotlib must not take for a formula."""
    return str(name).replace("$", r"\$")


def key(label: str, **look: Any) -> Line2D:
    """A legend entry."""
    return Line2D([], [], label=label, **{"color": GREY, "markerfacecolor": "none", **look})


def legend_below(figure: Figure, handles: list[Any], columns: int) -> None:
    """In as many of `columns` as fit. The titles are made to fit too."""
    for count in range(columns, 0, -1):
        legend = figure.legend(handles=handles, loc="outside lower center", ncols=count)
        for text in legend.get_texts():
            _wrap(text, WIDTH - 1)
        box = legend.get_window_extent()
        if box.width / figure.dpi <= WIDTH or count == 1:
            break
        legend.remove()
    figure.set_figheight(figure.get_figheight() + max(box.height / figure.dpi - _LEGEND_HEIGHT, 0))
    fit_titles(figure)


def fit_titles(figure: Figure) -> None:
    for axes in figure.axes:
        if grid := axes.get_gridspec():
            _wrap(axes.title, WIDTH / grid.ncols - 0.6)
    added_lines = max(axes.get_title().count("\n") for axes in figure.axes)
    figure.set_figheight(figure.get_figheight() + added_lines * _ROOM_FOR_A_LINE)


def _wrap(text: Text, inches: float) -> None:
    """Between words, and never inside a formula."""

    def fits(candidate: str) -> bool:
        text.set_text(candidate)
        return text.get_window_extent().width <= inches * text.figure.dpi  # type: ignore[union-attr]

    whole = text.get_text()
    if not fits(whole):
        lines: list[str] = []
        for word in re.findall(r"(?:\\\$|\$.*?\$|\S)+", whole):
            if lines and fits(f"{lines[-1]} {word}"):
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        text.set_text("\n".join(lines))


def mark_unreliable(axes: Axes, x: Any, rows: Any) -> None:
    if (doubted := _is_unreliable(rows)).any():
        axes.plot(x[doubted], rows["value"][doubted], zorder=4, **UNRELIABLE)


def key_of_unreliable(table: Any) -> list[Line2D]:
    return [key("not reliable", **UNRELIABLE)] if _is_unreliable(table).any() else []


def _is_unreliable(rows: Any) -> Any:
    return rows.reindex(columns=["reliable"])["reliable"].isin([False]).to_numpy()


def offset_text(gap: float) -> str:
    return f"K {'+' if gap > 0 else '-'} {abs(gap):g}" if gap else "K"


def spare_text(spare: int) -> str:
    return f"$N = {offset_text(spare)}$"


def power_text(value: float) -> str:
    """3e-4 as mathtext, without the dollar signs."""
    mantissa, exponent = f"{value:.3e}".split("e")
    factor = "" if float(mantissa) == 1 else rf"{float(mantissa):g}\cdot "
    return f"{factor}10^{{{int(exponent)}}}"
