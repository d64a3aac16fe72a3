"""One split of the budget in detail."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.accounts import Accounts
from engine.runtime.wording import amount_text
from engine.studies.base import Result, Study
from engine.studies.pumped_storage.inputs import PumpedStorageScenario
from engine.studies.pumped_storage.measures import MARGINS
from engine.studies.pumped_storage.plants import RELIABILITY, Plants
from engine.studies.pumped_storage.pricing import benefit_terms
from engine.studies.pumped_storage.ranking import Ranking
from engine.studies.pumped_storage.refinement import has_gaps
from engine.studies.range_alerts import SiteScale
from engine.studies.sizing_result import SizingResult

_MOST_SHORTLISTED = 8
"""As many rows as the page's table shows without scrolling."""
_ENERGIES = ("wind_sold_kwh", "pv_sold_kwh", "wind_pumped_kwh", "pv_pumped_kwh", "generated_kwh")
_COUNTS = ("starts", "turbine_failures", "array_failures")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PumpedStorageResult(SizingResult[PumpedStorageScenario]):
    """Its figures are means over the sample years."""

    ranking: Ranking
    place: int
    """Among the sample's designs."""
    is_best: bool = False

    @classmethod
    def best(cls, study: Study[PumpedStorageScenario], ranking: Ranking) -> "PumpedStorageResult":
        """The split with the highest mean benefit among those that keep the limits, or else the nearest."""
        found = cls.of(study, ranking, int(ranking.order[0]))
        rivals = int(ranking.rivals_of(found.place).sum())
        if found.violation:
            is_proved = not ranking.may_qualify.any()
        else:
            is_proved = ranking.surely_qualifies(found.place) and not rivals
        return replace(found, is_best=True, is_proved=is_proved, basis=_basis(ranking, found.violation, rivals))

    @classmethod
    def of(cls, study: Study[PumpedStorageScenario], ranking: Ranking, place: int) -> "PumpedStorageResult":
        """Any of the splits that were simulated. Its bound is the most that another may earn."""
        benefit = float(ranking.benefits.mean[place])
        violation = float(ranking.violations[place])
        leads = ranking.leads_over(place)
        largest_lead = float((leads.mean + leads.margin)[ranking.rivals_of(place)].max(initial=0))
        return cls(
            study=study,
            scenario=ranking.scenario,
            design=ranking.sample.system.splits.designs.design(place),
            objective=benefit,
            violation=violation,
            bound=None if violation else benefit + largest_lead,
            evaluations=len(ranking.order),
            ranking=ranking,
            place=place,
        )

    @property
    def design_count(self) -> int:
        """Those that were simulated."""
        return len(self.ranking.order)

    def alternatives(self) -> dict[str, Result[PumpedStorageScenario]]:
        return {f"Scheme {rank}": each for rank, each in enumerate(self.shortlist(), 1) if each.place != self.place}

    def shortlist(self) -> "list[PumpedStorageResult]":
        """The best three, and then the best with each other number of storage units."""
        order = self.ranking.order
        storage_units = self.ranking.sample.system.splits.units[2]
        firsts = np.unique(storage_units[order], return_index=True)[1]
        ranks = sorted({*range(min(3, len(order))), *firsts.tolist()})[:_MOST_SHORTLISTED]
        return [self.of(self.study, self.ranking, int(order[rank])) for rank in ranks]

    @cached_property
    def series(self) -> pd.DataFrame:
        """The first sample year, with its failures."""
        sample = self.ranking.sample
        flows = Plants(sample.system, only=self.place).trace(year=0)
        level_kw = sample.levels_kw[self.place]
        stored_kwh = flows.pop("usable_kwh") + self.design["battery_kwh"] * self.scenario.storage.soc_min
        spare_kw = flows["wind_available_kw"] + flows["pv_available_kw"] - level_kw - flows["charge_kw"]
        columns = {"load_kw": level_kw, **flows, "curtailed_kw": np.maximum(spare_kw, 0), "stored_kwh": stored_kwh}
        return pd.DataFrame(columns, sample.system.weather.calendar.times())

    @cached_property
    def yearly_costs(self) -> dict[str, float]:
        """The terms of the paper's benefit, which depreciates the investment where the accounts repay it."""
        terms = benefit_terms(self.ranking.project, self._totals)
        return {label: 0 - income for label, income in terms.items()}

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        sample = self.ranking.sample
        costs = self.yearly_costs
        totals = self._totals
        estimates = {"annual_benefit": self.ranking.benefits} | {
            name: sample.estimates[name] for name in RELIABILITY
        }
        units = sample.system.splits.units[:, self.place].tolist()
        return {
            **{name: float(each.mean[self.place]) for name, each in estimates.items()},
            **{MARGINS[name]: float(each.margin[self.place]) for name, each in estimates.items()},
            "level_kw": float(sample.levels_kw[self.place]),
            "strategy": self.ranking.strategy,
            "annual_sales": 0 - costs["Wind sales"] - costs["PV sales"],
            "annual_peak_shaving": 0 - costs["Peak shaving"],
            "annual_depreciation": costs["Depreciation"],
            "annual_repairs": costs["Turbine repairs"] + costs["Array repairs"],
            "annual_start_stop_cost": costs["Starts and stops"],
            **self.accounts.measures(delivered_kwh=totals["direct_kwh"] + totals["generated_kwh"]),
            **{name: totals[name] for name in (*_ENERGIES, *_COUNTS)},
            **dict(zip(("wind_units", "pv_units", "storage_units"), units, strict=True)),
        }

    @cached_property
    def _totals(self) -> dict[str, float]:
        return self.ranking.totals_of(self.place)

    def _accounts(self) -> Accounts:
        return Accounts(self.ranking.project, self._totals)

    def _data_notes(self) -> tuple[str, ...]:
        return self.ranking.sample.system.weather.notes

    def _search_alerts(self) -> Iterator[str]:
        if self.violation:
            yield from self.ranking.broken_limits(self.place)
            if self.is_best and self.design_count > 1:
                yield from self.ranking.ways_out()
        elif not self.ranking.surely_qualifies(self.place):
            yield "It keeps the limits on average, but a limit lies within its 95 % interval."

    def _site_scale(self) -> SiteScale:
        """Each of the three kinds of equipment might take about a third of the budget."""
        budget = self.scenario.finance.budget
        matching_sizes = {
            asset.size: budget / 3 / asset.cost for asset in self.ranking.project.assets if asset.cost
        }
        return SiteScale(f"a budget of {amount_text(budget, '{currency}', self.scenario.currency)}", matching_sizes)


def _basis(ranking: Ranking, violation: float, rivals: int) -> str:
    splits = f"{len(ranking.order):,} splits of the budget over {ranking.sample.counts.sum():,} sample years"
    if violation:
        close = int(ranking.may_qualify.sum())
        doubt = f", but {close:,} may within their intervals" if close else ""
        claim = f"None of {splits} keeps the limits{doubt}."
    elif rivals:
        claim = f"Best of {splits}, but {rivals:,} of them cannot be told apart from it at 95 %."
    else:
        claim = f"Best of {splits}, and ahead of each of them at 95 % confidence."
    if has_gaps(ranking.sample.system.splits):
        step = ranking.scenario.wind.step_units
        return f"{claim} They go in steps of {step:,} turbines, and of one turbine near this design."
    return claim
