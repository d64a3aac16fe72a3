"""The planned day hour by hour: power, heat, the stores, and demand response."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from engine.charts.applicable import is_ruled_out
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of, stack
from engine.charts.flows import POWER, Sides, flow_labels, stacked, step_of, supply_layers
from engine.charts.palette import colour_by
from engine.runtime.wording import amount_text, fitting_unit, unit_text
from engine.studies.heat_and_power.result import HeatAndPowerResult

_POWER: Sides = (
    {"chp_kw": "Turbines", **POWER[0]},
    {"electric_boiler_kw": "Electric boiler", "loss_kw": "Own use", **POWER[1]},
)
_HEAT: Sides = (
    {
        "chp_heat_kw": "Turbines",
        "electric_heat_kw": "Electric boiler",
        "boiler_heat_kw": "Gas boiler",
        "heat_discharge_kw": "Heat store",
        "unserved_heat_kw": "Unserved",
    },
    {"heat_charge_kw": "Filling the store"},
)
_STORES = {"stored_kwh": "Battery", "stored_heat_kwh": "Heat store"}


def power_figure(result: HeatAndPowerResult, title: str = "Power dispatch") -> Figure:
    finding = "Below zero is where the surplus goes"
    return _dispatch_figure(result, title, finding, "Power", "load_kw", _POWER)


def heat_figure(result: HeatAndPowerResult) -> Figure:
    series = result.series
    made = {label: series[column].sum() for column, label in list(_HEAT[0].items())[:3]}
    shares = [
        f"{label.lower()} {amount_text(kw / sum(made.values()), '%', digits=2)}" for label, kw in made.items() if kw
    ]
    finding = f"Of the heat made: {', '.join(shares)}" if shares else "No heat is made"
    return _dispatch_figure(result, "Heat dispatch", finding, "Heat", "heat_load_kw", _HEAT)


def stores_of(result: HeatAndPowerResult) -> list[str]:
    """The columns of the series for those stores that the district has."""
    return [column for column in _STORES if not is_ruled_out(column, result.scenario)]


def stores_figure(result: HeatAndPowerResult) -> Figure:
    levels = result.series[stores_of(result) or list(_STORES)].rename(columns=_STORES)
    from_the_start = pd.concat([levels.tail(1), levels])  # each is given for the end of its step
    factor, unit = fitting_unit(levels.to_numpy().max(), "kWh")
    rows = (
        (from_the_start * factor)
        .assign(**clock(result))
        .melt(["hour", "when"], var_name="line", value_name="amount")
    )
    return Figure(
        "Stored energy",
        "Each store ends the day where it began" if levels.to_numpy().any() else "Nothing is stored on this day",
        _lines_layout((("levels", f"Stored ({unit})", 200),), tuple(levels.columns), "linear"),
        {"levels": rows},
        lambda: levels.add_suffix(" at the end of the step (kWh)").rename_axis("Time").reset_index(),
    )


def response_figure(result: HeatAndPowerResult) -> Figure:
    series = result.series
    price_unit = unit_text("{currency}/kWh", result.scenario.currency)
    loads = series[["base_load_kw", "load_kw"]].set_axis(["Before", "After"], axis=1)
    prices = series[["buy_price_per_kwh", "customer_price_per_kwh"]].set_axis(["Before", "After"], axis=1)
    factor, unit = fitting_unit(loads.to_numpy().max(), "kW")
    before, after = (amount_text(peak_kw, "kW") for peak_kw in loads.max())
    datasets = {
        name: closed(table).assign(**clock(result)).melt(["hour", "when"], var_name="line", value_name="amount")
        for name, table in (("loads", loads * factor), ("prices", prices))
    }
    panels = ("loads", f"Demand ({unit})", 190), ("prices", f"Customers' price ({price_unit})", 130)
    return Figure(
        "Demand and price: before and after demand response",
        f"The peak goes from {before} to {after}" if before != after else f"The peak stays at {before}",
        _lines_layout(panels, ("Before", "After"), "step-after"),
        datasets,
        lambda: (
            loads.add_suffix(" (kW)").join(prices.add_suffix(f" ({price_unit})")).rename_axis("Time").reset_index()
        ),
    )


def clock(result: HeatAndPowerResult) -> dict[str, Any]:
    """The start of each step and the end of the last, as hours since the first midnight and as text."""
    step = step_of(result)
    first = result.series.index[0]
    times = pd.date_range(first, periods=len(result.series) + 1, freq=step)
    return {
        "hour": (times - first.normalize()).to_numpy() / np.timedelta64(1, "h"),
        "when": times.strftime("%H:%M"),
    }


def closed(table: pd.DataFrame) -> pd.DataFrame:
    """With its last row twice, which gives the last step its width."""
    return pd.concat([table, table.tail(1)])


def hour_axis(has_axis: bool = True) -> alt.X:
    axis = alt.Axis(
        title="Hour of the day", values=list(range(0, 49, 3)), labelExpr="datum.value + ':00'", grid=False
    )
    return alt.X("hour:Q", axis=axis if has_axis else None, scale=alt.Scale(zero=False, nice=False))


def _dispatch_figure(
    result: HeatAndPowerResult, title: str, finding: str, quantity: str, demand: str, sides: Sides
) -> Figure:
    series = result.series
    where = clock(result)
    used = series[[column for side in sides for column in side if series[column].any()] or [next(iter(sides[0]))]]
    factor, unit = fitting_unit(series[demand].max(), "kW")
    datasets = {
        "flows": stacked(closed(used) * factor, where, sides),
        "demand": pd.DataFrame({**where, "flow": "Demand", "amount": closed(series)[demand].to_numpy() * factor}),
    }
    headings = {column: f"{label} (kW)" for column, label in {demand: "Demand", **sides[0], **sides[1]}.items()}
    return Figure(
        title,
        finding,
        _dispatch_layout(quantity, unit, flow_labels(used, sides)),
        datasets,
        lambda: series[list(headings)].rename(columns=headings).rename_axis("Time").reset_index(),
    )


@layout
def _dispatch_layout(quantity: str, unit: str, labels: tuple[str, ...]) -> Layout:
    return alt.layer(*supply_layers(hour_axis(), unit, labels, quantity=quantity), height=390)


@layout
def _lines_layout(panels: tuple[tuple[str, str, int], ...], labels: tuple[str, ...], shape: Any) -> Layout:
    def draw(dataset: str, title: str, height: int) -> Layout:
        lines = rows_of(dataset).encode(
            hour_axis(dataset == panels[-1][0]),
            alt.Y("amount:Q", axis=number_axis(title, tickCount=4, minExtent=34)),
            colour_by("line", labels),
            tooltip=[
                alt.Tooltip("when:N", title="When"),
                alt.Tooltip("line:N", title="Line"),
                alt.Tooltip("amount:Q", title=title, format=",.4~r"),
            ],
        )
        return alt.layer(
            lines.mark_line(interpolate=shape, strokeWidth=2.2), lines.mark_circle(opacity=0), height=height
        )

    return stack(draw(*panel) for panel in panels)
