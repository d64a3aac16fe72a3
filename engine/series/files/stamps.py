"""The time of each row, from whichever columns hold it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from engine.runtime.arrays import Floats, Integers
from engine.series.calendar import MINUTES_A_DAY, minute_of
from engine.series.files import dates
from engine.series.files.grid import CellGrid, Texts
from engine.series.files.meaning import words_of
from engine.series.files.table import Question, Stamps

_PARTS = {
    "year": "year|yr|yyyy|jahr|annee|ano|anno",
    "month": "month|mo|mon|monat|mois|mes|mese",
    "day": "day|dy|dd|tag|jour|dia|giorno",
    "day of year": "doy|day of year",
    "hour": r"(hours?|hr|hh|he|stunde|heure|hora|ora|(settlement )?period|interval)"
    r"( (end|begin|start|of day)\w*| ?[a-z]{3})?",
    "minute": "minute|min|mn",
    "time": r"(date ?time|time ?stamp|time|date|datum|zeit\w*|uhrzeit|unix|epoch|mess datum)( .{1,14})?",
    "index": r"index|idx|no|nr|row|step|time ?step|t|hour of year|unnamed \d+|",
}
_ENDING = re.compile(r"\b(end\w*|he|bis|until|fin)\b")
_USUAL = r"^[\d./-]{6,10}[ T]\d\d?:\d\d(:\d\d)?(Z|[-+]\d\d:?\d\d)?$"
_MOST_SPEED_M_PER_S = 40  # a power curve ends below this, and a count of rows goes on
_EXCEL_START = minute_of("1899-12-30")
_NO_YEAR_START = minute_of(f"{dates.NO_YEAR}-01-01")


def time_parts(grid: CellGrid) -> dict[str, int]:
    """The columns of numbers whose names make them part of the time."""
    parts: dict[str, int] = {}
    for place, (name, content) in enumerate(zip(grid.names, grid.contents, strict=True)):
        part = next((part for part, names in _PARTS.items() if re.fullmatch(names, words_of(name))), None)
        if content == "number" and part:
            parts.setdefault("hour" if part == "time" and "time" in parts else part, place)
    return parts


def read_stamps(grid: CellGrid, numbers: Mapping[int, Floats], order: str | None) -> tuple[Stamps | None, set[int]]:
    """The rows' times, or None if they have none, and the columns of numbers that went into them."""
    parts = time_parts(grid)
    lines = grid.body.lines
    values = {part: numbers[place] for part, place in parts.items()}
    dated, clocked = ([at for at, each in enumerate(grid.contents) if each == kind] for kind in ("date", "clock"))
    used = {place for part, place in parts.items() if part != "index" or _is_counter(values[part])}
    if not (dated or clocked) and _is_bare_curve(grid, numbers):
        return None, set()
    if not dated and "time" not in parts and len(numbers) > 1 and not grid.names[0] and 0 in numbers:
        values["time"] = numbers[0]  # a first column without a name may count, or hold days or seconds
        used |= {0} if _is_moment(numbers[0]) else set()
    heading = " ".join(grid.names[at] for at in (*dated[:1], *clocked[:1], *sorted(used)))
    is_ending = bool(_ENDING.search(words_of(heading)))

    moments = values.get("time", np.zeros(1))
    if dated:
        texts = grid.body.column(dated[0])
    elif np.nanmin(moments, initial=np.inf) > 1.9e7 and dates.split_stamp(grid.body.row(0)[parts.get("time", 0)]):
        texts = grid.body.column(parts.get("time", 0))
    elif _is_moment(moments):
        return _from_moments(moments, lines, is_ending), used
    elif {"month", "day"} <= values.keys() or "day of year" in values:
        texts = _dates_from_parts(values, lines)
    elif clocked:
        minutes, _ = _clocks(grid.body.column(clocked[0]), lines)
        days = np.r_[0, np.cumsum(np.diff(minutes) < -MINUTES_A_DAY / 2)]
        marks = "end" if is_ending or minutes.max() == MINUTES_A_DAY else None
        if days[-1] >= 364:  # a whole year, which its length dates better
            return None, used
        return Stamps(_whole(_NO_YEAR_START + days * MINUTES_A_DAY + minutes), None, marks, False), used
    else:
        return None, used

    days, clocks = _split(texts)
    has_clocks = len(pc.unique(clocks)) > 1 or not (clocked or "hour" in values or "time" in values)
    minutes, offsets = _clocks(clocks if has_clocks or not clocked else grid.body.column(clocked[0]), lines)
    hours = values.get("hour", values.get("time") if dated else None)
    is_numbered = not has_clocks and not clocked and hours is not None
    if is_numbered and hours is not None:
        minutes, is_ending = _from_hours(hours, values.get("minute"), lines, is_ending)
    elif not minutes.any():
        minutes = _spread_over_the_day(days)
    is_ending |= bool(minutes.max() >= MINUTES_A_DAY and minutes.min() > 0)
    found = _with_dates(days, minutes, lines, order, texts)
    zones = re.findall(rf"(?<![A-Z])(?:UTC|GMT)(?:[-+]\d[\d:]*)?|\b{dates.ZONE}", heading)
    if offsets is None and zones and not zones[0].startswith(("+", "-")):
        offsets = np.full(len(found), dates.offset_of(zones[0]))
    has_years = bool((found >= _NO_YEAR_START + 367 * MINUTES_A_DAY).any() or found.min() < _NO_YEAR_START)
    return Stamps(found, offsets, "end" if is_ending else None, has_years, is_numbered), used


def day_rows(grid: CellGrid, numbers: Mapping[int, Floats], order: str | None) -> tuple[Stamps, Floats] | None:
    """A row for each day and a column for each time of day, as meters are often reported."""
    labels = {place: re.sub(r"^(?:he|h|hour|hr)\W*(?=\d)", "", grid.names[place].casefold()) for place in numbers}
    clocks = {place: clock[0] for place, label in labels.items() if (clock := dates.clock_of(label))}
    if "date" not in grid.contents or len(clocks) not in (24, 48, 96, 144, 288):
        return None
    texts = grid.body.column(grid.contents.index("date"))
    days, own_clocks = _split(texts)
    if len(pc.unique(own_clocks)) > 1:
        return None
    midnights = _with_dates(days, np.zeros(len(days)), grid.body.lines, order, texts)
    minutes = np.array(list(clocks.values()))
    if minutes[-1] == 0:  # the midnight that ends the day
        minutes[-1] = MINUTES_A_DAY
    stamps = Stamps(_whole((midnights[:, np.newaxis] + minutes).ravel()), marks="end" if minutes[0] else "start")
    return stamps, np.column_stack([numbers[place] for place in clocks]).ravel()


def _whole(minutes: Any) -> Integers:
    return np.asarray(np.floor(minutes + 0.5), dtype=np.int64)


def _is_counter(values: Floats) -> bool:
    return bool((np.diff(values) == 1).all())


def _is_bare_curve(grid: CellGrid, numbers: Mapping[int, Floats]) -> bool:
    """A power curve without a header, whose whole speeds look like a count of the rows. Its output never falls."""
    if any(grid.names) or list(numbers) != [0, 1] or not numbers[0].max() <= _MOST_SPEED_M_PER_S:
        return False
    return bool((np.diff(np.trim_zeros(numbers[1], "b")) >= 0).all() and numbers[1][0] <= numbers[1].max() / 20)


def _is_moment(values: Floats) -> bool:
    """Excel's days since 1900, or seconds or milliseconds since 1970."""
    if len(values) < 2 or np.isnan(values).all():
        return False
    first = np.nanmedian(values)
    step = abs(np.nan_to_num(values[1] - values[0]))
    return bool((2e4 < first < 8e4 and 0 < step < 0.05) or (1e8 < first < 5e12 and step >= 60))


def _from_moments(values: Floats, lines: Integers, is_ending: bool) -> Stamps:
    middle = np.nanmedian(values)
    marks = "end" if is_ending else None
    _require(np.abs(values / middle - 1) < 0.5, lines, values)
    if middle < 8e4:
        return Stamps(_whole(_EXCEL_START + values * MINUTES_A_DAY), None, marks)
    return Stamps(_whole(values / (60 if middle < 5e9 else 60_000)), np.zeros(len(values), dtype=np.int64), marks)


def _require(is_read: Any, lines: Integers, cells: Any) -> None:
    if not is_read.all():
        at = int(is_read.argmin())
        cell = str(cells[at])[:40].replace("nan", "")
        raise ValueError(f"line {lines[at]} has {repr(cell) if cell else 'nothing'} where a date or a time belongs")


def _dates_from_parts(values: Mapping[str, Floats], lines: Integers) -> Texts:
    year = values.get("year", np.full(len(lines), dates.NO_YEAR))
    year = np.where(year < 69, year + 2000, np.where(year < 100, year + 1900, year))
    if {"month", "day"} <= values.keys():
        digits = year * 10_000 + values["month"] * 100 + values["day"]
        _require((digits > 0) & (digits < 1e8), lines, digits)
        return pa.array(digits.astype(np.int64)).cast(pa.large_string())
    _require(
        (np.abs(year - 2000) < 200) & (np.abs(values["day of year"] - 183) < 184), lines, values["day of year"]
    )
    year = np.where((year == dates.NO_YEAR) & (values["day of year"].max() < 366), 2025, year)
    days = (year - 1970).astype("datetime64[Y]") + (values["day of year"] - 1).astype("timedelta64[D]")
    return pa.array(days).cast(pa.large_string())


def _split(texts: Texts) -> tuple[Texts, Texts]:
    if pc.all(pc.match_substring_regex(texts, _USUAL)).as_py():  # Arrow splits these ten times as fast
        both = pc.split_pattern(pc.replace_substring(texts, "T", " "), " ")
        return pc.list_element(both, 0), pc.list_element(both, 1)
    chunks = (texts.slice(start, 50_000).to_pylist() for start in range(0, len(texts), 50_000))
    halves = [
        [
            pa.array(half, pa.large_string())
            for half in zip(*(dates.parts_of(text[:80]) for text in chunk), strict=True)
        ]
        for chunk in chunks
    ]
    days, clocks = (pa.concat_arrays(each) for each in zip(*halves, strict=True))
    return days, clocks


def _distinct(texts: Texts) -> tuple[Sequence[str], Integers]:
    encoded = texts.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()


def _clocks(texts: Texts, lines: Integers) -> tuple[Floats, Integers | None]:
    spellings, places = _distinct(texts)
    read = [(dates.clock_of(text) if text else (0, None)) or (np.nan, None) for text in spellings]
    minutes, offsets = np.array(read, dtype=float)[places].T
    _require(~np.isnan(minutes), lines, texts)
    if len(np.unique(minutes % 1)) > 1 and np.median(np.abs(np.diff(minutes))) < 0.9:
        raise ValueError("the times are less than a minute apart; they must rise by 1 to 60 minutes")
    # In '00:00-00:15' the second part is no offset, but the end of the step.
    is_zoned = not np.isnan(offsets).any() and np.ptp(offsets) <= 60 and len(np.unique(offsets)) <= 2
    return minutes, offsets.astype(np.int64) if is_zoned and np.abs(offsets).max() <= 840 else None


def _from_hours(hours: Floats, minutes: Floats | None, lines: Integers, is_ending: bool) -> tuple[Floats, bool]:
    _require((hours >= 0) & (hours <= 2400), lines, hours)
    most = hours.max()
    if most > 100:  # written as 2330
        return hours // 100 * 60 + hours % 100, is_ending
    if 0 < most < 1:  # a share of the day
        return hours * MINUTES_A_DAY, is_ending
    period_minutes = 15 if most >= 92 else 30 if most >= 46 else 60
    counts_from_one = hours.min() == 1 and most * period_minutes >= MINUTES_A_DAY - 60
    if minutes is None or not np.nanmax(minutes, initial=0):
        return hours * period_minutes, is_ending or counts_from_one
    _require((minutes >= 0) & (minutes <= 60), lines, minutes)
    return (hours - (counts_from_one and most == 24)) * 60 + minutes, is_ending or minutes.max() == 60


def _spread_over_the_day(days: Texts) -> Floats:
    """Where only the date is given, and each has as many rows."""
    places = pd.Series(_distinct(days)[1])
    rows_a_day = int(places.value_counts().median())
    if rows_a_day < 24 or MINUTES_A_DAY % rows_a_day:
        return np.zeros(len(places))
    return np.asarray(places.groupby(places).cumcount() * (MINUTES_A_DAY // rows_a_day), dtype=float)


def _with_dates(days: Texts, clock_minutes: Floats, lines: Integers, order: str | None, texts: Texts) -> Integers:
    """Day or month first is settled by which of them reads every date, and then leaves the fewest jumps."""
    spellings, places = _distinct(days)
    if len(spellings) > 80_000:
        raise ValueError("the dates span more than two centuries, or are not dates")
    is_open = not all(re.match(r"\d{4}", text) for text in spellings)
    orders: Sequence[str] = dates.ORDERS if is_open else dates.ORDERS[:1]
    if order:
        orders = [order]
    readings = {
        each: np.array([dates.day_number(text, each) for text in spellings], dtype=float) for each in orders
    }

    def flaws(each: str) -> tuple[int, int]:
        return int(np.isnan(readings[each]).sum()), int((np.abs(np.diff(readings[each])) != 1).sum())

    best = min(readings, key=flaws)
    _require(~np.isnan(readings[best])[places], lines, texts)
    is_tied = best == "day-first" and not order and is_open and flaws("month-first") == flaws(best)
    is_dotted = bool(re.match(r"\d\d?\.\d", spellings[0]))  # nobody writes month.day.year
    if is_tied and not is_dotted and not np.array_equal(readings[best], readings["month-first"]):
        raise Question(
            "date_order",
            f'{str(texts[0])!r} could be day first or month first; is it "day-first" or "month-first"?',
        )
    return _whole(readings[best][places] * MINUTES_A_DAY + clock_minutes)
