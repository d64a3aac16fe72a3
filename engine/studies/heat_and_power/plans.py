"""Weigh benefit against curtailment, and plan for the expected day or for the worst sample.

The two objectives are those of Wu et al., equations 13 and 15. Their equation 18 divides each miss by the best
value, and the least curtailment is often 0. So here each is divided by its range.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.runtime.threads import side_by_side
from engine.scenario.faults import Fault, InputError
from engine.studies.heat_and_power.case import Case
from engine.studies.heat_and_power.district.optimum import TIME_LIMIT_SECONDS, best_schedule
from engine.studies.heat_and_power.district.plant import Supply
from engine.studies.heat_and_power.district.schedule import Commitment, DaySchedule, DistrictFlows, unserved_kwh

MAX_SAMPLE_STEPS = 3000
"""Kept samples × steps. The worst-case program may have to hold them all, and its size follows this product."""
PROVED_WITHIN = 1e-3
"""A share of the objective. A plan that is so near to its bound counts as proved."""
_WORST_CASE_GAP = 1e-4
"""Of each program on the way to the worst-case plan. It is well inside `PROVED_WITHIN`, so that can be reached."""
_LEAST_RATE = 1e-6
_MOST_RATE = 1e4
"""Of a kWh's curtailment cost to its price. At the ends of the frontier the other objective still breaks ties."""
_GAS_KWH_PER_M3 = 10
"""Roughly. It only sets the scale of those rates."""
_SAME_COST = 1e-9
"""A share of the curtailment cost. A smaller range is rounding."""


class SampleTest(NamedTuple):
    """A commitment with its dispatch in each of some samples. The figures have an entry for each sample."""

    commitment: Commitment
    flows: DistrictFlows
    benefits: Floats
    curtailment_costs: Floats
    unserved_kwh: Floats
    scores: Floats
    """The weighted benefit."""

    @property
    def worst_score(self) -> float:
        """What the worst-case plan maximises."""
        return float(self.scores.min())

    @property
    def merit(self) -> tuple[float, float]:
        """Higher is better. Serving the demand, to the nearest Wh, comes before the score."""
        return -round(float(self.unserved_kwh.sum()), 3), self.worst_score

    def worst_first(self) -> list[int]:
        """The samples, by most unserved and then by least score."""
        return list(np.lexsort((self.scores, -self.unserved_kwh)).tolist())

    def reaches(self, bound: float) -> bool:
        """It serves all demand, and its worst score is safely near enough to `bound` to count as proved."""
        is_near = bound - self.worst_score <= PROVED_WITHIN / 2 * abs(self.worst_score)
        return is_near and not self.unserved_kwh.any()


class Plan(NamedTuple):
    """The answer for one day."""

    schedule: DaySchedule
    """On the nominal day."""
    objective: float
    shortfall: float
    """The most by which another plan's objective can be higher."""
    is_cut_short: bool
    sample_test: SampleTest | None = None
    """On the kept samples, if the plan is judged by them."""


class ObjectiveRanges(NamedTuple):
    """Both objectives on the nominal day, at a weight of 0 and at a weight of 1."""

    most_benefit: float
    most_curtailment_cost: float
    least_benefit: float
    least_curtailment_cost: float


class Planner:
    """Finds the plans of one case."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.weight = case.scenario.objective.curtailment_weight
        gas_price_per_kwh = case.scenario.gas.price_per_m3 / _GAS_KWH_PER_M3
        highest_price = max(float(np.abs(case.buy_price_per_kwh).max()), gas_price_per_kwh) * case.step_hours
        highest_curtailment_price = max(case.curtailment_prices.values())
        at_par = (highest_price or 1) / highest_curtailment_price if highest_curtailment_price else 0.0
        self._least_rate = _LEAST_RATE * at_par
        self._most_rate = _MOST_RATE * at_par

    def plan(self) -> Plan:
        """The kind that the scenario asks for."""
        if self.case.scenario.uncertainty.plan == "worst-case":
            return self._for_the_worst()
        schedule = self._on_the_day(self.exchange_rate)
        shortfall = schedule.shortfall * self._benefit_share
        return Plan(schedule, self.scores(schedule.flows).item(), shortfall, schedule.is_cut_short)

    def kept_supply(self) -> Supply:
        """All the samples that one program must hold. Raises InputError if they are too many."""
        supply = self.case.supply(self.case.samples)
        kept = self.case.scenario.uncertainty.kept
        if supply.wind_kw.size > MAX_SAMPLE_STEPS:
            problem = f"times {self.case.district.steps:,} steps is past the limit of {MAX_SAMPLE_STEPS:,}"
            raise InputError(Fault("uncertainty.kept", kept, f"{problem}; keep fewer, or use a longer step"))
        return supply

    def tested(self, commitment: Commitment, supply: Supply) -> SampleTest:
        """Hold a commitment, and find the best dispatch in each sample."""
        by_sample = []
        for index in range(supply.sample_count):
            with progress.step(index, supply.sample_count, "Dispatching each sample"):
                by_sample.append(self._schedule(supply.sample(index), self.exchange_rate, commitment).flows)
        flows = dict(by_sample[0])
        for name, flow in flows.items():
            if flow.ndim > 1:  # the others follow from the commitment alone
                flows[name] = np.concatenate([each[name] for each in by_sample])
        return self.judged(commitment, flows)

    def judged(self, commitment: Commitment, flows: DistrictFlows) -> SampleTest:
        """The figures of flows that are given, with a row for each sample."""
        return SampleTest(
            commitment=commitment,
            flows=flows,
            benefits=self.case.benefits(flows),
            curtailment_costs=self.case.curtailment_costs(flows),
            unserved_kwh=unserved_kwh(self.case.district, flows),
            scores=self.scores(flows),
        )

    def scores(self, flows: DistrictFlows) -> Floats:
        """The best benefit, less the weighted sum of both normalised misses on the scale of the benefit's range."""
        benefits = self.case.benefits(flows)
        if not self.weight:
            return benefits
        ranges = self._ranges
        missed_benefits = ranges.most_benefit - benefits
        extra_curtailment_costs = self.case.curtailment_costs(flows) - ranges.least_curtailment_cost
        misses = missed_benefits + self.exchange_rate * extra_curtailment_costs
        return ranges.most_benefit - self._benefit_share * misses

    @cached_property
    def exchange_rate(self) -> float:
        """The benefit that one unit less of curtailment cost is worth. It never falls as the weight rises."""
        if self.weight == 0:
            return self._least_rate
        if self.weight == 1:
            return self._most_rate
        rate = self.weight / (1 - self.weight) * self._even_rate
        return min(max(rate, self._least_rate), self._most_rate)

    def _for_the_worst(self) -> Plan:
        """Few samples decide the commitment, so the program gets them one at a time: the worst of the last try.

        It starts from the expected-value plan's commitment, so a gap can never leave this plan behind that one.
        """
        supply = self.kept_supply()
        rate = self.exchange_rate
        deadline = progress.Deadline(TIME_LIMIT_SECONDS)
        latest = self.tested(self._on_the_day(rate).commitment, supply)
        best = latest
        in_program: list[int] = []
        bound = np.inf
        is_cut_short = deadline.has_passed()
        while not is_cut_short:
            others = [index for index in latest.worst_first() if index not in in_program]
            if not others or best.reaches(bound):
                break
            if latest.unserved_kwh[in_program].any():  # then all samples share the shortage
                in_program = sorted([*in_program, *others])
            else:
                in_program = sorted([*in_program, others[0]])
            robust = self._schedule(supply.some(in_program), rate, gap=_WORST_CASE_GAP)
            bound = float(self.scores(robust.flows).min()) + robust.shortfall * self._benefit_share
            latest = self.tested(robust.commitment, supply)
            if latest.merit > best.merit:
                best = latest
            is_cut_short = robust.is_cut_short or deadline.has_passed()
        return Plan(
            schedule=self._schedule(self.case.nominal, rate, best.commitment),
            objective=best.worst_score,
            shortfall=max(bound - best.worst_score, 0),
            is_cut_short=is_cut_short,
            sample_test=best,
        )

    @cached_property
    def _ranges(self) -> ObjectiveRanges:
        jobs = [partial(self._on_the_day, self._most_rate), partial(self._on_the_day, self._least_rate)]
        cleanest, richest = side_by_side(jobs)
        return ObjectiveRanges(
            most_benefit=self.case.benefits(richest.flows).item(),
            most_curtailment_cost=self.case.curtailment_costs(richest.flows).item(),
            least_benefit=self.case.benefits(cleanest.flows).item(),
            least_curtailment_cost=self.case.curtailment_costs(cleanest.flows).item(),
        )

    @cached_property
    def _even_rate(self) -> float:
        """The ratio of the two ranges. Without a trade-off, the two count alike in money."""
        ranges = self._ranges
        benefit_range = ranges.most_benefit - ranges.least_benefit
        cost_range = ranges.most_curtailment_cost - ranges.least_curtailment_cost
        if benefit_range <= 0 or cost_range <= _SAME_COST * max(ranges.most_curtailment_cost, 1):
            return 1.0
        return benefit_range / cost_range

    @property
    def _benefit_share(self) -> float:
        """1 - weight, but in step with the exchange rate where that is capped."""
        return 1 / (1 + self.exchange_rate / self._even_rate) if self.weight else 1.0

    def _on_the_day(self, rate: float) -> DaySchedule:
        return self._schedule(self.case.nominal, rate)

    def _schedule(
        self, supply: Supply, rate: float, commitment: Commitment | None = None, gap: float = 0
    ) -> DaySchedule:
        try:
            return best_schedule(self.case.district, supply, self.case.gains(rate), commitment, gap)
        except TimeoutError:
            advice = "use a longer step, fewer turbines or fewer samples"
            problem = f"found no schedule in {TIME_LIMIT_SECONDS} s; {advice}"
            fault = Fault("series.step_minutes", self.case.scenario.series.step_minutes, problem)
            raise InputError(fault) from None
