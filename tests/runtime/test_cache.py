import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from engine.runtime import disk, progress
from engine.runtime.cache import cached, digest
from engine.runtime.threads import in_batches


def counted(megabytes=1):
    calls = []

    @cached(megabytes)
    def filled(value):
        calls.append(value)
        return np.full(50_000, float(value))  # 0.4 MB

    return filled, calls


def test_the_digest_sees_all_of_the_content():
    large, changed = np.zeros((2, 1_000_000))
    changed[654_321] = 1e-300
    assert digest(large) == digest(large.copy()) != digest(changed)
    assert len({digest(None), digest(math.inf), digest("None"), digest((1, 2), 3), digest(1, (2, 3))}) == 5


def test_the_least_recently_used_result_goes_when_the_bytes_run_out():
    filled, calls = counted()
    for value in (1, 2, 1, 3, 1, 2):
        assert filled(value)[0] == value
    assert calls == [1, 2, 3, 2]
    assert filled.nbytes == 800_000


def test_a_waiting_thread_takes_over_when_the_first_gives_up():
    started, waiting, calls = threading.Event(), threading.Event(), []

    @cached(1)
    def slow():
        calls.append(1)
        if len(calls) == 1:
            started.set()
            assert waiting.wait(30)
            raise InterruptedError
        return np.ones(1)

    with ThreadPoolExecutor() as pool:
        first = pool.submit(slow)
        assert started.wait(30)
        with progress.listening(lambda *_: waiting.set()):
            assert slow() == 1
    assert isinstance(first.exception(), InterruptedError)
    assert len(calls) == 2


def test_a_listener_stops_the_batches_that_have_not_begun():
    done, stopped = [], threading.Event()

    def stop(*_):
        stopped.set()
        raise InterruptedError

    def work(start, _):
        stopped.wait(30)
        threading.Event().wait(0.01)
        done.append(start)

    with progress.listening(stop), pytest.raises(InterruptedError):
        in_batches(work, 5000, 1, "Working")
    assert len(done) < 5000


def test_progress_within_a_step_counts_towards_the_whole():
    heard = []
    with progress.listening(lambda *report: heard.append(report)), progress.step(1, 4, "Sites"):
        progress.report(0.5, "Designs")
    assert heard == [(0.25, "Sites"), (0.375, "Sites")]


class TestDisk:
    @pytest.fixture(autouse=True)
    def _own_folder(self, tmp_path, monkeypatch):
        monkeypatch.setenv("HYBRID_EXPLORER_CACHE", str(tmp_path))

    def after_a_restart(self):
        filled, calls = counted()
        with disk.keeping():
            assert filled(7)[-1] == 7
        return "computed" if calls else "read"

    def test_only_what_is_asked_for_is_kept(self, tmp_path):
        counted()[0](7)
        assert not list(tmp_path.iterdir())
        assert [self.after_a_restart(), self.after_a_restart()] == ["computed", "read"]

    def test_a_damaged_file_is_rebuilt(self, tmp_path):
        self.after_a_restart()
        [file] = tmp_path.glob("*/*")
        file.write_bytes(file.read_bytes().replace(np.float64(7).tobytes(), np.float64(8).tobytes()))
        assert [self.after_a_restart(), self.after_a_restart()] == ["computed", "read"]

    def test_another_versions_results_are_dropped_and_other_files_are_left(self, tmp_path, monkeypatch):
        self.after_a_restart()
        (tmp_path / "results-of-mine").mkdir()
        monkeypatch.setattr(disk, "_program_digest", lambda: "f" * 24)
        assert self.after_a_restart() == "computed"
        assert {each.name for each in tmp_path.iterdir()} == {"results-of-mine", "results-" + "f" * 24}

    def test_a_folder_that_cannot_be_written_only_costs_time(self, tmp_path, monkeypatch):
        (tmp_path / "a file").touch()
        monkeypatch.setenv("HYBRID_EXPLORER_CACHE", str(tmp_path / "a file"))
        assert [self.after_a_restart(), self.after_a_restart()] == ["computed", "computed"]
