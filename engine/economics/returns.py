"""The measures of one cash-flow table, and why one of them may be missing."""

import math
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.cash_flow import discounted, payback_years, present_value, rates_of_return, starts_with_outlay
from engine.runtime.wording import amount_text, list_text


class Returns:
    """NPV, IRR and payback need a baseline. Without one, `no_baseline` says why, and only costs are measured."""

    def __init__(self, table: pd.DataFrame, rate: float, investment: float, no_baseline: str = "") -> None:
        self._rate = rate
        self._investment = investment
        self._no_baseline = no_baseline
        self._net = np.array([math.fsum(year) for year in table.to_numpy()])  # items that cancel give exactly 0
        self.present_values = {str(item): present_value(table[item].to_numpy(), rate) for item in table}

    def measures(self, npc: float, supply_cost: float, delivered_kwh: float) -> dict[str, float | None]:
        """`supply_cost` is the present cost that the LCOE spreads over `delivered_kwh` a year."""
        discounted_kwh = present_value(np.r_[0, np.full(len(self._net) - 1, delivered_kwh)], self._rate)
        has_return = bool(self._investment) and not self._no_baseline
        return {
            "investment": self._investment,
            "npv": None if self._no_baseline else present_value(self._net, self._rate),
            "npc": npc,
            "lcoe_per_kwh": supply_cost / discounted_kwh if delivered_kwh > 1e-3 else None,
            "irr": self._rates[0] if has_return and len(self._rates) == 1 else None,
            "payback_years": payback_years(self._net) if has_return else None,
            "discounted_payback_years": payback_years(discounted(self._net, self._rate)) if has_return else None,
        }

    @property
    def notes(self) -> tuple[str, ...]:
        """Why there is no IRR, if there is none."""
        if self._no_baseline:
            return (f"There is no IRR, NPV or payback: {self._no_baseline}.",)
        if not self._investment:
            return ("There is no IRR: nothing is invested.",)
        if not starts_with_outlay(self._net):
            return ("There is no IRR: the income of the first year already covers the investment.",)
        if not self._rates:
            return ("There is no IRR: the cash flow breaks even at no discount rate.",)
        if len(self._rates) > 1:
            listed = list_text([amount_text(rate, "%") for rate in self._rates])
            return (f"There is no single IRR: the cash flow breaks even at {listed}.",)
        return ()

    @cached_property
    def _rates(self) -> list[float]:
        return rates_of_return(self._net) if starts_with_outlay(self._net) else []
