"""A tariff is split in two: when each period applies, which the simulation needs, and what it costs."""

from engine.scenario.money import Tariff


def period_of_each_hour(tariff: Tariff) -> tuple[int, ...]:
    """For the 24 hours of a day: 0 under the standard price, and 1, 2, ... in the periods."""
    numbers = [0] * 24
    for number, period in enumerate(tariff.periods, start=1):
        for hour in period.covered_hours():
            numbers[hour] = number
    return tuple(numbers)


def period_prices_per_kwh(tariff: Tariff) -> list[float]:
    """In the order of `period_of_each_hour`."""
    return [tariff.default, *(period.price for period in tariff.periods)]
