"""Timing, and the rows of the Markdown table."""

import math
import time
from collections.abc import Callable
from typing import Any


def seconds(work: Callable[[], Any], repeats: int = 3) -> float:
    """The best of several runs."""
    best = math.inf
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - began)
    return best


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def duration(value: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if value >= size:
            return f"{_rounded(value / size)} {unit}"
    return f"{value * 1e6:.3g} µs"


def heading(title: str, columns: str = "work | ours | baseline | result") -> None:
    print(f"\n### {title}\n\n| {columns} | target |\n|---|---|---|---|---|")


def row(
    work: str, ours: str, baseline: str, result: str, target: str = "", met: bool = True
) -> None:
    missed = "" if met else " **missed**"
    print(f"| {work} | {ours} | {baseline} | {result} | {target}{missed} |", flush=True)


def speed_up(work: str, ours: float, name: str, baseline: float, target: float) -> None:
    ratio = baseline / ours
    against = f"{duration(baseline)}, {name}"
    row(
        work, duration(ours), against, f"{_rounded(ratio)}× faster", f"{target:g}×", ratio >= target
    )


def slow_down(work: str, ours: float, name: str, baseline: float, limit: float = math.inf) -> None:
    ratio, target = ours / baseline, f"at most {limit:g}×" if limit < math.inf else ""
    against = f"{duration(baseline)}, {name}"
    row(work, duration(ours), against, f"{_rounded(ratio)}× the time", target, ratio <= limit)
