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
from ..markov import Chain, Floats, Integers
from ..models import ODL
from . import reduced_chain

CAUSES = ("cap", "states", "probabilities")


def repaired_chain(model: ODL, causes: Collection[str], most_discontent: float = np.inf) -> Chain:
    """With no cause mended it has the metrics of the reduced chain, and with all the exact ones.

    With `most_discontent`, the cap is raised only that far: a move past it stays put.
    """
    if type(model) is not ODL:
        raise TypeError(f"model must be an ODL model, got {model!r}")
    for cause in causes:
        checks.one_of("causes", cause, CAUSES)
    exact = exact_chain(model)
    papers, printed = _printed_among_exact_states(reduced_chain(model), exact)
    discontent = np.array([label.count("D") for label in exact.states])
    kind = np.where(discontent > 2, "cap", "states").astype(object)  # of a move, by its target
    kind[papers] = "probabilities"

    matrix = exact.matrix.toarray()
    matrix[papers] = np.where(np.isin(kind, list(causes)), matrix, printed)[papers]
    matrix[:, discontent > most_discontent] = 0
    np.fill_diagonal(matrix, 0)
    # Printed and true moves together can sum to a little over 1. Then nothing stays put.
    matrix /= np.maximum(matrix.sum(axis=1, keepdims=True), 1)
    np.fill_diagonal(matrix, np.maximum(1 - matrix.sum(axis=1), 0))
    return Chain(model, "repaired", exact.states, sparse.csr_array(matrix), 0, exact.goal)


def _printed_among_exact_states(reduced: Chain, exact: Chain) -> tuple[Integers, Floats]:
    """The exact rows of the paper's states, and its matrix in the exact chain's numbering."""
    number = {label: row for row, label in enumerate(exact.states)}
    rows = np.array([number.get(_exact_label(state), -1) for state in reduced.states])
    occurs = rows >= 0  # one of its states cannot
    printed = np.zeros(exact.matrix.shape)
    printed[np.ix_(rows[occurs], rows[occurs])] = reduced.matrix[occurs][:, occurs].toarray()
    return rows[occurs], printed


def _exact_label(state: str) -> str:
    symbol, loads = state.rstrip(")").split("(")
    owners = ["[C1]" if n == "1" else f"[{' '.join(['C0'] * int(n))}]" for n in loads.split(",")]
    if symbol == "ξ3":  # its partner is alone now, but has not seen that yet
        owners[len(owners) - 1 - owners[::-1].index("[C0 C0]")] = "[C0]"
        return " ".join([*owners, "D"])
    discontent = {"Z": 0, "ξ1": 1, "ξ2": 2}[symbol]
    return " ".join(owners[: len(owners) - discontent] + ["D"] * discontent)
