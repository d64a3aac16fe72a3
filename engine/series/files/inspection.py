"""What a data file holds, as far as that can be told without knowing its use."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.scenario.base import DataFile
from engine.scenario.columns import Column
from engine.scenario.units import QUANTITIES, UNITS
from engine.scenario.zones import Zone
from engine.series.files.cleaning import filled, in_engine_units, likely_unit
from engine.series.files.curves import is_power_curve
from engine.series.files.formats import read_table
from engine.series.files.meaning import KINDS
from engine.series.files.table import Numbers, Question, Table
from engine.series.files.timeline import Timeline, timeline_of


class Summary(NamedTuple):
    """What one column seems to hold, and its mean."""

    name: str
    kind: str | None
    unit: str | None
    """The engine's, or None if the file's is unknown and the mean is as written."""
    mean: float | None
    file_unit: str | None
    height_m: float | None


@dataclass(frozen=True)
class Inspection:
    """A file's table and times, a summary of each column, and the doubts that came up."""

    table: Table
    timeline: Timeline | None
    columns: tuple[Summary, ...]
    warnings: tuple[str, ...]

    @property
    def format(self) -> str:
        """What to call the kind of file."""
        return "Power curve" if is_power_curve(self.table) else self.table.format

    @property
    def time_zone(self) -> str | None:
        """Such as 'UTC+1', or None if the file states none."""
        offset_minutes = self.timeline.offset_minutes if self.timeline else None
        return None if offset_minutes is None else str(Zone(offset_minutes))

    def to_dict(self) -> dict[str, Any]:
        """What `inspect --json` prints."""
        calendar = self.timeline.calendar if self.timeline else None
        return {
            "format": self.format,
            "rows": calendar.steps if calendar else len(self.table.lines),
            "step_minutes": calendar.step_minutes if calendar else None,
            "start": calendar.start if calendar else None,
            "time_zone": self.time_zone,
            "latitude": self.table.station.latitude,
            "longitude": self.table.station.longitude,
            "warnings": list(self.warnings),
            "columns": [column._asdict() for column in self.columns],
        }


def inspect_file(file: DataFile, options: Column) -> Inspection:
    """Raises ValueError if no table or no times can be read. A doubt about one column is only a warning."""
    table = read_table(file, options)
    timeline = None
    warnings = list(table.notes)
    try:
        timeline = None if is_power_curve(table) else timeline_of(file, options)
    except Question as question:
        if question.option != "step_minutes":
            raise
        warnings.append(sentence(question))
    warnings += timeline.notes if timeline else ()
    summaries = []
    for column in [table.column(options.column)] if options.column else table.columns:
        summary, notes = _summary(table, column, timeline, options)
        summaries.append(summary)
        warnings += [f"{column.name}: {note}" for note in notes]
    return Inspection(table, timeline, tuple(summaries), tuple(warnings))


def sentence(problem: Exception) -> str:
    """An error's message with a capital, and a full stop unless it is a question."""
    text = str(problem)
    if text[-1] not in "?.":
        text += "."
    return text[0].upper() + text[1:]


def _summary(
    table: Table, column: Numbers, timeline: Timeline | None, options: Column
) -> tuple[Summary, list[str]]:
    unit = options.unit or column.unit
    notes = []
    kind = column.kind
    if kind == "wind_speed" and not unit and np.nanmax(column.values) <= 1.05:
        kind = "wind_output"
    if kind and not unit:
        unit = likely_unit(column.values, KINDS[kind].quantity)
        if not unit:
            notes.append("It names no unit, so its mean is as written. Which unit is it in?")
        elif not table.is_weather_format:
            notes.append(f"It names no unit, so it is read as {UNITS[unit].label}.")
    elif not unit and len(table.columns) == 1:
        notes.append("It says neither what it is nor its unit, so its mean is as written.")
    if unit and UNITS[unit].is_per_step and not timeline:
        unit = None
    values = timeline.values_of(column.values) if timeline else column.values
    calendar = timeline.calendar if timeline else None
    try:
        values, cleaned = in_engine_units(values, unit, timeline.row_hours if timeline else 1, calendar)
    except Question as question:
        values, cleaned = in_engine_units(values, None, 1, calendar)
        unit = None
        if kind:
            cleaned.append(f"{sentence(question)} Its mean is as written.")
    notes += cleaned
    try:
        values, gaps = filled(values, calendar, options.max_gap_hours) if calendar else (values, [])
    except Question as question:
        gaps = [sentence(question)]
    mean = None if np.isnan(values).all() else float(np.nanmean(values))
    engine_unit = QUANTITIES[UNITS[unit].quantity].unit if unit else None
    height_m = column.height_m or (table.station.height_m if kind == "wind_speed" else None)
    return Summary(column.name, kind, engine_unit, mean, unit, height_m), notes + gaps
