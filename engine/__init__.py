"""Hybrid Explorer's engine. The names exported here are its public Python interface.

>>> scenario = load("microgrid", {"battery.capex_per_kwh": 150})
>>> solve(scenario).status
'optimal'
"""

from engine.analysis.sweeps import Point, sweep
from engine.scenario.base import Scenario
from engine.scenario.faults import Fault, InputError
from engine.studies.base import Result
from engine.studies.solving import load, solve

__all__ = ["Fault", "InputError", "Point", "Result", "Scenario", "load", "solve", "sweep"]
