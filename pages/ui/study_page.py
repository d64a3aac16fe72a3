"""The page of any study: inputs at the side, the answer on top, and the views below."""

import time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine import InputError, solve
from engine.analysis.warm_up import warm_up_in_background
from engine.runtime import disk, progress
from engine.studies import STUDIES
from pages.ui.answer import show_answer
from pages.ui.frame import start_page
from pages.ui.sidebar import show_faults, show_sidebar
from pages.ui.state import workspace_of
from pages.ui.tabs import show_tabs


def show_study(name: str) -> None:
    study, workspace = STUDIES[name], workspace_of(name)
    start_page(study.title)
    show_sidebar(study, workspace)
    with st.container(key="title-bar", horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown(f"**{study.title}**", width="content")
        bar = st.container().empty()
    try:
        scenario = workspace.scenario()
        with progress.listening(_progress_bar(bar)), disk.keeping(vars(scenario) == vars(workspace.preset)):
            result = solve(scenario)
            show_answer(result, workspace.baseline())
            show_tabs(result, workspace)
    except InputError as error:
        show_faults(study, error)
    bar.empty()
    warm_up_in_background(study)


def _progress_bar(bar: DeltaGenerator) -> progress.Listener:
    """Quick work shows no bar. Drawing it is also where Streamlit stops this run for the next slider move."""
    due = time.perf_counter() + 0.4

    def show(done_fraction: float, activity: str) -> None:
        nonlocal due
        if time.perf_counter() >= due:
            bar.progress(done_fraction, activity)
            due = time.perf_counter() + 0.1

    return show
