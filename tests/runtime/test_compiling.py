import os
import subprocess
import sys

import pytest

PROGRAM = """
from engine.runtime.compiling import kernel

@kernel()
def double(number):
    return 2 * number

print(double(21), len(double.stats.cache_hits))
"""


@pytest.fixture
def run(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    return lambda **settings: subprocess.check_output(
        [sys.executable, program], env=os.environ | settings, text=True
    ).split()


def test_a_damaged_kernel_on_disk_is_compiled_again(run, tmp_path):
    assert run() == ["42", "0"]
    for suffix in ("nbc", "nbi"):
        [path] = tmp_path.rglob(f"*.{suffix}")
        path.write_bytes(path.read_bytes()[:-40] + bytes(40))
        assert run() == ["42", "0"]
    assert run() == ["42", "1"]


def test_it_runs_where_no_folder_can_be_written(run, tmp_path):
    (blocked := tmp_path / "__pycache__").write_text("a file where the folder would go")
    assert run(HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ["42", "0"]


# What a later numba might do to its private classes.
CHANGES = {
    "a class is gone": "del caching.IndexDataCacheFile",
    "the constructor takes other arguments": "caching.FunctionCache.__init__ = lambda self, function, more: None",
    "the files are kept elsewhere": "caching.FunctionCache.__init__ = lambda self, function: None",
    "loading takes other arguments": "caching.FunctionCache.load_overload = lambda self: None",
    "a method for saving is gone": "del caching.IndexDataCacheFile._dump",
    "the dispatcher calls a new method": (
        "caching.NullCache.prepare = lambda self: None\n"
        "compile = dispatcher.Dispatcher.compile\n"
        "dispatcher.Dispatcher.compile = lambda self, sig: self._cache.prepare() or compile(self, sig)"
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_kernel_is_compiled_when_numbas_private_classes_change(change, run, tmp_path):
    (tmp_path / "program.py").write_text(
        f"from numba.core import caching, dispatcher\n{CHANGES[change]}\n{PROGRAM}"
    )
    assert run() == ["42", "0"]
