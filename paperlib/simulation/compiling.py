"""Numba's compiler, with a disk cache that is never stale and never in the way.

Numba's own cache watches one file, though a kernel takes in code and constants from others. This
one is named after the text of the whole package. Whatever goes wrong with it, the kernel is
compiled in memory instead.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.registry import CPUDispatcher

_OUT_OF_REACH = {"plots", "studies", "reduced", "reading", "optimum"}
_OUT_OF_REACH |= {"panel.py", "sweeps.py", "tuning.py", "tables.py", "analysis.py", "methods.py"}
_PACKAGE = Path(__file__).parents[1]
_SOURCES = sorted(
    file
    for file in _PACKAGE.rglob("*.py")
    if file.is_file() and _OUT_OF_REACH.isdisjoint(file.relative_to(_PACKAGE).parts)
)
_DIGEST = hashlib.sha256(b"".join(file.read_bytes() for file in _SOURCES)).hexdigest()[:16]


class _PackageCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._stem = f"{function.__module__}.{function.__name__}-"
        name = f"{self._stem}{_DIGEST}-{self._impl.filename_base}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, _DIGEST)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)
            for file in Path(self.cache_path).glob(f"{self._stem}*"):
                if _DIGEST not in file.name:
                    file.unlink()


def kernel(function: Callable[..., Any]) -> Any:
    """A loop that Python calls. It releases the GIL, and is compiled at its first call."""
    compiled: Any = njit(nogil=True, error_model="numpy")(function)
    if _SOURCES:
        with suppress(Exception):  # no folder is writable, or Numba's cache has changed shape
            compiled._cache = _PackageCache(function)
    return compiled


class _Piece(CPUDispatcher):
    """It has no entry for Python, so a call from there would crash the interpreter."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        name = self.py_func.__name__
        raise TypeError(f"{name} is a piece of a compiled kernel; from Python call {name}.py_func")


def inlined(function: Callable[..., Any]) -> Any:
    """A piece of a kernel. It may not allocate, which spares it the counting of references."""
    options: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    piece: Any = njit(forceinline=True, error_model="numpy", **options)(function)
    if isinstance(piece, CPUDispatcher):  # unless Numba is switched off
        piece.__class__ = _Piece
    return piece
