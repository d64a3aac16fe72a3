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
    """The Storage tab: the day without a battery, and with each kind."""
    result = cast(HeatAndPowerResult, exact_result(result))
    cases = {}
    top = two_columns()
    row = st.grid(3, min_column_width=300, border=True)
    for index, (label, values) in enumerate(STORAGE_CASES.items()):
        with progress.step(index, len(STORAGE_CASES), "Planning each way to have storage"):
            cases[label] = result.variant(values)
    show_card(top, worth.storage_figure(cases), result.scenario)
    for label, each in cases.items():
        short = " (demand is not met)" if each.status == "infeasible" else ""
        show_card(row, power_figure(each, f"{label}: power dispatch{short}"), each.scenario)
    show_curve(Card(top), cases["Wind-coupled"], PREMIUM_CURVE, workspace)
    st.caption(
        "Charging from wind alone only restricts the battery, so coupling can earn more only by the premium on "
        "stored wind. Set it under Battery. All three keep the heat store."
    )


def show_response(result: HeatAndPowerResult, workspace: Workspace) -> None:
    """The Demand response tab: the day with it and without."""
    result = cast(HeatAndPowerResult, exact_result(result))
    responding = result.variant({"demand_response.enabled": True})
    without = result.variant({"demand_response.enabled": False})
    grid = two_columns()
    show_card(grid, response_figure(responding), result.scenario)
    show_card(grid, worth.response_worth_figure(responding, without), result.scenario)
    st.caption(
        "The change in customers' bills is only a transfer to the operator. The other items are real savings."
    )


def show_trade_off(result: HeatAndPowerResult, workspace: Workspace) -> None:
    """The Trade-off tab. The frontier is drawn as its points come in."""
    grid = two_columns()
    card = Card(grid)
    show_card(grid, worth.items_figure(result), result.scenario)
    with progress.previewing(lambda points: card.draw(worth.frontier_figure(points, result))):
        points = frontier(result)
    figure = worth.frontier_figure(points, result)
    card.draw(figure)
    card.finish(figure, result.scenario)
    caption = "Each point is the best plan at some weight. The line between two is a guide, not a plan."
    if result.plan.sample_test:
        caption += " The frontier is that of the expected-value plan."
    st.caption(caption)
