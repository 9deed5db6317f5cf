"""Expected visits before a set of states is left, and the long-run law that follows from them."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from .aggregation import Aggregation
from .elimination import Elimination, Floats, Integers, without_diagonal

Mask = NDArray[np.bool_]

_MAX_DIRECT_STATES = 600  # past this, a chain with levels is mostly solved faster by aggregation


class Absorption:
    """The chain within the states `inside`, which it must be sure to leave.

    With a `leak`, every iteration has that extra chance of leaving. Overflow is judged by the
    result: some BLAS libraries raise floating-point flags for no reason.
    """

    @np.errstate(all="ignore")
    def __init__(
        self,
        matrix: sparse.csr_array,
        inside: Mask,
        levels: Integers | None = None,
        leak: float = 0,
    ) -> None:
        self.matrix, self.inside, self.levels = matrix, inside, levels
        moves = without_diagonal(matrix[inside][:, inside])
        exits = (matrix @ (~inside).astype(float))[inside] + leak
        self._solver: Elimination | Aggregation
        if levels is None or len(inside) <= _MAX_DIRECT_STATES or _is_long_and_thin(levels):
            self._solver = Elimination(moves, exits)
        else:
            self._solver = Aggregation(moves, exits, levels[inside])

    @np.errstate(all="ignore")
    def visits(self, initial: Floats) -> Floats:
        """`initial` (I - Q)^-1, over all states. Weight that starts outside has left already."""
        visits = np.zeros(initial.shape)
        visits[..., self.inside] = self._solver.visits(initial[..., self.inside])
        if not np.isfinite(visits.sum()):
            raise OverflowError("the chain's mean times are past the range of double precision")
        return visits


def _is_long_and_thin(levels: Integers) -> bool:
    """Aggregation costs the cube of the number of levels, and elimination that of their size."""
    count = int(np.ptp(levels))
    return count >= 50 and len(levels) <= 120 * count


def closed_classes(matrix: sparse.csr_array) -> Integers:
    """For each state, the number of the closed class that holds it, or -1 if it is transient."""
    count, label = connected_components(matrix, connection="strong")
    source = np.repeat(label, np.diff(matrix.indptr))
    closed = np.ones(count, bool)
    closed[source[source != label[matrix.indices]]] = False
    return np.where(closed, closed.cumsum() - 1, -1)[label]


def reachable(matrix: sparse.csr_array, start: int, barred: Mask) -> Mask:
    """The states that can be reached from `start` without entering a barred one."""
    onward = matrix @ sparse.diags_array((~barred).astype(float))
    reached = np.zeros(len(barred), bool)
    reached[breadth_first_order(onward, start, return_predecessors=False)] = True
    return reached & ~barred


def long_run(matrix: sparse.csr_array, start: int) -> Floats:
    """The expected long-run share of each state, from `start`.

    One state of each closed class is its anchor. The class is entered with the chance of meeting
    its anchor first, and its shares are the visits between two returns there.
    """
    classes = closed_classes(matrix)
    anchors = np.array([np.argmax(classes == each) for each in range(classes.max() + 1)])
    is_anchor = np.isin(np.arange(len(classes)), anchors)
    between, begin = Absorption(matrix, ~is_anchor), np.eye(1, len(classes), start)[0]
    entered = (begin + between.visits(begin) @ matrix)[anchors]
    weights = is_anchor + between.visits(is_anchor @ matrix)
    totals = np.bincount(classes + 1, weights)[1:]
    return weights * (entered / entered.sum() / totals)[classes]
