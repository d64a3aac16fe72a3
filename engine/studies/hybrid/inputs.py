"""The inputs that the microgrid and the firm plant both have."""

from typing import TYPE_CHECKING

from engine.scenario.base import Scenario
from engine.scenario.money import Finance
from engine.scenario.purchases import Battery, PinnedSizes, Pv, Wind
from engine.search.lattice import Axis
from engine.studies.base import Size

SIZES = {
    "wind_kw": Size("Wind", "kW", "wind", "Wind"),
    "pv_kw": Size("PV", "kW", "PV", "PV"),
    "battery_kwh": Size("Battery", "kWh", "battery", "A battery"),
}


class HybridScenario(Scenario):
    if TYPE_CHECKING:  # each study declares these itself, in the order that its page shows
        wind: Wind
        pv: Pv
        battery: Battery
        finance: Finance
        design: PinnedSizes

    @property
    def axes(self) -> tuple[Axis, Axis, Axis]:
        wind, pv, battery, pinned = self.wind, self.pv, self.battery, self.design
        return (
            Axis.of(wind.unit_kw, wind.min_units, wind.max_units, pinned.wind_kw),
            Axis.of(pv.unit_kw, pv.min_units, pv.max_units, pinned.pv_kw),
            Axis.of(battery.unit_kwh, battery.min_units, battery.max_units, pinned.battery_kwh),
        )

    @property
    def counts_cycles(self) -> bool:
        return self.battery.ageing == "rainflow"
