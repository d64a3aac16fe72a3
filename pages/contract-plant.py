"""The contract-plant study."""

from pages.ui.contract_plant import VIEWS
from pages.ui.study_page import show_study

show_study("contract-plant", VIEWS)
