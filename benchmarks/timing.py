"""A stopwatch, and the shape of a result."""

import time
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    measured: str
    target: str
    met: bool


def fastest(*works: Callable[[], object], repeats: int = 5) -> list[float]:
    """The best time of each, in seconds. They take turns, so that a slow spell falls on all alike."""
    times = [float("inf")] * len(works)
    for _ in range(repeats):
        for at, work in enumerate(works):
            start = time.perf_counter()
            work()
            times[at] = min(times[at], time.perf_counter() - start)
    return times
