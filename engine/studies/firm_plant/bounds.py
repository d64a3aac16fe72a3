"""What no design in a cell of the lattice can beat, from the cell's corners. Nothing here sees a price.

More wind, PV or battery leaves less unserved. More battery spills less. More wind sells more wind straight to the
grid and less PV, and the reverse. docs/firm-plant.md has the arguments.
"""

import numpy as np

from engine.dispatch.rule_parts import fewest_swings, most_swings
from engine.equipment.ageing import CycleTable, damage_by_depth
from engine.runtime.arrays import Floats
from engine.studies.firm_plant.operation import (
    SIZES,
    available_kwh,
    demand_kwh,
    operate,
    share_of_demand,
    sold_directly_kwh,
    squared_fluctuation,
)
from engine.studies.hybrid.plant import Plant

_LIMITED = ("unserved_fraction", "spilled_fraction", "fluctuation_index")
FIGURES = (
    *SIZES,
    *("wind_sold_kwh", "pv_sold_kwh", "discharge_kwh", "rating_fraction", *_LIMITED),
    *(f"least {name}" for name in (*SIZES, "direct_kwh", "wind_sold_kwh", *_LIMITED)),
    *("most wind_sold_kwh", "most served_kwh"),
)
"""A plain name is a figure of the cell's largest design."""


def measure_cells(plant: Plant, smallest: Floats, largest: Floats) -> Floats:
    """A row for each of `FIGURES`."""
    corners = [largest[:2], smallest[:2], np.array([largest[0], smallest[1]]), np.array([smallest[0], largest[1]])]
    at_largest, at_smallest, at_most_wind, at_most_pv = np.hsplit(sold_directly_kwh(plant, np.hstack(corners)), 4)
    totals = operate(plant, largest, at_largest)
    parameters = plant.parameters
    calendar = plant.weather.calendar

    # A smaller battery has a lower floor, so it loses a little less to self-discharge.
    leak_per_year = (1 - parameters.retention) * calendar.steps * calendar.year_scale
    least_unserved_kwh = totals["unserved_kwh"] - (largest[2] - smallest[2]) * parameters.soc_min * leak_per_year
    # A kWh less of wind or PV spills at most the energy less that it takes to put a kWh through the battery.
    round_trip = parameters.stored_kwh_per_charge_kw / parameters.drawn_kwh_per_discharge_kw
    least_curtailed_kwh = totals["curtailed_kwh"] - available_kwh(plant, largest - smallest) / round_trip
    # A convex function lies above its tangent plane.
    square, slopes = squared_fluctuation(plant, (smallest + largest) / 2)
    least_square = square - (np.abs(slopes) * (largest - smallest)[:2] / 2).sum(axis=0)

    figures = totals | {
        **{f"least {name}": sizes for name, sizes in zip(SIZES, smallest, strict=True)},
        "least direct_kwh": at_smallest.sum(axis=0),
        "least wind_sold_kwh": at_most_pv[0],
        "least unserved_fraction": share_of_demand(plant, least_unserved_kwh),
        "least spilled_fraction": share_of_demand(plant, least_curtailed_kwh),
        "least fluctuation_index": np.sqrt(np.maximum(least_square, 0)),
        "most wind_sold_kwh": at_most_wind[0],
        "most served_kwh": demand_kwh(plant) - np.maximum(least_unserved_kwh, 0),
    }
    return np.array([figures[name] for name in FIGURES])


def least_damage_per_year(plant: Plant, smallest: Floats, largest: Floats, table: CycleTable) -> Floats:
    """No design in a cell uses up less of its battery's cycle life. For a single design it is what that one uses.

    Damage is Σ (a bin's damage a cycle) × (cycles past its start − cycles past its end).
    """
    from engine.equipment.rainflow_kernels import ROUNDING

    profiles = plant.weather.profiles
    starts = np.array([0.0, *(depth for depth, _ in table[:-1])])
    per_cycle = damage_by_depth(np.ones(len(table)), table)
    # Rainflow counting puts a bin's edge at ROUNDING above its depth. Each count keeps to its own side of that.
    fewest = fewest_swings(smallest, largest, starts + 2 * ROUNDING, profiles, plant.parameters) / 2

    # A cycle past a bin's start does at least the damage of the mildest bin from there on.
    mildest = np.minimum.accumulate(per_cycle[::-1])[::-1]
    damage = np.zeros(smallest.shape[1])
    for extra_damage, cycles in zip(np.diff(mildest, prepend=0.0), fewest, strict=True):
        damage += extra_damage * cycles

    # In an odd table, a bin does more damage than a deeper one. That counts for the cycles that are surely in it.
    odd_bins = np.flatnonzero(per_cycle > mildest)
    most_deeper = (
        most_swings(smallest, largest, starts[odd_bins + 1] + ROUNDING / 2, profiles, plant.parameters) / 2
    )
    for odd_bin, deeper in zip(odd_bins, most_deeper, strict=True):
        damage += (per_cycle[odd_bin] - mildest[odd_bin]) * np.maximum(fewest[odd_bin] - deeper, 0)
    return damage * plant.weather.calendar.year_scale


def best_case_prices(prices: dict[str, float]) -> dict[str, float]:
    """Prices on `FIGURES` that add up to no more than `prices` give for any design in the cell.

    Energy served is direct supply plus discharge, and direct supply is wind plus PV. In those terms only the
    differences between the tariffs fall on totals whose extremes are at different corners.
    """
    wind, pv, battery = (prices[name] for name in ("wind_sold_kwh", "pv_sold_kwh", "discharge_kwh"))
    best_case = {f"least {size}" if prices[size] >= 0 else size: prices[size] for size in SIZES}
    best_case["most served_kwh"] = battery
    best_case |= dict.fromkeys(
        ["least direct_kwh"] if pv >= battery else ["wind_sold_kwh", "pv_sold_kwh"], pv - battery
    )
    best_case["least wind_sold_kwh" if wind >= pv else "most wind_sold_kwh"] = wind - pv
    return best_case


def best_case_figures(figures: dict[str, Floats]) -> dict[str, Floats]:
    """The figures that limits are on, each at its most favourable."""
    return {"rating_fraction": figures["rating_fraction"]} | {name: figures[f"least {name}"] for name in _LIMITED}
