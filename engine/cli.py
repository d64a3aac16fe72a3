"""The `hybrid-explorer` program: it starts the app, or runs one of the commands."""

import gc
import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module

from engine.runtime.paths import APP_FOLDER


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, or start the app if the arguments are none or Streamlit's. Returns the exit code."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        return _start_app(arguments)
    from engine.commands import run_command

    return run_command(arguments)


def switch_interval_seconds(platform: str) -> float:
    """How long a thread that computes may hold the server's thread up at each read and write.

    Python's own 5 ms makes a slider lag. Windows waits in whole milliseconds, so there less than one would be no
    wait at all, and waiting threads would spin.
    """
    if platform == "win32":
        return 0.001
    return 0.0005


def _start_app(streamlit_options: list[str]) -> int:
    # Nothing here gains from threads in BLAS, and idle ones spin on a core that the browser needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Arrow's own pool holds on to memory
    gc.disable()
    from streamlit.web import cli

    sys.setswitchinterval(switch_interval_seconds(sys.platform))
    threading.Thread(target=_load_libraries, daemon=True).start()
    cli.main(["run", str(APP_FOLDER / "app.py"), *streamlit_options], prog_name="streamlit")
    return 0


def _load_libraries() -> None:
    """Runs while the browser opens."""
    try:
        import_module("engine.api")
        import_module("altair")
    finally:
        # The libraries' objects live for good. Searching them for garbage would stall a slider now and then.
        gc.freeze()
        gc.enable()
