"""A year of holding the firm output, for any designs. Nothing here sees a price."""

import numpy as np

from engine.dispatch.parameters import PlantSizes, StepParameters
from engine.dispatch.rule_parts import battery_throughput_kwh, direct_supply_kwh
from engine.runtime.arrays import Floats
from engine.studies.conditions import conditions_of
from engine.studies.firm_plant.inputs import FirmPlantScenario
from engine.studies.hybrid.plant import Plant

SIZES = PlantSizes._fields
_SHARE_DECIMALS = 10  # shares are differences of long sums, so later digits are noise


def plant_of(scenario: FirmPlantScenario) -> Plant:
    """The coordinated rule is load following with a constant load, and no grid to buy from or sell more to."""
    weather = conditions_of(scenario, scenario.series, scenario.wind, scenario.pv, scenario.plant.output_kw)
    return Plant(weather, StepParameters.of(scenario.battery, 0, 0, weather.calendar.step_hours))


def output_kw(plant: Plant) -> float:
    return float(plant.weather.profiles.load_kw[0])


def yearly_hours(plant: Plant) -> float:
    calendar = plant.weather.calendar
    return calendar.steps * calendar.step_hours * calendar.year_scale


def demand_kwh(plant: Plant) -> float:
    return output_kw(plant) * yearly_hours(plant)


def available_kwh(plant: Plant, sizes: Floats) -> Floats:
    profiles = plant.weather.profiles
    energy_kwh: Floats = (sizes[0] * profiles.wind_pu.mean() + sizes[1] * profiles.pv_pu.mean()) * yearly_hours(
        plant
    )
    return energy_kwh


def sold_directly_kwh(plant: Plant, sizes: Floats) -> Floats:
    """A row for wind and a row for PV."""
    calendar = plant.weather.calendar
    return direct_supply_kwh(sizes, plant.weather.profiles, calendar.step_hours) * calendar.year_scale


def squared_fluctuation(plant: Plant, sizes: Floats) -> tuple[Floats, Floats]:
    """The mean of (wind + PV - output)² / output², and its slopes along wind kW and PV kW.

    It is a quadratic in the sizes, so the means of the profiles and of their products give it for every design.
    """
    wind_pu = plant.weather.profiles.wind_pu
    pv_pu = plant.weather.profiles.pv_pu
    wind = sizes[0] / output_kw(plant)
    pv = sizes[1] / output_kw(plant)
    both = np.mean(wind_pu * pv_pu)
    with_wind = wind * np.mean(wind_pu**2) + pv * both - wind_pu.mean()
    with_pv = wind * both + pv * np.mean(pv_pu**2) - pv_pu.mean()
    square = wind * (with_wind - wind_pu.mean()) + pv * (with_pv - pv_pu.mean()) + 1
    return square, 2 * np.array([with_wind, with_pv]) / output_kw(plant)


def share_of_demand(plant: Plant, energy_kwh: Floats) -> Floats:
    return np.maximum(np.round(energy_kwh / demand_kwh(plant), _SHARE_DECIMALS), 0)


def operate(plant: Plant, sizes: Floats, direct_kwh: Floats | None = None) -> dict[str, Floats]:
    """The sizes and yearly totals of each column of `sizes`. `direct_kwh` saves work where it is known."""
    weather = plant.weather
    wind_sold_kwh, pv_sold_kwh = sold_directly_kwh(plant, sizes) if direct_kwh is None else direct_kwh
    charge_kwh, discharge_kwh = (
        battery_throughput_kwh(sizes, weather.profiles, plant.parameters) * weather.calendar.year_scale
    )
    unserved_kwh = demand_kwh(plant) - wind_sold_kwh - pv_sold_kwh - discharge_kwh
    curtailed_kwh = available_kwh(plant, sizes) - wind_sold_kwh - pv_sold_kwh - charge_kwh
    return {
        **dict(zip(SIZES, sizes, strict=True)),
        "wind_sold_kwh": wind_sold_kwh,
        "pv_sold_kwh": pv_sold_kwh,
        "discharge_kwh": discharge_kwh,
        "charge_kwh": charge_kwh,
        "unserved_kwh": unserved_kwh,
        "curtailed_kwh": curtailed_kwh,
        "unserved_fraction": share_of_demand(plant, unserved_kwh),
        "spilled_fraction": share_of_demand(plant, curtailed_kwh),
        "fluctuation_index": np.sqrt(np.maximum(squared_fluctuation(plant, sizes)[0], 0)),
        "rating_fraction": (sizes[0] + sizes[1]) / output_kw(plant),
    }
