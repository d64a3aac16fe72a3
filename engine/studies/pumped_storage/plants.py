"""Every design, run through any sample year."""

import math
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.runtime.threads import in_batches
from engine.scenario.equipment import Failures, Hydro
from engine.studies.conditions import Conditions
from engine.studies.pumped_storage import pumped_hydro
from engine.studies.pumped_storage.inputs import Level, MonteCarlo
from engine.studies.pumped_storage.outages import availability, history_of
from engine.studies.pumped_storage.pumped_hydro import TRACES, Scheme, Station, equilibrium_kw
from engine.studies.pumped_storage.splits import Splits

TOTALS = (*pumped_hydro.TOTALS, "turbine_failures", "array_failures", "lolp", "eens_kwh", "curtailed_fraction")
RELIABILITY = TOTALS[-3:]


class System(NamedTuple):
    weather: Conditions
    splits: Splits
    turbines: Failures
    arrays: Failures
    hydro: Hydro
    level: Level
    sampling: MonteCarlo


class Plants:
    """Every design, ready to be run through any sample year."""

    def __init__(self, system: System, only: int | None = None) -> None:
        designs = slice(None) if only is None else slice(only, only + 1)
        self._system = system
        self._units = system.splits.units[:, designs].copy()
        sizes = system.splits.sizes[:, designs]
        schemes = [self._scheme(each, units) for each, units in zip(sizes.T, self._units.T, strict=True)]
        self.schemes = np.array(schemes, dtype=float)
        self.levels_kw = np.array([each.level_kw for each in schemes], dtype=float)
        hydro = system.hydro
        loads = hydro.least_pumping_fraction, hydro.least_generating_fraction
        self._station = Station(
            *map(float, (*loads, hydro.round_trip_efficiency, system.weather.calendar.step_hours))
        )

    def run_years(self, years: range) -> Floats:
        ledgers = np.empty((len(years), len(TOTALS), len(self.schemes)))

        def run(at: int, _: int) -> None:
            ledgers[at] = self.run_year(years[at], np.empty((0, 0)))

        in_batches(run, len(years), 1, "Simulating")
        return ledgers

    def trace(self, year: int) -> dict[str, Floats]:
        """For `only` one design."""
        self.run_year(year, traces := np.empty((len(TRACES), self._system.weather.calendar.steps)))
        return dict(zip(TRACES, traces, strict=True))

    def run_year(self, year: int, traces: Floats) -> Floats:
        from engine.studies.pumped_storage.kernels import run_designs
        from engine.studies.pumped_storage.pumped_hydro_kernels import LANES

        system = self._system
        (turbines, arrays, _) = self._units
        calendar = system.weather.calendar
        (_, wind_pu, pv_pu) = system.weather.profiles
        wind, pv = (
            history_of(
                failures, int(units.max()), calendar, np.random.default_rng([system.sampling.seed, year, stream])
            )
            for stream, (failures, units) in enumerate([(system.turbines, turbines), (system.arrays, arrays)])
        )
        # Each lane takes a run of designs with like fleets, so that little changes from turn to turn.
        lanes = np.resize(np.argsort(arrays), (LANES, math.ceil(len(arrays) / LANES))).T
        schemes, units = (
            np.ascontiguousarray(each[lanes].transpose(0, 2, 1)) for each in (self.schemes, self._units.T)
        )
        by_lane = np.empty((len(lanes), len(pumped_hydro.TOTALS), LANES))
        run_designs(by_lane, traces, schemes, units, wind, pv, wind_pu, pv_pu, self._station)
        totals = np.empty((len(arrays), len(pumped_hydro.TOTALS)))
        totals[lanes] = by_lane.transpose(0, 2, 1)
        yearly = (
            np.vstack([totals.T, wind.failures_before[turbines], pv.failures_before[arrays]]) * calendar.year_scale
        )
        available, direct, pumped, _, unserved, short_hours = yearly[:6]
        lolp = short_hours / (calendar.minutes / 60 * calendar.year_scale)
        return np.vstack(
            [yearly, lolp, unserved, np.maximum(available - direct - pumped, 0) / np.maximum(available, 1e-9)]
        )

    def _scheme(self, sizes: Floats, units: Integers) -> Scheme:
        (wind_kw, pv_kw, storage_kw, reservoir_kwh) = sizes.tolist()
        system = self._system
        hydro = system.hydro
        profiles = system.weather.profiles
        if (level_kw := system.level.output_kw) is None:
            wind = wind_kw * availability(system.turbines)
            pv = pv_kw * availability(system.arrays)
            expected_kw = wind * profiles.wind_pu + pv * profiles.pv_pu
            level_kw = system.level.level_fraction * equilibrium_kw(expected_kw, hydro.round_trip_efficiency)
        turbine_kw, array_kw, unit_kw = (sizes[:3] / np.maximum(units, 1)).tolist()
        return Scheme(
            turbine_kw, array_kw, unit_kw or 1.0, storage_kw, reservoir_kwh * (1 - hydro.soc_min), level_kw
        )
