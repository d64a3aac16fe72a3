"""The yearly cost of any design under price-aware dispatch, with a bound on the cost of all others."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.dispatch.parameters import PlantSizes, plant_sizes
from engine.dispatch.price_aware import Market, Schedule, within_reach
from engine.dispatch.yearly_limits import Shortfall, schedule_within
from engine.runtime.arrays import Floats
from engine.runtime.cache import cached
from engine.search.convex import Searched, Trial, search_convex
from engine.search.lattice import Design, Lattice
from engine.studies.hybrid.capital import yearly_wear_costs
from engine.studies.hybrid.plant import Plant
from engine.studies.microgrid.billing import project_of, step_prices
from engine.studies.microgrid.inputs import Grid, MicrogridScenario
from engine.studies.microgrid.operation import plant_of

_ROUNDING = 1e-8
"""As a share of the demand, or of what it would cost at the highest price."""
_BYTES_A_DESIGN = 700
"""Measured, with the dictionary's own overhead."""
_MOST_DESIGNS_KEPT = 50_000
"""So that one cache stays within the budget of all."""


class _Dispatched(NamedTuple):
    """What is kept of one design's year."""

    running: Trial
    """Its running cost a year, without that of the equipment."""
    damage_per_year: float
    excess_kwh: Floats
    """Over each limit."""


@dataclass(frozen=True, eq=False)
class DispatchCache:
    """The designs that were dispatched under one market. Equipment costs do not enter, so curves share it."""

    plant: Plant
    market: Market
    load_kwh: float
    dispatched: dict[PlantSizes[float], _Dispatched] = field(default_factory=dict)

    @property
    def nbytes(self) -> int:
        """The memory that it takes, with room for the designs of one more search."""
        return _BYTES_A_DESIGN * (len(self.dispatched) + 100) + 2 * self.market.buy_per_kwh.nbytes


@cached(megabytes=40, on_disk=False)
def dispatch_cache_of(
    plant: Plant, grid: Grid, grid_charging: bool, largest: PlantSizes[float], *what_else_counts: object
) -> DispatchCache:
    """One cache for each set of arguments."""
    prices = step_prices(grid, plant.weather)
    market = Market.of(prices.buy_per_kwh, prices.sell_per_kwh, grid.outage_cost_per_kwh, grid_charging)
    profiles = plant.weather.profiles
    load_kwh = float(profiles.load_kw.sum()) * plant.parameters.step_hours
    parameters = within_reach(plant.parameters, profiles, np.array(largest))
    return DispatchCache(plant._replace(parameters=parameters), market, load_kwh)


class PriceAwareSizing:
    """Runs any design of one scenario as cheaply as it can be run, with each limit eased by `eased_by_kwh`."""

    def __init__(self, scenario: MicrogridScenario, eased_by_kwh: Floats | float = 0) -> None:
        self.scenario = scenario
        self.eased_by_kwh = eased_by_kwh
        self.lattice = scenario.lattice
        self.largest = self.lattice.named(self.lattice.largest)
        self._cycle_table = scenario.battery.cycles_to_failure if scenario.counts_cycles else None
        self._cache = dispatch_cache_of(
            plant_of(scenario),
            scenario.grid,
            scenario.dispatch.grid_charging,
            plant_sizes(self.largest),
            scenario.limits,
            np.asarray(eased_by_kwh),
            self._cycle_table,
        )
        self.plant = self._cache.plant
        self.market = self._cache.market
        self.load_kwh = self._cache.load_kwh
        self._most_kwh = self._limits_kwh() + eased_by_kwh
        self._project = project_of(scenario)
        self._owning_prices = np.array([self._project.yearly_prices[name] for name in self.lattice.names])
        self._dispatched_axes = [self.lattice.names.index(name) for name in PlantSizes._fields]

        calendar = self.plant.weather.calendar
        self._highest_yearly_price = self.market.scale * calendar.year_scale
        rating_kw = self.largest["wind_kw"] + self.largest["pv_kw"]
        energy_scale_kwh = self.load_kwh + rating_kw * calendar.days  # a site without demand still has a scale
        self.slack = _ROUNDING * self._highest_yearly_price * (energy_scale_kwh or 1)
        """A difference in yearly cost that is only rounding."""

    def eased_for(self, design: Design) -> "PriceAwareSizing":
        """With its limits eased by what this design misses them by."""
        excess_kwh = self.excess_kwh(design)
        if not excess_kwh.any():
            return self
        return PriceAwareSizing(self.scenario, excess_kwh + _ROUNDING * self.load_kwh)

    def excess_kwh(self, design: Design) -> Floats:
        """The least by which unserved energy, and that plus imports, pass their limits."""
        if np.isinf(self._most_kwh).all():
            return np.zeros(len(self._most_kwh))
        return self._dispatched(plant_sizes(design)).excess_kwh

    def schedule(self, sizes: PlantSizes[float]) -> Schedule | Shortfall:
        """The cheapest within the limits."""
        profiles = self.plant.weather.profiles
        return schedule_within(self._most_kwh, np.array(sizes), profiles, self.market, self.plant.parameters)

    def cost(self, design: Design) -> float:
        """The yearly cost, which is infinite if the design misses the limits."""
        return self._trial(np.array([design[name] for name in self.lattice.names])).cost

    def search(self, lattice: Lattice | None = None, keep: int = 1) -> Searched:
        """The `keep` cheapest designs of the scenario's lattice, or of a part of it."""
        return search_convex(lattice or self.lattice, self._trial, self.slack, keep)

    def _limits_kwh(self) -> Floats:
        limits = self.scenario.limits
        most_kwh = np.full(2, np.inf)
        if self.load_kwh and limits.max_unserved_fraction is not None:
            most_kwh[0] = limits.max_unserved_fraction * self.load_kwh
        if self.load_kwh and limits.min_renewable_fraction is not None:
            most_kwh[1] = (1 - limits.min_renewable_fraction) * self.load_kwh
        return most_kwh

    def _trial(self, sizes: Floats) -> Trial:
        """The yearly cost with the equipment's. Wear only adds to it, so the plane holds without."""
        dispatched_sizes = plant_sizes(self.lattice.named(sizes))
        dispatched = self._dispatched(dispatched_sizes)
        running = dispatched.running
        plane = np.zeros(1 + len(sizes))
        plane[[0, *np.add(self._dispatched_axes, 1)]] = running.plane
        if running.cost == np.inf:
            return running._replace(plane=plane * self._highest_yearly_price)
        owning = float(self._owning_prices @ sizes)
        wear = 0.0
        if dispatched.damage_per_year:
            battery_kwh = np.array([dispatched_sizes.battery_kwh])
            [wear] = yearly_wear_costs(self._project, battery_kwh, np.array([dispatched.damage_per_year])).tolist()
        return Trial(running.cost + owning + wear, running.bound + owning, plane + np.r_[0, self._owning_prices])

    def _dispatched(self, sizes: PlantSizes[float]) -> _Dispatched:
        known = self._cache.dispatched
        dispatched = known.get(sizes) or self._dispatch(sizes)
        if len(known) < _MOST_DESIGNS_KEPT:
            known[sizes] = dispatched
        return dispatched

    def _dispatch(self, sizes: PlantSizes[float]) -> _Dispatched:
        found = self.schedule(sizes)
        if isinstance(found, Shortfall):
            return _Dispatched(Trial(np.inf, np.inf, found.plane), 0.0, found.excess_kwh)
        damage = 0.0
        if self._cycle_table and sizes.battery_kwh:
            wear = self.plant.wear(found.flows["stored_kwh"], sizes.battery_kwh, self._cycle_table)
            damage = float(wear.damage.sum())
        scale = self.plant.weather.calendar.year_scale
        running = Trial(found.cost * scale, found.bound * scale, found.plane * scale)
        return _Dispatched(running, damage, np.zeros(len(self._most_kwh)))
