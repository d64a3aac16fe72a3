"""Inputs for discounting and for tariffs."""

from typing import Any

from pydantic import (
    SerializerFunctionWrapHandler,
    StrictInt,
    field_validator,
    model_serializer,
    model_validator,
)

from engine.scenario.fields import Section, count, pairs, quantity, section, sections, text

MAX_PRICE = 1e6


def energy_price(default: Any, label: str, help: str, **about: Any) -> Any:
    return quantity(default, label, unit="{currency}/kWh", ge=-MAX_PRICE, le=MAX_PRICE, help=help, **about)


class Finance(Section):
    discount_rate: float = quantity(
        0.06,
        "Discount rate",
        unit="%",
        ge=0,
        le=1,
        slider_reach=(0, 2.5),
        help="The real cost of capital, net of inflation. Prices stay the same in every year.",
    )
    project_years: int = count(
        25, "Project length", unit="years", ge=1, le=100, help="The span of the cash flow, NPV and IRR."
    )


def hours_on_the_clock(spans: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
    for start, stop in spans:
        if not (0 <= start <= 23 and 0 <= stop <= 24) or start == stop:
            raise ValueError(f"{start} to {stop} must start at 0 to 23, and end at another hour up to 24")
    return spans


def hours_within(spans: tuple[tuple[int, int], ...]) -> set[int]:
    return {hour % 24 for start, stop in spans for hour in range(start, stop if stop > start else stop + 24)}


class Period(Section):
    name: str = text(..., "Period name", longest=40, help="Such as peak or night.")
    price: float = energy_price(..., "Price", "Applies during this period's hours.")
    hours: tuple[tuple[StrictInt, StrictInt], ...] = pairs(
        ...,
        "Hours",
        longest=24,
        example=[[10, 15], [18, 21]],
        joiner="–",
        help="Whole hours of each day, from the first up to the second. 22 to 6 runs over midnight.",
    )

    _on_the_clock = field_validator("hours")(hours_on_the_clock)

    def covered_hours(self) -> set[int]:
        return hours_within(self.hours)


class Tariff(Section):
    """A price for each hour of the day. A flat tariff is read and written as a bare number."""

    default: float = energy_price(0.22, "Standard price", "Applies outside the periods.")
    periods: tuple[Period, ...] = sections(
        Period,
        "Time-of-use period",
        longest=24,
        example={"name": "New period", "price": 0.0, "hours": []},
        help="Without periods the tariff is flat.",
    )

    @model_validator(mode="before")
    @classmethod
    def _read_flat(cls, value: Any) -> Any:
        return {"default": value} if isinstance(value, int | float) else value

    @model_serializer(mode="wrap")
    def _write_flat(self, as_table: SerializerFunctionWrapHandler) -> Any:
        return as_table(self) if self.periods else self.default

    @field_validator("periods")
    @classmethod
    def _do_not_overlap(cls, periods: tuple[Period, ...]) -> tuple[Period, ...]:
        taken: dict[int, str] = {}
        for period in periods:
            hours = period.covered_hours()
            if both := hours & taken.keys():
                hour = min(both)
                raise ValueError(f'"{taken[hour]}" and "{period.name}" both cover {hour}:00; an hour has one price')
            taken |= dict.fromkeys(hours, period.name)
        return periods


def tariff(label: str, help: str) -> Any:
    return section(Tariff, label, help=help, example="a number, or a table with a default price and periods")
