"""The parts that pages are made of. They show results and compute nothing."""

import engine.api  # noqa: F401 - first, for the reason given there
