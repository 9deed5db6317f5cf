"""A disk cache of compiled code that is never stale and never in the way.

Numba's own cache watches one file, though a kernel takes in code and constants from others. This
one is named after the text of the package, less the parts that the kernel's module cannot import.
Whatever goes wrong with it, the kernel is compiled in memory instead.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

_PACKAGE = Path(__file__).parents[1]
_ABOVE_ALL_KERNELS = {"__init__", "plots", "panel", "studies", "reduced", "rose", "exact"}
_ABOVE_ALL_KERNELS |= {"sweeps", "tuning", "methods", "tables", "analysis"}
OUT_OF_REACH = {"simulation": _ABOVE_ALL_KERNELS | {"games"}, "games": _ABOVE_ALL_KERNELS}


def _text_in_reach(part: str) -> bytes:
    """Of the kernels in one folder of the package."""
    left_out = OUT_OF_REACH.get(part, set())
    files = sorted(_PACKAGE.glob("*.py")) + sorted(_PACKAGE.glob("*/**/*.py"))
    return b"".join(
        file.read_bytes()
        for file in files
        if file.is_file() and Path(file.relative_to(_PACKAGE).parts[0]).stem not in left_out
    )


# games/ is loaded at first use. By then, what was loaded before may differ from its files.
_TEXT_AT_IMPORT = _text_in_reach("simulation")


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        if not _TEXT_AT_IMPORT:
            raise FileNotFoundError("the package was installed without its source files")
        text = _TEXT_AT_IMPORT + _text_in_reach(function.__module__.split(".")[1])
        self._digest = hashlib.sha256(text).hexdigest()[:16]
        self._stem = f"{function.__module__}.{function.__name__}-"
        name = f"{self._stem}{self._digest}-{self._impl.filename_base}"
        del self._cache_file  # fails if Numba has renamed it, and so would ignore ours
        self._cache_file = IndexDataCacheFile(self.cache_path, name, self._digest)

    def load_overload(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().load_overload(*args, **kwargs)
        except Exception:  # a damaged pickle can raise anything
            with suppress(Exception):
                self.flush()

    def save_overload(self, *args: Any, **kwargs: Any) -> None:
        with suppress(Exception):
            super().save_overload(*args, **kwargs)
            for file in Path(self.cache_path).glob(f"{self._stem}*"):
                if self._digest not in file.name:
                    file.unlink()
