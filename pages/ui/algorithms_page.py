"""The population algorithms on a study's current inputs, drawn as the seeds come in."""

import time

import streamlit as st

from engine import InputError, Scenario
from engine.analysis.algorithms import SEEDS, SIZING_STUDIES, Contest, contests
from engine.charts import algorithms
from engine.runtime import progress
from engine.runtime.wording import count_text
from pages.ui.cards import Card
from pages.ui.frame import plain, progress_bar, start_page, title_bar
from pages.ui.sidebar import choose_study, show_faults

_SECONDS_BETWEEN_DRAWINGS = 1.0
_FIGURES = (algorithms.convergence_figure, algorithms.spread_figure, algorithms.effort_figure)
_CHOSEN = "study of the algorithms"


def show_algorithms() -> None:
    start_page("Algorithms", can_present=True)
    workspace = choose_study(SIZING_STUDIES, _CHOSEN)
    bar = title_bar("Algorithms")
    try:
        with progress.listening(progress_bar(bar)):
            _show_contest(workspace.scenario())
    except InputError as error:
        show_faults(workspace.study, error)
    bar.empty()


def _show_contest(scenario: Scenario) -> None:
    header = st.container(gap="xsmall")
    caption = st.container()
    grid = st.grid(2, min_column_width=460, border=True)
    table = st.container()
    cards = [Card(grid), Card(grid), Card(st.container(border=True))]
    due = time.perf_counter() + _SECONDS_BETWEEN_DRAWINGS / 2
    for contest in contests(scenario):
        is_done = contest.seeds == SEEDS
        if is_done or time.perf_counter() >= due:
            verdict = (
                algorithms.verdict(contest) if is_done else f"Searching: {contest.seeds} of {SEEDS} seeds done."
            )
            header = header.header(plain(verdict), anchor=False)
            caption = caption.caption(plain(_terms(contest)))
            table = table.table(algorithms.ranking_table(contest).map(plain), border="horizontal", hide_index=True)
            for card, make in zip(cards, _FIGURES, strict=True):
                card.draw(figure := make(contest))
                if is_done:
                    card.finish(figure, scenario)
            due = time.perf_counter() + _SECONDS_BETWEEN_DRAWINGS
    st.caption(
        "The rank goes by the mean gap, and a tie by the evaluations to settle. Every evaluation simulates a year. "
        "Set the budget under Population algorithms. The papers ranked CGWO above PSO, GA, WOA and GWO, "
        "AW-PSO above PSO, and HIAGA above two earlier methods."
    )


def _terms(contest: Contest) -> str:
    exact = contest.exact
    (population, generations) = contest.budget
    budget = f"Each run has {count_text(generations, 'generation')} of {count_text(population, 'design')}."
    if contest.is_about_cost:
        yardstick = f"The exact search builds {exact.design_text()}, at {exact.objective_text()}."
    else:
        yardstick = "A gap here is how much further a run is from the limits than the nearest design."
    return f"{yardstick} {exact.status_text()} {budget}"
