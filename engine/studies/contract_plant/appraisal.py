"""One design with its schedule and its year's money."""

from dataclasses import dataclass, fields

from engine.runtime.linear import Basis
from engine.studies.contract_plant.schedule import Capacity, ExportSchedule
from engine.studies.contract_plant.sizes import DeviceSizes


@dataclass(frozen=True, eq=False)
class Appraisal:
    """Sizes, how they are run, and what comes of it in a year."""

    sizes: DeviceSizes
    schedule: ExportSchedule
    """With a row for each typical day."""
    sales: float
    """After penalties."""
    cost: float
    battery_cost: float
    """The battery's part of the cost, with the replacements that its counted cycles call for."""
    discharge_kwh: float
    battery_life_years: float
    battery_cycles: float

    @property
    def net_income(self) -> float:
        """Yang et al., equation 5."""
        return self.sales - self.cost

    @property
    def sales_per_cost(self) -> float:
        """It ranks designs as ROI does. What costs nothing has no return, and counts as 0."""
        return self.sales / self.cost if self.cost else 0.0

    def surplus(self, hurdle: float) -> float:
        """The sales that are left once each unit of cost has earned `hurdle`."""
        return self.sales - hurdle * self.cost


@dataclass(frozen=True, eq=False)
class AppraisalWithDuals(Appraisal):
    """Under optimised dispatch, whose linear programs also say something about other designs."""

    wear_cost: float
    """What the programs charged themselves for the year's discharge."""
    shadow_prices: Capacity
    """What one unit more of each capacity would earn in a year."""
    base_earnings: float
    """By duality, no design's sales less wear pass this plus its capacity at the shadow prices."""
    bases: list[Basis]
    """For each day, a warm start for a similar design."""

    def battery_cost_beyond_wear(self, hurdle: float) -> float:
        """The part of the battery's counted cost that the programs have not taken off already."""
        return hurdle * self.battery_cost - self.wear_cost

    def without_duals(self) -> Appraisal:
        """What is worth keeping once the search is over."""
        return Appraisal(**{field.name: getattr(self, field.name) for field in fields(Appraisal)})
