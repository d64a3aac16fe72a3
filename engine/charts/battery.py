"""What wears the battery out, and what assuming a fixed life does to the yearly expense."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from engine.analysis.replacement import FIXED_LIFE_YEARS, Replacement
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of, stack
from engine.charts.money import expense_and_income, year_axis
from engine.charts.palette import BATTERY, NEUTRAL, colour_by
from engine.runtime.wording import amount_text, fitting_unit, number_text, unit_text
from engine.studies.base import Result, Wear


def cycles_figure(result: Result[Any], wear: Wear) -> Figure:
    """A year's cycles in bins of depth, above the share of the battery's life that each bin uses."""
    tops = wear.depths * 100
    bottoms = np.r_[0, tops[:-1]]
    damage = float(wear.damage.sum())
    table = pd.DataFrame({"low": bottoms, "high": tops, "cycles": wear.cycles, "damage": wear.damage * 100})
    if damage:
        cycles = number_text(wear.cycles.sum())
        life = amount_text(1 / damage, "years")
        lasts = f"{cycles} cycles a year would wear it out in {life}"
        finding = f"{lasts}. It is replaced after {result.metric_text('battery_life_years')}"
    else:
        finding = "The battery is never cycled"
    headings = ["Depth above (%)", "Depth up to (%)", "Cycles a year", "Life used a year (%)"]
    return Figure(
        "Battery cycles by depth: rainflow count",
        finding,
        _cycles_layout(),
        {"bins": table},
        lambda: table.set_axis(headings, axis=1),
    )


def replacement_figure(comparison: Replacement) -> Figure:
    """Expense and income in each year, under the modelled battery life and under a fixed one."""
    best, planned, lived = comparison
    plans = dict(list(comparison.plans.items())[:2])
    currency = best.scenario.currency
    tables = {label: expense_and_income(result) for label, result in plans.items()}
    factor, unit = fitting_unit(max(table.to_numpy().max() for table in tables.values()), "{currency}", currency)
    rows = (
        pd.concat(tables, names=["plan"])
        .mul(factor)
        .reset_index()
        .melt(["plan", "Year"], var_name="item", value_name="amount")
    )
    difference = planned.objective - best.objective
    finding = (
        f"Replacing every {FIXED_LIFE_YEARS} years costs {best.objective_text(abs(difference))} "
        f"{'less' if difference < 0 else 'more'}"
    )
    if planned.design == best.design:
        finding += ", with the same design"
    elif best.status != "infeasible":
        finding += (
            f". Sizing for it loses {best.objective_text(lived.objective - best.objective)} at the modelled life"
        )

    def as_table() -> pd.DataFrame:
        money = unit_text("{currency}", currency)
        return (
            pd.concat([table.add_prefix(f"{label}: ") for label, table in tables.items()], axis=1)
            .add_suffix(f" ({money})")
            .reset_index()
        )

    title = f"Yearly expense and income: modelled life against {FIXED_LIFE_YEARS} years"
    return Figure(title, finding, _replacement_layout(unit, tuple(plans)), {"years": rows}, as_table)


@layout
def _cycles_layout() -> Layout:
    tooltip = [
        alt.Tooltip("high:Q", title="Depth up to (%)", format=".3~r"),
        alt.Tooltip("cycles:Q", title="Cycles a year", format=",.4~r"),
        alt.Tooltip("damage:Q", title="Life used a year (%)", format=".3~r"),
    ]

    def bars(field: str, title: str, colour: str, axis: alt.Axis | None) -> Layout:
        return (
            rows_of("bins")
            .mark_bar(color=colour, xOffset=1, x2Offset=-1)
            .encode(
                alt.X("low:Q", axis=axis, scale=alt.Scale(domain=[0, 100])),
                alt.Y(f"{field}:Q", axis=number_axis(title, tickCount=3, minExtent=30)),
                x2="high:Q",
                y2=alt.datum(0),
                tooltip=tooltip,
            )
            .properties(height=125)
        )

    depth = number_axis("Depth of the cycle (% of capacity)", tickCount=10, grid=False)
    return stack(
        [bars("cycles", "Cycles a year", BATTERY, None), bars("damage", "Life used (%/year)", NEUTRAL, depth)]
    )


@layout
def _replacement_layout(unit: str, plans: tuple[str, ...]) -> Layout:
    def bars(item: str, axis: alt.Axis | None) -> Layout:
        return (
            rows_of("years")
            .transform_filter(alt.FieldEqualPredicate(field="item", equal=item))
            .mark_bar()
            .encode(
                alt.X("Year:O", axis=axis),
                alt.Y("amount:Q", axis=number_axis(f"{item} ({unit})", tickCount=3, minExtent=30)),
                colour_by("plan", plans),
                xOffset=alt.XOffset("plan:N", scale=alt.Scale(domain=list(plans))),
                tooltip=[
                    alt.Tooltip("Year:O"),
                    alt.Tooltip("plan:N", title="Battery"),
                    alt.Tooltip("amount:Q", title=f"{item} ({unit})", format=",.4~r"),
                ],
            )
            .properties(height=110)
        )

    return stack([bars("Expense", None), bars("Income", year_axis())])
