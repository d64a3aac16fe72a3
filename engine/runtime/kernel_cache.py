"""numba's disk cache with checksums. It builds on numba's private classes, so only `compiling` may use it."""

# mypy: disable-error-code="no-untyped-call"

import hashlib
import pickle
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

from engine.runtime.disk import sealed, unsealed


class _Files(IndexDataCacheFile):
    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # unpickling damaged bytes may raise anything
            return {}

    def _load_data(self, name: str) -> Any:
        return pickle.loads(unsealed(Path(self._data_path(name)).read_bytes()))

    def _save_data(self, name: str, data: Any) -> None:
        with self._open_for_write(self._data_path(name)) as file:
            file.write(sealed(self._dump(data)))


class KernelCache(FunctionCache):
    """The compiled forms of one function. A damaged or outdated file counts as missing."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        if not hasattr(self, "_cache_file"):  # numba would ignore the files below, and might load a stale kernel
            raise AttributeError("this numba keeps its cache files elsewhere")
        stamp = self._impl.locator.get_source_stamp(), _kernels_digest()
        self._cache_file = _Files(self._cache_path, self._impl.filename_base, stamp)


@cache
def _kernels_digest() -> bytes:
    """numba watches a kernel's own file alone, but it may inline kernels and declarations of another."""
    package = Path(__file__).parents[1]
    paths = sorted({*package.rglob("*kernels.py"), *package.rglob("parameters.py"), *package.glob("dispatch/*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).digest()
