"""The lower level: the best dispatch of a design on every typical day (Yang et al., equations 11 and 12)."""

from collections.abc import Sequence

import numpy as np

from engine.runtime.threads import in_batches
from engine.studies.contract_plant.appraisal import AppraisalWithDuals
from engine.studies.contract_plant.devices import wear_cost_per_kwh
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.schedule import Capacity, ExportSchedule
from engine.studies.contract_plant.sizes import DeviceSizes
from engine.studies.contract_plant.smoothing import DayOptimum, SmoothingProgram

_DISTANCE_WEIGHTS = DeviceSizes(
    wind_kw=1,
    pv_kw=0.3,
    battery_kwh=2,
    wind_converter_kw=0.5,
    pv_converter_kw=0.3,
    battery_converter_kw=0.5,
    grid_inverter_kw=0.5,
).vector
"""Roughly how much a kW or kWh of each size changes the dispatch. They pick a warm start, so bear only on speed."""


class OptimalDispatch:
    """Dispatches designs with knowledge of the whole day."""

    def __init__(self, plant: PlantUnderContract) -> None:
        self._plant = plant
        self._wear_per_kwh = wear_cost_per_kwh(plant.scenario)
        blocks = plant.billing.blocks()
        self._program = SmoothingProgram(
            plant.steps_a_day, plant.parameters, plant.ramp_kw, blocks.widths_kwh, blocks.prices, self._wear_per_kwh
        )

    def run(
        self, designs: Sequence[DeviceSizes], earlier: Sequence[AppraisalWithDuals] = ()
    ) -> list[AppraisalWithDuals]:
        """Each is warm-started from the most similar of the `earlier` designs."""
        days = range(len(self._plant.days.calendars))
        capacities = {sizes: self._plant.capacity(sizes) for sizes in designs}
        warm_starts = _most_similar(designs, earlier)
        jobs = [(sizes, day) for sizes in designs for day in days]
        optima: dict[tuple[DeviceSizes, int], DayOptimum] = {}

        def solve(start: int, stop: int) -> None:
            for sizes, day in jobs[start:stop]:
                basis = warm_starts[sizes].bases[day] if earlier else None
                optima[sizes, day] = self._program.solve(capacities[sizes], day, basis)

        in_batches(solve, len(jobs), 1, "Dispatching")
        return [self._year_of(sizes, [optima[sizes, day] for day in days]) for sizes in designs]

    def _year_of(self, sizes: DeviceSizes, optima: list[DayOptimum]) -> AppraisalWithDuals:
        plant = self._plant
        repeats = plant.days.repeats_a_year
        schedule = ExportSchedule(
            export_kw=np.array([day.schedule.export_kw for day in optima]),
            charge_kw=np.array([day.schedule.charge_kw for day in optima]),
            discharge_kw=np.array([day.schedule.discharge_kw for day in optima]),
            usable_kwh=np.array([day.schedule.usable_kwh for day in optima]),
        )
        appraisal = plant.appraise(sizes, schedule)

        daily_prices = [day.shadow_prices for day in optima]
        shadow_prices = Capacity(
            supply_kw=repeats[:, np.newaxis] * np.array([day.supply_kw for day in daily_prices]),
            usable_kwh=float(repeats @ [day.usable_kwh for day in daily_prices]),
            battery_kw=float(repeats @ [day.battery_kw for day in daily_prices]),
            grid_kw=float(repeats @ [day.grid_kw for day in daily_prices]),
        )
        # The program counts each kWh that avoids the penalty as income.
        whole_penalty = plant.billing.penalty_per_kwh * plant.billing.owed_kwh.sum()
        earnings = float(repeats @ [day.earnings - whole_penalty for day in optima])
        return AppraisalWithDuals(
            **vars(appraisal),
            wear_cost=self._wear_per_kwh * appraisal.discharge_kwh,
            shadow_prices=shadow_prices,
            base_earnings=earnings - plant.capacity(sizes).worth_at(shadow_prices),
            bases=[day.basis for day in optima],
        )


def _most_similar(
    designs: Sequence[DeviceSizes], earlier: Sequence[AppraisalWithDuals]
) -> dict[DeviceSizes, AppraisalWithDuals]:
    if not earlier:
        return {}
    earlier_sizes = np.array([each.sizes for each in earlier])
    similar = {}
    for sizes in designs:
        distances = np.abs(earlier_sizes - sizes.vector) @ _DISTANCE_WEIGHTS
        similar[sizes] = earlier[int(distances.argmin())]
    return similar
