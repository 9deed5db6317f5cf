"""A Markov chain with a start and a goal: the questions that it takes, and their checks."""

import math
import operator
import zlib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, overload

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import sparse

from .. import checks
from .absorption import Mask
from .elimination import Floats, Integers
from .solution import MAX_DENSE_STATES, Solution

MAX_FRAME_STATES = 1000
_ROW_ROUNDING = 1e-6  # of single precision, which a reader's own matrix may have


class Chain:
    """What `reduced_chain` and `exact_chain` return.

    `states` are the labels of the rows of `matrix`. `start` is a row number, and `goal` one or an
    array of them. Those three may be changed, in place too, and the answers follow; a DataFrame
    is read by its labels. `model` and `kind` only say where the chain came from. `levels` may group
    the states for a faster solver.
    """

    def __init__(
        self,
        model: Any,
        kind: str,
        states: Sequence[str],
        matrix: sparse.csr_array,
        start: int,
        goal: Any,
        levels: Integers | None = None,
    ) -> None:
        self._model = model
        self.kind = kind
        self.states = tuple(states)
        self.matrix = matrix
        self.start = start
        self.goal = goal
        self._levels = levels
        self._solved: tuple[int, Solution] | None = None  # with the fingerprint that it is for
        self._cut: tuple[int, float] | None = None  # likewise

    def __repr__(self) -> str:
        size = f"{len(self.states):,} states, {sparse.csr_array(self.matrix).nnz:,} transitions"
        cut = "" if self.cut_error is None else f", cut with an error near {self.cut_error:.0e}"
        return f"<{self.kind} chain of {self.model}: {size}{cut}>"

    @property
    def model(self) -> Any:
        """It cannot be set: another model needs another chain."""
        return self._model

    @property
    def cut_error(self) -> float | None:
        """The estimated effect of the states left out, if any. NaN once the chain is changed."""
        if self._cut is None:
            return None
        fingerprint, error = self._cut
        return error if fingerprint == self._fingerprint() else math.nan

    @cut_error.setter
    def cut_error(self, error: float | None) -> None:
        self._cut = None if error is None else (self._fingerprint(), error)

    def hitting_time(self) -> float:
        """The mean number of iterations from the start to the goal.

        It is 0 if the start is in the goal, and infinite if the goal may never be reached.
        """
        return self._solution().hitting_time

    def stability(self) -> float:
        """α, the long-run share of iterations that end in the goal."""
        solution = self._solution()
        return float(solution.stationary[solution.in_goal].sum())

    def instability(self) -> float:
        """1 - α, to full relative precision."""
        solution = self._solution()
        return float(solution.stationary[~solution.in_goal].sum())

    def stationary(self) -> Floats:
        """The long-run share of each state from the start, which is 0 for transient ones."""
        return self._solution().stationary.copy()

    def hitting_time_std(self) -> float:
        """The standard deviation of the hitting time."""
        return self._solution().hitting_time_std

    def survival(self, times: ArrayLike) -> Floats:
        """P(T > t), which counts the runs that never arrive.

        Parameters
        ----------
        times : number or array
            Iterations t, of at least 0.

        Returns
        -------
        numpy.ndarray
            In the shape of `times`.

        Examples
        --------
        >>> import paperlib as pl
        >>> pl.exact_chain(pl.ODL(2, 2, 0.5)).survival([0, 1]).tolist()
        [1.0, 0.5]
        """
        given = np.asarray(times)
        if given.dtype.kind not in "iuf" and not all(type(t) in (int, float) for t in given.flat):
            raise TypeError(f"times must be numbers of iterations, got {times!r}")
        values = np.reshape([checks.as_float(t) for t in given.ravel().tolist()], given.shape)
        bad = ~np.isfinite(values) | (values < 0)
        if bad.any():
            raise ValueError(f"times must be finite and at least 0, got {values[bad][0]}")
        shares = np.zeros(values.size)
        shares[:] = self._solution().distribution("survival", np.floor(values).ravel())
        return np.clip(shares, 0, 1).reshape(values.shape)[()]

    @overload
    def hitting_time_quantile(self, share: float) -> int | float: ...
    @overload
    def hitting_time_quantile(self, share: Sequence[Any] | Floats) -> Integers | Floats: ...
    def hitting_time_quantile(self, share: Any) -> Any:
        """The least number of iterations by which a share of all runs have reached the goal.

        Parameters
        ----------
        share : float or array
            Between 0 and 1.

        Returns
        -------
        int or numpy.ndarray
            Infinite where fewer runs than that ever arrive.

        Examples
        --------
        >>> import paperlib as pl
        >>> pl.exact_chain(pl.TEL(2, 2, 0.5)).hitting_time_quantile(0.9)
        15
        """
        given = np.asarray(share, dtype=object)
        shares = [checks.probability("share", each) for each in given.flat]
        solution = self._solution()
        times = [solution.distribution("quantile", each) for each in shares]
        dtype = np.int64 if max(times, default=0) < 2**63 else float
        return np.array(times, dtype).reshape(given.shape) if given.ndim else times[0]

    @np.errstate(all="ignore")
    def fundamental_matrix_metrics(self) -> tuple[float, Floats]:
        """The hitting time and stationary law by the paper's F = (I - P + 1 1ᵗ)^-1.

        A cross-check only: it subtracts nearly equal numbers, and loses digits as p shrinks.
        """
        solution = self._solution()
        if solution.in_goal.sum() != 1 or not solution.always_returns:
            raise ValueError(
                "the paper's formula needs a goal of one state that is reached from all others; "
                "use hitting_time and stationary"
            )
        goal = int(solution.in_goal.argmax())
        matrix = self._dense(MAX_DENSE_STATES, "the fundamental matrix")
        fundamental = np.linalg.inv(np.eye(len(matrix)) - matrix + 1)
        stationary = fundamental.sum(axis=0)
        to_goal = fundamental[:, goal]
        return float((to_goal[goal] - to_goal[self.start]) / stationary[goal]), stationary

    def to_frame(self) -> pd.DataFrame:
        """The transition matrix, labelled by state."""
        return pd.DataFrame(
            self._dense(MAX_FRAME_STATES, "to_frame"),
            index=pd.Index(self.states, name="from"),
            columns=pd.Index(self.states, name="to"),
        )

    def _dense(self, limit: int, purpose: str) -> Floats:
        if len(self.states) > limit:
            raise ValueError(
                f"{purpose} takes a chain of at most {limit:,} states, got {len(self.states):,}; "
                "use a smaller chain, or this one's sparse matrix and its other methods"
            )
        return self._sparse().toarray()

    def _sparse(self) -> sparse.csr_array:
        """`matrix` in the order of `states`, in whichever form it was given."""
        if isinstance(self.matrix, pd.DataFrame):
            return sparse.csr_array(_by_label(self.matrix, list(self.states)).to_numpy(float))
        return sparse.csr_array(self.matrix)

    def _solution(self) -> Solution:
        """The one kept from before, unless the matrix, the start or the goal has changed."""
        fingerprint = self._fingerprint()
        if self._solved is None or self._solved[0] != fingerprint:
            matrix = _stochastic(self._sparse())
            levels_fit = self._levels is not None and len(self._levels) == matrix.shape[0]
            levels = self._levels if levels_fit else None
            solution = Solution(matrix, self._start_row(), self._in_goal(), levels)
            self._solved = fingerprint, solution
        return self._solved[1]

    def _fingerprint(self) -> int:
        matrix = self._sparse()
        checksum = 0
        for part in (self._in_goal(), matrix.indptr, matrix.indices, matrix.data):
            checksum = zlib.crc32(np.ascontiguousarray(part).data, checksum)
        return self._start_row() << 32 | checksum

    def _start_row(self) -> int:
        rows = range(np.shape(self.matrix)[0])
        if not isinstance(self.start, bool | np.bool_):  # older NumPy takes its own for 0 or 1
            with suppress(IndexError, TypeError):
                return rows[operator.index(self.start)]
        raise ValueError(
            f"start must be a row number below {len(rows):,}, got {self.start!r}; "
            "to start on a profile, pass start= to matrix_game or graph_game"
        )

    def _in_goal(self) -> Mask:
        in_goal = np.zeros(np.shape(self.matrix)[0], bool)
        goal = list(self.goal) if isinstance(self.goal, tuple) else self.goal
        # NumPy would take None or True for every row.
        if np.ndim(goal) or np.asarray(goal).dtype.kind in "iu" or isinstance(goal, slice):
            with suppress(IndexError):
                in_goal[goal] = True
                return in_goal
        raise ValueError(f"goal must be row numbers below {len(in_goal):,}, got {self.goal!r}")


def _by_label(frame: pd.DataFrame, states: list[str]) -> pd.DataFrame:
    rows, columns = list(frame.index), list(frame.columns)
    if all(labels in (states, list(range(len(labels)))) for labels in (rows, columns)):
        return frame
    if set(rows) == set(columns) == set(states) and frame.shape == 2 * (len(set(states)),):
        return frame.loc[states, states]
    odd = sorted(map(str, (set(rows) ^ set(states)) | (set(columns) ^ set(states))))
    raise ValueError(
        f"matrix must have each state once among its rows and its columns, as to_frame has, which "
        f"fails for {odd[:4] or 'a repeated one'}. To go by position, pass frame.to_numpy()"
    )


def _stochastic(given: sparse.csr_array) -> sparse.csr_array:
    """The matrix, checked, and with one stored entry for each move."""
    matrix = sparse.csr_array(given, dtype=float)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"matrix must be square, got the shape {matrix.shape}")
    # SciPy's search for classes takes a stored zero for a move, and hangs on a repeated entry.
    # A product has neither, and unlike sum_duplicates it need not sort.
    merged = matrix @ sparse.eye_array(matrix.shape[0], format="csr")
    if merged.nnz < matrix.nnz:
        matrix = merged
    if not matrix.data.min(initial=0) >= 0:
        raise ValueError(f"matrix must hold probabilities, but has the entry {matrix.data.min()}")
    sums = matrix.sum(axis=1)
    row = np.abs(sums - 1).argmax()
    if abs(sums[row] - 1) > _ROW_ROUNDING:
        raise ValueError(
            f"matrix must have rows that sum to 1, but row {row} sums to {sums[row]:.9g}"
        )
    return matrix
