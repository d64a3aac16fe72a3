"""Long work reports how far it is to whoever listens on the calling thread.

A listener interrupts the work by raising an exception, which is how a page yields to the next slider move.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Listener = Callable[[float, str], None]

_listener: ContextVar[Listener | None] = ContextVar("progress listener", default=None)
_previewer: ContextVar[Callable[[Any], None] | None] = ContextVar("previewer", default=None)


def report(done_fraction: float, activity: str) -> None:
    """Say how far the work is. The listener may raise, so call it only where the work can be abandoned."""
    if listener := _listener.get():
        listener(done_fraction, activity)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the reports of the work inside to `listener`, or to nobody."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def step(index: int, count: int, activity: str) -> Iterator[None]:
    """Count the work inside as one of `count` equal steps of a larger job."""
    outer = _listener.get()
    report(index / count, activity)
    with listening(outer and (lambda done, _: outer((index + done) / count, activity))):
        yield


def preview(draft: object) -> None:
    """Offer what there is so far to whoever wants to draw it."""
    if previewer := _previewer.get():
        previewer(draft)


@contextmanager
def previewing(previewer: Callable[[Any], None] | None) -> Iterator[None]:
    """Send the drafts of the work inside to `previewer`, or to nobody."""
    token = _previewer.set(previewer)
    try:
        yield
    finally:
        _previewer.reset(token)


class Deadline:
    """A limit on the time of a search, which remembers whether it cut the search short."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds
        self.stopped_work = False

    def has_passed(self) -> bool:
        """Ask only where there is work left, since a yes counts as having stopped it."""
        self.stopped_work |= time.monotonic() > self._end
        return self.stopped_work
