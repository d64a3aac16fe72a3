"""What storage, demand response and less curtailment are worth."""

from typing import cast

import streamlit as st

from engine.charts.heat_and_power import worth
from engine.charts.heat_and_power.day import power_figure, response_figure
from engine.runtime import progress
from engine.studies.heat_and_power.comparisons import frontier
from engine.studies.heat_and_power.result import STORAGE_CASES, HeatAndPowerResult
from engine.studies.heat_and_power.study import PREMIUM_CURVE
from pages.ui.cards import Card, show_card
from pages.ui.state import Workspace
from pages.ui.views.parts import exact_result, two_columns
from pages.ui.views.sensitivity import show_curve


def show_storage(result: HeatAndPowerResult, workspace: Workspace) -> None:
    result = cast(HeatAndPowerResult, exact_result(result))
    cases = {}
    top = two_columns()
    row = st.grid(3, min_column_width=300, border=True)
    for index, (label, values) in enumerate(STORAGE_CASES.items()):
        with progress.step(index, len(STORAGE_CASES), "Planning each way to have storage"):
            cases[label] = result.variant(values)
    show_card(top, worth.storage_figure(cases), result.scenario)
    for label, each in cases.items():
        short = " (demand is not met)" * (each.status == "infeasible")
        show_card(row, power_figure(each, f"{label}: power dispatch{short}"), each.scenario)
    show_curve(Card(top), cases["Wind-coupled"], PREMIUM_CURVE, workspace)
    st.caption(
        "Charging from wind alone only restricts the battery, so coupling can earn more only by the premium on "
        "stored wind. Set it under Battery. All three keep the heat store."
    )


def show_response(result: HeatAndPowerResult, workspace: Workspace) -> None:
    result = cast(HeatAndPowerResult, exact_result(result))
    responding, without = (result.variant({"demand_response.enabled": is_on}) for is_on in (True, False))
    grid = two_columns()
    show_card(grid, response_figure(responding), result.scenario)
    show_card(grid, worth.response_worth_figure(responding, without), result.scenario)
    st.caption(
        "The change in customers' bills is only a transfer to the operator. The other items are real savings."
    )


def show_trade_off(result: HeatAndPowerResult, workspace: Workspace) -> None:
    grid = two_columns()
    card = Card(grid)
    show_card(grid, worth.items_figure(result), result.scenario)
    with progress.previewing(lambda points: card.draw(worth.frontier_figure(points, result))):
        points = frontier(result)
    card.draw(figure := worth.frontier_figure(points, result))
    card.finish(figure, result.scenario)
    st.caption(
        "Each point is the best plan at some weight. The line between two is a guide, not a plan."
        + " The frontier is that of the expected-value plan." * (result.plan.trial is not None)
    )
