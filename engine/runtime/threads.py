"""Spread a kernel that releases the GIL over the cores.

numba's own `parallel=True` aborts the process when two visitors' threads enter it at once.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from threading import Event
from typing import TypeVar

from engine.runtime import progress

Value = TypeVar("Value")

# Steps of one design. Fewer are not worth a thread, and more would hold up the progress bar.
_FEWEST_STEPS_A_BATCH = 1_000_000
_MOST_STEPS_A_BATCH = 20_000_000

# Starting a thread takes as long as a small batch, so they are kept. They start only when none is idle.
_helpers = ThreadPoolExecutor(64, "simulation")


def core_count() -> int:
    """The cores that this process may use, which can be fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def batch_size_for(designs: int, steps: int, lanes: int) -> int:
    """A multiple of `lanes` that gives each core its share of the designs."""
    share = max(designs / core_count(), _FEWEST_STEPS_A_BATCH / steps)
    share = min(share, _MOST_STEPS_A_BATCH / steps)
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


def side_by_side(jobs: Sequence[Callable[[], Value]]) -> list[Value]:
    """Run a few long jobs at once. If the caller is interrupted, the others stop at their next report."""
    given_up = Event()

    def stop_if_given_up(done_fraction: float, activity: str) -> None:
        if given_up.is_set():
            raise CancelledError

    def help_with(job: Callable[[], Value]) -> Value:
        with progress.listening(stop_if_given_up):
            return job()

    helpers = [_helpers.submit(help_with, job) for job in jobs[1:]]
    try:
        results = [jobs[0]()]
        for job, helper in zip(jobs[1:], helpers, strict=True):
            if helper.cancel():  # every thread is busy with other visitors
                results.append(job())
                continue
            while wait([helper], timeout=0.1).not_done:
                progress.report(1.0, "Finishing")
            results.append(helper.result())
        return results
    finally:
        given_up.set()
