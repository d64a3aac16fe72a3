"""A table of any layout, with whatever its title lines say about the place."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from engine.runtime.arrays import Floats, Integers
from engine.scenario.columns import Layout
from engine.scenario.zones import zone_named
from engine.series.files.cells import affixes, content_of
from engine.series.files.grid import CellGrid
from engine.series.files.meaning import recognise, words_of
from engine.series.files.numbers import read_numbers
from engine.series.files.stamps import day_rows, read_stamps
from engine.series.files.table import MeasuringStation, Table

_LIKELY_MARKS = {";": "comma", ",": "point"}
_STATED = {
    "latitude": r"lat(itude)?( .*)?",
    "longitude": r"lon(g|gitude)?( .*)?",
    "offset_minutes": r"time ?zone|tz|utc offset( seconds)?",
    "local_offset_minutes": r"local time zone",
    "rating_kw": r"dc system size.*|capacity|nominal power .*",
    "height_m": r"(hub |measurement )?height( m)?",
}
_MOST = {"latitude": 90, "longitude": 180, "rating_kw": 1e9, "height_m": 500}


def read_plain(grid: CellGrid, layout: Layout, format: str) -> Table:
    """Turn cells into named columns of numbers, with their times if they have any. Raises ValueError."""
    body = grid.body
    likely = "workbook" if format == "Workbook" else _LIKELY_MARKS.get(grid.separator)
    texts = {at: body.column(at) for at, each in enumerate(grid.contents) if each in ("number", "empty")}
    numbers, notes = read_numbers(texts, body.lines, layout.decimal, likely)
    numbers = {place: values for place, values in numbers.items() if not np.isnan(values).all()}
    station = _station(grid.preamble)
    notes = (*grid.notes, *notes)
    if by_day := day_rows(grid, numbers, layout.date_order):
        day_stamps, values = by_day
        lines = np.repeat(body.lines, len(values) // len(body))
        note = "Each row is read as one day."
        return Table(format, (recognise("Values", values),), day_stamps, lines, station, (*notes, note))

    stamps, used = read_stamps(grid, numbers, layout.date_order)
    numbers = {place: values for place, values in numbers.items() if place not in used}
    lines = body.lines
    if not numbers:
        raise ValueError("it has times, but no column of numbers")
    if stamps is None:
        numbers, lines, more_notes = _as_a_year(numbers, lines)
        notes += more_notes
    names = _distinct_names([grid.names[place] or f"Column {place + 1}" for place in numbers])
    columns = tuple(
        recognise(name, values, grid.units[place] or "".join(affixes(texts[place][0].as_py())))
        for name, (place, values) in zip(names, numbers.items(), strict=True)
    )
    return Table(format, columns, stamps, lines, station, notes)


def is_a_year(rows: int) -> bool:
    """Whether so many rows fill a common or a leap year, in steps that divide an hour."""
    return any(rows and rows % hours == 0 and 60 % (rows // hours) == 0 for hours in (8760, 8784))


def _as_a_year(numbers: dict[int, Floats], lines: Integers) -> tuple[dict[int, Floats], Integers, tuple[str, ...]]:
    """Without times, only the count of rows can show that an empty row is a gap, or that the last is a total."""
    if is_a_year(len(lines)):
        return numbers, lines, ()
    span = lines[-1] - lines[0] + 1
    if is_a_year(span):
        spread = {place: np.full(span, np.nan) for place in numbers}
        for place, values in numbers.items():
            spread[place][lines - lines[0]] = values
        return spread, np.arange(lines[0], lines[-1] + 1), ()
    if is_a_year(len(lines) - 1) and all(
        np.isclose(np.nansum(each[:-1]), each[-1], 1e-3) for each in numbers.values()
    ):
        note = f"Line {lines[-1]} is the sum of the others, so it is left out."
        return {place: values[:-1] for place, values in numbers.items()}, lines[:-1], (note,)
    return numbers, lines, ()


def _distinct_names(names: Sequence[str]) -> Iterator[str]:
    counts = Counter(name.casefold() for name in names)
    seen = Counter[str]()
    for name in names:
        folded = name.casefold()
        seen[folded] += 1
        number = f" (#{seen[folded]})" if counts[folded] > 1 else ""
        yield name[:190] + number  # within the longest name that the input `column` takes


def _station(preamble: Sequence[Sequence[str]]) -> MeasuringStation:
    stated: dict[str, float] = {}
    for name, text in _statements(preamble):
        words = words_of(name)
        field = next((field for field, names in _STATED.items() if re.fullmatch(names, words)), None)
        try:
            if field and field.endswith("minutes") and content_of(text) != "number":
                stated.setdefault(field, zone_named(text).offset_minutes if text[:3] in ("UTC", "GMT") else 1e9)
            elif field:
                value = float(text.replace(",", ".")) * (-1 if words.endswith(("deg w", "deg s")) else 1)
                if field.endswith("minutes"):
                    value *= 1 / 60 if "seconds" in words else 60
                stated.setdefault(field, value)
        except ValueError:
            continue
    possible = {
        field: round(value) if field.endswith("minutes") else value
        for field, value in stated.items()
        if abs(value) <= _MOST.get(field, 840) and (value > 0 or field not in ("rating_kw", "height_m"))
    }
    return MeasuringStation()._replace(**possible)  # type: ignore[arg-type]


def _statements(preamble: Sequence[Sequence[str]]) -> Iterator[tuple[str, str]]:
    """A name with its value beside it, after a colon, or in the row below."""
    for row, below in zip(preamble, [*preamble[1:], []], strict=False):
        cells = [cell for cell in row if cell]
        if len(cells) == 2:
            yield cells[0], cells[1]
        elif len(row) > 2 and len(below) > 2:
            yield from zip(row, below, strict=False)
        for cell in cells[:40]:
            yield from re.findall(r'(?:^|["{#])\s*([A-Za-z][^:,"{]{1,70})"?:\s*"?([-+]?\d+(?:\.\d+)?)', cell[:2000])
