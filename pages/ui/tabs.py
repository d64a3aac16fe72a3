"""The five views of a result. Only the one in sight is computed."""

import time
from datetime import timedelta
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import Result
from engine.analysis.changes import change
from engine.analysis.curves import sensitivity
from engine.analysis.regions import sites_to_compare, solve_at
from engine.charts import money, operation
from engine.charts.optima import curve_figure, regions_figure
from engine.runtime import progress
from engine.runtime.wording import amount_text
from engine.scenario.samples import SITES
from pages.ui.answer import show_figures
from pages.ui.cards import Card, show_card
from pages.ui.controls import bound
from pages.ui.frame import plain
from pages.ui.state import Workspace

_WORTH_A_REDRAW_SECONDS = 0.08
_VERDICT_COLOURS = {"better": "green", "worse": "red", None: "gray"}


def show_tabs(result: Result[Any], workspace: Workspace) -> None:
    views = {
        "Sensitivity": _sensitivity,
        "Operation": _operation,
        "Money": _money,
        "Alternatives": _alternatives,
        "Method": _method,
    }
    for tab, show in zip(st.tabs(list(views), key="view", on_change="rerun"), views.values(), strict=True):
        if tab.open:
            with tab:
                show(result, workspace)


def _sensitivity(result: Result[Any], workspace: Workspace) -> None:
    grid = st.grid(3, min_column_width=300, border=True)
    for curve in result.study.curves(result.scenario):
        show_card(grid, curve_figure(sensitivity(result, curve, workspace.preset)), result.scenario)
    _regions(Card(grid), result, workspace)
    st.caption(
        "Every point is the best design at that value. The solid line and ● mark the current input, "
        "dotted lines mark where the decision changes, and shading marks where no design meets the limits."
    )


def _regions(card: Card, result: Result[Any], workspace: Workspace) -> None:
    here = result.scenario.value("series.site")
    others, by_site = sites_to_compare(result, workspace.compared_sites), {here: result}
    for index, site in enumerate(others):
        started = time.perf_counter()
        with progress.step(index, len(others), f"Simulating {SITES[site].town}"):
            by_site[site] = solve_at(result.scenario, site)
        if time.perf_counter() - started > _WORTH_A_REDRAW_SECONDS and site != others[-1]:
            card.draw(regions_figure(by_site, here))
    figure = regions_figure(by_site, here)
    card.draw(figure)
    with card.finish(figure, result.scenario).popover("Sites", type="tertiary"):
        st.multiselect(
            "Sites to compare",
            list(SITES),
            format_func=lambda site: SITES[site].town,
            **bound("sites", workspace.compared_sites, lambda sites: setattr(workspace, "compared_sites", sites)),
        )
    if left_out := set(workspace.compared_sites) - set(by_site):
        card.box.caption(f"{len(left_out)} of the chosen sites are left out: search fewer designs to see them.")


def _operation(result: Result[Any], workspace: Workspace) -> None:
    first, last = (time.date() for time in result.series.index[[0, -1]])
    kept: dict[str, Any] = {"persist_state": "session"}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        span = st.segmented_control("Show a", ["Week", "Day"], default="Week", required=True, key="span", **kept)
        spring = first + timedelta(days=(last - first).days // 4)
        day = st.slider("Starting on", first, last, spring, format="D MMMM", key="day", **kept)
        column = st.selectbox(
            "Heat map of",
            [column for column in operation.SERIES_LABELS if column in result.series],
            index=3,
            format_func=operation.SERIES_LABELS.__getitem__,
            key="heat map",
            width=200,
            **kept,
        )
    days = 7 if span == "Week" else 1
    day = max(first, min(day, last - timedelta(days=days - 1)))
    for figure in (operation.supply_figure(result, day, days), operation.charge_figure(result, day, days)):
        show_card(st.container(border=True), figure, result.scenario)
    grid = _two_columns()
    show_card(grid, operation.heat_map_figure(result, column), result.scenario)
    show_card(grid, operation.monthly_figure(result), result.scenario)


def _money(result: Result[Any], workspace: Workspace) -> None:
    show_figures(result, result.study.money_figures(result.scenario), workspace.baseline())
    for note in result.notes:
        st.caption(plain(note))
    grid = _two_columns()
    show_card(grid, money.items_figure(result), result.scenario)
    show_card(grid, money.cash_flow_figure(result), result.scenario)


def _alternatives(result: Result[Any], workspace: Workspace) -> None:
    if not (others := result.alternatives()):
        st.info("No other design is in the search range and within the limits.")
        return
    study, currency, rows = result.study, result.scenario.currency, []
    for label, other in others.items():
        row = {"Design": label}
        for name, size in study.sizes.items():
            row[size.label] = amount_text(other.design[name], size.unit, digits=4)
        for name in study.key_figures:
            measure = study.measures[name]
            text, verdict = change(other.metrics[name], result.metrics[name], measure, currency, relative=False)
            row[measure.label] = f":{_VERDICT_COLOURS[verdict]}[{plain(text)}]"
        rows.append(row)
    st.caption("Each design against the best: red is what it gives up, and green is what it gains.")
    st.table(pd.DataFrame(rows), border="horizontal", hide_index=True)
    show_card(st.container(border=True), money.alternatives_figure(result, others), result.scenario)


def _method(result: Result[Any], workspace: Workspace) -> None:
    with st.container(width=900):
        st.markdown(result.study.method(result.scenario), anchors=False)
        st.markdown("##### This preset", anchors=False)
        st.markdown(plain(result.scenario.description or ""))


def _two_columns() -> DeltaGenerator:
    return st.grid(2, min_column_width=460, border=True)
