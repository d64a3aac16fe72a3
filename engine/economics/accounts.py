"""The money of one design: its yearly cost by item, its cash flow, and the measures that are read from that."""

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.project import SALVAGE, Kind, Line, Project, priced
from engine.economics.returns import discounted, payback_years, present_value, rates_of_return, starts_with_outlay
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text, list_text

Totals = Mapping[str, float]
"""The sizes of a design and its yearly totals, by name."""

_NOT_COSTS_OF_SUPPLY = (Kind.SALES, Kind.PENALTIES)
_LEAST_DELIVERED_KWH = 1e-3
"""Less is rounding, and has no cost per kWh."""


class Accounts:
    """A project with the totals of one design.

    NPV, IRR and payback count what the `baseline` would have paid as income. Where there is nothing to measure them
    against, `no_baseline` says why, and only costs are measured.
    """

    def __init__(
        self, project: Project, totals: Totals, baseline: Totals | None = None, no_baseline: str = ""
    ) -> None:
        self.project = project
        self.investment = project.investment(totals)
        self._no_baseline = no_baseline
        self._payments = [(line, priced(line.prices, totals)) for line in project.lines]
        self._avoided: list[tuple[Line, float]] = []
        for item in project.items:
            if baseline is not None and item.avoided_column:
                line = project.line_of(item)._replace(column=item.avoided_column)
                self._avoided.append((line, priced(line.prices, baseline)))

    @cached_property
    def yearly_costs(self) -> dict[str, float]:
        """Each item as an equal yearly sum. Income is negative."""
        costs: dict[str, float] = defaultdict(float)
        for line, amount in self._payments:
            costs[line.label] += amount * line.profile.levelised
        return dict(costs)

    def yearly_cost(self, *kinds: Kind) -> float:
        """The sum of the items of these kinds."""
        return _levelised([(line, amount) for line, amount in self._payments if line.kind in kinds])

    def yearly_income(self, *kinds: Kind) -> float:
        """The same, with its sign turned."""
        return 0 - self.yearly_cost(*kinds)

    def baseline_cost(self, *kinds: Kind) -> float:
        """What the baseline pays a year for these kinds."""
        return _levelised([(line, amount) for line, amount in self._avoided if line.kind in kinds])

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        """A row for each year from 0 and a column for each item. Income is positive."""
        return pd.DataFrame(self._columns).rename_axis("Year")

    def measures(self, delivered_kwh: float) -> dict[str, float | None]:
        """The metrics that all studies share. The LCOE is for each of `delivered_kwh` a year."""
        timing = self.project.timing
        supply_cost = self.yearly_cost(*(kind for kind in Kind if kind not in _NOT_COSTS_OF_SUPPLY))
        has_return = bool(self.investment) and not self._no_baseline
        return {
            "investment": self.investment,
            "npv": None if self._no_baseline else present_value(self._net, timing.rate),
            "npc": self.yearly_cost(*Kind) * timing.annuity_factor,
            "lcoe_per_kwh": supply_cost / delivered_kwh if delivered_kwh > _LEAST_DELIVERED_KWH else None,
            "irr": self._rates[0] if has_return and len(self._rates) == 1 else None,
            "payback_years": payback_years(self._net) if has_return else None,
            "discounted_payback_years": payback_years(discounted(self._net, timing.rate)) if has_return else None,
        }

    @property
    def notes(self) -> tuple[str, ...]:
        """Why there is no IRR, if there is none."""
        if self._no_baseline:
            return (f"There is no IRR, NPV or payback: {self._no_baseline}.",)
        if not self.investment:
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
    def _columns(self) -> dict[str, Floats]:
        columns: dict[str, Floats] = defaultdict(lambda: np.zeros(self.project.timing.years + 1))
        for line, amount in self._payments:
            columns[line.column] -= amount * line.profile.by_year
        for line, amount in self._avoided:
            columns[line.column] += amount * line.profile.by_year
        columns[SALVAGE] = columns.pop(SALVAGE)  # it comes last
        return dict(columns)

    @cached_property
    def _net(self) -> Floats:
        """Summed without rounding, so that items which cancel give exactly 0."""
        return np.array([math.fsum(year) for year in zip(*self._columns.values(), strict=True)])

    @cached_property
    def _rates(self) -> list[float]:
        return rates_of_return(self._net) if starts_with_outlay(self._net) else []


def _levelised(payments: list[tuple[Line, float]]) -> float:
    return sum((amount * line.profile.levelised for line, amount in payments), 0.0)
