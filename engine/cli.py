"""The `hybrid-explorer` program: it starts the app, or runs one of the commands."""

import gc
import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module

from engine.runtime.paths import APP_FOLDER


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        return _start_app(arguments)
    from engine.commands import run_command

    return run_command(arguments)


def _start_app(streamlit_options: list[str]) -> int:
    # Nothing here gains from threads in BLAS, and idle ones spin on a core that the browser needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Arrow's own pool holds on to memory
    gc.disable()
    from streamlit.web import cli

    # A thread that computes would otherwise hold the server's thread up for 5 ms at every read and write.
    sys.setswitchinterval(0.0005)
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
