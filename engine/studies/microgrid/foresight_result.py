"""One design under price-aware dispatch."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from engine.dispatch.price_aware import Schedule
from engine.equipment.ageing import life_years
from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.search.convex import Searched, search_convex
from engine.search.lattice import Axis, design_count
from engine.studies.base import EXACT, Result, Study, edge_alerts, relative_gap
from engine.studies.hybrid.inputs import SIZES
from engine.studies.hybrid.limits import breaches
from engine.studies.hybrid.result import RUNNERS_UP, UNRANKED
from engine.studies.microgrid.foresight import Operator
from engine.studies.microgrid.inputs import MicrogridScenario
from engine.studies.microgrid.operation import totals_of
from engine.studies.microgrid.result import MicrogridResult
from engine.studies.microgrid.sizing import limits_of
from engine.studies.microgrid.tie_line import IMPORT_LIMIT, Lifted

FORESIGHT = "The battery has perfect foresight, so its savings are an upper bound."


@dataclass(frozen=True, eq=False, repr=False)
class ForesightResult(MicrogridResult):
    _eased_by_kwh: Floats | float

    @classmethod
    def best(cls, study: Study[MicrogridScenario], scenario: MicrogridScenario) -> "ForesightResult":
        """More equipment never makes a limit harder, so the largest design comes nearest to them."""
        strict = Operator(scenario)
        operator = strict.nearest(strict.largest)
        searched = search_convex(scenario.axes, operator.trial, operator.slack)
        found = cls.of(study, strict, np.array(next(iter(searched.costs))), operator)
        if found.status == "infeasible":
            basis = f"None of {found.design_count:,} designs is feasible. {FORESIGHT}"
            return replace(found, is_proved=True, basis=basis, evaluations=len(searched.costs))
        is_proved = found.objective <= searched.bound + 2 * operator.slack
        return replace(
            found,
            status="optimal" if is_proved else "feasible",
            bound=found.objective if is_proved else searched.bound,
            is_proved=is_proved,
            basis=f"{_proof(found, searched, is_proved)} {FORESIGHT}",
            evaluations=len(searched.costs),
        )

    @classmethod
    def of(
        cls, study: Study[MicrogridScenario], strict: Operator, sizes: Floats, eased: Operator | None = None
    ) -> "ForesightResult":
        scenario, operator = strict.scenario, eased or strict.nearest(sizes)
        design, excess = (
            dict(zip(SIZES, sizes.tolist(), strict=True)),
            strict.excess_kwh(sizes) / (strict.load_kwh or 1),
        )
        edges, limits = edge_alerts(SIZES, scenario.axes, design), list(limits_of(scenario))
        over = dict(zip(("unserved", "renewable"), excess * [1, -1], strict=True))
        broken = breaches(limits, {limit.figure: limit.value + over[limit.figure] for limit in limits})
        return cls(
            study=study,
            scenario=scenario,
            status="infeasible" if broken else "feasible",
            objective=operator.trial(sizes).cost,
            bound=None,
            violation=float(excess.sum()),
            is_proved=False,
            basis=UNRANKED,
            solver=EXACT,
            evaluations=1,
            design=design,
            design_count=design_count(scenario.axes),
            is_at_edge=bool(edges),
            alerts=(*broken, *edges),
            _eased_by_kwh=operator.eased_by_kwh,
        )

    def status_text(self) -> str:
        return self.basis

    def alternatives(self) -> dict[str, Result[MicrogridScenario]]:
        strict, operator, axes = Operator(self.scenario), self._operator(), self.scenario.axes
        ranked = search_convex(axes, operator.trial, operator.slack, keep=1 + len(RUNNERS_UP)).costs
        others = [sizes for sizes, cost in ranked.items() if sizes != tuple(self.design.values()) and cost < np.inf]
        found = dict(zip(RUNNERS_UP, others, strict=False))
        for at, (name, size) in enumerate(self.design.items()):
            if size > 0 and axes[at].min_units == 0:
                without = search_convex(
                    [*axes[:at], Axis(0, 1, 1), *axes[at + 1 :]], operator.trial, operator.slack
                )
                sizes, cost = next(iter(without.costs.items()))
                found |= {f"Best without {SIZES[name].noun}": sizes} if cost < np.inf else {}
        return {label: self.of(self.study, strict, np.array(sizes), operator) for label, sizes in found.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        return (*super().notes, FORESIGHT)

    @cached_property
    def series(self) -> pd.DataFrame:
        schedule = self._operator().schedule(np.array(list(self.design.values())))
        assert isinstance(schedule, Schedule)
        return self._plant.table(self.design["wind_kw"], self.design["pv_kw"], schedule.flows)

    @cached_property
    def _totals(self) -> dict[str, float]:
        return self.design | totals_of(self.scenario, self.series)

    @cached_property
    def _battery_life_years(self) -> float | None:
        store = self.scenario.battery
        if not self.scenario.counts_cycles or self.wear is None:
            return store.life_years if self.design["battery_kwh"] else None
        return float(life_years(self.wear.damage.sum(keepdims=True), store.life_years)[0])

    def _totals_with_nothing_built(self) -> dict[str, float]:
        return self.of(self.study, Operator(self.scenario), np.zeros(len(SIZES)))._totals

    def _lifted(self, limit_key: str) -> Lifted | None:
        flow_kw = self.series["import_kw" if limit_key == IMPORT_LIMIT else "export_kw"]
        if flow_kw.max() < self.scenario.value(limit_key) * (1 - 1e-9):
            return None
        best_with = self.best(self.study, self.scenario)
        best_without = self.best(self.study, self.scenario.with_values({limit_key: None}))
        return Lifted(best_with.design, best_without.design, best_with.objective - best_without.objective)

    def _operator(self) -> Operator:
        return Operator(self.scenario, self._eased_by_kwh)


def _proof(found: ForesightResult, searched: Searched, is_proved: bool) -> str:
    count, tried = found.design_count, len(searched.costs)
    if is_proved:
        return f"Best of {count:,} designs, proved by dispatching {tried}." if count > 1 else "Every size is fixed."
    gap = relative_gap(found.objective, searched.bound)
    within = amount_text(gap, "%", digits=2) if gap else found.objective_text(found.objective - searched.bound)
    subject = f"Best of the {tried} designs dispatched" if count > 1 else "Every size is fixed"
    return f"{subject}, and the cost is within {within} of the least possible."
