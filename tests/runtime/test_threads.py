import threading
from concurrent.futures import CancelledError

import pytest

from engine.runtime import progress
from engine.runtime.threads import side_by_side


def test_jobs_run_at_once_and_return_in_order():
    both = threading.Barrier(2, timeout=30)
    assert side_by_side([lambda: (both.wait(), "a")[1], lambda: (both.wait(), "b")[1]]) == ["a", "b"]


def test_a_helper_stops_when_the_caller_gives_up():
    started, stopped = threading.Event(), threading.Event()

    def give_up():
        started.wait(30)
        raise KeyboardInterrupt

    def endless():
        started.set()
        try:
            while not stopped.wait(0.001):
                progress.report(0, "Working")
        except CancelledError:
            stopped.set()

    with pytest.raises(KeyboardInterrupt):
        side_by_side([give_up, endless])
    assert stopped.wait(30)
