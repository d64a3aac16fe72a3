"""The pumped-storage study."""

from pages.ui.pumped_storage import VIEWS
from pages.ui.study_page import show_study

show_study("pumped-storage", VIEWS)
