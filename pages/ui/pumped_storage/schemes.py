"""Every split of the budget, drawn as the sample years come in, and a shortlist."""

import time
from collections.abc import Callable
from typing import Any, cast

import pandas as pd
import streamlit as st

from engine.charts.pumped_storage.benefit import splits_figure, strategies_figure
from engine.charts.pumped_storage.reliability import interval_text
from engine.runtime import progress
from engine.studies import STUDIES
from engine.studies.pumped_storage.inputs import PumpedStorageScenario
from engine.studies.pumped_storage.measures import MARGINS
from engine.studies.pumped_storage.ranking import Ranking
from engine.studies.pumped_storage.result import PumpedStorageResult
from engine.studies.pumped_storage.sample import Sample
from pages.ui.cards import Card, show_card
from pages.ui.frame import plain
from pages.ui.state import Workspace
from pages.ui.views.parts import exact_result, two_columns

_SECONDS_BETWEEN_DRAFTS = 0.8
"""Drawing a draft takes time from the simulation."""


def show_schemes(solve: Callable[[], Any], workspace: Workspace) -> None:
    """The Schemes tab. It is handed the solve itself, so that it can draw drafts."""
    scenario = cast(PumpedStorageScenario, workspace.scenario())
    grid = two_columns()
    due = 0.0
    card = Card(grid)

    def show_draft(sample: Sample) -> None:
        nonlocal due
        if time.perf_counter() >= due:
            draft = PumpedStorageResult.best(STUDIES[scenario.study], Ranking(scenario, sample))
            card.draw(splits_figure(draft))
            due = time.perf_counter() + _SECONDS_BETWEEN_DRAFTS

    with progress.previewing(show_draft):
        result = solve()
    figure = splits_figure(result)
    card.draw(figure)
    card.finish(figure, scenario)
    show_card(grid, strategies_figure(result), scenario)

    best = cast(PumpedStorageResult, exact_result(result, "The shortlist is from"))
    st.table(pd.DataFrame([_row(each, best) for each in best.shortlist()]), border="horizontal", hide_index=True)
    notes = " ".join(best.ranking.sample.system.weather.notes)
    st.caption(
        f"The best three, and the best with other numbers of storage units. Intervals are at 95 %. {plain(notes)}"
    )


def _row(scheme: PumpedStorageResult, best: PumpedStorageResult) -> dict[str, str]:
    if scheme.place == best.place:
        verdict = "Nearest" if best.violation else "Chosen"
    elif best.ranking.rivals_of(best.place)[scheme.place]:
        verdict = "Too close to tell"
    else:
        verdict = "Fails the limits" if scheme.violation else "Earns less"
    measures = scheme.study.measures
    units = ("wind_units", "pv_units", "storage_units")
    return {
        "Scheme": verdict,
        **{measures[name].label: scheme.metric_text(name) for name in units},
        **{measures[name].label: plain(interval_text(scheme, name)) for name in MARGINS},
    }
