"""Read one column of a CSV file as a series. Whatever could be read in two ways is refused, with the cause."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from engine.runtime.arrays import Floats
from engine.runtime.cache import cached
from engine.scenario.base import DataFile
from engine.scenario.files import decode
from engine.series.calendar import Series
from engine.series.stamps import calendar_from_length, calendar_from_stamps, stamp_cells

MAX_ROWS = 1_100_000
_HEADER_WITHIN_LINES = 50
_AMBIGUOUS = "decimals or thousands; save the file with a decimal point and no thousands separator"
_SEPARATORS = ",;\t|"


@cached(megabytes=40)
def read_column(file: DataFile, column: str) -> Series:
    """Raises ValueError, naming the line, for anything but evenly spaced numbers."""
    try:
        text = decode(file.content)
    except UnicodeDecodeError:  # digits are the same in every code page, and a garbled column name is not found
        text = file.content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise ValueError("this is not a text file; save it as CSV")
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise ValueError(f"the file has more than the limit of {MAX_ROWS:,} rows")
    try:
        lines, stamps, cells = _cells(text, column)
    except csv.Error as error:
        raise ValueError(f"this is not a CSV table: {error}") from None
    values = _numbers(cells, lines)
    calendar, notes = calendar_from_stamps(stamps, lines) if stamps else calendar_from_length(len(values))
    return Series(calendar, values, notes)


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    return ((reader.line_num, row) for row in reader if "".join(row).strip())


def _plain(name: str) -> str:
    return " ".join(name.split()).casefold()


def _find_header(text: str, column: str) -> tuple[str, int, list[str]]:
    """The separator, the line number and the names of the widest line that names `column`."""
    top = [
        (separator, line, row)
        for separator in _SEPARATORS
        for line, row in islice(_rows(text[:200_000], separator), _HEADER_WITHIN_LINES)
    ]
    if not top:
        raise ValueError("the file is empty")
    naming = [each for each in top if _plain(column) in map(_plain, each[2])]
    separator, line, names = max(naming or top, key=lambda each: (len(each[2]), -each[1]))
    if not naming:
        raise ValueError(f"there is no column {column!r}; line {line} has: {', '.join(names[:20])[:400]}")
    if [_plain(name) for name in names].count(_plain(column)) > 1:
        raise ValueError(f"line {line} has several columns named {column!r}; rename all but one")
    return separator if len(names) > 1 else ";", line, names


def _cells(text: str, column: str) -> tuple[list[int], list[str], list[str]]:
    """The line number, time stamp and value of each row. There are no stamps without a time column."""
    separator, header_line, names = _find_header(text, column)
    position = [_plain(name) for name in names].index(_plain(column))
    lines: list[int] = []
    stamps, cells = [], []
    for line, row in _rows(text, separator):
        if line <= header_line or row[0].startswith("#"):
            continue
        if len(row) <= position or "".join(row[len(names) :]).strip():
            raise ValueError(f"line {line} has {len(row)} cells, but the header has {len(names)}")
        if not lines:
            time_positions = stamp_cells(row)
        lines.append(line)
        cells.append(row[position].strip())
        if time_positions:
            stamps.append(" ".join(row[at].strip() for at in time_positions if at < len(row)))
    if len(cells) < 2:
        raise ValueError("the file needs at least two rows of values")
    return lines, stamps, cells


def _numbers(cells: Sequence[str], lines: Sequence[int]) -> Floats:
    texts = pd.Series(cells).str.replace("[ \u00a0\u202f']", "", regex=True).str.replace("−", "-")
    # Rounding to three decimals would give them to every value, or would leave some with fewer.
    short, grouped = texts.str.fullmatch(r"-?\d{1,3}"), texts.str.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}")
    if (short | grouped).all() and short.any() and grouped.sum() >= 10:
        at = int(grouped.argmax())
        raise ValueError(f"line {lines[at]} has {cells[at]!r}, where the point could mark {_AMBIGUOUS}")
    if texts.str.contains(",").any():
        mark = _decimal_mark(texts, lines)
        texts = texts.str.replace("." if mark == "," else ",", "").str.replace(",", ".")
    values = pd.to_numeric(texts, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        others = f", as do {len(bad) - 1:,} more" if len(bad) > 1 else ""
        found = repr(cells[bad[0]][:40]) if cells[bad[0]] else "an empty cell"
        raise ValueError(f"line {lines[bad[0]]} has {found} where a number belongs{others}")
    return values


def _decimal_mark(texts: "pd.Series[str]", lines: Sequence[int]) -> str:
    def fit(mark: str, thousands: str) -> "pd.Series[bool]":
        whole = rf"(\d*|[1-9]\d{{0,2}}({re.escape(thousands)}\d{{3}})+)"
        return texts.str.fullmatch(rf"[^,.]*|[-+]?{whole}({re.escape(mark)}\d*)?([eE][-+]?\d+)?")

    point, comma = fit(".", ","), fit(",", ".")
    if point.all() != comma.all():
        return "." if point.all() else ","
    at = int(texts.str.contains(",").argmax())
    raise ValueError(f"line {lines[at]} has {texts.iloc[at]!r}, where the comma could mark {_AMBIGUOUS}")
