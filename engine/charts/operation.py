"""How a design runs: supply against demand, stored energy, the year at a glance, and monthly energy."""

import math
from datetime import date
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of
from engine.charts.palette import BATTERY, INK, colour_by, colour_of
from engine.runtime.wording import amount_text, fitting_unit
from engine.studies.base import Result

_SUPPLIES = {
    "wind_available_kw": "Wind",
    "pv_available_kw": "PV",
    "discharge_kw": "Battery",
    "import_kw": "Grid import",
    "unserved_kw": "Unserved",
}
_OTHER_USES = {"charge_kw": "Charging", "export_kw": "Export", "curtailed_kw": "Curtailed"}
_FLOWS = _SUPPLIES | _OTHER_USES
SERIES_LABELS = {
    **_FLOWS,
    "discharge_kw": "Battery discharge",
    "load_kw": "Demand",
    "stored_kwh": "Battery energy",
}
_MOST_STEPS = 700
_HEIGHT = 360


def supply_figure(result: Result[Any], first_day: date, days: int) -> Figure:
    window = _window(result, first_day, days)
    closing = window.tail(1).set_axis(window.index[-1:] + _step(result))  # gives the last step its width
    shown = pd.concat([_thinned(window), closing])
    factor, unit = fitting_unit(result.series["load_kw"].max(), "kW")
    time = {"time": _epoch_ms(shown), "when": _time_texts(shown)}
    datasets = {
        "flows": _stacked(shown * factor, time),
        "demand": pd.DataFrame({**time, "flow": "Demand", "amount": shown["load_kw"].to_numpy() * factor}),
    }
    finding = f"{_dates_text(window)}. Below zero is where the surplus goes"
    chart = _supply_layout(unit, _labels(window), "%H:%M" if days == 1 else "%a %-d")
    return Figure("Supply and demand", finding, chart, datasets, lambda: _table(window))


def charge_figure(result: Result[Any], first_day: date, days: int) -> Figure:
    window, capacity_kwh = _window(result, first_day, days), result.design["battery_kwh"]
    stored_kwh = result.series[["stored_kwh"]].shift(freq=_step(result))  # it is given for the end of each step
    percent = stored_kwh.loc[window.index[0] : window.index[-1] + _step(result)] * (
        100 / (capacity_kwh or math.inf)
    )
    groups = percent["stored_kwh"].groupby(np.arange(len(percent)) // math.ceil(2 * len(percent) / _MOST_STEPS))
    shown = percent.loc[sorted({*groups.idxmin(), *groups.idxmax()})]
    rows = {
        "time": _epoch_ms(shown),
        "when": _time_texts(shown),
        "amount": shown["stored_kwh"].to_numpy(),
    }
    finding = f"100 % is {amount_text(capacity_kwh, 'kWh')}" if capacity_kwh else "This design has no battery"
    return Figure(
        "State of charge",
        f"{_dates_text(window)}. {finding}",
        _charge_layout("%H:%M" if days == 1 else "%a %-d"),
        {"charge": pd.DataFrame(rows)},
        lambda: percent.set_axis(["State of charge (%)"], axis=1).rename_axis("Time").reset_index(),
    )


def heat_map_figure(result: Result[Any], column: str) -> Figure:
    """The peak of each hour, for at most the first 366 days."""
    hourly, label = result.series[column].resample("h").max().iloc[: 366 * 24], SERIES_LABELS[column]
    times, engine_unit = pd.DatetimeIndex(hourly.index), "kWh" if column.endswith("kwh") else "kW"
    factor, unit = fitting_unit(hourly.max(), engine_unit)
    cells = pd.DataFrame(
        {
            "day": _epoch_ms(hourly) // 86_400_000 * 86_400_000,
            "hour": times.hour,
            "amount": hourly.to_numpy() * factor,
        }
    )
    top = times[int(hourly.argmax())]
    peak = f"The peak is {amount_text(hourly.max(), engine_unit)}, on {top.day} {top:%B at %H:00}"
    return Figure(
        f"{label} by day and hour",
        peak if hourly.max() > 0 else "It is zero throughout",
        _heat_map_layout(unit, colour_of("Grid" if column == "load_kw" else label), bool(hourly.max() > 0)),
        {"cells": cells},
        lambda: hourly.rename(f"{label}, peak of the hour ({engine_unit})").rename_axis("Time").reset_index(),
    )


def monthly_figure(result: Result[Any]) -> Figure:
    powers_kw = result.series.drop(columns="stored_kwh", errors="ignore")
    monthly_kwh = powers_kw.resample("MS").sum() * (_step(result) / pd.Timedelta(hours=1))
    factor, unit = fitting_unit(monthly_kwh["load_kw"].max(), "kWh")
    names = pd.DatetimeIndex(monthly_kwh.index).strftime("%b" if len(monthly_kwh) <= 12 else "%b %Y")
    month = {"when": names, "rank": np.arange(len(names))}
    datasets = {
        "flows": _stacked(monthly_kwh * factor, month),
        "demand": pd.DataFrame({**month, "flow": "Demand", "amount": monthly_kwh["load_kw"].to_numpy() * factor}),
    }
    headings = {column: f"{label} (kWh)" for column, label in SERIES_LABELS.items()}
    return Figure(
        "Monthly energy",
        "Below zero is where the surplus goes",
        _monthly_layout(unit, _labels(powers_kw)),
        datasets,
        lambda: monthly_kwh.rename(columns=headings).set_axis(names.rename("Month")).reset_index(),
    )


def _step(result: Result[Any]) -> pd.Timedelta:
    times = pd.DatetimeIndex(result.series.index[:1])
    return times.shift(1)[0] - times[0]


def _window(result: Result[Any], first_day: date, days: int) -> pd.DataFrame:
    times, start = result.series.index, pd.Timestamp(first_day)
    return result.series[(times >= start) & (times < start + pd.Timedelta(days=days))]


def _thinned(window: pd.DataFrame) -> pd.DataFrame:
    """Of each run of steps, the one with the most unserved load or else the most load, so peaks survive."""
    runs = np.arange(len(window)) // math.ceil(len(window) / _MOST_STEPS)
    worst_last = window.assign(run=runs).sort_values(["run", "unserved_kw", "load_kw"])
    return worst_last.drop_duplicates("run", keep="last").drop(columns="run")


def _epoch_ms(rows: "pd.DataFrame | pd.Series[float]") -> Any:
    """Charts read these as UTC, so that the viewer's time zone cannot shift the site's clock."""
    return rows.index.to_numpy("datetime64[ms]").astype(float)


def _time_texts(rows: pd.DataFrame) -> Any:
    return pd.DatetimeIndex(rows.index).strftime("%a %d %b %H:%M")


def _dates_text(window: pd.DataFrame) -> str:
    first, last = (f"{time.day} {time:%B}" for time in window.index[[0, -1]])
    return first if first == last else f"{first} to {last}"


def _labels(series: pd.DataFrame) -> tuple[str, ...]:
    return (*(label for column, label in _FLOWS.items() if column in series), "Demand")


def _stacked(flows: pd.DataFrame, place: dict[str, Any]) -> pd.DataFrame:
    """A row for each flow and place, stacked here because Vega-Lite would put a zero use above the axis."""
    parts = []
    for sign, group in ((1, _SUPPLIES), (-1, _OTHER_USES)):
        base = np.zeros(len(flows))
        for column in (column for column in group if column in flows):
            amount = flows[column].to_numpy()
            top = base + sign * amount
            parts.append(pd.DataFrame({**place, "flow": group[column], "amount": amount, "base": base, "top": top}))
            base = top
    return pd.concat(parts, ignore_index=True)


def _table(window: pd.DataFrame) -> pd.DataFrame:
    headings = {
        column: f"{label} ({'kWh' if column.endswith('kwh') else 'kW'})" for column, label in SERIES_LABELS.items()
    }
    return window.rename(columns=headings).rename_axis("Time").reset_index()


def _time_axis(field: str, title: str, time_format: str) -> alt.X:
    ticks: Any = {"%a %-d": "day", "%b": "month"}.get(time_format, 8)
    axis = alt.Axis(title=title, format=time_format, tickCount=ticks, labelOverlap=True)
    return alt.X(f"{field}:T", axis=axis, scale=alt.Scale(type="utc"))


def _tooltip(unit: str) -> list[alt.Tooltip]:
    return [
        alt.Tooltip("when:N", title="When"),
        alt.Tooltip("flow:N", title="Flow"),
        alt.Tooltip("amount:Q", title=unit, format=",.3~f"),
    ]


@layout
def _supply_layout(unit: str, labels: tuple[str, ...], time_format: str) -> Layout:
    shared: dict[str, Any] = {
        "x": _time_axis("time", "Local time", time_format),
        "color": colour_by("flow", labels, columns=5),
        "tooltip": _tooltip(unit),
    }
    axis = number_axis(f"Power ({unit})")
    flows = (
        rows_of("flows")
        .mark_area(interpolate="step-after", opacity=0.9)
        .encode(alt.Y("top:Q", axis=axis), y2="base:Q", **shared)
    )
    demand = (
        rows_of("demand")
        .mark_line(interpolate="step-after", strokeWidth=1.8)
        .encode(alt.Y("amount:Q", axis=axis), **shared)
    )
    return alt.layer(flows, demand, height=_HEIGHT)


@layout
def _charge_layout(time_format: str) -> Layout:
    area = rows_of("charge").mark_area(color=BATTERY, opacity=0.55, line={"color": BATTERY})
    return area.encode(
        _time_axis("time", "Local time", time_format),
        alt.Y("amount:Q", axis=number_axis("State of charge (%)"), scale=alt.Scale(domain=[0, 100])),
        tooltip=[
            alt.Tooltip("when:N", title="When"),
            alt.Tooltip("amount:Q", title="Charge (%)", format=".0f"),
        ],
    ).properties(height=250)


@layout
def _heat_map_layout(unit: str, colour: str, has_values: bool) -> Layout:
    scale = alt.Scale(
        range=["#F3F4F6", colour],
        interpolate="rgb",
        domainMin=0,
        domainMax=alt.Undefined if has_values else 1,
    )
    # Each cell reaches a little under the next, which closes the hairline gaps between them.
    cells = rows_of("cells").transform_calculate(
        next_day="toNumber(datum.day) + 1.5 * 86400000",
        next_hour="datum.hour + 1.05",
        when="utcFormat(datum.day, '%a %d %b')",
    )
    return (
        cells.mark_rect(clip=True, aria=False)
        .encode(
            _time_axis("day", "Day", "%b"),
            alt.Y(
                "hour:Q",
                axis=alt.Axis(title="Hour of the day", values=[0, 6, 12, 18, 24]),
                scale=alt.Scale(domain=[0, 24]),
            ),
            x2="next_day:T",
            y2="next_hour:Q",
            color=alt.Color(
                "amount:Q", scale=scale, legend=alt.Legend(title=unit, format=",~r", gradientThickness=10)
            ),
            tooltip=[
                alt.Tooltip("when:N", title="Day"),
                alt.Tooltip("hour:Q", title="Hour"),
                alt.Tooltip("amount:Q", title=unit, format=",.3~f"),
            ],
        )
        .properties(height=_HEIGHT)
    )


@layout
def _monthly_layout(unit: str, labels: tuple[str, ...]) -> Layout:
    shared: dict[str, Any] = {
        "x": alt.X("when:N", axis=alt.Axis(title="Month", labelAngle=0), sort=None),
        "color": colour_by("flow", labels, columns=5),
        "tooltip": _tooltip(unit),
    }
    axis = number_axis(f"Energy ({unit})")
    flows = rows_of("flows").mark_bar().encode(alt.Y("top:Q", axis=axis), y2="base:Q", **shared)
    demand = (
        rows_of("demand")
        .mark_line(strokeWidth=1.8, point={"color": INK})
        .encode(alt.Y("amount:Q", axis=axis), **shared)
    )
    return alt.layer(flows, demand, height=_HEIGHT)
