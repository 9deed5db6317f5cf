"""A progress bar that appears only on long work, and leaves nothing behind."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any, TypeVar

from tqdm import tqdm

Item = TypeVar("Item")

_DELAY_SECONDS = 1.0


class _NotebookLine:
    """A stream that rewrites one output of the running cell. Blank text empties that output."""

    def __init__(self) -> None:
        self._handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        if self._handle is None and text.strip():
            self._handle = display({}, raw=True, display_id=True)
        if self._handle is not None:
            self._handle.update({"text/plain": text.strip()} if text.strip() else {}, raw=True)

    def flush(self) -> None:
        pass


def with_progress(items: Iterable[Item], total: int) -> Iterator[Item]:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    in_notebook = hasattr(shell, "kernel")
    stream: Any = _NotebookLine() if in_notebook else sys.stderr
    # disable=None keeps the bar out of logs and pipes.
    with tqdm(
        items, total=total, file=stream, leave=False, delay=_DELAY_SECONDS, disable=None, miniters=1
    ) as bar:
        yield from bar
