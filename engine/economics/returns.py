"""The measures of one cash-flow table, and why one of them may be missing."""

from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.cash_flow import discounted, payback_years, present_value, rates_of_return, starts_with_outlay
from engine.runtime.wording import amount_text, list_text


class Returns:
    def __init__(self, table: pd.DataFrame, rate: float, investment: float) -> None:
        self._rate, self._investment, flows = rate, investment, table.to_numpy()
        self._net = flows.sum(axis=1)
        self.present_values = {
            str(item): present_value(each, rate) for item, each in zip(table, flows.T, strict=True)
        }

    def measures(self, npc: float, supply_cost: float, delivered_kwh: float) -> dict[str, float | None]:
        """`supply_cost` is the present cost that the LCOE spreads over `delivered_kwh` a year."""
        discounted_kwh = present_value(np.r_[0, np.full(len(self._net) - 1, delivered_kwh)], self._rate)
        return {
            "investment": self._investment,
            "npv": sum(self.present_values.values()),
            "npc": npc,
            "lcoe_per_kwh": supply_cost / discounted_kwh if delivered_kwh > 1e-3 else None,
            "irr": self._rates[0] if len(self._rates) == 1 else None,
            "payback_years": payback_years(self._net),
            "discounted_payback_years": payback_years(discounted(self._net, self._rate)),
        }

    @property
    def notes(self) -> tuple[str, ...]:
        if len(self._rates) > 1:
            listed = list_text([amount_text(rate, "%") for rate in self._rates])
            return (f"There is no single IRR: the cash flow breaks even at {listed}.",)
        if not self._rates:
            reason = "the cash flow breaks even at no discount rate" if self._investment else "nothing is invested"
            return (f"There is no IRR: {reason}.",)
        return ()

    @cached_property
    def _rates(self) -> list[float]:
        return rates_of_return(self._net) if self._investment and starts_with_outlay(self._net) else []
