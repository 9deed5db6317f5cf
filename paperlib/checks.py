"""Argument checks whose errors name the argument, its value and what is allowed."""

import contextlib
import functools
import inspect
import math
import warnings
from collections.abc import Iterator
from contextvars import ContextVar
from numbers import Integral, Real
from pathlib import Path
from typing import TypeGuard

import numpy as np

_Source = np.random.Generator | np.random.BitGenerator | np.random.SeedSequence
Seed = int | _Source | None

LEAST_SAFE_CHANCE = 1e-50  # its sixth power is still a double
MAX_WHOLE_NUMBER = 1e100  # its cube is still a double
# The package, and the modules of its decorators.
_NOT_THE_USERS = Path(__file__).parent, Path(functools.__file__), Path(contextlib.__file__)
_held_warnings: ContextVar[list[tuple[str, type[Warning]]]] = ContextVar("held_warnings")


class Unsuited(ValueError):
    """This method cannot take the model, for its size or its rule. Another may."""


def is_number(value: object) -> TypeGuard[Real]:
    return isinstance(value, Real) and not isinstance(value, bool)


def as_float(value: Real) -> float:
    """An integer past the range of a double is infinite, where `float` would raise."""
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf


def _require_number(name: str, value: object, allowed: str) -> Real:
    if not is_number(value):
        raise TypeError(f"{name} must be {allowed}, got {value!r}")
    return value


def whole_number(name: str, value: object, minimum: int, maximum: float = MAX_WHOLE_NUMBER) -> int:
    """Return `value` as an int. Whole floats such as 1e6 pass."""
    allowed = f"a whole number of at least {minimum}"
    number = _require_number(name, value, allowed)
    is_whole = isinstance(number, Integral) or float(number).is_integer()
    if not is_whole or number < minimum:
        raise ValueError(f"{name} must be {allowed}, got {value}")
    if as_float(number) > maximum:
        raise ValueError(f"{name} must be at most {maximum:g}, got {value}")
    return int(number)  # type: ignore[call-overload]


def seed(value: Seed) -> int:
    """A whole number as it is. None draws a fresh one, and a generator is advanced to draw one."""
    if value is None or isinstance(value, _Source):
        return int.from_bytes(np.random.default_rng(value).bytes(16))
    _require_number("seed", value, "a whole number, a NumPy Generator or None")
    return whole_number("seed", value, 0, math.inf)


def probability(name: str, value: object) -> float:
    """Return `value` as a float strictly between 0 and 1."""
    allowed = "a number strictly between 0 and 1"
    number = as_float(_require_number(name, value, allowed))
    if not 0 < number < 1:
        raise ValueError(f"{name} must be {allowed}, got {value}")
    return number


def positive(name: str, value: object) -> float:
    """Return `value` as a finite float above 0."""
    allowed = "a finite number above 0"
    number = as_float(_require_number(name, value, allowed))
    if not 0 < number < math.inf:
        raise ValueError(f"{name} must be {allowed}, got {value}")
    return number


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """A warning at the user's own line, however deep in the package it arises."""
    if (held := _held_warnings.get(None)) is not None:
        return held.append((message, category))
    frame = inspect.currentframe()
    depth = 1
    while frame and any(map(Path(frame.f_code.co_filename).is_relative_to, _NOT_THE_USERS)):
        frame = frame.f_back
        depth += 1
    warnings.warn(message, category, stacklevel=depth)


@contextlib.contextmanager
def warnings_held() -> Iterator[list[tuple[str, type[Warning]]]]:
    """List what `warn` is told in this thread. `catch_warnings` would mix up several threads."""
    held: list[tuple[str, type[Warning]]] = []
    token = _held_warnings.set(held)
    try:
        yield held
    finally:
        _held_warnings.reset(token)


def require_safe_chances(logs: dict[str, float]) -> None:
    """`logs` are a model's `small_chances`."""
    cause = min(logs, key=logs.__getitem__)
    if logs[cause] < math.log10(LEAST_SAFE_CHANCE):
        raise Unsuited(
            f"{cause} gives a chance below {LEAST_SAFE_CHANCE:g}, the least that a chain takes: "
            "the chances of coincidences could round to 0, and its answers be wrong. Choose a "
            "less extreme value"
        )


def one_of(name: str, value: object, options: tuple[str, ...]) -> None:
    if value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")
