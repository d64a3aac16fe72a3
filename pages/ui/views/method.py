"""The equations and assumptions, in short."""

from typing import Any

import streamlit as st

from engine import Result
from engine.charts.basis import description_of
from pages.ui.frame import plain
from pages.ui.state import Workspace


def show_method(result: Result[Any], workspace: Workspace) -> None:
    with st.container(width=900):
        st.markdown(result.study.method(result.scenario), anchors=False)
        st.markdown("##### This scenario", anchors=False)
        st.markdown(plain(description_of(result.scenario)))
