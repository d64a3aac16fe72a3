"""One plan in detail."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text, list_text
from engine.studies.base import Result, Study
from engine.studies.heat_and_power.case import Case
from engine.studies.heat_and_power.district.plant import unserved_kwh
from engine.studies.heat_and_power.inputs import HeatAndPowerScenario
from engine.studies.heat_and_power.plans import PROVED_WITHIN, Plan, Planner, Trial

STORAGE_CASES: dict[str, dict[str, object]] = {
    "No storage": {"design.battery_kwh": 0},
    "Free-standing": {"battery.connection": "free"},
    "Wind-coupled": {"battery.connection": "wind"},
}
WITHOUT_RESPONSE: dict[str, dict[str, object]] = {"No demand response": {"demand_response.enabled": False}}
_SUMMED = (
    "import",
    "export",
    "wind",
    "pv",
    "chp",
    "charge",
    "discharge",
    "electric_boiler",
    "unserved",
    "unserved_heat",
)
_DECISIVE_CURTAILED_SHARE = 1 / 3
"""Some curtailment is what the study is about. Past this share no weight or battery makes up for the line."""
_AS_DECIDED = ("chp_kw", "discharge_kw", "import_kw", "unserved_kw", "export_kw", "charge_kw", "electric_boiler_kw")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HeatAndPowerResult(Result[HeatAndPowerScenario]):
    planner: Planner
    plan: Plan

    @classmethod
    def of(
        cls, study: Study[HeatAndPowerScenario], planner: Planner, plan: Plan, is_exact: bool = True
    ) -> "HeatAndPowerResult":
        case = planner.case
        lacking_kwh = plan.trial.unserved_kwh if plan.trial else unserved_kwh(case.district, plan.schedule.flows)
        violation = float(lacking_kwh.max())
        is_bounded = bool(np.isfinite(plan.shortfall))
        gap = plan.shortfall / (abs(plan.objective + plan.shortfall) or 1) if is_bounded else np.inf
        is_proved = is_exact and not plan.is_cut_short and (violation > 0 or gap <= PROVED_WITHIN)
        return cls(
            study=study,
            scenario=case.scenario,
            objective=plan.objective,
            bound=plan.objective + plan.shortfall if is_bounded and not violation else None,
            violation=violation,
            is_proved=is_proved,
            basis=_basis(case, plan, violation, gap),
            design=dict(vars(case.scenario.design)),
            planner=planner,
            plan=plan,
        )

    def answer_text(self) -> str:
        if self.status == "infeasible":
            verdict = "Demand cannot be met" if self.is_proved else "No schedule was found that meets the demand"
            where = " in every sample" if self.plan.trial else ""
            return f"{verdict}{where}: {amount_text(self.violation, 'kWh')} short."
        benefit = amount_text(abs(self.benefit), "{currency}", self.scenario.currency)
        curtailed = amount_text(kwh, "kWh") if (kwh := self._figures["curtailed_kwh"]) else "nothing"
        return f"The day {'loses' if self.benefit < 0 else 'earns'} {benefit} and curtails {curtailed}."

    @property
    def benefit(self) -> float:
        return self._figures["benefit"]

    @property
    def curtailment_cost(self) -> float:
        return self._figures["curtailment_cost"]

    def status_text(self) -> str:
        return self.basis

    def outcome(self, name: str) -> float | None:
        return self._figures[name] if name in self._figures else super().outcome(name)

    def alternatives(self) -> dict[str, Result[HeatAndPowerScenario]]:
        """The other ways to have storage, and the day without demand response."""
        variants = {label: self.variant(values) for label, values in (STORAGE_CASES | WITHOUT_RESPONSE).items()}
        return {label: each for label, each in variants.items() if each.scenario != self.scenario}

    def variant(self, values: Mapping[str, object]) -> "HeatAndPowerResult":
        planner = Planner(Case(self.scenario.with_values(values)))
        return self.of(self.study, planner, planner.plan())

    @cached_property
    def alerts(self) -> tuple[str, ...]:
        shortages = _shortages(self.planner.case, self.plan) if self.violation else []
        return (*shortages, *self._grid_limit_alerts())

    def _grid_limit_alerts(self) -> tuple[str, ...]:
        """A limit decides the day if power is short behind it, or if much of the output is curtailed behind it."""
        grid = self.scenario.grid
        if grid.import_limit_kw == 0 and grid.export_limit_kw == 0:
            return ()
        alerts = []
        short_kwh = self._energy_behind_limit("unserved_kw", "import_kw", grid.import_limit_kw)
        if short_kwh > 1e-6:
            limit = amount_text(grid.import_limit_kw, "kW", digits=4)
            short = amount_text(short_kwh, "kWh")
            alerts.append(f"The grid's import limit of {limit} decides this answer: {short} is short behind it.")
        curtailed_kwh = self._energy_behind_limit("curtailed_kw", "export_kw", grid.export_limit_kw)
        available_kwh = float(np.sum(self.planner.case.nominal)) * self.planner.case.step_hours
        if curtailed_kwh > _DECISIVE_CURTAILED_SHARE * available_kwh + 1e-6:
            limit = amount_text(grid.export_limit_kw, "kW", digits=4)
            share = amount_text(curtailed_kwh / available_kwh, "%", digits=2)
            alerts.append(
                f"The grid's export limit of {limit} decides this answer: {share} of wind and PV is curtailed "
                "behind it."
            )
        return tuple(alerts)

    def _energy_behind_limit(self, lost: str, limited: str, limit_kw: float | None) -> float:
        """In kWh: the column `lost`, over the steps in which the column `limited` is at its limit."""
        if limit_kw is None:
            return 0.0
        is_at_limit = self.series[limited] >= limit_kw - 1e-6
        return float(self.series[lost][is_at_limit].sum()) * self.planner.case.step_hours

    @property
    def notes(self) -> tuple[str, ...]:
        return self.planner.case.day.notes

    @cached_property
    def incomes(self) -> dict[str, float]:
        """The items of the day's benefit. Costs are negative."""
        return {
            item: float(each[0]) + 0.0 for item, each in self.planner.case.incomes(self.plan.schedule.flows).items()
        }

    @property
    def yearly_costs(self) -> dict[str, float]:
        """If every day were this one."""
        return {item: 0 - amount * 8760 / self.planner.case.district.hours for item, amount in self.incomes.items()}

    @property
    def cash_flow(self) -> pd.DataFrame:
        return pd.DataFrame(index=pd.RangeIndex(0, name="Year"))

    @cached_property
    def trial(self) -> Trial:
        """The commitment on the kept samples."""
        case = self.planner.case
        return self.plan.trial or self.planner.trial(self.plan.schedule.commitment, case.supply(case.samples))

    @cached_property
    def metrics(self) -> dict[str, float | None]:
        figures = {
            "weighted_benefit": self.objective,
            "worst_benefit": float(self.trial.benefits.min()),
            "worst_weighted_benefit": float(self.trial.scores.min()),
            **self._figures,
        }
        return {name: figures[name] for name in self.study.measures}

    @cached_property
    def _figures(self) -> dict[str, float]:
        case = self.planner.case
        flows = self.plan.schedule.flows
        district = case.district
        step_hours = case.step_hours
        curtailed_kwh = float((flows["wind_curtailed_kw"] + flows["pv_curtailed_kw"]).sum()) * step_hours
        available_kwh = float(np.sum(case.nominal)) * step_hours
        return {
            "benefit": float(case.benefits(flows)[0]),
            "curtailment_cost": float(case.curtailment_costs(flows)[0]),
            "curtailed_kwh": curtailed_kwh if curtailed_kwh > 1e-6 else 0.0,
            "curtailed_fraction": curtailed_kwh / (available_kwh or 1),
            "gas_m3": float(flows["gas_kw"].sum()) * step_hours / self.scenario.gas.heating_value_kwh_per_m3,
            **{f"{name}_kwh": float(flows[f"{name}_kw"].sum()) * step_hours for name in _SUMMED},
            "load_kwh": float(district.load_kw.sum()) * step_hours,
            "heat_load_kwh": float(district.heat_kw.sum()) * step_hours,
            "peak_load_kw": float(district.load_kw.max()),
            **{name: float(flows[name].sum()) for name in ("starts", "reversals")},
        }

    @cached_property
    def series(self) -> pd.DataFrame:
        case = self.planner.case
        (commitment, flows, *_) = self.plan.schedule
        district = case.district
        row = {name: flow[0] for name, flow in flows.items()}
        columns = {
            "load_kw": district.load_kw,
            "wind_available_kw": case.nominal.wind_kw[0],
            "pv_available_kw": case.nominal.pv_kw[0],
            "curtailed_kw": row["wind_curtailed_kw"] + row["pv_curtailed_kw"],
            **{name: row[name] for name in _AS_DECIDED},
            "loss_kw": district.turbines.own_use_fraction * row["chp_kw"],
            "stored_kwh": row["usable_kwh"] + district.parameters.soc_min * district.battery_kwh,
            "heat_load_kw": district.heat_kw,
            "chp_heat_kw": district.heat_per_kw * row["chp_kw"],
            "boiler_heat_kw": row["boiler_heat_kw"],
            "electric_heat_kw": district.heating.electric_boiler_efficiency * row["electric_boiler_kw"],
            "heat_discharge_kw": np.maximum(row["heat_drawn_kw"], 0) + 0.0,
            "heat_charge_kw": np.maximum(0 - row["heat_drawn_kw"], 0),
            **{name: row[name] for name in ("unserved_heat_kw", "stored_heat_kwh", "wind_curtailed_kw")},
            "base_load_kw": case.day.load_kw,
            "buy_price_per_kwh": case.buy_price_per_kwh,
            "customer_price_per_kwh": case.response.price_per_kwh,
            "air_c": district.air_c,
            "battery_is_charging": np.repeat(commitment.is_charging, district.steps_an_hour),
        }
        for unit, is_on in enumerate(commitment.is_on):
            columns[f"turbine_{unit + 1}_is_on"] = np.repeat(is_on, district.steps_an_hour)
            columns[f"turbine_{unit + 1}_kw"] = row["turbine_kw"][unit]
        return pd.DataFrame(columns, case.day.calendar.times())


def _basis(case: Case, plan: Plan, violation: float, gap: float) -> str:
    date = pd.Timestamp(case.day.calendar.start)
    count = len(plan.trial.scores) if plan.trial else 0
    weather = {
        "forecast": "the weather as it is",
        "expected": "the expected weather",
        "worst-case": f"the worst of {count} sample{'s' * (count > 1)}, shown on the expected day",
    }[case.scenario.uncertainty.plan]
    subject = f"A plan for {date.day} {date:%B} and {weather}"
    if violation:
        return f"{subject}. It leaves {'as little as was found' if plan.is_cut_short else 'the least'} unserved."
    within = "" if gap < 1e-9 else f" to within {amount_text(gap, '%', digits=2)}"
    return f"{subject}, proved the best{within}." if np.isfinite(gap) else f"{subject}."


def _shortages(case: Case, plan: Plan) -> list[str]:
    """By hour and amount, in the sample that is shortest."""
    flows = plan.schedule.flows
    index = 0
    where = ""
    if plan.trial:
        flows = plan.trial.flows
        index = int(plan.trial.unserved_kwh.argmax())
        where = f" in sample {index + 1}"
    return [
        f"{kind} is short{where} by {list_text(hours)}."
        for kind, name in (("Power", "unserved_kw"), ("Heat", "unserved_heat_kw"))
        if (hours := _hours_short(case, flows[name][index]))
    ]


def _hours_short(case: Case, unserved_kw: Floats) -> list[str]:
    hourly_kwh = unserved_kw.reshape(case.district.hours, -1).mean(axis=1)
    starts = case.day.calendar.times()[:: case.district.steps_an_hour]
    return [
        f"{amount_text(kwh, 'kWh')} at {start:%H:%M}" for start, kwh in zip(starts, hourly_kwh, strict=True) if kwh
    ]
