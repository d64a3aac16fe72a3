"""The editor of time-of-use tariffs."""

import streamlit as st

from engine import InputError
from engine.charts.previews import tariff_figure
from engine.scenario.fields import inputs_of
from engine.scenario.keys import find_input
from engine.scenario.money import Tariff
from engine.studies import STUDIES
from pages.ui.cards import show_card
from pages.ui.controls import control, entry_controls
from pages.ui.sidebar import show_faults
from pages.ui.state import workspace_of

_KEY = "grid.buy_price_per_kwh"


def show_tariff() -> None:
    buyers = [name for name, study in STUDIES.items() if find_input(study.scenario_class, _KEY)]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.segmented_control(
            "Purchase tariff of",
            buyers,
            default=buyers[0],
            required=True,
            format_func=lambda name: STUDIES[name].title,
        )
        workspace = workspace_of(name)
        specs = inputs_of(Tariff)
        workspace.check()
        with st.container(width=220):
            control(workspace, f"{_KEY}.default", specs["default"])
    if not workspace.shows(_KEY) and not any(key.startswith(_KEY) for key in workspace.keys_at_fault):
        if workspace.value("series.import_price"):
            st.info("The study's site has a file of purchase prices, which takes the place of a tariff.")
        else:
            st.info("The study's import limit is 0, so it buys nothing. Change that under Grid on its page.")
        return
    with st.container(gap="xsmall"):
        entry_controls(workspace, f"{_KEY}.periods", specs["periods"], in_rows=True)
    try:
        scenario = workspace.scenario()
    except InputError as error:
        show_faults(workspace.study, error)
        return
    show_card(st.container(border=True), tariff_figure(scenario.value(_KEY), scenario.currency), scenario)
