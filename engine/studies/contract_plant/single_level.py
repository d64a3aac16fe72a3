"""The single-level model: each design is run by a fixed smoothing rule."""

from collections.abc import Sequence

from engine.studies.contract_plant.appraisal import Appraisal
from engine.studies.contract_plant.plant import PlantUnderContract
from engine.studies.contract_plant.sizes import DeviceSizes


class SmoothingRuleDispatch:
    """Dispatches designs with no look-ahead."""

    def __init__(self, plant: PlantUnderContract) -> None:
        self._plant = plant
        self._paid_kw = plant.paid_kw()
        self._refill_hours = plant.scenario.dispatch.refill_minutes / 60

    def run(self, designs: Sequence[DeviceSizes], earlier: Sequence[Appraisal] = ()) -> list[Appraisal]:
        """As `OptimalDispatch.run`, though a rule has no use for the `earlier` designs."""
        # numba is slow to load, so it waits until it is needed.
        from engine.studies.contract_plant.smoothing_rule_kernels import smoothed_schedule

        plant = self._plant
        appraisals = []
        for sizes in designs:
            capacity = plant.capacity(sizes)
            schedule = smoothed_schedule(
                capacity, self._paid_kw, plant.ramp_kw, self._refill_hours, plant.parameters
            )
            appraisals.append(plant.appraise(sizes, schedule))
        return appraisals
