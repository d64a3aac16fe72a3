"""A page that opened from the disk cache has not loaded the simulation yet. This does so before it is needed."""

import gc
import threading
from functools import cache
from typing import Any

from engine.studies.base import Study

_PAUSE_SECONDS = 1.0  # lets the browser finish drawing first


@cache
def warm_up_in_background(study: Study[Any]) -> None:
    """Load the study's simulation on another thread, once for each process."""

    def warm_up() -> None:
        study.warm_up()
        gc.freeze()  # the libraries' objects live for good, and searching them for garbage stalls a slider

    timer = threading.Timer(_PAUSE_SECONDS, warm_up)
    timer.daemon = True
    timer.start()
