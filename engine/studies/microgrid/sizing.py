"""Price every design and pick the cheapest that meets the limits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.search.exact import excess, nearest_to_limits
from engine.studies.microgrid.inputs import MicrogridScenario
from engine.studies.microgrid.operation import Year, operate
from engine.studies.microgrid.pricing import cost_terms


class _Limit(NamedTuple):
    shares: Floats
    violations: Floats
    wording: str


class Candidates(NamedTuple):
    """All designs under one scenario's prices and limits."""

    year: Year
    costs: Floats
    limits: list[_Limit]

    @classmethod
    def of(cls, scenario: MicrogridScenario) -> "Candidates":
        year = operate(scenario)
        return cls(year, year.ledger.costs(cost_terms(scenario)), list(_limits(scenario, year)))

    def eligible_costs(self) -> Floats:
        """Infinite for a design that breaks a limit, unless all do and it comes nearest."""
        if not self.limits:
            return self.costs
        return nearest_to_limits(self.costs, np.sum([limit.violations for limit in self.limits], axis=0))

    def broken_limits(self, design: int) -> list[str]:
        broken = (limit for limit in self.limits if limit.violations[design] > 0)
        return [limit.wording.format(amount_text(limit.shares[design], "%", digits=4)) for limit in broken]


def _limits(scenario: MicrogridScenario, year: Year) -> Iterator[_Limit]:
    ledger, most, least = (
        year.ledger,
        scenario.limits.max_unserved_fraction,
        scenario.limits.min_renewable_fraction,
    )
    if year.load_kwh == 0:
        return
    if most is not None:
        unserved = ledger["unserved_kwh"] / year.load_kwh
        wording = f"Unserved energy is {{}} of demand, and the limit is {amount_text(most, '%', digits=4)}."
        yield _Limit(unserved, excess(unserved, most), wording)
    if least is not None:
        renewable = 1 - (ledger["import_kwh"] + ledger["unserved_kwh"]) / year.load_kwh
        wording = f"The renewable share is {{}}, and must be at least {amount_text(least, '%', digits=4)}."
        yield _Limit(renewable, excess(-renewable, -least), wording)
