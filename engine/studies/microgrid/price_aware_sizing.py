"""The yearly cost of any design under price-aware dispatch, with a bound on the cost of all others."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.dispatch.market import Market
from engine.dispatch.parameters import PlantSizes, plant_sizes
from engine.dispatch.price_aware import Schedule, with_finite_limits
from engine.dispatch.yearly_limits import NO_EXCESS, NO_LIMITS, LimitedEnergy, Shortfall, schedule_within
from engine.runtime.cache import cached
from engine.runtime.planes import Plane
from engine.search.convex import Searched, Trial, search_convex
from engine.search.lattice import Design, Lattice
from engine.studies.hybrid.capital import yearly_wear_costs
from engine.studies.hybrid.plant import Plant
from engine.studies.microgrid.billing import project_of, step_prices
from engine.studies.microgrid.inputs import Grid, MicrogridScenario
from engine.studies.microgrid.operation import plant_of

_ROUNDING = 1e-8
"""As a share of the demand, or of what it would cost at the highest price."""
_BYTES_A_DESIGN = 900
"""Measured, with the dictionary's own overhead."""
_MOST_DESIGNS_KEPT = 40_000
"""So that one cache stays within the budget of all."""


class _Dispatched(NamedTuple):
    """What is kept of one design's year."""

    running: Trial
    """Its running cost a year, without that of the equipment."""
    damage_per_year: float
    excess_kwh: LimitedEnergy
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
    parameters = with_finite_limits(plant.parameters, profiles, largest)
    return DispatchCache(plant._replace(parameters=parameters), market, load_kwh)


class PriceAwareSizing:
    """Runs any design of one scenario as cheaply as it can be run, with each limit eased by `eased_by_kwh`."""

    def __init__(self, scenario: MicrogridScenario, eased_by_kwh: LimitedEnergy = NO_EXCESS) -> None:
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
            eased_by_kwh,
            self._cycle_table,
        )
        self.plant = self._cache.plant
        self.market = self._cache.market
        self.load_kwh = self._cache.load_kwh
        self._limits_kwh = self._strict_limits_kwh().plus(eased_by_kwh)
        self._project = project_of(scenario)
        prices = self._project.yearly_prices
        self._owning_plane = Plane(0.0, {name: float(prices[name]) for name in self.lattice.names})
        self._owning_prices = np.array(list(self._owning_plane.slopes.values()))

        calendar = self.plant.weather.calendar
        self._highest_yearly_price = self.market.highest_price * calendar.year_scale
        rating_kw = self.largest["wind_kw"] + self.largest["pv_kw"]
        energy_scale_kwh = self.load_kwh + rating_kw * calendar.days  # a site without demand still has a scale
        self.slack = _ROUNDING * self._highest_yearly_price * (energy_scale_kwh or 1)
        """A difference in yearly cost that is only rounding."""

    def eased_for(self, design: Design) -> "PriceAwareSizing":
        """With its limits eased by what this design misses them by."""
        excess_kwh = self.excess_kwh(design)
        if excess_kwh == NO_EXCESS:
            return self
        rounding_kwh = _ROUNDING * self.load_kwh
        return PriceAwareSizing(self.scenario, excess_kwh.plus(LimitedEnergy(rounding_kwh, rounding_kwh)))

    def excess_kwh(self, design: Design) -> LimitedEnergy:
        """The least by which the design passes each limit."""
        if self._limits_kwh == NO_LIMITS:
            return NO_EXCESS
        return self._dispatched(plant_sizes(design)).excess_kwh

    def schedule(self, sizes: PlantSizes[float]) -> Schedule | Shortfall:
        """The cheapest within the limits."""
        profiles = self.plant.weather.profiles
        return schedule_within(self._limits_kwh, sizes, profiles, self.market, self.plant.parameters)

    def cost(self, design: Design) -> float:
        """The yearly cost, which is infinite if the design misses the limits."""
        return self._trial(design).cost

    def search(self, lattice: Lattice | None = None, keep: int = 1) -> Searched:
        """The `keep` cheapest designs of the scenario's lattice, or of a part of it."""
        return search_convex(lattice or self.lattice, self._trial, self.slack, keep)

    def _strict_limits_kwh(self) -> LimitedEnergy:
        limits = self.scenario.limits
        unserved_kwh = np.inf
        not_renewable_kwh = np.inf
        if self.load_kwh and limits.max_unserved_fraction is not None:
            unserved_kwh = limits.max_unserved_fraction * self.load_kwh
        if self.load_kwh and limits.min_renewable_fraction is not None:
            not_renewable_kwh = (1 - limits.min_renewable_fraction) * self.load_kwh
        return LimitedEnergy(unserved_kwh, not_renewable_kwh)

    def _trial(self, design: Design) -> Trial:
        """The yearly cost with the equipment's. Wear only adds to it, so the plane holds without."""
        dispatched = self._dispatched(plant_sizes(design))
        running = dispatched.running
        if running.cost == np.inf:  # its plane is in kWh, and the search's slack is in money
            return running._replace(plane=running.plane.times(self._highest_yearly_price))
        sizes = np.array([design[name] for name in self.lattice.names])
        owning = float(self._owning_prices @ sizes)
        wear = 0.0
        if dispatched.damage_per_year:
            battery_kwh = np.array([design["battery_kwh"]])
            [wear] = yearly_wear_costs(self._project, battery_kwh, np.array([dispatched.damage_per_year])).tolist()
        return Trial(running.cost + owning + wear, running.bound + owning, running.plane.plus(self._owning_plane))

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
            wear = self.plant.wear(found.flows.stored_kwh, sizes.battery_kwh, self._cycle_table)
            damage = float(wear.damage.sum())
        scale = self.plant.weather.calendar.year_scale
        running = Trial(found.cost * scale, found.bound * scale, found.plane.times(scale))
        return _Dispatched(running, damage, NO_EXCESS)
