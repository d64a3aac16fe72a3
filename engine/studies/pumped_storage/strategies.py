"""The two strategies of Xu et al., section 2: which source's surplus is the first to be pumped and curtailed."""

from collections.abc import Mapping

import numpy as np

from engine.runtime.arrays import Floats
from engine.studies.pumped_storage.inputs import PumpedStorageScenario

PV_FIRST = 1
WIND_FIRST = 2


def strategy_of(scenario: PumpedStorageScenario) -> int:
    """The one that was chosen, or else the better. Both move the same power, so the cheaper source gives way."""
    if scenario.dispatch.strategy == "pv-first":
        return PV_FIRST
    if scenario.dispatch.strategy == "wind-first":
        return WIND_FIRST
    is_wind_cheaper = scenario.wind.sell_price_per_kwh < scenario.pv.sell_price_per_kwh
    return WIND_FIRST if is_wind_cheaper else PV_FIRST


def energy_by_source(totals: Mapping[str, Floats], strategy: int) -> dict[str, Floats]:
    """What wind and PV each sell and pump. The source that gives way has what the favoured one leaves."""
    giving_way = "pv" if strategy == PV_FIRST else "wind"
    favoured = "wind" if strategy == PV_FIRST else "pv"
    sold_kwh = totals[f"{favoured}_direct_kwh"]
    pumped_kwh = totals[f"{favoured}_used_kwh"] - sold_kwh
    return {
        f"{favoured}_sold_kwh": sold_kwh,
        f"{giving_way}_sold_kwh": np.maximum(totals["direct_kwh"] - sold_kwh, 0),
        f"{favoured}_pumped_kwh": pumped_kwh,
        f"{giving_way}_pumped_kwh": np.maximum(totals["pumped_kwh"] - pumped_kwh, 0),
    }
