"""One visitor's inputs for one study. They are kept apart from the widgets, so they outlive a page change."""

from contextlib import suppress
from typing import Any, NamedTuple

import streamlit as st

from engine import InputError, Result, Scenario, load, solve
from engine.scenario.keys import value_at, with_value
from engine.studies import STUDIES
from engine.studies.base import EXACT


class Baseline(NamedTuple):
    label: str
    currency: str
    metrics: dict[str, float | None]


class Workspace:
    def __init__(self, study_name: str) -> None:
        self.compared_sites = list(STUDIES[study_name].regions)
        self.open_preset(study_name)

    def open_preset(self, name: str) -> None:
        self.preset_name, self.preset = name, load(name)
        self.solver, self.seed = EXACT, 0
        self._baseline: Baseline | None = None
        # The inputs as entered. They may be invalid, so that one bad value loses none of the others.
        self._tables: dict[str, Any] = dict(vars(self.preset))

    def value(self, key: str) -> Any:
        return value_at(self._tables, key)

    def set(self, key: str, value: Any) -> None:
        self._tables = with_value(self._tables, key, value)

    def scenario(self) -> Scenario:
        """Raises `InputError`. No files are attached, so a visitor cannot make the server read one."""
        return self.preset.from_tables(self._tables, files={})

    def result(self) -> Result[Any]:
        return solve(self.scenario(), solver=self.solver, seed=0 if self.solver == EXACT else self.seed)

    def pin(self) -> None:
        with suppress(InputError):  # the page shows the fault, and the earlier baseline stays
            result = self.result()
            self._baseline = Baseline("the pinned answer", result.scenario.currency, result.metrics)

    def baseline(self) -> Baseline:
        if self._baseline is None:
            self._baseline = Baseline("the preset", self.preset.currency, solve(self.preset).metrics)
        return self._baseline


def workspace_of(study_name: str) -> Workspace:
    key = f"workspace {study_name}"
    if key not in st.session_state:
        st.session_state[key] = Workspace(study_name)
    workspace: Workspace = st.session_state[key]
    return workspace
