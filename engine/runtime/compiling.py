"""Compile kernels with numba, and keep them on disk.

numba's own `cache=True` fails on a damaged file, and where no folder can be written. The cache used here rests on
numba's private classes, which any release may change. Whenever it fails, the kernel is compiled instead.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[Function], Function]:
    """Decorate a function that numba compiles on first use. `options` are those of `njit`."""

    def compiled(function: Function) -> Function:
        dispatcher: Any = njit(**options)(function)
        with suppress(Exception):  # there is nowhere to write, or numba has changed
            from engine.runtime.kernel_cache import KernelCache

            dispatcher._cache = _OptionalCache(KernelCache(function), dispatcher._cache)
        return cast(Function, dispatcher)

    return compiled


class _OptionalCache:
    """Loads and saves where it can. Every other call goes to numba's own cache that keeps nothing."""

    def __init__(self, disk_cache: Any, null_cache: Any) -> None:
        self._disk_cache = disk_cache
        self._null_cache = null_cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._null_cache, name)

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return self._disk_cache.load_overload(*arguments, **keywords)
        except Exception:
            return self._null_cache.load_overload(*arguments, **keywords)

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        with suppress(Exception):
            self._disk_cache.save_overload(*arguments, **keywords)
