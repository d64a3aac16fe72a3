"""One split of the budget in detail."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.economics.cash_flow import Asset, cash_flow_table
from engine.economics.returns import Returns
from engine.runtime.wording import amount_text
from engine.search.lattice import Axis
from engine.studies.base import EXACT, Result, Study, edge_alerts
from engine.studies.coarseness import coarse_unit_alerts
from engine.studies.pumped_storage.inputs import PumpedStorageScenario
from engine.studies.pumped_storage.measures import MARGINS
from engine.studies.pumped_storage.plants import RELIABILITY, Plants
from engine.studies.pumped_storage.ranking import Ranking, energy_by_source
from engine.studies.pumped_storage.refinement import has_gaps
from engine.studies.pumped_storage.splits import SIZES, costs_per_size

_EARNINGS = ("Wind sales", "PV sales", "Peak shaving")
_MOST_SHORTLISTED = 8


@dataclass(frozen=True, eq=False, repr=False)
class PumpedStorageResult(Result[PumpedStorageScenario]):
    ranking: Ranking
    place: int
    """Among the sample's designs."""

    @classmethod
    def of(
        cls, study: Study[PumpedStorageScenario], ranking: Ranking, place: int | None = None
    ) -> "PumpedStorageResult":
        """Without a `place`, the best design."""
        scenario, sample, is_best = ranking.scenario, ranking.sample, place is None
        place = int(ranking.order[0]) if place is None else place
        design = dict(zip(SIZES, sample.system.splits.sizes[:, place].tolist(), strict=True))
        violation, benefit, edges = (
            float(ranking.violations[place]),
            float(ranking.benefits.mean[place]),
            _edges(scenario, design),
        )
        rivals, leads, is_safe = (
            ranking.rivals_of(place),
            ranking.leads_over(place),
            ranking.surely_qualifies(place),
        )
        is_sure = is_best and (not ranking.may_qualify.any() if violation else is_safe and not rivals.any())
        alerts = (
            ranking.broken_limits(place) + (ranking.ways_out() if is_best and len(rivals) > 1 else [])
            if violation
            else []
        )
        if not violation and not is_safe:
            alerts.append("It keeps the limits on average, but a limit lies within its 95 % interval.")
        return cls(
            study=study,
            scenario=scenario,
            status="infeasible" if violation else "optimal" if is_sure else "feasible",
            objective=benefit,
            bound=None if violation else benefit + float((leads.mean + leads.margin)[rivals].max(initial=0)),
            violation=violation,
            is_proved=is_sure,
            basis=_basis(ranking, violation, int(rivals.sum())) if is_best else "It was evaluated, not chosen.",
            solver=EXACT,
            evaluations=len(rivals),
            design=design,
            design_count=len(rivals),
            is_at_edge=bool(edges),
            alerts=(*alerts, *edges),
            ranking=ranking,
            place=place,
        )

    def alternatives(self) -> dict[str, Result[PumpedStorageScenario]]:
        return {f"Scheme {rank}": each for rank, each in enumerate(self.shortlist(), 1) if each.place != self.place}

    def shortlist(self) -> "list[PumpedStorageResult]":
        """The best three, and then the best with each other number of storage units."""
        order, storage_units = self.ranking.order, self.ranking.sample.system.splits.units[2]
        firsts = np.unique(storage_units[order], return_index=True)[1]
        ranks = sorted({*range(min(3, len(order))), *firsts.tolist()})[:_MOST_SHORTLISTED]
        return [self.of(self.study, self.ranking, int(order[rank])) for rank in ranks]

    @cached_property
    def input_alerts(self) -> tuple[str, ...]:
        scenario = self.scenario
        costs = dict(zip(SIZES, costs_per_size(scenario).tolist(), strict=True))
        axes = _axes(scenario)
        # Each of the three kinds of equipment might take about a third of the budget.
        matching_sizes = {name: scenario.finance.budget / 3 / costs[name] for name in axes if costs[name]}
        scale = f"a budget of {amount_text(scenario.finance.budget, '{currency}', scenario.currency)}"
        return tuple(coarse_unit_alerts(SIZES, axes, self.design, matching_sizes, scale))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return (*self.ranking.sample.system.weather.notes, *self._returns.notes)

    @cached_property
    def series(self) -> pd.DataFrame:
        """The first sample year, with its failures."""
        sample = self.ranking.sample
        flows, level_kw = Plants(sample.system, only=self.place).trace(year=0), sample.levels_kw[self.place]
        stored_kwh = flows.pop("usable_kwh") + self.design["battery_kwh"] * self.scenario.storage.soc_min
        spare_kw = flows["wind_available_kw"] + flows["pv_available_kw"] - level_kw - flows["charge_kw"]
        columns = {"load_kw": level_kw, **flows, "curtailed_kw": np.maximum(spare_kw, 0), "stored_kwh": stored_kwh}
        return pd.DataFrame(columns, sample.system.weather.calendar.times())

    @cached_property
    def yearly_costs(self) -> dict[str, float]:
        means = {name: each.mean for name, each in self.ranking.sample.estimates.items()}
        return {
            item: 0 - float(row[self.place])
            for item, row in self.ranking.incomes(means, self.ranking.strategy).items()
        }

    @cached_property
    def cash_flow(self) -> pd.DataFrame:
        finance, running = self.scenario.finance, {item: 0 - cost for item, cost in self.yearly_costs.items()}
        del running["Depreciation"]
        plant = Asset(self._investment, self._investment * finance.residual_fraction, finance.project_years)
        return cash_flow_table([plant], running, finance.discount_rate, finance.project_years)

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        ranking, place, costs = self.ranking, self.place, self.yearly_costs
        estimates = {"annual_benefit": ranking.benefits} | {
            name: ranking.sample.estimates[name] for name in RELIABILITY
        }
        totals = {name: each.mean[place] for name, each in ranking.sample.estimates.items()}
        npc, delivered_kwh = (
            0 - sum(self._returns.present_values.values()),
            totals["direct_kwh"] + totals["generated_kwh"],
        )
        supply_cost = npc + sum(self._returns.present_values[item] for item in _EARNINGS)
        units = ranking.sample.system.splits.units[:, place].tolist()
        return {
            **{name: float(each.mean[place]) for name, each in estimates.items()},
            **{MARGINS[name]: float(each.margin[place]) for name, each in estimates.items()},
            "level_kw": float(ranking.sample.levels_kw[place]),
            "strategy": ranking.strategy,
            "annual_sales": 0 - costs["Wind sales"] - costs["PV sales"],
            "annual_peak_shaving": 0 - costs["Peak shaving"],
            "annual_depreciation": costs["Depreciation"],
            "annual_repairs": costs["Turbine repairs"] + costs["Array repairs"],
            "annual_start_stop_cost": costs["Starts and stops"],
            **self._returns.measures(npc, supply_cost, float(delivered_kwh)),
            **{name: float(kwh) for name, kwh in energy_by_source(totals, ranking.strategy).items()},
            **{
                name: float(totals[name])
                for name in ("generated_kwh", "starts", "turbine_failures", "array_failures")
            },
            **dict(zip(("wind_units", "pv_units", "storage_units"), units, strict=True)),
        }

    @property
    def _investment(self) -> float:
        return float(self.ranking.investments[self.place])

    @cached_property
    def _returns(self) -> Returns:
        return Returns(self.cash_flow, self.scenario.finance.discount_rate, self._investment)


def _axes(scenario: PumpedStorageScenario) -> dict[str, Axis]:
    wind = scenario.wind
    storage = scenario.storage
    return {
        "wind_kw": Axis.of(wind.unit_kw, wind.min_units, wind.max_units, scenario.design.wind_kw),
        "storage_kw": Axis.of(storage.unit_kw, storage.min_units, storage.max_units, scenario.design.storage_kw),
    }


def _edges(scenario: PumpedStorageScenario, design: dict[str, float]) -> list[str]:
    axes = _axes(scenario)
    return edge_alerts(SIZES, list(axes.values()), {name: design[name] for name in axes})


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
