"""Benefit against the number of turbines: for each storage count, and for each strategy."""

import altair as alt
import numpy as np
import pandas as pd

from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of
from engine.charts.palette import PV, UNSERVED, WIND
from engine.runtime.arrays import Integers
from engine.runtime.wording import count_text, fitting_unit, unit_text
from engine.studies.pumped_storage.result import PumpedStorageResult
from engine.studies.pumped_storage.strategies import PV_FIRST, WIND_FIRST

_STRATEGIES = {PV_FIRST: "1: PV gives way first", WIND_FIRST: "2: wind gives way first"}
_HEIGHT = 350
_MOST_LISTED = 14  # entries of a legend that fit beside the chart


def splits_figure(result: PumpedStorageResult) -> Figure:
    """Every split that was simulated, with a line for each number of storage units."""
    ranking = result.ranking
    years = ranking.sample.years
    wanted = result.scenario.monte_carlo.years
    rows, unit = _rows(result, {ranking.strategy: np.arange(result.design_count)})
    keep = int(rows["qualifies"].sum())
    finding = f"A solid dot keeps the limits: {keep:,} of {count_text(len(rows), 'split')}"
    if years < wanted:
        finding = f"First estimate, after {years:,} of {count_text(wanted, 'year')}: {result.design_text()}"
    elif not keep:
        finding = "No split keeps the limits. The nearest is ringed"
    return Figure(
        "Benefit against turbines: by storage units",
        finding,
        _layout(unit, by_strategy=False, lists_each_count=rows["storage"].nunique() <= _MOST_LISTED),
        {"splits": rows},
        lambda: _table(result, rows),
        key="○ marks the chosen split",
    )


def strategies_figure(result: PumpedStorageResult) -> Figure:
    """Both strategies, for the splits that have as much storage as the chosen one."""
    ranking = result.ranking
    storage_units = ranking.sample.splits.storage_units
    count = int(storage_units[result.place])
    rows, unit = _rows(result, dict.fromkeys(_STRATEGIES, np.flatnonzero(storage_units == count)))
    pv_first = float(ranking.benefits_under(PV_FIRST).mean[result.place])
    wind_first = float(ranking.benefits_under(WIND_FIRST).mean[result.place])
    if np.isclose(pv_first, wind_first, rtol=1e-10):
        verdict = "they earn the same"
    else:
        better = PV_FIRST if pv_first > wind_first else WIND_FIRST
        verdict = f"strategy {better} earns {result.objective_text(abs(pv_first - wind_first))} more"
    return Figure(
        "Strategy 1 beside strategy 2",
        f"With {count_text(count, 'storage unit')}. For the chosen split, {verdict}",
        _layout(unit, by_strategy=True),
        {"splits": rows},
        lambda: _table(result, rows),
        key="○ marks the chosen split",
    )


def _rows(result: PumpedStorageResult, places_by_strategy: dict[int, Integers]) -> tuple[pd.DataFrame, str]:
    """A row for each split under each strategy, and the unit of its `amount`."""
    ranking = result.ranking
    parts = []
    for strategy, places in places_by_strategy.items():
        benefits = ranking.benefits_under(strategy).at(places)
        splits = ranking.sample.splits.some(places)
        columns = {
            "turbines": splits.turbines,
            "arrays": splits.arrays,
            "storage": splits.storage_units,
            "strategy": _STRATEGIES[strategy],
            "benefit": benefits.mean,
            "margin": benefits.margin,
            "qualifies": ranking.violations[places] == 0,
            "is_chosen": (places == result.place) & (strategy == ranking.strategy),
            "place": places,
        }
        parts.append(pd.DataFrame(columns))
    rows = pd.concat(parts, ignore_index=True)
    factor, unit = fitting_unit(rows["benefit"].abs().max(), "{currency}", result.scenario.currency)
    return rows.assign(amount=rows["benefit"] * factor), unit


def _table(result: PumpedStorageResult, rows: pd.DataFrame) -> pd.DataFrame:
    money = unit_text("{currency}", result.scenario.currency)
    estimates = result.ranking.sample.estimates
    headings = {
        "turbines": "Turbines",
        "arrays": "PV arrays",
        "storage": "Storage units",
        "strategy": "Strategy",
        "benefit": f"Benefit ({money})",
        "margin": f"95 % margin ({money})",
        "qualifies": "Keeps the limits",
    }
    table = rows[list(headings)].rename(columns=headings)
    places = rows["place"].to_numpy()
    table["LOLP (%)"] = 100 * estimates["lolp"].mean[places]
    table["EENS (kWh)"] = estimates["eens_kwh"].mean[places]
    table["Curtailment (%)"] = 100 * estimates["curtailed_fraction"].mean[places]
    return table


@layout
def _layout(unit: str, by_strategy: bool, lists_each_count: bool = True) -> Layout:
    benefit = f"Benefit ({unit}/year)"
    if by_strategy:
        scale = alt.Scale(domain=list(_STRATEGIES.values()), range=[PV, WIND])
        colour = alt.Color("strategy:N", scale=scale, legend=alt.Legend(title=None, orient="top"))
    else:
        # A list of too many counts would be cut off, so it becomes a scale with evenly spaced samples.
        field = "storage:O" if lists_each_count else "storage:Q"
        legend = alt.Legend(title="Units", symbolOpacity=1, tickMinStep=1)
        scale = alt.Scale(scheme=alt.SchemeParams("viridis", extent=[0.9, 0.2]))
        colour = alt.Color(field, scale=scale, legend=legend)
    splits = rows_of("splits").encode(
        alt.X(
            "turbines:Q", axis=number_axis("Turbines (the rest of the budget buys PV)", tickCount=6, tickMinStep=1)
        ),
        alt.Y("amount:Q", axis=number_axis(benefit, tickCount=5), scale=alt.Scale(zero=False)),
        tooltip=[
            alt.Tooltip("turbines:Q", title="Turbines", format=","),
            alt.Tooltip("arrays:Q", title="PV arrays", format=","),
            alt.Tooltip("storage:Q", title="Storage units"),
            alt.Tooltip("amount:Q", title=benefit, format=",.5~r"),
        ],
    )
    return alt.layer(
        splits.mark_line(strokeWidth=1.4).encode(colour, detail="storage:N"),
        splits.mark_circle(size=40).encode(
            colour, opacity=alt.condition("datum.qualifies", alt.value(1), alt.value(0.01))
        ),
        splits.transform_filter("datum.is_chosen").mark_point(color=UNSERVED, size=240, strokeWidth=2.5, opacity=1),
        height=_HEIGHT,
    )
