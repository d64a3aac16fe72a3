"""The fan of samples, and both plans on fresh ones."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import pandas as pd

from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of, stack
from engine.charts.heat_and_power.day import clock, closed, hour_axis
from engine.charts.palette import INK, colour_by, colour_of
from engine.runtime.wording import amount_text, count_text, fitting_unit, unit_text
from engine.studies.heat_and_power.comparisons import TestedPlan
from engine.studies.heat_and_power.day import drawn_samples
from engine.studies.heat_and_power.result import HeatAndPowerResult

_MONEY = "{currency}"
_SAME_MONEY = 1e-4
"""A smaller difference is the solver's rounding."""
_SOURCES = {"Wind": "wind_kw", "PV": "pv_kw"}


def sources_of(result: HeatAndPowerResult) -> tuple[str, ...]:
    """The labels of those of wind and PV that the district has."""
    return tuple(label for label, size in _SOURCES.items() if result.design[size])


def fan_figure(result: HeatAndPowerResult) -> Figure:
    """The range of the drawn samples, those that are kept, and their mean."""
    case = result.planner.case
    where = clock(result)
    drawn = case.supply(drawn_samples(result.scenario))
    kept = case.supply(case.samples)
    expected = case.supply(case.samples.expected)
    factor, unit = fitting_unit(np.max(drawn), "kW")
    names = [
        f"Sample {number} ({amount_text(chance, '%')})"
        for number, chance in enumerate(case.samples.probabilities, 1)
    ]
    shown = sources_of(result) or tuple(_SOURCES)
    datasets = {}
    tables = []
    for source in shown:
        field = _SOURCES[source]
        all_kw = getattr(drawn, field)
        kept_kw = getattr(kept, field)
        [mean_kw] = getattr(expected, field)
        band = pd.DataFrame({"low": all_kw.min(axis=0), "high": all_kw.max(axis=0), "amount": mean_kw})
        lines = pd.DataFrame(kept_kw.T, columns=names)
        datasets[f"{source} band"] = closed(band * factor).assign(**where, sample="Expected")
        datasets[f"{source} kept"] = (
            closed(lines * factor).assign(**where).melt(list(where), var_name="sample", value_name="amount")
        )
        tables.append(lines.assign(Expected=mean_kw).add_prefix(f"{source}: ").add_suffix(" (kW)"))
    return Figure(
        f"{' and '.join(shown)}: the fan of samples",
        f"Synthetic. The band spans {count_text(drawn.sample_count, 'sample')}, "
        f"thin lines are the {len(names)} kept, and the bold line is their mean",
        _fan_layout(unit, shown),
        datasets,
        lambda: pd.concat(tables, axis=1).set_axis(result.series.index.rename("Time")).reset_index(),
    )


def fresh_figure(plans: Mapping[str, TestedPlan]) -> Figure:
    """How each plan's benefit is spread over samples that it has not seen."""
    expected, robust = plans.values()
    count = len(robust.fresh.benefits)
    currency = robust.result.scenario.currency
    table = pd.DataFrame({label: np.sort(each.fresh.benefits) for label, each in plans.items()})
    table["share"] = 100 * np.arange(1, count + 1) / count
    rows = table.melt("share", var_name="plan", value_name="benefit")
    mean = _difference(robust.fresh.benefits.mean() - expected.fresh.benefits.mean(), currency)
    worst = _difference(robust.fresh.benefits.min() - expected.fresh.benefits.min(), currency)
    money = unit_text(_MONEY, currency)
    return Figure(
        f"Both plans on {count_text(count, 'fresh sample')}",
        f"The worst-case plan earns {mean} on average, and {worst} in the worst",
        _fresh_layout(money, tuple(plans)),
        {"samples": rows},
        lambda: pd.DataFrame({f"{label} ({money})": each.fresh.benefits for label, each in plans.items()}),
    )


def plans_table(plans: Mapping[str, TestedPlan]) -> pd.DataFrame:
    """As text, for the screen."""

    def row(label: str, tested: TestedPlan) -> dict[str, str]:
        result = tested.result
        fresh = tested.fresh
        amounts = {"Expected day": result.benefit, "Worst kept sample": result.sample_test.benefits.min()}
        if result.planner.weight:
            amounts["The same, weighted"] = result.sample_test.worst_score
        amounts["Fresh: mean"] = fresh.benefits.mean()
        amounts["Fresh: worst"] = fresh.benefits.min()
        texts = {name: amount_text(amount, _MONEY, result.scenario.currency) for name, amount in amounts.items()}
        return {
            "Benefit of the": label,
            **texts,
            "Fresh: short of demand": f"{np.count_nonzero(fresh.unserved_kwh)}",
        }

    return pd.DataFrame([row(label, tested) for label, tested in plans.items()])


def robustness_text(plans: Mapping[str, TestedPlan]) -> str:
    """What planning for the worst costs on the expected day, and what it gains in the worst sample."""
    expected, robust = (each.result for each in plans.values())
    on_the_day = _difference(robust.benefit - expected.benefit, robust.scenario.currency)
    at_worst = _difference(
        robust.sample_test.benefits.min() - expected.sample_test.benefits.min(), robust.scenario.currency
    )
    return (
        f"Planning for the worst earns {on_the_day} on the expected day, and {at_worst} in the worst kept sample."
    )


def _difference(amount: float, currency: str) -> str:
    if abs(amount) < _SAME_MONEY:
        return "the same"
    return f"{amount_text(abs(amount), _MONEY, currency)} {'more' if amount > 0 else 'less'}"


@layout
def _fan_layout(unit: str, sources: tuple[str, ...]) -> Layout:
    def fan(source: str) -> Layout:
        axis = number_axis(f"{source} ({unit})", tickCount=4, minExtent=30)
        colour = colour_of(source)
        tooltip = [
            alt.Tooltip("when:N", title="When"),
            alt.Tooltip("sample:N", title="Line"),
            alt.Tooltip("amount:Q", title=unit, format=",.3~r"),
        ]
        x = hour_axis(has_axis=source == sources[-1])
        y = alt.Y("amount:Q", axis=axis)
        band = rows_of(f"{source} band").encode(x, y, tooltip=tooltip)
        kept = rows_of(f"{source} kept").encode(x, y, tooltip=tooltip)
        return alt.layer(
            band.mark_area(color=colour, opacity=0.16).encode(alt.Y("low:Q", axis=axis), y2="high:Q"),
            kept.mark_line(color=colour, strokeWidth=1, opacity=0.7).encode(detail="sample:N"),
            band.mark_line(color=INK, strokeWidth=2.4),
            height=280 // len(sources),
        )

    return stack(map(fan, sources))


@layout
def _fresh_layout(money: str, labels: tuple[str, ...]) -> Layout:
    benefit = f"Benefit ({money}/day)"
    share = "Samples that earn no more (%)"
    samples = rows_of("samples").encode(
        alt.X("benefit:Q", axis=number_axis(benefit, tickCount=6), scale=alt.Scale(zero=False)),
        alt.Y("share:Q", axis=number_axis(share, tickCount=5)),
        colour_by("plan", labels),
        tooltip=[
            alt.Tooltip("plan:N", title="Plan"),
            alt.Tooltip("benefit:Q", title=benefit, format=",.5~r"),
            alt.Tooltip("share:Q", title=share, format=".3~r"),
        ],
    )
    return alt.layer(
        samples.mark_line(interpolate="step-after", strokeWidth=2), samples.mark_circle(size=12), height=340
    )
