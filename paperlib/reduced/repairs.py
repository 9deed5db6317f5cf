"""Beyond the paper: ODL's reduced chain with one of its approximations mended at a time.

Each of the paper's states is one state of the exact chain, so the two can be spliced. Every true
move out of a paper's state is of one of three kinds, which are the causes of its error:

    cap             it leaves more than two players discontent
    states          it leads to another state that the paper leaves out
    probabilities   it leads to one of the paper's states, with a printed probability or none

A mended kind takes its true probabilities, and outside the paper's states the true dynamics run.
What is left over stays put, as in the paper's conservation formulas.
"""

from collections.abc import Collection

import numpy as np
from scipy import sparse

from .. import checks
from ..exact import exact_chain
from ..markov import Chain
from ..models import ODL
from . import reduced_chain

CAUSES = ("cap", "states", "probabilities")


def repaired_chain(model: ODL, causes: Collection[str]) -> Chain:
    """With no cause mended it has the metrics of the reduced chain, and with all the exact ones."""
    if type(model) is not ODL:
        raise TypeError(f"model must be an ODL model, got {model!r}")
    for cause in causes:
        checks.one_of("causes", cause, CAUSES)
    exact, reduced = exact_chain(model), reduced_chain(model)
    number = {label: row for row, label in enumerate(exact.states)}
    rows = np.array([number.get(_exact_label(state), -1) for state in reduced.states])
    papers, true = rows[rows >= 0], exact.matrix.toarray()  # one of its states cannot occur
    printed = np.zeros_like(true)
    printed[np.ix_(papers, papers)] = reduced.matrix[rows >= 0][:, rows >= 0].toarray()
    kind = np.array(["cap" if label.count("D") > 2 else "states" for label in number], object)
    kind[papers] = "probabilities"
    matrix = true.copy()
    matrix[papers] = np.where(np.isin(kind, list(causes)), true, printed)[papers]
    np.fill_diagonal(matrix, 0)
    # Printed and true moves together can sum to a little over 1. Then nothing stays put.
    matrix /= np.maximum(matrix.sum(axis=1, keepdims=True), 1)
    np.fill_diagonal(matrix, np.maximum(1 - matrix.sum(axis=1), 0))
    return Chain(model, "repaired", exact.states, sparse.csr_array(matrix), 0, exact.goal)


def _exact_label(state: str) -> str:
    symbol, loads = state.rstrip(")").split("(")
    owners = ["[C1]" if n == "1" else f"[{' '.join(['C0'] * int(n))}]" for n in loads.split(",")]
    if symbol == "ξ3":  # its partner is alone now, but has not seen that yet
        owners[len(owners) - 1 - owners[::-1].index("[C0 C0]")] = "[C0]"
        return " ".join([*owners, "D"])
    discontent = {"Z": 0, "ξ1": 1, "ξ2": 2}[symbol]
    return " ".join(owners[: len(owners) - discontent] + ["D"] * discontent)
