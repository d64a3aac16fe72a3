"""Work that draws what it has so far, and can be stopped and taken up again."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from engine.analysis.what_if import WhatIfAnalysis
from engine.charts.figure import Figure
from pages.ui.cards import Card
from pages.ui.library import WORKBENCH_JOB

Found = TypeVar("Found")

_FIRST_DRAFT_SECONDS = 0.7
_LATER_DRAFT_SECONDS = 1.5


@dataclass
class _Job:
    identity: object
    what_if: WhatIfAnalysis
    found: Any = None
    is_stopped: bool = False
    is_done: bool = False


def _set_stopped(is_stopped: bool) -> None:
    if job := st.session_state.get(WORKBENCH_JOB):
        job.is_stopped = is_stopped


def run_job(
    what_if: WhatIfAnalysis,
    controls: DeltaGenerator,
    question: object,
    work: Callable[[WhatIfAnalysis], Iterator[Found]],
    figures: Callable[[Found, bool], Sequence[Figure]],
    charts: int = 1,
) -> Found | None:
    """`question` holds whatever `work` depends on. Its button joins the `controls`.

    Returns what was found, once it is complete.
    """
    identity = what_if.scenario, what_if.holds_design, question
    job: _Job | None = st.session_state.get(WORKBENCH_JOB)
    if job is None or job.identity != identity:
        job = st.session_state[WORKBENCH_JOB] = _Job(identity, what_if)
    grid = st.grid(charts, min_column_width=460, border=True)
    button = controls.empty()
    cards = [Card(grid) for _ in range(charts)]

    def draw() -> Sequence[Figure]:
        drawn = () if job.found is None else figures(job.found, job.is_done)
        for card, figure in zip(cards, drawn, strict=False):
            card.draw(figure)
        return drawn

    if job.is_stopped:
        button.button("Go on", on_click=_set_stopped, args=[False], icon=":material/play_arrow:")
    elif not job.is_done:
        button.button("Stop", on_click=_set_stopped, args=[True], icon=":material/stop:")
        due = time.perf_counter() + _FIRST_DRAFT_SECONDS
        for found in work(job.what_if):
            job.found = found
            if time.perf_counter() >= due:
                draw()
                due = time.perf_counter() + _LATER_DRAFT_SECONDS
        job.is_done = True
        button.empty()
    for card, figure in zip(cards, draw(), strict=False):
        card.finish(figure, what_if.base.scenario)
    return job.found if job.is_done else None
