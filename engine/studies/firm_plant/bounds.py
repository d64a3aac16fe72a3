"""What no design in a cell of the lattice can beat, from the cell's corners.

More wind, PV or battery leaves less unserved. More battery spills less. More wind sells more wind straight to the
grid and less PV, and the reverse. docs/firm-plant.md has the arguments.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from engine.dispatch.parameters import PlantSizes, plant_sizes
from engine.economics.degradation import Degradation, as_worn, when_worn, worn
from engine.economics.lines import Prices
from engine.runtime.arrays import Floats
from engine.search.lattice import Designs
from engine.studies.firm_plant.operation import (
    available_kwh,
    demand_kwh,
    operate,
    share_of_demand,
    sold_directly,
    squared_fluctuation,
)
from engine.studies.firm_plant.supply import DirectSupply
from engine.studies.hybrid.plant import Plant

_PRICED_TOTALS = ("wind_sold_kwh", "pv_sold_kwh", "discharge_kwh")
_WITH_UPPER_LIMIT = ("unserved_fraction", "spilled_fraction", "fluctuation_index")
_WITH_LOWER_LIMIT = ("rating_fraction",)


def measure_cells(plant: Plant, smallest: Designs, largest: Designs) -> dict[str, Floats]:
    """The figures of each cell, from its smallest and its largest design. None of them holds a price.

    A plain name is a figure of the largest design. One that starts with "least" or "most" bounds the whole cell.
    """
    low = plant_sizes(smallest)
    high = plant_sizes(largest)
    most_wind = high._replace(pv_kw=low.pv_kw)
    most_pv = high._replace(wind_kw=low.wind_kw)
    at_smallest, at_largest, at_most_wind, at_most_pv = _sold_at_corners(plant, [low, high, most_wind, most_pv])

    totals = operate(plant, largest, at_largest)
    least_unserved_kwh = totals["unserved_kwh"] - _extra_leak_kwh(plant, low, high)
    least_curtailed_kwh = totals["curtailed_kwh"] - _most_spill_avoided_kwh(plant, low, high)
    return {
        **largest,
        **{name: totals[name] for name in (*_PRICED_TOTALS, *_WITH_UPPER_LIMIT, *_WITH_LOWER_LIMIT)},
        **{f"least {name}": sizes for name, sizes in smallest.items()},
        "least direct_kwh": at_smallest.wind_kwh + at_smallest.pv_kwh,
        "least wind_sold_kwh": at_most_pv.wind_kwh,
        "least unserved_fraction": share_of_demand(plant, least_unserved_kwh),
        "least spilled_fraction": share_of_demand(plant, least_curtailed_kwh),
        "least fluctuation_index": _least_fluctuation_index(plant, low, high),
        "most wind_sold_kwh": at_most_wind.wind_kwh,
        "most served_kwh": demand_kwh(plant) - np.maximum(least_unserved_kwh, 0),
    }


def measure_fresh_and_worn(
    plant: Plant, degradation: Degradation, smallest: Designs, largest: Designs
) -> dict[str, Floats]:
    """The worn designs of a cell lie between its worn corners, so the same bounds hold for them."""
    figures = measure_cells(plant, smallest, largest)
    if degradation:
        worn_smallest = Designs.of_rows(degradation.worn_sizes(smallest))
        worn_largest = Designs.of_rows(degradation.worn_sizes(largest))
        figures |= as_worn(measure_cells(plant, worn_smallest, worn_largest))
    return figures


def best_case_prices(prices: Prices, size_names: Iterable[str]) -> dict[str, float]:
    """Prices on a cell's figures that add up to no more than `prices` give for any design in it."""
    best_case = {}
    for name in size_names:
        cheapest_size = f"least {name}" if prices[name] >= 0 else name
        best_case[cheapest_size] = prices[name]

    best_case |= _best_case_energy_prices(prices)
    if worn_prices := when_worn(prices):
        best_case |= {worn(name): price for name, price in _best_case_energy_prices(worn_prices).items()}
    return best_case


def _best_case_energy_prices(prices: Prices) -> dict[str, float]:
    """Energy served is direct supply plus discharge, and direct supply is wind plus PV.

    In those terms only the differences between the tariffs fall on totals whose extremes are at different corners.
    """
    # Income is a negative price. Where discharging costs more than it earns, the best case is to do none.
    discharge_price = min(prices["discharge_kwh"], 0)
    best_case = {"most served_kwh": discharge_price}

    direct_extra = prices["pv_sold_kwh"] - discharge_price
    if direct_extra >= 0:
        best_case["least direct_kwh"] = direct_extra
    else:  # the largest design has the most direct supply
        best_case["wind_sold_kwh"] = direct_extra
        best_case["pv_sold_kwh"] = direct_extra

    wind_extra = prices["wind_sold_kwh"] - prices["pv_sold_kwh"]
    if wind_extra >= 0:
        best_case["least wind_sold_kwh"] = wind_extra
    else:
        best_case["most wind_sold_kwh"] = wind_extra
    return best_case


def best_case_figures(figures: Mapping[str, Floats]) -> dict[str, Floats]:
    """Of a cell's figures, those that limits are on, each at its most favourable."""
    lowest = {name: figures[f"least {name}"] for name in _WITH_UPPER_LIMIT}
    highest = {name: figures[name] for name in _WITH_LOWER_LIMIT}  # the largest design has them
    return lowest | highest


def _sold_at_corners(plant: Plant, corners: list[PlantSizes[Floats]]) -> list[DirectSupply]:
    """They are simulated together, so that a corner which several cells share is simulated once."""
    sold = sold_directly(plant, PlantSizes(*np.concatenate(corners, axis=1)))
    wind_by_corner = sold.wind_kwh.reshape(len(corners), -1)
    pv_by_corner = sold.pv_kwh.reshape(len(corners), -1)
    return list(map(DirectSupply, wind_by_corner, pv_by_corner))


def _extra_leak_kwh(plant: Plant, low: PlantSizes[Floats], high: PlantSizes[Floats]) -> Floats:
    """A larger battery has a higher floor, so it may lose this much more to self-discharge in a year."""
    calendar = plant.weather.calendar
    leak_per_year = (1 - plant.parameters.retention) * calendar.steps * calendar.year_scale
    extra_floor_kwh = (high.battery_kwh - low.battery_kwh) * plant.parameters.soc_min
    return extra_floor_kwh * leak_per_year


def _most_spill_avoided_kwh(plant: Plant, low: PlantSizes[Floats], high: PlantSizes[Floats]) -> Floats:
    """A kWh less of wind or PV avoids at most the spill that it takes to put a kWh through the battery."""
    round_trip = plant.parameters.stored_kwh_per_charge_kw / plant.parameters.drawn_kwh_per_discharge_kw
    return available_kwh(plant, high.wind_kw - low.wind_kw, high.pv_kw - low.pv_kw) / round_trip


def _least_fluctuation_index(plant: Plant, low: PlantSizes[Floats], high: PlantSizes[Floats]) -> Floats:
    """Its square is convex, so it lies above its tangent plane at the middle of the cell."""
    middle = squared_fluctuation(plant, (low.wind_kw + high.wind_kw) / 2, (low.pv_kw + high.pv_kw) / 2)
    drop_along_wind = np.abs(middle.per_wind_kw) * (high.wind_kw - low.wind_kw) / 2
    drop_along_pv = np.abs(middle.per_pv_kw) * (high.pv_kw - low.pv_kw) / 2
    least_square = middle.value - (drop_along_wind + drop_along_pv)
    return np.sqrt(np.maximum(least_square, 0))
