"""What `engine` exports. Threads that load the engine at once all enter here, so they cannot deadlock."""

from engine.analysis.sweeps import Point, sweep
from engine.scenario.base import Scenario
from engine.scenario.faults import Fault, InputError
from engine.studies.base import Result
from engine.studies.solving import load, solve

__all__ = ["Fault", "InputError", "Point", "Result", "Scenario", "load", "solve", "sweep"]
