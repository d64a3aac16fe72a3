"""What a reader must know of a plan: when demand is short, and whether a limit of the grid decides the day."""

from collections.abc import Iterator

import pandas as pd

from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text, list_text
from engine.studies.heat_and_power.case import Case
from engine.studies.heat_and_power.plans import Plan

ROUNDING = 1e-6
"""In kW or kWh. The solver does not tell less from 0."""
_DECISIVE_CURTAILED_SHARE = 1 / 3
"""Some curtailment is what the study is about. Past this share no weight or battery makes up for the line."""


def shortage_alerts(case: Case, plan: Plan) -> Iterator[str]:
    """By hour and amount, in the sample that is shortest."""
    if plan.sample_test:
        flows = plan.sample_test.flows
        index = int(plan.sample_test.unserved_kwh.argmax())
        where = f" in sample {index + 1}"
    else:
        flows = plan.schedule.flows
        index = 0
        where = ""
    for kind, name in (("Power", "unserved_kw"), ("Heat", "unserved_heat_kw")):
        hours = _hours_short(case, flows[name][index])
        if hours:
            yield f"{kind} is short{where} by {list_text(hours)}."


def grid_limit_alerts(case: Case, series: pd.DataFrame) -> Iterator[str]:
    """A limit decides the day if power is short behind it, or if much of the output is curtailed behind it."""
    grid = case.scenario.grid
    if grid.import_limit_kw == 0 and grid.export_limit_kw == 0:
        return

    def lost_at_limit_kwh(lost: str, limited: str, limit_kw: float | None) -> float:
        """The column `lost`, over the steps in which the column `limited` is at its limit."""
        if limit_kw is None:
            return 0.0
        is_at_limit = series[limited] >= limit_kw - ROUNDING
        return float(series[lost][is_at_limit].sum()) * case.step_hours

    short_kwh = lost_at_limit_kwh("unserved_kw", "import_kw", grid.import_limit_kw)
    if short_kwh > ROUNDING:
        limit = amount_text(grid.import_limit_kw, "kW", digits=4)
        short = amount_text(short_kwh, "kWh")
        yield f"The grid's import limit of {limit} decides this answer: {short} is short behind it."

    curtailed_kwh = lost_at_limit_kwh("curtailed_kw", "export_kw", grid.export_limit_kw)
    if curtailed_kwh > _DECISIVE_CURTAILED_SHARE * case.available_kwh + ROUNDING:
        limit = amount_text(grid.export_limit_kw, "kW", digits=4)
        share = amount_text(curtailed_kwh / case.available_kwh, "%", digits=2)
        effect = f"{share} of wind and PV is curtailed behind it"
        yield f"The grid's export limit of {limit} decides this answer: {effect}."


def _hours_short(case: Case, unserved_kw: Floats) -> list[str]:
    hourly_kwh = unserved_kw.reshape(case.district.hours, -1).mean(axis=1)
    starts = case.day.calendar.times()[:: case.district.steps_an_hour]
    return [
        f"{amount_text(kwh, 'kWh')} at {start:%H:%M}" for start, kwh in zip(starts, hourly_kwh, strict=True) if kwh
    ]
