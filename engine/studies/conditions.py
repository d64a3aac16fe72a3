"""Demand, wind, sunshine and prices on one calendar, from the sample site and the user's files."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.dispatch.parameters import Profiles
from engine.economics.tariffs import tariff_slots
from engine.equipment.pv import panel_irradiance_w_per_m2, pv_output_pu
from engine.equipment.wind import wind_output_pu
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached, digest
from engine.runtime.wording import number_text
from engine.scenario.base import Scenario
from engine.scenario.equipment import Panels, Turbine
from engine.scenario.faults import Fault, InputError
from engine.scenario.samples import SITES
from engine.scenario.series import SERIES, Sources, WeatherSources
from engine.series.calendar import SAMPLE_YEAR, Calendar, Series
from engine.series.files.curves import power_curve_points
from engine.series.loads import standard_load_kw
from engine.series.readings import Files, Readings, fault_of, read_files
from engine.series.sites import MAST_HEIGHT_M, site_weather


@dataclass(frozen=True, eq=False)
class Conditions:
    calendar: Calendar
    profiles: Profiles
    slots: Integers
    """Of each step, for a tariff."""
    prices_per_kwh: dict[str, Floats]
    """Those that come from files, by the name of their series."""
    notes: tuple[str, ...]

    @property
    def nbytes(self) -> int:
        return self.slots.nbytes * (4 + len(self.prices_per_kwh))

    def yearly_kwh(self, power_kw: Floats) -> float:
        """The energy of a power in each step, scaled to a year."""
        return float(power_kw.sum()) * (self.calendar.step_hours * self.calendar.year_scale)

    @cached_property
    def digest(self) -> bytes:
        return digest(self.calendar, self.profiles, self.slots, tuple(self.prices_per_kwh.items()))


class Measured:
    """The site's weather as it was measured, each series on its own calendar."""

    def __init__(self, sources: WeatherSources, files: Files, panels: Panels) -> None:
        self.read = read = read_files(sources, files)
        self.wind = read.get("wind") or Series(SAMPLE_YEAR, site_weather(sources.site).wind_m_per_s)
        self.wind_height_m = read.by_name["wind"].height_m if sources.wind else MAST_HEIGHT_M
        self.air = read.get("temperature")
        if (light := read.get("pv")) is None:
            site = site_weather(sources.site)
            light = Series(SAMPLE_YEAR, panel_irradiance_w_per_m2(site, panels))
            self.air = Series(SAMPLE_YEAR, site.temperature_c)
        elif read.sky:
            light = Series(light.calendar, panel_irradiance_w_per_m2(read.sky, panels), light.notes)
        self.light = light
        """On the panels. Like `wind`, it is output per unit of rating where the file gave that."""


def conditions_of(
    scenario: Scenario, sources: WeatherSources, turbine: Turbine, panels: Panels, steady_load_kw: float = 0
) -> Conditions:
    """`steady_load_kw` is the demand where `sources` holds only weather."""
    files = named_files(scenario, sources)
    return conditions_from(sources, files, turbine_of(scenario, turbine), panels.only(Panels), steady_load_kw)


def named_files(scenario: Scenario, sources: WeatherSources) -> Files:
    names = [name for name in SERIES if getattr(sources, name, None)]
    return tuple((name, scenario.data_file(f"series.{name}.file")) for name in names)


def turbine_of(scenario: Scenario, turbine: Turbine) -> Turbine:
    """Its physical inputs, with the curve of the scenario's file if it has one."""
    if (source := scenario.value("series.power_curve")) is None:
        return turbine.only(Turbine)
    file = scenario.data_file("series.power_curve.file")
    try:
        points = power_curve_points(file, source)
    except ValueError as problem:
        raise InputError(fault_of("power_curve", source, problem)) from None
    return turbine.only(Turbine).model_copy(
        update={"curve": "table", "curve_points": points, "cut_out_m_per_s": 100}
    )


@cached(megabytes=40)
def conditions_from(
    sources: WeatherSources, files: Files, turbine: Turbine, panels: Panels, steady_load_kw: float
) -> Conditions:
    read = (weather := Measured(sources, files, panels)).read
    calendar = _common_calendar(sources, [each.series.calendar for each in read.by_name.values()])
    notes = list(read.notes)

    def aligned(name: str, series: Series) -> Floats:
        notes.extend((series := read.on(name, series, calendar)).notes)
        # Fresh copies are contiguous and writable, so the kernels are compiled for one array type only.
        return np.array(series.values)

    if isinstance(sources, Sources):
        load = read.get("load") or standard_load_kw(sources.load_profile, sources.annual_load_kwh)
    else:
        load = Series(calendar, np.full(calendar.steps, float(steady_load_kw)))
    wind = weather.wind
    light = weather.light
    if not read.is_output("wind"):  # speeds become output before they are averaged, since the curve is not linear
        wind = Series(wind.calendar, wind_output_pu(wind.values, weather.wind_height_m, turbine), wind.notes)
    if not sources.pv:
        light = Series(
            light.calendar, pv_output_pu(light.values, weather.air.values if weather.air else None, panels)
        )
    load_kw = aligned("load", load)
    wind_pu = aligned("wind", wind)
    pv_pu = aligned("pv", light)
    if sources.pv and not read.is_output("pv"):
        pv_pu = pv_output_pu(pv_pu, aligned("temperature", weather.air) if weather.air else None, panels)
        notes += ["There is no temperature file, so the PV loses nothing to heat."] * (weather.air is None)
    elif sources.temperature and not hasattr(sources, "heat"):
        notes.append("The temperature file is not used: it goes with a PV file of irradiance.")
    prices = {name: aligned(name, each.series) for name, each in read.by_name.items() if name.endswith("price")}
    notes += _remarks(sources, read, calendar, panels)
    slots = tariff_slots(calendar, read.rule, weekdays_of=load.calendar)
    return Conditions(calendar, Profiles(load_kw, wind_pu, pv_pu), slots, prices, tuple(dict.fromkeys(notes)))


def _remarks(sources: WeatherSources, read: Readings, calendar: Calendar, panels: Panels) -> list[str]:
    notes = []
    if sources.is_synthetic:
        notes.append(
            f"The weather of {SITES[sources.site].town} is synthetic: only its yearly means are published figures."
        )
    latitude = read.latitude if read.sky else None if sources.pv else 45
    poleward = math.cos(math.radians(panels.azimuth_degrees)) * np.sign(latitude or 0)
    if poleward > 0.5 and panels.tilt_degrees > 10 and abs(latitude or 0) > 10:
        notes.append(
            "The panels face away from the sun. Their direction counts from the north: 0° is north, 180° south."
        )
    if calendar.year_scale != 1:
        days = number_text(calendar.days)
        scale = number_text(calendar.year_scale)
        notes.append(f"The series cover {days} days, so totals are multiplied by {scale} to make a year.")
    return notes


def _common_calendar(sources: WeatherSources, of_files: list[Calendar]) -> Calendar:
    """The dates of the first file, at the finest step of any."""
    calendars = of_files or [SAMPLE_YEAR]
    step_minutes = sources.step_minutes or math.gcd(*(calendar.step_minutes for calendar in calendars))
    if calendars[0].minutes % step_minutes:
        problem = f"must divide the {calendars[0].minutes:,} minutes that the files cover"
        raise InputError(Fault("series.step_minutes", step_minutes, problem))
    return calendars[0].with_step(step_minutes)
