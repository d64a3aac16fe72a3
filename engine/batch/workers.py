"""Where a batch runs: on this machine's cores, or on a Dask cluster."""

import logging
import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from typing import NamedTuple

from engine.batch.jobs import Parcel, Row, row_of
from engine.scenario.faults import Fault, InputError

_CONNECT_SECONDS = 10  # time for a busy scheduler to answer, without a long wait on a mistyped address


class Workers(NamedTuple):
    """Somewhere to send parcels, and how many to keep under way at once."""

    submit: Callable[[Parcel], Future[Row]]
    at_once: int
    is_lost: Callable[[], bool] = lambda: False
    """Whether the workers are out of reach for good."""


@contextmanager
def local_workers(count: int) -> Iterator[Workers]:
    """Processes on this machine. Each has a pool of its own, so one that dies takes no other row with it."""
    own = threading.local()
    is_over = threading.Event()
    pools: list[ProcessPoolExecutor] = []

    def solve(parcel: Parcel) -> Row:
        for _ in range(2):
            if getattr(own, "pool", None) is None and not is_over.is_set():
                own.pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _end_with_the_parent)
                pools.append(own.pool)
            with suppress(BrokenProcessPool):
                row: Row = own.pool.submit(row_of, parcel).result()
                return row
            own.pool = None
        return {"error": "its worker died twice, perhaps for want of memory"}

    before = set(multiprocessing.active_children())
    threads = ThreadPoolExecutor(count)
    try:
        yield Workers(lambda parcel: threads.submit(solve, parcel), count)
    finally:
        is_over.set()
        for child in set(multiprocessing.active_children()) - before:
            child.kill()
        for pool in (threads, *pools):
            pool.shutdown(cancel_futures=True)


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """The workers of the Dask scheduler at `address`. It gives the rows of one that dies to another."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(Fault("--scheduler", address, 'needs Dask: pip install "dask[distributed]"')) from None
    # These log a lost scheduler with tracebacks. Dask gives its client's logger a level of its own.
    for name in ("distributed", "distributed.client", "tornado.application"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "Sending large graph")  # the data is meant to travel with its job
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(Fault("--scheduler", address, f"cannot be reached: {error}")) from None
    with client:
        executor = client.get_executor(pure=False)

        def is_lost() -> bool:
            return bool(client.status != "running")

        def submit(parcel: Parcel) -> Future[Row]:
            try:
                future: Future[Row] = executor.submit(row_of, parcel)
            except Exception:  # Dask's releases differ in what a closed client raises
                if is_lost():
                    raise lost_scheduler() from None
                raise
            return future

        try:
            thread_count = sum(client.nthreads().values())
        except (OSError, RuntimeError):
            raise lost_scheduler() from None
        yield Workers(submit, 2 * max(thread_count, 2), is_lost)


def lost_scheduler() -> InputError:
    """The error that ends a batch whose cluster has gone. Its finished rows are on disk."""
    return InputError(Fault("--scheduler", None, "was lost; run the same command again to go on"))


def _end_with_the_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
