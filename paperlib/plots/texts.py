"""A text is shown as it was written, whether matplotlib sets it or LaTeX does."""

import re
import unicodedata
from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.cbook import is_math_text
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

_DOLLAR = re.compile(r"(?<!\\)\$")  # one that opens or closes a formula
_IN_LATEX = {
    **{sign: rf"\{sign}" for sign in "%&#_{}$"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "λ": r"$\lambda$",  # which Unicode spells otherwise
    **{
        letter: rf"$\{unicodedata.name(letter).split()[-1].lower()}$"
        for letter in "αβγδεζηθικμνξπρστυφχψω"
    },
}


def plain(name: Any) -> str:
    """A reader's name for something, which matplotlib must not take for a formula."""
    return str(name).replace("$", r"\$")


def label(text: Any) -> str:
    """A reader's title or legend entry. It may hold formulas, and else is shown as it is."""
    if is_math_text(text) and not mpl.rcParams["text.usetex"]:  # LaTeX knows more formulas
        try:
            MathTextParser("path").parse(str(text))
        except ValueError:
            return plain(text)
    return str(text)


def escaped(text: str) -> str:
    """Under `text.usetex`, with the signs outside its formulas spelt out for LaTeX."""
    if not mpl.rcParams["text.usetex"]:
        return text
    parts = _DOLLAR.split(text) if is_math_text(text) else [text]
    signs = str.maketrans(_IN_LATEX)
    parts[::2] = [words.replace(r"\$", "$").translate(signs) for words in parts[::2]]
    return "$".join(parts)


def typeset(artist: Artist) -> None:
    """Escape all its texts but the ticks' labels, which matplotlib writes anew at each drawing."""
    for text in artist.findobj(Text) if mpl.rcParams["text.usetex"] else ():
        text.set_text(escaped(text.get_text()))
