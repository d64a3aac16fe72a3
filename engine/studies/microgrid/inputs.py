"""The microgrid's scenario."""

from typing import Self

from pydantic import model_validator

from engine.scenario.faults import Fault, InputError
from engine.scenario.fields import NO_LIMIT, Section, choice, quantity, section, switch
from engine.scenario.money import MAX_PRICE, Finance, Tariff, energy_price, tariff
from engine.scenario.purchases import MAX_SIZE, Battery, PinnedSizes, Pv, Wind
from engine.scenario.series import Sources
from engine.search.lattice import design_count
from engine.studies.hybrid.inputs import HybridScenario
from engine.studies.sizing import Search

MAX_DESIGNS = 1_000_000


class Grid(Section):
    billing: str = choice(
        "metered",
        "Billing",
        {"metered": "Metered", "per-source": "Per source"},
        help="Metered: only exports earn, at the feed-in price. "
        "Per source: wind, PV and battery each earn their own price on what they deliver.",
    )
    export_price_per_kwh: float = energy_price(
        0.05, "Feed-in price", "Under metered billing, paid on each kWh exported.", slider_reach=(0, 2)
    )
    pay_for_charging: bool = switch(
        False,
        "Also pay for charging energy",
        help="Under per-source billing, wind and PV also earn on what they put into the battery.",
    )
    import_limit_kw: float | None = quantity(
        None,
        "Import limit",
        unit="kW",
        ge=0,
        le=MAX_SIZE,
        when_empty=NO_LIMIT,
        help="The most that the tie line delivers. With both limits at 0 there is no grid.",
    )
    export_limit_kw: float | None = quantity(
        None,
        "Export limit",
        unit="kW",
        ge=0,
        le=MAX_SIZE,
        when_empty=NO_LIMIT,
        help="The most that the tie line takes. The rest is curtailed.",
    )
    outage_cost_per_kwh: float = quantity(
        3,
        "Outage compensation",
        unit="{currency}/kWh",
        ge=0,
        le=MAX_PRICE,
        help="Paid on each kWh of demand that goes unserved (value of lost load).",
    )
    buy_price_factor: float = quantity(
        1,
        "Purchase price level",
        unit="% of tariff",
        ge=0,
        le=100,
        slider_reach=(0.2, 2),
        help="Scales every price of the purchase tariff at once.",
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
        {"rule": "Follow the load"},
        help="The battery takes any surplus and meets any deficit.",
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

    def too_many_designs(self, reason: str) -> InputError:
        """Blames the size with the most values."""
        lengths = [axis.length for axis in self.axes]
        key = f"{('wind', 'pv', 'battery')[lengths.index(max(lengths))]}.max_units"
        designs = f"{' × '.join(f'{length:,}' for length in lengths)} = {design_count(self.axes):,} designs"
        advice = "use fewer and larger units, narrow the ranges, or fix a size"
        return InputError(Fault(key, self.value(key), f"gives {designs}, {reason}; {advice}"))

    @model_validator(mode="after")
    def _lattice_is_within_limit(self) -> Self:
        if design_count(self.axes) > MAX_DESIGNS:
            raise self.too_many_designs(f"past the limit of {MAX_DESIGNS:,}")
        return self
