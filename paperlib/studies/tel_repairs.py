"""Beyond the paper: TEL's reduced chain with some of its approximations mended.

Every true move out of one of the paper's states is of one of four kinds:

    simultaneous   two or more players experiment at once
    unaligned      one experiments outside a state Z; with the first, this is Assumption 1
    cap            none does, and a discontent player is joined by a watchful or discontent one
    rest           any other

A mended kind takes its true probabilities in the `splice`. An iteration with so many experiments
otherwise goes as the paper prints it.
"""

from collections.abc import Collection

import numpy as np
from scipy import sparse

from .. import checks
from ..exact import exact_chain, moves_by_experiments
from ..markov import Chain, Floats
from ..models import TEL, papers_rule
from ..reduced import reduced_chain
from .splice import exact_rows, spliced

CAUSES = ("simultaneous", "unaligned", "cap", "rest")
_SYMBOLS = {
    "ξ0": ("[C1]", "[H]"),
    "ξ1": ("[C1]", "[W]"),
    "ξ2": ("[C1]", "D"),
    "ξ3": ("[C1] [C1]", "[C0 W]"),
    "ξ4": ("[C1] [C1]", "[C0] D"),
}


class Splice:
    """The true and the printed moves out of the paper's states, by the number of experiments."""

    def __init__(self, model: TEL) -> None:
        if papers_rule(model) is not TEL:
            raise TypeError(f"model must be a TEL model, got {model!r}")
        self.exact = exact_chain(model)
        self.reduced = reduced_chain(model)
        self._rows = exact_rows(self.reduced, self.exact, _SYMBOLS)
        self._is_aligned = np.char.startswith(self.reduced.states, "Z")[:, None]

        none, one = (part[self._rows].toarray() for part in moves_by_experiments(model))
        several = np.maximum(self.exact.matrix[self._rows].toarray() - none - one, 0)
        self._true = none, one, several
        calm, busy = self._printed_with_and_without_experiments(model)
        shares = [part.sum(axis=1, keepdims=True) for part in self._true]
        self._printed = shares[0] * calm, shares[1] * busy, shares[2] * busy

    def mended(self, causes: Collection[str]) -> Chain:
        """With no cause it has the metrics of the reduced chain, and with all the exact ones."""
        for cause in causes:
            checks.one_of("causes", cause, CAUSES)
        past_cap = np.array([_is_past_cap(label) for label in self.exact.states])
        takes_true = (
            np.where(past_cap, "cap" in causes, "rest" in causes),
            np.where(self._is_aligned, "rest" in causes, "unaligned" in causes),
            np.array("simultaneous" in causes),
        )
        moves = np.zeros_like(self._true[0])
        for is_mended, true, printed in zip(takes_true, self._true, self._printed, strict=True):
            moves += np.where(is_mended, true, printed)
        return spliced(self.exact, self._rows, moves)

    def _printed_with_and_without_experiments(self, model: TEL) -> tuple[Floats, Floats]:
        """The paper's rows given no experiment, and given some. They differ in Z and ξ1 only."""
        printed = self.reduced.matrix.toarray()
        calm, busy = printed.copy(), printed.copy()
        for row, state in enumerate(self.reduced.states):
            symbol, partition = state.split("(")
            if symbol in ("Z", "ξ1"):
                calm[row] = np.equal(self.reduced.states, f"Z({partition}")
                some = model.any_experiment(model.players if symbol == "Z" else model.players - 1)
                busy[row] = np.maximum(printed[row] - (1 - some) * calm[row], 0) / some
        to_exact = np.zeros((len(printed), len(self.exact.states)))
        to_exact[np.arange(len(printed)), self._rows] = 1
        return calm @ to_exact, busy @ to_exact


def _is_past_cap(label: str) -> bool:
    return "D" in label and label.count("D") + label.count("W") > 1


def chain_without(model: TEL, symbol: str) -> Chain:
    """The reduced chain, but a move to a state `symbol` leads to the Z of its set instead.

    Without ξ2 nothing breaks up. Without ξ1 nobody is even hit.
    """
    chain = reduced_chain(model)
    row = {state: number for number, state in enumerate(chain.states)}
    target = np.array([row[state.replace(symbol, "Z")] for state in chain.states])
    moves = chain.matrix.tocoo()
    chain.matrix = sparse.csr_array((moves.data, (moves.row, target[moves.col])), moves.shape)
    return chain
