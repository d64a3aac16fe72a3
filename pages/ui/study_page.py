"""The page of any study: inputs at the side, the answer on top, and the views below."""

from engine import InputError
from engine.analysis.warm_up import warm_up_in_background
from engine.runtime import disk, progress
from engine.studies import STUDIES
from pages.ui.answer import show_answer
from pages.ui.frame import progress_bar, start_page, title_bar
from pages.ui.sidebar import show_faults, show_sidebar
from pages.ui.state import workspace_of
from pages.ui.tabs import show_tabs


def show_study(name: str) -> None:
    study, workspace = STUDIES[name], workspace_of(name)
    start_page(study.title)
    show_sidebar(study, workspace)
    bar = title_bar(study.title)
    try:
        scenario = workspace.scenario()
        with progress.listening(progress_bar(bar)), disk.keeping(vars(scenario) == vars(workspace.preset)):
            result = workspace.result()
            show_answer(result, workspace.baseline())
            show_tabs(result, workspace)
    except InputError as error:
        show_faults(study, error)
    bar.empty()
    warm_up_in_background(study)
