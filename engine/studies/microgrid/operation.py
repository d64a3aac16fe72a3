"""Operate designs for a year, and give the totals that money attaches to. Nothing here sees a price level."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.dispatch.parameters import Flows, PlantSizes, StepParameters, plant_sizes
from engine.dispatch.rule import simulate_totals
from engine.dispatch.totals import Meter, import_name, totals_of_schedule
from engine.economics.degradation import Degradation, worn
from engine.economics.ledger import Ledger
from engine.economics.tariffs import period_of_each_slot
from engine.equipment.ageing import CycleTable
from engine.runtime.arrays import Floats, Integers
from engine.runtime.cache import cached
from engine.search.lattice import Design, Designs, Lattice
from engine.studies.conditions import Conditions, conditions_of
from engine.studies.hybrid.plant import Plant
from engine.studies.microgrid.inputs import MicrogridScenario

MAX_DESIGN_STEPS = 50_000_000_000
"""About half a minute on two cores."""
_AT_FILE_PRICES = ("import_at_file_prices", "export_at_file_prices")
_PRICED_PER_SOURCE = ("discharge_kwh", "wind_sold_kwh", "pv_sold_kwh", "wind_charge_kwh", "pv_charge_kwh")
_ONLY_FOR_OTHER_TOTALS = ("wind_curtailed_kwh",)


@dataclass(frozen=True, eq=False)
class SimulatedYear:
    """A year of operation of some designs under the rule."""

    ledger: Ledger
    load_kwh: float
    lattice: Lattice | None = None
    """Where the designs are all those of a lattice, in its order."""

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return self.ledger.nbytes


def conditions(scenario: MicrogridScenario) -> Conditions:
    """The scenario's demand, weather and price files on one calendar."""
    return conditions_of(scenario, scenario.series, scenario.wind, scenario.pv)


def plant_of(scenario: MicrogridScenario) -> Plant:
    """Everything physical about the scenario but its sizes."""
    grid = scenario.grid
    weather = conditions(scenario)
    step_hours = weather.calendar.step_hours
    return Plant(
        weather, StepParameters.of(scenario.battery, grid.import_limit_kw, grid.export_limit_kw, step_hours)
    )


def operate(scenario: MicrogridScenario, designs: Designs | None = None) -> SimulatedYear:
    """Run some designs by the rule, or else all those in the search range."""
    plant = plant_of(scenario)
    tariff = scenario.grid.buy_price_per_kwh
    periods = period_of_each_slot(tariff), tariff.period_count
    if designs is not None:
        return _simulate_fresh_and_worn(plant, designs, scenario.degradation, *periods)
    lattice = scenario.lattice
    steps = plant.weather.calendar.steps
    if lattice.design_count * steps > MAX_DESIGN_STEPS:
        raise scenario.too_many_designs(f"past the limit of {MAX_DESIGN_STEPS // steps:,} for {steps:,} time steps")
    return simulate_year(plant, lattice, scenario.degradation, *periods)


def operate_as_they_are(scenario: MicrogridScenario, designs: Designs) -> Ledger:
    """Run some designs by the rule, without degrading them. No change of price runs them again."""
    tariff = scenario.grid.buy_price_per_kwh
    sizes = plant_sizes(designs)
    return _simulate_and_keep(plant_of(scenario), sizes, period_of_each_slot(tariff), tariff.period_count)


def yearly_totals(scenario: MicrogridScenario, design: Design, flows: Flows) -> dict[str, float]:
    """What a ledger would hold for one design, however it was run."""
    weather = conditions(scenario)
    tariff = scenario.grid.buy_price_per_kwh
    meter = _meter(weather, period_of_each_slot(tariff), tariff.period_count)
    totals = totals_of_schedule(plant_sizes(design), flows, weather.profiles, meter, weather.calendar.step_hours)
    as_arrays = {name: np.array([total]) for name, total in totals.items()}
    return _ledger(Designs.of([design]), as_arrays, weather, meter).totals(0)


def damage_per_year(scenario: MicrogridScenario, year: SimulatedYear, places: Integers) -> Floats:
    """To the batteries of some of the year's designs. In a lattice each is counted once, when first wanted."""
    plant = plant_of(scenario)
    table = scenario.battery.cycles_to_failure
    if year.lattice is None:
        damage = np.full(year.ledger.design_count, np.nan)
    else:
        damage = _counted_so_far(plant, year.lattice, table)
    new = places[np.isnan(damage[places])]
    if len(new):
        designs = {component.name: year.ledger[component.name][new] for component in scenario.components}
        damage[new] = plant.damage_per_year(designs, table)
    return damage[places]


@cached(megabytes=16, on_disk=False)
def _counted_so_far(plant: Plant, lattice: Lattice, table: CycleTable) -> Floats:
    return np.full(lattice.design_count, np.nan)


@cached(megabytes=96)
def simulate_year(
    plant: Plant, lattice: Lattice, degradation: Degradation, period_of_slot: Integers, period_count: int
) -> SimulatedYear:
    """Every design of the lattice. Its arguments are all physical, so no change of price can repeat it."""
    year = _simulate_fresh_and_worn(plant, lattice.all_designs(), degradation, period_of_slot, period_count)
    return replace(year, lattice=lattice)


@cached(megabytes=4, on_disk=False)
def _simulate_and_keep(
    plant: Plant, sizes: PlantSizes[Floats], period_of_slot: Integers, period_count: int
) -> Ledger:
    return _simulate(plant, Designs.of_rows(sizes._asdict()), period_of_slot, period_count)


def _simulate_fresh_and_worn(
    plant: Plant, designs: Designs, degradation: Degradation, period_of_slot: Integers, period_count: int
) -> SimulatedYear:
    ledger = _simulate(plant, designs, period_of_slot, period_count)
    if degradation:
        worn_designs = Designs.of_rows(degradation.worn_sizes(designs))
        worn_ledger = _simulate(plant, worn_designs, period_of_slot, period_count)
        names = (*ledger.names, *map(worn, worn_ledger.names))
        ledger = Ledger(names, np.vstack([ledger.table, worn_ledger.table]))
    return SimulatedYear(ledger, plant.weather.yearly_kwh(plant.weather.profiles.load_kw))


def _simulate(plant: Plant, designs: Designs, period_of_slot: Integers, period_count: int) -> Ledger:
    weather = plant.weather
    meter = _meter(weather, period_of_slot, period_count)
    totals = simulate_totals(plant_sizes(designs), weather.profiles, meter, plant.parameters)
    return _ledger(designs, totals, weather, meter)


def _meter(weather: Conditions, period_of_slot: Integers, period_count: int) -> Meter:
    no_file = np.zeros(weather.calendar.steps)
    return Meter(
        period=period_of_slot[weather.slots],
        period_count=period_count,
        import_price_per_kwh=weather.prices_per_kwh.get("import_price", no_file),
        export_price_per_kwh=weather.prices_per_kwh.get("export_price", no_file),
    )


def _ledger(designs: Designs, totals: Mapping[str, Floats], weather: Conditions, meter: Meter) -> Ledger:
    """The sizes, the totals scaled to a year, and those that follow from them."""
    rows = dict(designs) | {name: total * weather.calendar.year_scale for name, total in totals.items()}
    imports = [import_name(period) for period in range(meter.period_count)]
    rows["import_kwh"] = np.sum([rows[name] for name in imports], axis=0)
    rows["pv_charge_kwh"] = np.maximum(rows["charge_kwh"] - rows["grid_charge_kwh"] - rows["wind_charge_kwh"], 0)
    pv_curtailed_kwh = rows["curtailed_kwh"] - rows["wind_curtailed_kwh"]
    wind_kwh = designs["wind_kw"] * weather.yearly_kwh(weather.profiles.wind_pu)
    pv_kwh = designs["pv_kw"] * weather.yearly_kwh(weather.profiles.pv_pu)
    rows["wind_sold_kwh"] = np.maximum(wind_kwh - rows["wind_charge_kwh"] - rows["wind_curtailed_kwh"], 0)
    rows["pv_sold_kwh"] = np.maximum(pv_kwh - rows["pv_charge_kwh"] - pv_curtailed_kwh, 0)

    at_file_prices = _AT_FILE_PRICES if weather.prices_per_kwh else ()
    # In this order, the rows that either kind of billing prices are adjacent.
    priced = ("export_kwh", *designs, "unserved_kwh", *imports, *at_file_prices, *_PRICED_PER_SOURCE)
    others = [name for name in rows if name not in (*priced, *_AT_FILE_PRICES, *_ONLY_FOR_OTHER_TOTALS)]
    names = (*priced, *others)
    return Ledger(names, np.array([rows[name] for name in names]))
