"""Numba's compiler, for loops that Ctrl-C can stop. `kernel_cache` keeps their code on disk.

Numba's private names are only used where we can do without them.
"""

import _thread
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partialmethod
from queue import SimpleQueue
from typing import Any

from numba import njit
from numba.extending import is_jitted

_SHORTCUTS = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any]) -> Any:
    """A loop that Python calls. It releases the GIL, and is compiled at its first call.

    It never runs on the main thread, where Ctrl-C is raised. There it would break the conversion
    of the arguments or the result, and end in a SystemError or a crash.
    """
    compiled: Any = njit(nogil=True, error_model="numpy")(function)
    with suppress(Exception):  # no folder is writable, or Numba's cache has changed shape
        from .kernel_cache import KernelCache

        compiled._cache = KernelCache(function)
    return _with_call(compiled, partialmethod(_off_the_main_thread, type(compiled).__call__))


def _off_the_main_thread(compiled: Any, call: Callable[..., Any], *args: Any) -> Any:
    if threading.current_thread() is not threading.main_thread():
        return call(compiled, *args)
    outcome: SimpleQueue[Any] = SimpleQueue()

    def work() -> None:
        try:
            outcome.put(call(compiled, *args))
        except BaseException as error:
            outcome.put(error)

    # Ctrl-C can break the locks of a Thread as it starts, and of a Future, but not these two.
    _thread.start_new_thread(work, ())
    if isinstance(result := outcome.get(), BaseException):
        raise result
    return result


def inlined(function: Callable[..., Any]) -> Any:
    """A piece of a kernel. It may not allocate, which spares it the counting of references."""
    options: dict[str, Any] = {}
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        options = {name: on for name, on in _SHORTCUTS.items() if hasattr(CPUTargetOptions, name)}
    return _with_call(njit(forceinline=True, error_model="numpy", **options)(function), _refuse)


def _refuse(piece: Any, *args: Any, **kwargs: Any) -> None:
    """A piece has no entry for Python, so a call from there would crash the interpreter."""
    name = piece.py_func.__name__
    raise TypeError(f"{name} is a piece of a compiled kernel; from Python call {name}.py_func")


def _with_call(compiled: Any, call: Any) -> Any:
    """Change what a call from Python does. Compiled callers are not affected."""
    if is_jitted(compiled):  # unless Numba is switched off
        compiled.__class__ = type("Compiled", (type(compiled),), {"__call__": call})
    return compiled
