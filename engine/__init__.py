"""Hybrid Explorer's engine. The names exported here are its public Python interface.

They are loaded on first use, so that the app's server is listening before the libraries are.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.api import Fault, InputError, Point, Result, Scenario, load, solve, sweep

__all__ = ["Fault", "InputError", "Point", "Result", "Scenario", "load", "solve", "sweep"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'engine' has no attribute {name!r}")
    return getattr(import_module("engine.api"), name)


def __dir__() -> list[str]:
    return __all__
