"""Run a program within limits on its time and memory, on any platform."""

import subprocess
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import psutil

_WATCH_SECONDS = 0.01  # a program fills some 20 MB in this time


def run_bounded(
    command: list[str], content: bytes, most_seconds: float, most_bytes: float
) -> subprocess.CompletedProcess[bytes]:
    """Give it `content` on standard input. Raises TimeoutError or MemoryError once it is stopped at a limit."""
    deadline = time.monotonic() + most_seconds
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process, ThreadPoolExecutor(1) as pool:
        exchange = pool.submit(process.communicate, content)
        try:
            while wait([exchange], _WATCH_SECONDS).not_done:
                if _resident_bytes(process.pid) > most_bytes:
                    raise MemoryError
                if time.monotonic() > deadline:
                    raise TimeoutError
        except BaseException:
            process.kill()
            raise
    return subprocess.CompletedProcess(command, process.returncode, *exchange.result())


def _resident_bytes(pid: int) -> int:
    with suppress(psutil.Error):  # it has just ended
        family = [psutil.Process(pid)]
        if psutil.WINDOWS:  # there an environment's Python is a launcher, whose child works and ends with it
            family += family[0].children()
        return sum(member.memory_info().rss for member in family)
    return 0
