"""Long work reports how far it is to whoever listens on the calling thread.

A listener interrupts the work by raising an exception, which is how a page yields to the next slider move.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float, str], None]

_listener: ContextVar[Listener | None] = ContextVar("progress listener", default=None)


def report(done_fraction: float, activity: str) -> None:
    if listener := _listener.get():
        listener(done_fraction, activity)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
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
