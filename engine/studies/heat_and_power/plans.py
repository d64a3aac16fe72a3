"""Weigh benefit against curtailment, and plan for the expected day or for the worst sample."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.runtime.threads import side_by_side
from engine.scenario.faults import Fault, InputError
from engine.studies.heat_and_power.case import Case
from engine.studies.heat_and_power.district.optimum import TIME_LIMIT_SECONDS, Schedule, best_schedule
from engine.studies.heat_and_power.district.plant import Commitment, Flows, Supply, unserved_kwh

MAX_SAMPLE_STEPS = 3000
PROVED_WITHIN = 1e-3
WORST_CASE_GAP = 1e-4
_LEAST_RATE = 1e-6
_MOST_RATE = 1e4
"""Of a kWh's curtailment cost to its price. At the ends of the frontier the other objective still breaks ties."""


class Trial(NamedTuple):
    """A commitment with the best dispatch in each of some samples."""

    commitment: Commitment
    flows: Flows
    benefits: Floats
    curtailment_costs: Floats
    unserved_kwh: Floats
    scores: Floats
    """The weighted benefit."""

    @property
    def merit(self) -> tuple[float, float]:
        return -round(float(self.unserved_kwh.sum()), 3), float(self.scores.min())


class Plan(NamedTuple):
    schedule: Schedule
    """On the nominal day."""
    objective: float
    shortfall: float
    is_cut_short: bool
    trial: Trial | None = None
    """On the kept samples, if the plan is judged by them."""


def _slack(trial: Trial) -> float:
    return PROVED_WITHIN / 2 * abs(float(trial.scores.min()))


class Planner:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.weight = case.scenario.objective.curtailment_weight
        prices = np.abs(np.r_[case.buy_price_per_kwh, case.scenario.gas.price_per_m3 / 10]) * case.step_hours
        self._unit_rate = float(prices.max() or 1) / (max(case.curtailment_prices.values()) or np.inf)

    def plan(self) -> Plan:
        if self.case.scenario.uncertainty.plan == "worst-case":
            return self.for_the_worst()
        schedule = self.on_the_day(self.exchange_rate)
        shortfall = schedule.shortfall * self._benefit_share
        return Plan(schedule, float(self.scores(schedule.flows)[0]), shortfall, schedule.is_cut_short)

    def for_the_worst(self) -> Plan:
        """Few samples decide the commitment, so the program gets them one at a time: the worst of the last try.

        It starts from the expected-value plan's commitment, so a gap can never leave this plan behind that one.
        """
        supply = self.kept_supply()
        rate = self.exchange_rate
        deadline = progress.Deadline(TIME_LIMIT_SECONDS)
        best = latest = self.trial(self.on_the_day(rate).commitment, supply)
        held = list[int]()
        bound = np.inf
        is_cut_short = False
        while not (is_cut_short := is_cut_short or deadline.has_passed()):
            others = [int(each) for each in np.lexsort((latest.scores, -latest.unserved_kwh)) if each not in held]
            if not others or (not best.unserved_kwh.any() and bound - best.scores.min() <= _slack(best)):
                break
            is_held_short = latest.unserved_kwh[held].any()  # then they all share the shortage
            held = sorted(held + (others if is_held_short else others[:1]))
            robust = self._schedule(Supply(supply.wind_kw[held], supply.pv_kw[held]), rate, gap=WORST_CASE_GAP)
            bound = float(self.scores(robust.flows).min()) + robust.shortfall * self._benefit_share
            latest = self.trial(robust.commitment, supply)
            is_cut_short = robust.is_cut_short
            best = max(best, latest, key=lambda each: each.merit)
        objective = float(best.scores.min())
        shown = self._schedule(self.case.nominal, rate, best.commitment)
        return Plan(shown, objective, max(bound - objective, 0), is_cut_short, best)

    def kept_supply(self) -> Supply:
        """All the samples that one program must hold."""
        supply = self.case.supply(self.case.samples)
        kept = self.case.scenario.uncertainty.kept
        if supply.wind_kw.size > MAX_SAMPLE_STEPS:
            problem = f"times {self.case.district.steps:,} steps is past the limit of {MAX_SAMPLE_STEPS:,}"
            raise InputError(Fault("uncertainty.kept", kept, f"{problem}; keep fewer, or use a longer step"))
        return supply

    def on_the_day(self, exchange_rate: float) -> Schedule:
        return self._schedule(self.case.nominal, exchange_rate)

    def dispatched(self, commitment: Commitment, supply: Supply) -> Flows:
        """With a row for each sample."""
        schedules = []
        count = len(supply.wind_kw)
        for index in range(count):
            with progress.step(index, count, "Dispatching each sample"):
                schedules.append(self._schedule(supply.sample(index), self.exchange_rate, commitment).flows)
        names = [name for name, flow in schedules[0].items() if flow.ndim > 1]
        return schedules[0] | {name: np.concatenate([flows[name] for flows in schedules]) for name in names}

    def trial(self, commitment: Commitment, supply: Supply) -> Trial:
        return self.judged(commitment, self.dispatched(commitment, supply))

    def judged(self, commitment: Commitment, flows: Flows) -> Trial:
        case = self.case
        figures = case.benefits(flows), case.curtailment_costs(flows), unserved_kwh(case.district, flows)
        return Trial(commitment, flows, *figures, self.scores(flows))

    def scores(self, flows: Flows) -> Floats:
        """The best benefit, less the weighted sum of both normalised misses on the scale of the benefit's range."""
        benefits = self.case.benefits(flows)
        if not self.weight:
            return benefits
        (most_benefit, _), (_, least_cost) = self.ends
        misses = most_benefit - benefits + self.exchange_rate * (self.case.curtailment_costs(flows) - least_cost)
        return most_benefit - self._benefit_share * misses

    @cached_property
    def ends(self) -> list[tuple[float, float]]:
        """Benefit and curtailment cost on the nominal day: at the most benefit, and at the least curtailment."""
        case = self.case
        rates = (_LEAST_RATE * self._unit_rate, _MOST_RATE * self._unit_rate)
        schedules = side_by_side([partial(self.on_the_day, rate) for rate in reversed(rates)])[::-1]
        return [
            (float(case.benefits(each.flows)[0]), float(case.curtailment_costs(each.flows)[0]))
            for each in schedules
        ]

    @cached_property
    def exchange_rate(self) -> float:
        return self.exchange_rate_at(self.weight)

    def exchange_rate_at(self, weight: float) -> float:
        """The benefit that one unit less of curtailment cost is worth. It never falls as the weight rises."""
        least = _LEAST_RATE * self._unit_rate
        most = _MOST_RATE * self._unit_rate
        if weight == 0:
            return least
        return most if weight == 1 else min(max(weight / (1 - weight) * self._even_rate, least), most)

    @cached_property
    def _even_rate(self) -> float:
        """The ratio of the two ranges. Without a trade-off, the two count alike in money."""
        (most_benefit, most_cost), (least_benefit, least_cost) = self.ends
        if most_cost - least_cost <= 1e-9 * max(most_cost, 1) or most_benefit <= least_benefit:
            return 1.0
        return (most_benefit - least_benefit) / (most_cost - least_cost)

    @property
    def _benefit_share(self) -> float:
        """1 - weight, but in step with the exchange rate where that is capped."""
        return 1 / (1 + self.exchange_rate / self._even_rate) if self.weight else 1.0

    def _schedule(
        self, supply: Supply, rate: float, commitment: Commitment | None = None, gap: float = 0
    ) -> Schedule:
        try:
            return best_schedule(self.case.district, supply, self.case.gains(rate), commitment, gap)
        except TimeoutError:
            problem = (
                f"found no schedule in {TIME_LIMIT_SECONDS} s; use a longer step, fewer turbines or fewer samples"
            )
            raise InputError(
                Fault("series.step_minutes", self.case.scenario.series.step_minutes, problem)
            ) from None
