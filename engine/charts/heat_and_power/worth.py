"""What storage and demand response are worth, and what it costs to curtail less."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from engine.charts.applicable import nonzero
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of, stack
from engine.charts.money import bars_figure
from engine.charts.optima import results_table
from engine.charts.palette import BATTERY, FAINT, GRID, INK, NEUTRAL, UNSERVED
from engine.runtime.wording import amount_text, fitting_unit, unit_text
from engine.studies.heat_and_power.case import RESPONSE_ITEM
from engine.studies.heat_and_power.comparisons import are_alike
from engine.studies.heat_and_power.result import HeatAndPowerResult

_MONEY = "{currency}"
_SAME_MONEY = 1e-6
"""A smaller difference is the solver's rounding."""
_COMPARED = {"benefit": BATTERY, "curtailed_kwh": FAINT, "import_kwh": GRID}


def items_figure(result: HeatAndPowerResult) -> Figure:
    """The items of the day's benefit."""
    items = nonzero(result.incomes)
    finding = f"Net {'cost' if result.benefit < 0 else 'income'}: {result.objective_text(abs(result.benefit))}"
    return bars_figure("Income and cost by item", finding, "Item", "The day's income", items, result)


def storage_figure(cases: Mapping[str, HeatAndPowerResult]) -> Figure:
    """The first case has no storage."""
    without, *others = cases.values()
    rows = {"case": list(cases)}
    panels = []
    currency = without.scenario.currency
    amounts = {}
    for name in _COMPARED:
        measure = without.study.measures[name]
        values = [each.outcome(name) or 0 for each in cases.values()]
        factor, shown_unit = fitting_unit(max(map(abs, values)), measure.unit, currency)
        amounts[name] = [value * factor for value in values]
        rows[f"{name}_text"] = [amount_text(value, measure.unit, currency) for value in values]
        panels.append((name, f"{measure.label} ({shown_unit})"))
    free, coupled = (_gain_text(each, without) for each in others)
    return Figure(
        "Three ways to have storage",
        f"After its repayment, a free-standing battery {free} and a wind-coupled one {coupled}",
        _storage_layout(tuple(panels)),
        {"cases": pd.DataFrame(rows | amounts)},
        lambda: results_table("Storage", list(cases), list(cases.values())).assign(
            **{"Bought (kWh)": [each.outcome("import_kwh") or 0 for each in cases.values()]}
        ),
    )


def response_worth_figure(responding: HeatAndPowerResult, without: HeatAndPowerResult) -> Figure:
    """How demand response changes each item of the benefit."""
    changes = {item: amount - without.incomes[item] for item, amount in responding.incomes.items()}
    changes["Customers' bills"] = changes.pop(RESPONSE_ITEM)
    shown = {
        item: change for item, change in changes.items() if abs(change) > _SAME_MONEY or item == "Customers' bills"
    }
    finding = f"It {_gain_text(responding, without)}"
    return bars_figure("What demand response is worth", finding, "Item", "Change in the benefit", shown, responding)


def frontier_figure(points: Mapping[float, HeatAndPowerResult], chosen: HeatAndPowerResult) -> Figure:
    """The best plan at each weight in `points`, with the chosen one marked."""
    richest = points[0]
    cleanest = points[1]
    currency = chosen.scenario.currency
    if are_alike(richest, cleanest):
        finding = "On this day one plan has both the most benefit and the least curtailment"
    else:
        saved_kwh = (richest.outcome("curtailed_kwh") or 0) - (cleanest.outcome("curtailed_kwh") or 0)
        cost = richest.objective_text(richest.benefit - cleanest.benefit)
        finding = f"Curtailing {amount_text(saved_kwh, 'kWh')} less costs {cost}"
    weights = [*points, chosen.scenario.objective.curtailment_weight]
    results = [*points.values(), chosen]
    rows = {
        "weight": [amount_text(weight, "%") for weight in weights],
        "benefit": [each.benefit for each in results],
        "cost": [each.curtailment_cost for each in results],
        "curtailed": [amount_text(each.outcome("curtailed_kwh"), "kWh") for each in results],
        "is_chosen": [index == len(points) for index in range(len(results))],
    }
    money = unit_text(_MONEY, currency)
    return Figure(
        "Benefit against curtailment: the frontier",
        finding,
        _frontier_layout(money),
        {"plans": pd.DataFrame(rows)},
        lambda: results_table("Weight (%)", [100 * weight for weight in points], list(points.values())).assign(
            **{f"Curtailment cost ({money})": [each.curtailment_cost for each in points.values()]}
        ),
        key=f"● marks the plan chosen at a weight of {amount_text(weights[-1], '%')}",
    )


def _gain_text(result: HeatAndPowerResult, against: HeatAndPowerResult) -> str:
    gain = result.benefit - against.benefit
    return f"{'loses' if gain < -_SAME_MONEY else 'adds'} {result.objective_text(abs(gain))}"


@layout
def _storage_layout(panels: tuple[tuple[str, str], ...]) -> Layout:
    def bars(name: str, title: str) -> Layout:
        axis = number_axis(title, tickCount=4)
        rows = rows_of("cases").encode(
            alt.Y("case:N", axis=alt.Axis(title=None), sort=None),
            tooltip=[
                alt.Tooltip("case:N", title="Storage"),
                alt.Tooltip(f"{name}_text:N", title=title.partition(" (")[0]),
            ],
        )
        ends = rows.transform_calculate(end=f"max(datum.{name}, 0)").mark_text(align="left", dx=5, color=INK)
        return alt.layer(
            rows.mark_bar(color=_COMPARED[name]).encode(alt.X(f"{name}:Q", axis=axis)),
            ends.encode(alt.X("end:Q", axis=axis), text=f"{name}_text:N"),
        ).properties(height=66)

    return stack(bars(name, title) for name, title in panels)


@layout
def _frontier_layout(money: str) -> Layout:
    benefit = f"Benefit ({money}/day)"
    cost = f"Curtailment cost ({money}/day)"
    padded = alt.Scale(zero=False, padding=24)
    plans = rows_of("plans").encode(
        alt.X("cost:Q", axis=number_axis(cost, tickCount=6), scale=padded),
        alt.Y("benefit:Q", axis=number_axis(benefit, tickCount=5), scale=padded),
        tooltip=[
            alt.Tooltip("weight:N", title="Weight"),
            alt.Tooltip("benefit:Q", title=benefit, format=",.5~r"),
            alt.Tooltip("cost:Q", title=cost, format=",.4~r"),
            alt.Tooltip("curtailed:N", title="Curtailed"),
        ],
    )
    line = plans.transform_filter("!datum.is_chosen")
    marked = plans.transform_filter("datum.is_chosen")
    return alt.layer(
        line.mark_line(color=NEUTRAL, strokeWidth=2),
        line.mark_circle(color=NEUTRAL, size=45, opacity=1),
        marked.mark_circle(color=UNSERVED, size=260, opacity=1),
        marked.mark_text(text="Chosen", color=INK, dy=19),
        height=400,
    )
