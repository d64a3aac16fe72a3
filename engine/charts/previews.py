"""A user's series and tariff, drawn so that a wrong unit, column or clock shows at a glance."""

from calendar import day_abbr, month_abbr
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from engine.charts import palette
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of
from engine.charts.operation import heat_map
from engine.economics.tariffs import period_of_each_slot, period_prices_per_kwh
from engine.runtime.wording import amount_text, fitting_unit, unit_text
from engine.scenario.money import SLOTS, Tariff
from engine.scenario.units import QUANTITIES
from engine.series.files.curves import Points
from engine.series.files.roles import ROLES, Reading

_HEIGHT = 250  # pixels
_COLOURS = {
    "wind": palette.WIND,
    "pv": palette.PV,
    "temperature": palette.UNSERVED,
    "heat": palette.colour_of("Heat"),
}
_TOTALS = {"power": (1, "kWh"), "light": (1e-3, "kWh/m²"), "output": (1, "kWh per kW")}
"""For the quantities that add up over time."""


def totals_text(reading: Reading) -> str:
    """A sentence to check a series by: its total or its mean, and its peak."""
    calendar = reading.series.calendar
    values = reading.series.values
    unit = QUANTITIES[reading.quantity].label
    highest = amount_text(float(values.max()), unit, digits=4)
    if reading.quantity not in _TOTALS:
        return f"The mean is {amount_text(float(values.mean()), unit, digits=4)}, and the highest {highest}."
    factor, total_unit = _TOTALS[reading.quantity]
    total = float(values.sum()) * calendar.step_hours * factor
    if calendar.days < 365:
        span = amount_text(calendar.days, "days")
        return f"{amount_text(total, total_unit, digits=4)} in {span}, peaking at {highest}."
    return f"{amount_text(total * calendar.year_scale, total_unit, digits=4)} a year, peaking at {highest}."


def curve_text(points: Points) -> str:
    """A sentence to check a power curve by: the speeds at which it starts, is full and stops."""
    speeds, outputs = np.transpose(points)
    running = speeds[outputs > 0]
    full = speeds[outputs >= 0.99]
    return f"It runs from {running[0]:g} to {running[-1]:g} m/s, and reaches full output at {full[0]:g} m/s."


def figures(role: str, reading: Reading) -> list[Figure]:
    """Monthly totals or means, the average day, and a heat map of the first year."""
    label = ROLES[role].label
    colour = _COLOURS.get(role, palette.GRID)
    calendar = reading.series.calendar
    series = pd.Series(reading.series.values, calendar.times())
    factor, unit = fitting_unit(series.abs().max(), QUANTITIES[reading.quantity].label)
    months = series.resample("MS").mean() * factor
    month_unit = unit
    if reading.quantity in _TOTALS:
        total_factor, total_unit = _TOTALS[reading.quantity]
        months = series.resample("MS").sum() * calendar.step_hours * total_factor
        month_factor, month_unit = fitting_unit(months.max(), total_unit)
        months *= month_factor
    names = pd.DatetimeIndex(months.index).strftime("%b" if len(months) <= 12 else "%b %Y")
    by_month = pd.DataFrame({"Month": names, "amount": months.to_numpy()})
    hourly = series.resample("h").mean().dropna() * factor
    day = hourly.groupby(pd.DatetimeIndex(hourly.index).hour).mean()
    by_hour = pd.DataFrame({"Hour": day.index + 0.5, "amount": day.to_numpy()})
    return [
        Figure(
            f"{label} by month",
            totals_text(reading).rstrip("."),
            _months_layout(month_unit, colour),
            {"months": by_month},
            lambda: by_month.rename(columns={"amount": f"{label} ({month_unit})"}),
        ),
        Figure(
            f"{label} on the average day",
            f"It is highest from {day.idxmax()}:00 standard time",
            _day_layout(unit, colour),
            {"hours": by_hour},
            lambda: by_hour.rename(columns={"amount": f"{label} ({unit})"}),
        ),
        Figure(
            f"{label} by day and hour",
            "The mean of each hour, in the first year" if calendar.days > 366 else "The mean of each hour",
            *heat_map(hourly.iloc[: 366 * 24], unit, colour, _HEIGHT),
            lambda: hourly.rename(f"{label} ({unit})").rename_axis("Time").reset_index(),
        ),
    ]


def tariff_figure(tariff: Tariff, currency: str) -> Figure:
    """A map of the tariff's price in each month and each hour of the week."""
    periods = period_of_each_slot(tariff)
    unit = unit_text("{currency}/kWh", currency)
    months, weekdays, hours = np.unravel_index(np.arange(len(periods)), SLOTS)
    slots = pd.DataFrame(
        {
            "Month": np.array(month_abbr[1:])[months],
            "Day": np.array(day_abbr[:])[weekdays],
            "Hour": hours,
            "Period": np.array(["Standard", *(period.name for period in tariff.periods)])[periods],
            "price": np.array(period_prices_per_kwh(tariff))[periods],
        }
    )
    prices = slots["price"].agg(["min", "mean", "max"])
    low, mean, high = (amount_text(price, "{currency}/kWh", currency) for price in prices)
    finding = f"From {low} to {high}, with a mean of {mean}" if low != high else f"It is {low} at all times"
    shown = slots.assign(start=weekdays * 24 + hours, end=weekdays * 24 + hours + 1.05)
    return Figure(
        "Tariff by month, weekday and hour",
        finding,
        _tariff_layout(unit),
        {"slots": shown},
        lambda: slots.rename(columns={"price": f"Price ({unit})"}),
    )


def _amounts(unit: str, place: str) -> dict[str, Any]:
    tooltip = [alt.Tooltip(place), alt.Tooltip("amount:Q", title=unit, format=",.4~r")]
    return {"y": alt.Y("amount:Q", axis=number_axis(unit, tickCount=4)), "tooltip": tooltip}


@layout
def _months_layout(unit: str, colour: str) -> Layout:
    x = alt.X("Month:N", sort=None, axis=alt.Axis(labelAngle=0, labelOverlap=True))
    return (
        rows_of("months").mark_bar(color=colour).encode(x, **_amounts(unit, "Month:N")).properties(height=_HEIGHT)
    )


@layout
def _day_layout(unit: str, colour: str) -> Layout:
    x = alt.X(
        "Hour:Q", axis=alt.Axis(title="Hour of the day", values=[0, 6, 12, 18, 24]), scale=alt.Scale(domain=[0, 24])
    )
    line = rows_of("hours").mark_line(color=colour, point={"color": colour})
    return line.encode(x, **_amounts(unit, "Hour:Q")).properties(height=_HEIGHT)


@layout
def _tariff_layout(unit: str) -> Layout:
    names = f"{list(day_abbr)}[floor(datum.value / 24)] + ' 12:00'"
    axis = alt.Axis(title="Day and hour", values=list(range(12, 168, 24)), labelExpr=names, grid=False)
    cells = rows_of("slots").mark_rect(clip=True, aria=False)
    return cells.encode(
        alt.X("start:Q", axis=axis, scale=alt.Scale(domain=[0, 168], nice=False)),
        alt.Y("Month:N", sort=None, axis=alt.Axis(labelOverlap=False)),
        alt.Color("price:Q", scale=alt.Scale(range=["#F6E9F1", "#8E2F68"]), legend=alt.Legend(title=unit)),
        x2="end:Q",
        tooltip=["Month:N", "Day:N", "Hour:Q", "Period:N", alt.Tooltip("price:Q", title=unit)],
    ).properties(height=300)
