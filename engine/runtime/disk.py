"""Keep the presets' simulations between starts, so that a page opens without the heavy libraries.

Only work inside `keeping()` touches the disk, so nobody's own inputs or data end up there.
"""

import hashlib
import os
import pickle
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

Value = TypeVar("Value")

_is_keeping: ContextVar[bool] = ContextVar("keeping results on disk", default=False)
_PREFIX = "results-"
_DIGEST_DIGITS = 24  # enough to tell versions apart, and short enough for a folder's name
_CHECKSUM_BYTES = 32  # of SHA-256


@contextmanager
def keeping(enabled: bool = True) -> Iterator[None]:
    """Let the cached functions that are called inside read and write their results on disk."""
    token = _is_keeping.set(enabled)
    try:
        yield
    finally:
        _is_keeping.reset(token)


def read_or_compute(name: str, compute: Callable[[], Value]) -> Value:
    """A missing, damaged or unwritable file only costs the time to compute."""
    if not _is_keeping.get():
        return compute()
    home = Path(os.environ.get("HYBRID_EXPLORER_CACHE") or user_cache_path("hybrid-explorer", appauthor=False))
    path = home / f"{_PREFIX}{_program_digest()}" / name
    with suppress(OSError):
        kept: Value = pickle.loads(unsealed(path.read_bytes()))
        return kept
    value = compute()
    if getattr(value, "is_cut_short", False):  # a quieter start may do better
        return value
    with suppress(OSError):
        _write(path, pickle.dumps(value))
    return value


def sealed(payload: bytes) -> bytes:
    """The payload behind its checksum, by which damage to a file is noticed."""
    return hashlib.sha256(payload).digest() + payload


def unsealed(content: bytes) -> bytes:
    """The payload of what `sealed` made. Raises OSError if it is damaged."""
    payload = content[_CHECKSUM_BYTES:]
    if sealed(payload) != content:
        raise OSError("the checksum does not match")
    return payload


def _write(path: Path, payload: bytes) -> None:
    """Also removes the results of other versions of the program."""
    any_digest = "[0-9a-f]" * _DIGEST_DIGITS
    for folder in path.parent.parent.glob(_PREFIX + any_digest):
        if folder != path.parent:
            shutil.rmtree(folder, ignore_errors=True)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_name(f"{uuid.uuid4().hex}.draft")
    draft.write_bytes(sealed(payload))
    draft.replace(path)


@cache
def source_digest() -> str:
    """A fingerprint of the engine's code, whatever line ends it was checked out with."""
    package = Path(__file__).parents[1]
    paths = sorted(
        (path for path in package.rglob("*.py") if package / "_app" not in path.parents), key=Path.as_posix
    )
    sources = [path.read_bytes().replace(b"\r", b"") for path in paths]
    return hashlib.sha256(b"".join(sources)).hexdigest()


@cache
def _program_digest() -> str:
    """Changes with the engine's code and with the libraries that supply its data."""
    versions = [source_digest(), sys.version, *map(version, ("numpy", "pandas", "pvlib", "demandlib", "highspy"))]
    return hashlib.sha256(repr(versions).encode()).hexdigest()[:_DIGEST_DIGITS]
