"""LOLP, EENS and curtailment with their 95 % intervals: against storage, and as the sample grows."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of, stack
from engine.charts.palette import BATTERY, UNSERVED
from engine.runtime.arrays import Flags, Integers
from engine.runtime.wording import amount_text, count_text, display_scale, fitting_unit
from engine.studies.pumped_storage.estimates import Estimate
from engine.studies.pumped_storage.measures import MARGINS
from engine.studies.pumped_storage.plants import RELIABILITY
from engine.studies.pumped_storage.result import PumpedStorageResult

_WORDS = {"lolp": "LOLP", "eens_kwh": "EENS", "curtailed_fraction": "Curtailed"}


def storage_figure(result: PumpedStorageResult) -> Figure:
    """The splits that have as many turbines as the chosen one."""
    sample = result.ranking.sample
    turbines = int(sample.splits.turbines[result.place])
    places = np.flatnonzero(sample.splits.turbines == turbines)
    limits = _limits_in_force(result)
    finding = f"With {count_text(turbines, 'turbine')}. ● is the chosen split"
    if limits:
        finding += ", and a dashed line is a limit"
    return _figure(
        result,
        "Reliability against storage",
        finding,
        heading="Storage units",
        x=sample.splits.storage_units[places],
        is_marked=places == result.place,
        estimates={name: sample.estimates[name].at(places) for name in RELIABILITY},
        limits=limits,
    )


def convergence_figure(result: PumpedStorageResult) -> Figure:
    """The chosen split's estimates after more and more sample years."""
    sample = result.ranking.sample
    years = np.array(sample.checkpoint_years)
    return _figure(
        result,
        "Convergence of the estimates",
        f"The band is the 95 % interval. LOLP is {interval_text(result, 'lolp')}",
        heading="Sample years",
        x=years,
        is_marked=years == years[-1],
        estimates={name: estimate.at(result.place) for name, estimate in sample.convergence.items()},
        limits={},
    )


def interval_text(result: PumpedStorageResult, name: str) -> str:
    """Such as '18.24 % ± 0.03 %'."""
    unit = result.study.measures[name].unit
    currency = result.scenario.currency
    mean = amount_text(result.metrics[name], unit, currency, digits=4)
    return f"{mean} ± {amount_text(result.metrics[MARGINS[name]], unit, currency, digits=2)}"


def _limits_in_force(result: PumpedStorageResult) -> dict[str, float]:
    limits = result.scenario.limits
    shares = {"lolp": limits.max_lolp, "curtailed_fraction": limits.max_curtailed_fraction}
    in_force = {name: most for name, most in shares.items() if most < 1}
    if limits.max_eens_kwh is not None:
        in_force["eens_kwh"] = limits.max_eens_kwh
    return in_force


def _figure(
    result: PumpedStorageResult,
    title: str,
    finding: str,
    heading: str,
    x: Integers,
    is_marked: Flags,
    estimates: Mapping[str, Estimate],
    limits: Mapping[str, float],
) -> Figure:
    parts = []
    titles = []
    table: dict[str, Any] = {heading: x}
    for name, (mean, margin) in estimates.items():
        unit = result.study.measures[name].unit
        factor, shown_unit = fitting_unit(mean.max(), unit)
        titles.append(f"{_WORDS[name]} ({shown_unit})")
        amounts: dict[str, Any] = {
            "mean": mean,
            "low": np.maximum(mean - margin, 0),
            "high": mean + margin,
            "limit": limits.get(name, np.nan),
        }
        scaled = pd.DataFrame({key: each * factor for key, each in amounts.items()})
        parts.append(scaled.assign(x=x, is_marked=is_marked, panel=titles[-1]))
        table |= {
            f"{_WORDS[name]} ({unit})": mean * display_scale(unit),
            f"± {_WORDS[name]} ({unit})": margin * display_scale(unit),
        }
    datasets = {"estimates": pd.concat(parts, ignore_index=True)}
    return Figure(title, finding, _layout(heading, tuple(titles)), datasets, lambda: pd.DataFrame(table))


@layout
def _layout(heading: str, titles: tuple[str, ...]) -> Layout:
    def draw(title: str) -> Layout:
        def y(field: str) -> alt.Y:
            return alt.Y(
                f"{field}:Q", axis=number_axis(title, tickCount=3, minExtent=40), scale=alt.Scale(zero=False)
            )

        axis = number_axis(heading, tickMinStep=1, tickCount=8, grid=False) if title == titles[-1] else None
        panel = rows_of("estimates").transform_filter(alt.FieldEqualPredicate(field="panel", equal=title))
        rows = panel.encode(
            alt.X("x:Q", axis=axis, scale=alt.Scale(zero=False, nice=False)),
            tooltip=[
                alt.Tooltip("x:Q", title=heading),
                alt.Tooltip("mean:Q", title=title, format=",.5~r"),
                alt.Tooltip("low:Q", title="From", format=",.5~r"),
                alt.Tooltip("high:Q", title="To", format=",.5~r"),
            ],
        )
        return alt.layer(
            rows.mark_area(color=BATTERY, opacity=0.25).encode(y("low"), y2="high:Q"),
            rows.mark_line(color=BATTERY, strokeWidth=2).encode(y("mean")),
            rows.mark_circle(color=BATTERY, opacity=1).encode(
                y("mean"), size=alt.condition("datum.is_marked", alt.value(120), alt.value(20))
            ),
            rows.transform_filter("isValid(datum.limit)")
            .mark_line(color=UNSERVED, strokeDash=[5, 4], strokeWidth=1.4)
            .encode(y("limit")),
        ).properties(height=105)

    return stack(map(draw, titles))
