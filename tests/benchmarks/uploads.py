"""The server's memory while a visitor uploads a file of 100 MB and removes it again, seven times."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from tests.benchmarks.figures import Figure
from tests.support.app import Visitor, chromium, serving

_ROUNDS = 7
_FILE_BYTES = 100e6


def large_table(seed):
    """A year of hours, padded by a column of remarks, so that the file outweighs the numbers read from it."""
    times = pd.date_range("2025", periods=8760, freq="h")
    load_kw = np.random.default_rng(seed).uniform(100, 900, len(times)).round(1)
    remark = "x" * int(_FILE_BYTES / len(times))
    return pd.DataFrame({"time": times, "load_kw": load_kw, "remark": remark}).to_csv(index=False)


def measure():
    with tempfile.TemporaryDirectory() as folder, serving(folder) as server, chromium() as browser:
        visitor = Visitor(browser).open(f"{server.url}/data")
        process = psutil.Process(server.process.pid)
        yield Figure("Server before any upload", process.memory_info().rss / 1e6, "MB")
        after_mb = []
        for seed in range(_ROUNDS):
            path = Path(folder) / f"meter-{seed}.csv"
            path.write_text(large_table(seed))
            visitor.upload(path)
            visitor.page.locator("summary").filter(has_text=path.name).click(timeout=120_000)
            visitor.settle().click("button", "Remove this file")
            path.unlink()
            after_mb.append(process.memory_info().rss / 1e6)
        yield Figure("After one upload of 100 MB is removed", after_mb[0], "MB")
        yield Figure("After seven", after_mb[-1], "MB", target=round(after_mb[0] + _FILE_BYTES / 1e6))
