"""The microgrid's scenario."""

from typing import Self

from pydantic import model_validator

from engine.economics.degradation import Degradation
from engine.economics.project import Project
from engine.scenario.faults import Fault, InputError
from engine.scenario.fields import NO_LIMIT, Section, choice, quantity, section, switch
from engine.scenario.finance import Finance
from engine.scenario.grid import Connection
from engine.scenario.money import Tariff, tariff
from engine.scenario.purchases import Battery, PinnedSizes, Pv, Wind
from engine.scenario.series import Sources
from engine.studies.hybrid.inputs import HybridScenario
from engine.studies.sizing import Search

MAX_DESIGNS = 1_000_000


class Grid(Connection):
    pay_for_charging: bool = switch(
        False,
        "Also pay for charging energy",
        help="Under per-source billing, wind and PV also earn on what they put into the battery.",
    )
    buy_price_factor: float = quantity(
        1,
        "Purchase price level",
        unit="% of tariff",
        ge=0,
        le=100,
        slider_reach=(0.2, 2),
        help="Scales every price of the purchase tariff, or of a price file, at once.",
    )
    buy_price_per_kwh: Tariff = tariff("Purchase tariff", "One number is a flat tariff.")


class Limits(Section):
    max_unserved_fraction: float | None = quantity(
        None,
        "Most unserved energy",
        unit="%",
        ge=0,
        le=1,
        when_empty=NO_LIMIT,
        help="The largest share of yearly demand that may go unserved.",
    )
    min_renewable_fraction: float | None = quantity(
        None,
        "Least renewable share",
        unit="%",
        ge=0,
        le=1,
        when_empty=NO_LIMIT,
        help="The smallest share of yearly demand that wind, PV and battery must meet.",
    )


class Dispatch(Section):
    strategy: str = choice(
        "rule",
        "Strategy",
        {"rule": "Follow load", "optimal": "Price-aware"},
        help="Following the load, the battery takes any surplus and meets any deficit. Price-aware is the cheapest "
        "schedule with perfect foresight, and so an upper bound on savings. It needs metered billing.",
    )
    grid_charging: bool = switch(
        True,
        "Charge from the grid",
        help="For the price-aware strategy. Otherwise the battery takes at most the step's wind and PV output.",
    )


class MicrogridScenario(HybridScenario):
    series: Sources = section(Sources, "Site and demand")
    wind: Wind = section(Wind, "Wind")
    pv: Pv = section(Pv, "PV")
    battery: Battery = section(Battery, "Battery")
    grid: Grid = section(Grid, "Grid")
    finance: Finance = section(Finance, "Finance")
    limits: Limits = section(Limits, "Limits")
    design: PinnedSizes = section(PinnedSizes, "Fixed sizes")
    dispatch: Dispatch = section(Dispatch, "Dispatch")
    search: Search = section(Search, "Population algorithms")

    @property
    def is_price_aware(self) -> bool:
        return self.dispatch.strategy == "optimal"

    @property
    def degradation(self) -> Degradation:
        """Price-aware dispatch minimises each state's cost, so both states must count with a positive weight."""
        degradation = super().degradation
        if degradation and self.is_price_aware and Project(self.finance, (), (), degradation).is_mostly_past_worn:
            return degradation.at_end_of_life()
        return degradation

    @model_validator(mode="after")
    def _price_aware_is_metered(self) -> Self:
        if self.is_price_aware and self.grid.billing != "metered":
            problem = (
                "needs metered billing: per-source billing pays the battery for each kWh that it discharges, "
                "so an optimiser would cycle it only to collect that price"
            )
            raise InputError(Fault("dispatch.strategy", "optimal", problem))
        return self

    def too_many_designs(self, reason: str) -> InputError:
        """Blames the size with the most values."""
        shape = self.lattice.shape
        key = f"{self.components[shape.index(max(shape))].section}.max_units"
        designs = f"{' × '.join(f'{length:,}' for length in shape)} = {self.lattice.design_count:,} designs"
        advice = "use fewer and larger units, narrow the ranges, or fix a size"
        return InputError(Fault(key, self.value(key), f"gives {designs}, {reason}; {advice}"))

    @model_validator(mode="after")
    def _lattice_is_within_limit(self) -> Self:
        if self.lattice.design_count > MAX_DESIGNS:
            raise self.too_many_designs(f"past the limit of {MAX_DESIGNS:,}")
        return self
