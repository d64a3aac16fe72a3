"""The day that is planned: its demand, its forecast, and samples of what wind and sunshine may do."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.economics.tariffs import tariff_slots
from engine.equipment.wind import wind_output_pu
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached
from engine.scenario.equipment import Panels, Turbine
from engine.scenario.faults import Fault, InputError
from engine.series.calendar import MINUTES_A_DAY, SAMPLE_YEAR, Calendar, Series
from engine.series.loads import standard_heat_kw
from engine.series.readings import Files
from engine.series.sites import site_weather
from engine.studies.conditions import Measured, conditions_from, named_files, turbine_of
from engine.studies.heat_and_power.inputs import DistrictSources, HeatAndPowerScenario, PlannedDay, Uncertainty
from engine.studies.heat_and_power.sampling import beta, chances, reduced, weibull


@dataclass(frozen=True, eq=False)
class Samples:
    """Output per unit of rating, with a row for each sample."""

    wind_pu: Floats
    pv_pu: Floats
    probabilities: Floats

    @property
    def expected(self) -> "Samples":
        wind_pu, pv_pu = (np.einsum("s,st->t", self.probabilities, each) for each in (self.wind_pu, self.pv_pu))
        return Samples(wind_pu[np.newaxis], pv_pu[np.newaxis], np.ones(1))

    @property
    def nbytes(self) -> int:
        return self.wind_pu.nbytes + self.pv_pu.nbytes


@dataclass(frozen=True, eq=False)
class Day:
    calendar: Calendar
    load_kw: Floats
    heat_kw: Floats
    air_c: Floats
    forecast: Samples
    speed_m_per_s: Floats | None
    """Where it was measured, unless the wind is given as output."""
    wind_height_m: float
    slots: Integers
    prices_per_kwh: dict[str, Floats]
    notes: tuple[str, ...]

    @property
    def nbytes(self) -> int:
        return 9 * self.load_kw.nbytes


def day_of(scenario: HeatAndPowerScenario) -> Day:
    sources = scenario.series
    equipment = turbine_of(scenario, scenario.wind), scenario.pv.only(Panels)
    return _day(sources, named_files(scenario, sources), *equipment, scenario.day)


def drawn_samples(scenario: HeatAndPowerScenario, fresh: bool = False) -> Samples:
    """Fresh samples come from another stream of the same seed."""
    day = day_of(scenario)
    spread = scenario.uncertainty
    return _drawn(
        day.forecast.wind_pu[0] if day.speed_m_per_s is None else day.speed_m_per_s,
        None if day.speed_m_per_s is None else day.wind_height_m,
        day.forecast.pv_pu[0],
        60 // day.calendar.step_minutes,
        turbine_of(scenario, scenario.wind),
        spread.model_copy(update={"plan": ""}),
        fresh,
    )


def kept_samples(scenario: HeatAndPowerScenario) -> Samples:
    drawn = drawn_samples(scenario)
    sizes = scenario.design
    output_kw = np.hstack([drawn.wind_pu * sizes.wind_kw, drawn.pv_pu * sizes.pv_kw])
    return _kept(drawn.wind_pu, drawn.pv_pu, output_kw, scenario.uncertainty.kept)


@cached(megabytes=10)
def _kept(wind_pu: Floats, pv_pu: Floats, output_kw: Floats, count: int) -> Samples:
    rows, probabilities = reduced(output_kw, count)
    return Samples(wind_pu[rows], pv_pu[rows], probabilities)


@cached(megabytes=30)
def _drawn(
    wind: Floats,
    measured_at_m: float | None,
    pv_pu: Floats,
    steps_an_hour: int,
    turbine: Turbine,
    spread: Uncertainty,
    fresh: bool,
) -> Samples:
    """`wind` is a speed if it has a height, and otherwise output, which is then scattered itself."""
    count = spread.fresh_samples if fresh else spread.samples
    random = np.random.default_rng([spread.seed, fresh])
    of_wind, of_sun = (
        np.repeat(chances(count, len(wind) // steps_an_hour, spread.memory_hours, random), steps_an_hour, axis=1)
        for _ in range(2)
    )
    winds = weibull(wind, spread.weibull_shape, of_wind)
    wind_pu = (
        np.minimum(winds, np.maximum(wind, 1))
        if measured_at_m is None
        else wind_output_pu(winds, measured_at_m, turbine)
    )
    return Samples(wind_pu, beta(pv_pu, spread.beta_concentration, of_sun), np.full(count, 1 / count))


@cached(megabytes=5)
def _day(
    sources: DistrictSources,
    files: Files,
    turbine: Turbine,
    panels: Panels,
    planned: PlannedDay,
) -> Day:
    sources, step_minutes = sources.model_copy(update={"step_minutes": None}), sources.step_minutes or 60
    whole = conditions_from(sources, files, turbine, panels, 0)
    weather = Measured(sources, files, panels)
    read = weather.read
    site = site_weather(sources.site)
    (calendar, notes) = _calendar(whole.calendar, planned, step_minutes)

    def on_the_day(name: str, series: Series) -> Floats:
        notes.extend((series := read.on(name, series, calendar)).notes)
        return series.values

    def of_the_day(values: Floats) -> Floats:
        return Series(whole.calendar, values).on(calendar).values

    load_kw, wind_pu, pv_pu = map(of_the_day, whole.profiles)
    air = read.get("temperature") or Series(SAMPLE_YEAR, site.temperature_c)
    all_year_c = air.on(SAMPLE_YEAR).values if air.calendar.is_a_year else site.temperature_c
    heat_kw = on_the_day("heat", read.get("heat") or standard_heat_kw(all_year_c, sources.annual_heat_kwh))
    load = read.get("load")
    return Day(
        calendar,
        _scaled(load_kw, planned.peak_load_kw),
        _scaled(heat_kw, planned.peak_heat_kw),
        on_the_day("temperature", air),
        Samples(wind_pu[np.newaxis], pv_pu[np.newaxis], np.ones(1)),
        None if read.is_output("wind") else on_the_day("wind", weather.wind),
        weather.wind_height_m,
        tariff_slots(calendar, read.rule, weekdays_of=load.calendar if load else SAMPLE_YEAR),
        {name: of_the_day(prices) for name, prices in whole.prices_per_kwh.items()},
        tuple(dict.fromkeys([*notes, *(note for note in whole.notes if "to make a year" not in note)])),
    )


def _calendar(whole: Calendar, planned: PlannedDay, step_minutes: int) -> tuple[Calendar, list[str]]:
    """The day that was asked for, or else the first whole one, or else every whole hour."""
    start = pd.Timestamp(whole.start)
    end = whole.times()[-1] + pd.Timedelta(minutes=whole.step_minutes)
    days = pd.date_range(start.ceil("D"), end.floor("D"), freq="D")[:-1]
    wanted = days[(days.month == planned.month) & (days.day == planned.day)]
    if len(days):
        first = (wanted if len(wanted) else days)[0]
        minutes = MINUTES_A_DAY
    else:
        first = start.ceil("h")
        minutes = min((end.floor("h") - first) // pd.Timedelta(minutes=1), MINUTES_A_DAY)
    if minutes <= 0:
        raise InputError(
            Fault("series", None, "the files cover no whole hour of the clock, so nothing can be planned")
        )
    is_other = not len(wanted) and whole.days > 1
    notes = [f"The series do not hold the day that was asked for, so {first.day} {first:%B} is planned."] * is_other
    return Calendar(f"{first:%Y-%m-%dT%H:%M}", step_minutes, minutes // step_minutes), notes


def _scaled(demand_kw: Floats, peak_kw: float | None) -> Floats:
    return demand_kw if peak_kw is None or not demand_kw.any() else demand_kw * (peak_kw / demand_kw.max())
