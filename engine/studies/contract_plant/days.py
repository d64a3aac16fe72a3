"""Wind and PV on the typical days, step by step."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from engine.equipment.pv import pv_output_pu
from engine.equipment.wind import wind_output_pu
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached, digest
from engine.runtime.wording import amount_text, list_text
from engine.scenario.equipment import Panels, Turbine
from engine.scenario.faults import Fault, InputError
from engine.scenario.series import WeatherSources
from engine.series.calendar import MINUTES_A_DAY, Calendar, Series
from engine.series.readings import Files
from engine.studies.conditions import Conditions, Measured, conditions_from, named_files, turbine_of
from engine.studies.contract_plant.inputs import ContractPlantScenario, TypicalDays
from engine.studies.contract_plant.minutes import smoothed, with_clouds, with_gusts
from engine.studies.contract_plant.typical_days import typical_days

_MOST_DAYS = 3700
_MINUTES_A_YEAR = 365 * MINUTES_A_DAY


@dataclass(frozen=True, eq=False)
class Days:
    """The profiles have a row for each day. A series without a whole day is one short 'day'."""

    calendars: tuple[Calendar, ...]
    repeats_a_year: Floats
    wind_pu: Floats
    pv_pu: Floats
    notes: tuple[str, ...]

    @property
    def nbytes(self) -> int:
        return self.wind_pu.nbytes + self.pv_pu.nbytes

    @cached_property
    def digest(self) -> bytes:
        return digest(self.calendars, self.repeats_a_year, self.wind_pu, self.pv_pu)


def days_of(scenario: ContractPlantScenario) -> Days:
    step_minutes = scenario.series.step_minutes or 1
    billing_minutes = scenario.contract.billing_minutes
    if step_minutes % billing_minutes and billing_minutes % step_minutes:
        problem = f"must divide the billing period of {billing_minutes} minutes, or be a multiple of it"
        raise InputError(Fault("series.step_minutes", step_minutes, problem))
    sources = scenario.series.only(WeatherSources).model_copy(update={"step_minutes": None})
    equipment = turbine_of(scenario, scenario.wind), scenario.pv.only(Panels)
    files = named_files(scenario, sources)
    return _days(sources, files, *equipment, scenario.days, step_minutes, max(step_minutes, billing_minutes))


@cached(megabytes=10)
def _days(
    sources: WeatherSources,
    files: Files,
    turbine: Turbine,
    panels: Panels,
    wanted: TypicalDays,
    step_minutes: int,
    period_minutes: int,
) -> Days:
    whole = conditions_from(sources, files, turbine, panels, 0)
    if whole.calendar.days > _MOST_DAYS:
        problem = (
            f"covers {whole.calendar.days:,.0f} days, and typical days are chosen among at most {_MOST_DAYS:,}"
        )
        raise InputError(Fault(f"series.{files[0][0]}.file", files[0][1].name, problem))
    span, day_minutes = _span(whole.calendar, period_minutes)
    wind_by_day, pv_by_day = (
        Series(whole.calendar, output_pu).on(span).values.reshape(-1, day_minutes)
        for output_pu in (whole.profiles.wind_pu, whole.profiles.pv_pu)
    )
    chosen, weights = typical_days(wind_by_day, pv_by_day, wanted.count)
    starts = span.times()[chosen * day_minutes].strftime("%Y-%m-%dT%H:%M")
    calendars = [Calendar(start, 1, day_minutes) for start in starts]

    weather = _Weather(Measured(sources, files, panels), turbine, panels, wanted)
    by_minute = np.array([(weather.wind_pu(day), weather.pv_pu(day)) for day in calendars])
    wind_pu, pv_pu = by_minute.reshape(len(calendars), 2, -1, step_minutes).mean(axis=3).transpose(1, 0, 2).copy()
    shares = weights / weights.sum()
    notes = (
        _stands_for_text(calendars, weights, whole, shares @ wind_pu, shares @ pv_pu),
        *weather.notes,
        *(note for note in whole.notes if "to make a year" not in note),
    )
    steps = tuple(day.with_step(step_minutes) for day in calendars)
    return Days(steps, shares * _MINUTES_A_YEAR / day_minutes, wind_pu, pv_pu, tuple(dict.fromkeys(notes)))


def _span(calendar: Calendar, period_minutes: int) -> tuple[Calendar, int]:
    """The whole days of a series by the minute, and their length. Without any, its whole billing periods."""
    start = pd.Timestamp(calendar.start)
    for unit_minutes in (MINUTES_A_DAY, period_minutes):
        lead = -(start.hour * 60 + start.minute) % unit_minutes
        if (minutes := (calendar.minutes - lead) // unit_minutes * unit_minutes) > 0:
            first = start + pd.Timedelta(minutes=lead)
            span = Calendar(f"{first:%Y-%m-%dT%H:%M}", 1, minutes, calendar.skips_leap_day)
            return span, MINUTES_A_DAY if unit_minutes > 60 else minutes
    problem = f"is longer than the {calendar.minutes} minutes of the files, or they hold no whole period"
    raise InputError(Fault("contract.billing_minutes", period_minutes, problem))


class _Weather:
    """Output by the minute. Speeds and light from longer steps get gusts and clouds; all else is used as it is."""

    def __init__(self, measured: Measured, turbine: Turbine, panels: Panels, wanted: TypicalDays) -> None:
        self._measured = measured
        self._turbine = turbine
        self._panels = panels
        self._wanted = wanted
        self.notes: list[str] = []

    def wind_pu(self, day: Calendar) -> Floats:
        wind = self._measured.wind
        if self._measured.read.is_output("wind"):
            return self._as_it_is("wind", wind, day)
        speed_m_per_s = self._smooth(wind, day)
        if wind.calendar.step_minutes > 1 and self._wanted.turbulence:
            speed_m_per_s = with_gusts(speed_m_per_s, self._wanted.turbulence, self._random(day, 0))
            self.notes.append("The gusts from minute to minute are synthetic.")
        return wind_output_pu(speed_m_per_s, self._measured.wind_height_m, self._turbine)

    def pv_pu(self, day: Calendar) -> Floats:
        light = self._measured.light
        air = self._measured.air
        if self._measured.read.is_output("pv"):
            return self._as_it_is("pv", light, day)
        light_w_per_m2 = self._smooth(light, day)
        if light.calendar.step_minutes > 1 and self._wanted.cloud_swing:
            light_w_per_m2 = with_clouds(light_w_per_m2, self._wanted.cloud_swing, self._random(day, 1))
            self.notes.append("The passing clouds are synthetic.")
        return pv_output_pu(light_w_per_m2, self._smooth(air, day) if air else None, self._panels)

    def _as_it_is(self, name: str, output: Series, day: Calendar) -> Floats:
        if (step_minutes := output.calendar.step_minutes) > 1:
            file = self._measured.read.files[name]
            self.notes.append(f"{file}: output in pu is held for {step_minutes} minutes, with no gusts or clouds.")
        return output.on(day).values

    def _smooth(self, series: Series, day: Calendar) -> Floats:
        return smoothed(series.on(day).values, series.calendar.step_minutes)

    def _random(self, day: Calendar, stream: int) -> np.random.Generator:
        return np.random.default_rng([self._wanted.seed, pd.Timestamp(day.start).day_of_year, stream])


def _stands_for_text(days: list[Calendar], weights: Integers, whole: Conditions, *outputs_pu: Floats) -> str:
    if weights.sum() == 1:
        return f"The {amount_text(days[0].minutes / 60, 'hours')} of the series repeat all year."
    dates = [f"{date.day} {date:%B}" for date in (pd.Timestamp(day.start) for day in days)]
    if len(days) > 1:
        dates = [f"{date} (for {weight})" for date, weight in zip(dates, weights, strict=True)]
    shares = [
        f"{amount_text(float(typical.mean() / real.mean()), '%')} of their {source}"
        for source, typical, real in zip(("wind", "PV"), outputs_pu, whole.profiles[1:], strict=True)
        if real.any()
    ]
    stand = f"{list_text(dates)} stand{'s' * (len(days) == 1)} for {weights.sum():,} days"
    return f"{stand}, with {list_text(shares)} output." if shares else f"{stand}."
