"""Put one scenario's prices and limits on a sample, and see which designs can be told apart."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from engine.runtime.arrays import Flags, Floats, Integers
from engine.runtime.wording import amount_text, list_text
from engine.studies.limits import Limit, breaches
from engine.studies.pumped_storage.estimates import Estimate
from engine.studies.pumped_storage.inputs import PumpedStorageScenario
from engine.studies.pumped_storage.outages import HOURS_A_YEAR
from engine.studies.pumped_storage.plants import RELIABILITY
from engine.studies.pumped_storage.pricing import benefit_terms, project_of
from engine.studies.pumped_storage.simulation import Sample

PV_FIRST = 1
WIND_FIRST = 2
"""The strategies, by the source that gives way first."""
_LIMIT_NAMES = {"lolp": "hours short", "eens_kwh": "energy short", "curtailed_fraction": "curtailment"}


def strategy_of(scenario: PumpedStorageScenario) -> int:
    """Both move the same power, so the better one lets the cheaper source give way."""
    better = WIND_FIRST if scenario.pv.sell_price_per_kwh > scenario.wind.sell_price_per_kwh else PV_FIRST
    return {"pv-first": PV_FIRST, "wind-first": WIND_FIRST}.get(scenario.dispatch.strategy, better)


def energy_by_source(totals: Mapping[str, Floats], strategy: int) -> dict[str, Floats]:
    last, first = ("wind", "pv") if strategy == PV_FIRST else ("pv", "wind")
    sold_kwh = totals[f"{last}_direct_kwh"]
    pumped_kwh = totals[f"{last}_used_kwh"] - sold_kwh
    return {
        f"{last}_sold_kwh": sold_kwh,
        f"{first}_sold_kwh": np.maximum(totals["direct_kwh"] - sold_kwh, 0),
        f"{last}_pumped_kwh": pumped_kwh,
        f"{first}_pumped_kwh": np.maximum(totals["pumped_kwh"] - pumped_kwh, 0),
    }


class Ranking:
    def __init__(self, scenario: PumpedStorageScenario, sample: Sample) -> None:
        self.scenario = scenario
        self.sample = sample
        self.strategy = strategy_of(scenario)
        self.project = project_of(scenario)
        self.investments: Floats = self.project.investment(sample.system.splits.designs)
        self._by_batch = self._benefits_by_batch(self.strategy)
        self.benefits = Estimate.of(self._by_batch, sample.counts)
        self.violations = self._violations(0)
        self.order: Integers = np.lexsort((-self.benefits.mean, self.violations))

    def totals_of(self, design: int) -> dict[str, float]:
        """The sizes of one design, and its mean totals a year."""
        means = {name: estimate.mean for name, estimate in self.sample.estimates.items()}
        return {name: float(row[design]) for name, row in self._priced_totals(means, self.strategy).items()}

    def benefits_under(self, strategy: int) -> Estimate:
        return Estimate.of(self._benefits_by_batch(strategy), self.sample.counts)

    def leads_over(self, design: int) -> Estimate:
        """Each design's benefit less this one's. On the same failures, that is far surer than either benefit."""
        return Estimate.of(self._by_batch - self._by_batch[:, [design]], self.sample.counts)

    def rivals_of(self, design: int) -> Flags:
        """The others that may, within the intervals, keep the limits and earn more."""
        leads = self.leads_over(design)
        may_lead: Flags = leads.mean + leads.margin > 1e-12 * abs(self.benefits.mean[design])
        return self.may_qualify & may_lead

    @cached_property
    def may_qualify(self) -> Flags:
        may: Flags = self._violations(-1) == 0
        return may

    def surely_qualifies(self, design: int) -> bool:
        return not self._violations(1)[design]

    def broken_limits(self, design: int) -> list[str]:
        return breaches(self._limits, {name: float(row[design]) for name, row in self.figures(0).items()})

    def ways_out(self) -> list[str]:
        """If no design qualifies: for each limit, how far it alone would have to give."""
        figures = self.figures(0)
        ways = []
        misses = {limit.figure: limit.violations(figures[limit.figure]) for limit in self._limits}
        for limit in (each for each in self._limits if each.figure in _LIMIT_NAMES):
            keeps_the_others = np.all([miss == 0 for name, miss in misses.items() if name != limit.figure], axis=0)
            if keeps_the_others.any():
                least = _rounded_up(float(figures[limit.figure][keeps_the_others].min()))
                ways.append(f"{_LIMIT_NAMES[limit.figure]} to {amount_text(least, limit.unit)}")
        if not ways:
            return ["No one limit would be enough to relax: several must give."]
        return [f"A design would qualify after raising the limit on {list_text(ways, 'or on')}."]

    @cached_property
    def _limits(self) -> list[Limit]:
        return list(_limits_of(self.scenario))

    def _benefits_by_batch(self, strategy: int) -> Floats:
        totals = self._priced_totals(self.sample.by_batch, strategy)
        return sum(benefit_terms(self.project, totals).values(), np.zeros(1))

    def _priced_totals(self, totals: Mapping[str, Floats], strategy: int) -> dict[str, Floats]:
        return {**self.sample.system.splits.designs, **totals, **energy_by_source(totals, strategy)}

    def figures(self, margins: int) -> dict[str, Floats]:
        """Those that limits are on, so many half widths of their intervals above their means."""
        estimates = self.sample.estimates
        figures = {name: estimates[name].mean + margins * estimates[name].margin for name in RELIABILITY}
        return figures | {"overrun": self.investments / max(self.scenario.finance.budget, 1e-9) - 1}

    def _violations(self, margins: int) -> Floats:
        return self.violations_of(self.figures(margins), self.sample.levels_kw)

    def violations_of(self, figures: Mapping[str, Floats], levels_kw: Floats) -> Floats:
        """Misses add up as shares, so energy short counts as a share of the energy promised."""
        scales = {"eens_kwh": np.maximum(levels_kw * HOURS_A_YEAR, 1)}
        misses = (limit.violations(figures[limit.figure]) / scales.get(limit.figure, 1) for limit in self._limits)
        return sum(misses, np.zeros(len(levels_kw)))


def _limits_of(scenario: PumpedStorageScenario) -> Iterator[Limit]:
    limits = scenario.limits
    yield Limit("overrun", 5e-12, "The fixed sizes pass the budget by {}")
    if limits.max_lolp < 1:
        yield Limit("lolp", limits.max_lolp, "Output is short in {} of the hours")
    if limits.max_eens_kwh is not None:
        yield Limit("eens_kwh", limits.max_eens_kwh, "Energy short is {} a year", unit="kWh")
    if limits.max_curtailed_fraction < 1:
        yield Limit("curtailed_fraction", limits.max_curtailed_fraction, "Curtailment is {}")


def _rounded_up(value: float) -> float:
    """To three digits, so that the figure that is shown does qualify."""
    step = 10.0 ** (np.floor(np.log10(value)) - 2) if value > 0 else 1
    return float(np.ceil(value / step) * step)
