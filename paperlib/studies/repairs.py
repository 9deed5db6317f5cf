"""Beyond the paper: ODL's reduced chain with one of its approximations mended at a time.

Every true move out of one of the paper's states is of one of three kinds:

    cap             it leaves more than two players discontent
    states          it leads to another state that the paper leaves out
    probabilities   it leads to one of the paper's states, with a printed probability or none

A mended kind takes its true probabilities in the `splice`.
"""

from collections.abc import Collection

import numpy as np

from .. import checks
from ..exact import exact_chain
from ..markov import Chain
from ..models import ODL, papers_rule
from ..reduced import reduced_chain
from .splice import exact_rows, spliced

CAUSES = ("cap", "states", "probabilities")
_SYMBOLS = {
    "ξ1": ("[C1]", "D"),
    "ξ2": ("[C1] [C1]", "D D"),
    "ξ3": ("[C0 C0]", "[C0] D"),  # its partner is alone now, but has not seen that yet
}


def repaired_chain(model: ODL, causes: Collection[str], most_discontent: float = np.inf) -> Chain:
    """With no cause mended it has the metrics of the reduced chain, and with all the exact ones.

    With `most_discontent`, the cap is raised only that far: a move past it stays put.
    """
    if papers_rule(model) is not ODL:
        raise TypeError(f"model must be an ODL model, got {model!r}")
    for cause in causes:
        checks.one_of("causes", cause, CAUSES)
    reduced, exact = reduced_chain(model), exact_chain(model)
    rows = exact_rows(reduced, exact, _SYMBOLS)
    occurs = rows >= 0  # one of its states cannot
    papers = rows[occurs]
    discontent = np.array([label.count("D") for label in exact.states])
    kind = np.where(discontent > 2, "cap", "states").astype(object)  # of a move, by its target
    kind[papers] = "probabilities"

    moves = exact.matrix.toarray()
    printed = np.zeros_like(moves[papers])
    printed[:, papers] = reduced.matrix[occurs][:, occurs].toarray()
    moves[papers] = np.where(np.isin(kind, list(causes)), moves[papers], printed)
    moves[:, discontent > most_discontent] = 0
    return spliced(exact, np.arange(len(moves)), moves)
