"""Everything physical about a plant but its sizes. Nothing here sees a price."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.dispatch.parameters import Flows, StepParameters, plant_sizes
from engine.dispatch.rule import simulate_steps
from engine.dispatch.stored_energy import measure_stored_energy
from engine.equipment.ageing import CycleTable, bin_depths, cycles_by_depth, damage_by_depth
from engine.runtime.arrays import Floats
from engine.search.lattice import Design
from engine.studies.base import Wear
from engine.studies.conditions import Conditions


class Plant(NamedTuple):
    """The weather and demand of a year, and what the battery and the tie line can do."""

    weather: Conditions
    parameters: StepParameters

    def follow_load(self, design: Design) -> Flows:
        """Run one design by the rule."""
        return simulate_steps(plant_sizes(design), self.weather.profiles, self.parameters)

    def table(self, design: Design, flows: Flows) -> pd.DataFrame:
        """The columns of a result's series."""
        sizes = plant_sizes(design)
        profiles = self.weather.profiles
        columns = {
            "load_kw": profiles.load_kw,
            "wind_available_kw": sizes.wind_kw * profiles.wind_pu,
            "pv_available_kw": sizes.pv_kw * profiles.pv_pu,
            **flows._asdict(),
        }
        return pd.DataFrame(columns, index=self.weather.calendar.times())

    def damage_per_year(self, designs: Mapping[str, Floats], table: CycleTable) -> Floats:
        """The share of its cycle life that each design's battery uses up under the rule."""

        def damage(stored_kwh: Floats, battery_kwh: Floats) -> Floats:
            cycles = cycles_by_depth(stored_kwh, battery_kwh, table)
            total: Floats = damage_by_depth(cycles, table).sum(axis=1)
            return total * self.weather.calendar.year_scale

        return measure_stored_energy(
            damage, plant_sizes(designs), self.weather.profiles, self.parameters, "Counting battery cycles"
        )

    def wear(self, stored_kwh: Floats, battery_kwh: float, table: CycleTable) -> Wear:
        """The cycles of any schedule. `stored_kwh` is at the end of each step."""
        from_the_floor = np.r_[self.parameters.soc_min * battery_kwh, stored_kwh]
        [cycles] = cycles_by_depth(from_the_floor[np.newaxis], np.array([battery_kwh]), table)
        cycles *= self.weather.calendar.year_scale
        return Wear(bin_depths(table), cycles, damage_by_depth(cycles, table))
