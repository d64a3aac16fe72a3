"""Spread a kernel that releases the GIL over the cores.

numba's own `parallel=True` aborts the process when two visitors' threads enter it at once.
"""

import math
import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from engine.runtime import progress

# Steps of one design. Fewer are not worth a thread, and more would hold up the progress bar.
_FEWEST_STEPS_A_BATCH, _MOST_STEPS_A_BATCH = 1_000_000, 20_000_000

# Starting a thread takes as long as a small batch, so they are kept. They start only when none is idle.
_helpers = ThreadPoolExecutor(64, "simulation")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def batch_size_for(designs: int, steps: int, lanes: int) -> int:
    """A multiple of `lanes` that gives each core its share of the designs."""
    share = min(max(designs / core_count(), _FEWEST_STEPS_A_BATCH / steps), _MOST_STEPS_A_BATCH / steps)
    return lanes * max(1, math.ceil(share / lanes))


def in_batches(work: Callable[[int, int], None], count: int, batch_size: int, activity: str) -> None:
    """Call `work(start, stop)` until `range(count)` is covered, reporting progress between batches.

    The calling thread works too, so it never waits in line behind another visitor's job.
    """
    starts = deque(range(0, count, batch_size))

    def take_batches(report: Callable[[float, str], None] = lambda *_: None) -> None:
        while True:
            try:
                start = starts.popleft()
            except IndexError:
                return
            report(start / count, activity)
            work(start, min(start + batch_size, count))

    helpers = [_helpers.submit(take_batches) for _ in range(min(core_count(), len(starts)) - 1)]
    try:
        take_batches(progress.report)
    finally:
        starts.clear()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
