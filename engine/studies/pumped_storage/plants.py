"""Every design, run through any sample year."""

import math
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.runtime.threads import in_batches
from engine.scenario.equipment import Failures, Hydro
from engine.studies.conditions import Conditions
from engine.studies.pumped_storage.equilibrium import equilibrium_kw
from engine.studies.pumped_storage.inputs import Level, MonteCarlo
from engine.studies.pumped_storage.outages import availability, history_of
from engine.studies.pumped_storage.parameters import (
    LANES,
    OPERATING_TOTALS,
    Fleet,
    HydroFlows,
    HydroParameters,
    OutageHistory,
    Scheme,
)
from engine.studies.pumped_storage.splits import Splits

RELIABILITY = ("lolp", "eens_kwh", "curtailed_fraction")
"""Their means over the sample years are equations 18 to 20 of Xu et al."""
TOTALS = (*OPERATING_TOTALS, "turbine_failures", "array_failures", *RELIABILITY)
"""All that is kept of a design's sample year."""

# Each fleet draws from its own stream of the seed, so that its size does not change the other's luck.
_WIND_STREAM = 0
_PV_STREAM = 1
_NO_OUTPUT_KWH = 1e-9
"""Stands in for 0 as a divisor."""


class System(NamedTuple):
    """All that a simulation depends on. It holds no price and no limit."""

    weather: Conditions
    splits: Splits
    wind_failures: Failures
    pv_failures: Failures
    hydro: Hydro
    level: Level
    sampling: MonteCarlo


class Plants:
    """The designs of a system, laid out as the kernel takes them."""

    def __init__(self, system: System) -> None:
        self._system = system
        splits = system.splits
        schemes = [_scheme_of(system, place) for place in range(splits.design_count)]
        self.levels_kw = np.array([scheme.level_kw for scheme in schemes], dtype=float)
        self._places = _deal_into_lanes(splits)
        self._schemes = np.ascontiguousarray(np.array(schemes, dtype=float)[self._places].swapaxes(1, 2))
        self._hydro = HydroParameters(
            least_pumping_fraction=float(system.hydro.least_pumping_fraction),
            least_generating_fraction=float(system.hydro.least_generating_fraction),
            round_trip_efficiency=float(system.hydro.round_trip_efficiency),
            step_hours=float(system.weather.calendar.step_hours),
        )

    def run_years(self, years: range) -> Floats:
        """The totals by year, name in `TOTALS` and design."""
        ledgers = np.empty((len(years), len(TOTALS), self._system.splits.design_count))

        def run(start: int, stop: int) -> None:
            for index in range(start, stop):
                totals = self._run_year(years[index], _empty_flows(steps=0))
                totals |= self._reliability(totals)
                ledgers[index] = [totals[name] for name in TOTALS]

        in_batches(run, len(years), 1, "Simulating")
        return ledgers

    def flows(self, year: int) -> HydroFlows:
        """One sample year step by step, for a system with one design."""
        flows = _empty_flows(self._system.weather.calendar.steps)
        self._run_year(year, flows)
        return flows

    def _run_year(self, year: int, flows: HydroFlows) -> dict[str, Floats]:
        """The operating totals and the failures of each design, scaled to a whole year."""
        # Imported here, so that an answer from the cache does not wait for numba.
        from engine.studies.pumped_storage.pumped_hydro_kernels import run_designs

        system = self._system
        splits = system.splits
        profiles = system.weather.profiles
        wind_history = self._history(system.wind_failures, splits.turbines, year, _WIND_STREAM)
        pv_history = self._history(system.pv_failures, splits.arrays, year, _PV_STREAM)
        wind = Fleet(splits.turbines[self._places], wind_history, profiles.wind_pu)
        pv = Fleet(splits.arrays[self._places], pv_history, profiles.pv_pu)

        by_lane = np.empty((len(self._places), len(OPERATING_TOTALS), LANES))
        run_designs(by_lane, flows, self._schemes, wind, pv, self._hydro)
        by_design = np.empty((len(OPERATING_TOTALS), splits.design_count))
        by_design[:, self._places] = by_lane.swapaxes(0, 1)

        year_scale = system.weather.calendar.year_scale
        totals = dict(zip(OPERATING_TOTALS, by_design * year_scale, strict=True))
        totals["turbine_failures"] = wind_history.failures_before[splits.turbines] * year_scale
        totals["array_failures"] = pv_history.failures_before[splits.arrays] * year_scale
        return totals

    def _history(self, failures: Failures, units: Integers, year: int, stream: int) -> OutageHistory:
        """That of the largest fleet, of which each design has the first so many units."""
        random = np.random.default_rng([self._system.sampling.seed, year, stream])
        return history_of(failures, int(units.max()), self._system.weather.calendar, random)

    def _reliability(self, totals: dict[str, Floats]) -> dict[str, Floats]:
        calendar = self._system.weather.calendar
        hours = calendar.minutes / 60 * calendar.year_scale
        curtailed_kwh = np.maximum(totals["available_kwh"] - totals["direct_kwh"] - totals["pumped_kwh"], 0)
        return {
            "lolp": totals["short_hours"] / hours,
            "eens_kwh": totals["unserved_kwh"],
            "curtailed_fraction": curtailed_kwh / np.maximum(totals["available_kwh"], _NO_OUTPUT_KWH),
        }


def _deal_into_lanes(splits: Splits) -> Integers:
    """The place of a design for each turn and lane. Spare lanes repeat designs.

    Each lane takes a run of designs with nearly as many arrays, so that its fleet changes little from turn to turn.
    """
    turns = math.ceil(splits.design_count / LANES)
    by_lane = np.resize(np.argsort(splits.arrays), (LANES, turns))
    return np.ascontiguousarray(by_lane.T)


def _empty_flows(steps: int) -> HydroFlows:
    return HydroFlows(*(np.empty(steps) for _ in HydroFlows._fields))


def _scheme_of(system: System, place: int) -> Scheme:
    splits = system.splits
    wind_kw = float(splits.wind_kw[place])
    pv_kw = float(splits.pv_kw[place])
    storage_kw = float(splits.storage_kw[place])
    storage_unit_kw = storage_kw / max(int(splits.storage_units[place]), 1)
    return Scheme(
        turbine_kw=wind_kw / max(int(splits.turbines[place]), 1),
        array_kw=pv_kw / max(int(splits.arrays[place]), 1),
        storage_unit_kw=storage_unit_kw or 1.0,  # the kernel divides by it
        storage_kw=storage_kw,
        usable_kwh=float(splits.reservoir_kwh[place]) * (1 - system.hydro.soc_min),
        level_kw=_level_kw(system, wind_kw, pv_kw),
    )


def _level_kw(system: System, wind_kw: float, pv_kw: float) -> float:
    """The fixed level, or else a share of the equilibrium of the output that is expected after failures."""
    if system.level.output_kw is not None:
        return system.level.output_kw
    profiles = system.weather.profiles
    working_wind_kw = wind_kw * availability(system.wind_failures)
    working_pv_kw = pv_kw * availability(system.pv_failures)
    expected_kw = working_wind_kw * profiles.wind_pu + working_pv_kw * profiles.pv_pu
    return system.level.level_fraction * equilibrium_kw(expected_kw, system.hydro.round_trip_efficiency)
