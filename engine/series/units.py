"""Bring a file's values to the engine's units, and refuse those that the stated unit makes impossible."""

from typing import NamedTuple

import numpy as np

from engine.runtime.wording import number_text
from engine.scenario.base import DataFile
from engine.series.calendar import Series
from engine.series.tables import read_column


class _Unit(NamedTuple):
    factor: float
    low: float
    high: float
    noise: float = 0
    """Meters read this far below zero when nothing is produced."""


_UNITS = {
    "W": _Unit(1e-3, 0, 1e12),
    "kW": _Unit(1, 0, 1e9),
    "MW": _Unit(1e3, 0, 1e6),
    "pu": _Unit(1, 0, 2, noise=0.05),
    "m/s": _Unit(1, 0, 90),
    "W/m2": _Unit(1, 0, 2000, noise=50),
    "C": _Unit(1, -90, 70),
}


def read_in_engine_units(file: DataFile, column: str, unit: str) -> Series:
    series, known = read_column(file, column), _UNITS[unit]
    values, notes = series.values, series.notes
    if len(bad := np.flatnonzero((values < known.low - known.noise) | (values > known.high))):
        raise ValueError(
            f"the value at {series.calendar.times()[int(bad[0])]:%Y-%m-%d %H:%M} is {values[bad[0]]:g}, but values "
            f"in {unit} lie from {number_text(known.low)} to {number_text(known.high)} ({len(bad):,} do not); "
            "check the unit, and look for codes that stand for missing data"
        )
    if below := int((values < known.low).sum()):
        notes += (f"{below:,} slightly negative values of {column} count as zero.",)
    return Series(series.calendar, np.maximum(values, known.low) * known.factor, notes)
