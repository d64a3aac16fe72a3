"""Spread a kernel that releases the GIL over the cores.

numba's own `parallel=True` aborts the process when two visitors' threads enter it at once.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from engine.runtime import progress


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_batches(work: Callable[[int, int], None], count: int, batch_size: int, activity: str) -> None:
    """Call `work(start, stop)` until `range(count)` is covered, reporting progress after each batch."""
    if count <= batch_size:
        work(0, count)
        return
    pool = ThreadPoolExecutor(core_count())
    try:
        starts = range(0, count, batch_size)
        batches = [pool.submit(work, start, min(start + batch_size, count)) for start in starts]
        for done, batch in enumerate(batches):
            progress.report(done / len(batches), activity)
            batch.result()
    finally:
        pool.shutdown(cancel_futures=True)
