"""The inputs that the microgrid and the firm plant both have."""

from typing import TYPE_CHECKING, ClassVar

from engine.scenario.finance import Finance
from engine.scenario.purchases import Battery, PinnedSizes, Pv, Wind
from engine.studies.components import BATTERY, PV, WIND, Component, PlantScenario


class HybridScenario(PlantScenario):
    """Wind, PV and a battery, in whole units."""

    components: ClassVar[tuple[Component, ...]] = (WIND, PV, BATTERY)

    if TYPE_CHECKING:  # each study declares these itself, in the order that its page shows
        wind: Wind
        pv: Pv
        battery: Battery
        finance: Finance
        design: PinnedSizes

    @property
    def counts_cycles(self) -> bool:
        """Cycling may wear the battery out within its float life."""
        return self.battery.ageing == "rainflow"
