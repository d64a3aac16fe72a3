"""A turbine's power curve from a table of wind speeds and outputs."""

import re

import numpy as np

from engine.scenario.base import DataFile
from engine.scenario.columns import CurveFile
from engine.scenario.units import UNITS
from engine.series.files.formats import read_table
from engine.series.files.meaning import words_of
from engine.series.files.table import Numbers, Question, Table, names_text

_MOST_POINTS = 2000  # far more than a data sheet lists, and far fewer than a year of hours
Points = tuple[tuple[float, float], ...]


def is_power_curve(table: Table) -> bool:
    """Short, without times, and with rising speeds."""
    if table.stamps is not None or len(table.columns) < 2 or not 2 < len(table.lines) <= _MOST_POINTS:
        return False
    speeds = _speeds(table)
    return bool((np.diff(speeds) > 0).all() and 0 <= speeds[0] <= 6 and 7 <= speeds[-1] <= 60)


def power_curve_points(file: DataFile, source: CurveFile) -> Points:
    """Speeds in m/s, and outputs as shares of the highest. The turbine stops after the last."""
    table = read_table(file, source)
    if not is_power_curve(table):
        raise ValueError("a power curve has wind speeds that rise in one column, and outputs in another")
    outputs = (table.column(source.column) if source.column else _outputs(table)).values
    speeds = _speeds(table)[~np.isnan(outputs)]
    outputs = np.maximum(outputs[~np.isnan(outputs)], 0)
    if not outputs.any():
        raise ValueError("the power curve has no output above zero")
    points = zip(speeds.tolist(), (outputs / outputs.max()).tolist(), strict=True)
    return (*points, (float(np.nextafter(speeds[-1], np.inf)), 0.0))


def _speed_column(table: Table) -> Numbers:
    """The one that is headed as such, or else the first."""
    return next((each for each in table.columns if each.kind == "wind_speed"), table.columns[0])


def _speeds(table: Table) -> np.ndarray:
    column = _speed_column(table)
    return column.values * (UNITS[column.unit].factor if column.unit and column.kind == "wind_speed" else 1)


def _outputs(table: Table) -> Numbers:
    others = [each for each in table.columns if each is not _speed_column(table)]
    outputs = [each for each in others if not re.search(r"\bc ?[pt]\b|coeff|thrust", words_of(each.name))]
    if len(outputs) != 1:
        raise Question("column", f"which column holds the turbine's output? It has: {names_text(others)}")
    return outputs[0]
