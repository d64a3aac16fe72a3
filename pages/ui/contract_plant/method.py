"""How sure the answer is, above the equations and assumptions."""

from typing import cast

import streamlit as st

from engine.studies.contract_plant.result import ContractPlantResult
from pages.ui.frame import plain
from pages.ui.state import Workspace
from pages.ui.views.method import TEXT_WIDTH, show_method
from pages.ui.views.parts import exact_result


def show_bound_and_method(result: ContractPlantResult, workspace: Workspace) -> None:
    """The Method tab."""
    with st.container(width=TEXT_WIDTH):
        st.markdown("##### How sure the answer is", anchors=False)
        exact = cast(ContractPlantResult, exact_result(result, "The bound comes from"))
        st.markdown(plain(exact.bound_text()))
    show_method(result, workspace)
