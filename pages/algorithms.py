"""The papers' search algorithms against the exact search."""

from pages.ui.algorithms_page import show_algorithms

show_algorithms()
