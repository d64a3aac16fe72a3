"""Work out a file's calendar from its time stamps, or from its length if it has none."""

import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from engine.series.calendar import SAMPLE_YEAR, Calendar

_DATE = re.compile(r"\d{1,4}[-/. ]+(\d{1,2}|[A-Za-z]{3,9})[-/. ]+\d{2,4}(?!\.?\d)|[A-Za-z]{3,9} \d{1,2},? \d{4}")
_CLOCK = re.compile(r"\d{1,2}:\d\d")
_LEAP_YEAR_START = "2024-01-01T00:00"


def stamp_cells(row: Sequence[str]) -> list[int]:
    """The positions of the cells in a row that hold its date and its time of day."""
    dates = [at for at, cell in enumerate(row) if _DATE.match(cell.strip())][:1]
    if dates and _CLOCK.search(row[dates[0]]):
        return dates
    return dates + [at for at, cell in enumerate(row) if _CLOCK.match(cell.strip())][:1] if dates else []


def calendar_from_length(rows: int) -> tuple[Calendar, tuple[str, ...]]:
    for start, hours in ((SAMPLE_YEAR.start, 8760), (_LEAP_YEAR_START, 8784)):
        if rows % hours == 0 and 60 % (rows // hours) == 0:
            step_minutes = 60 // (rows // hours)
            note = f"It has no dates, so it is read as {step_minutes}-minute steps from 1 January {start[:4]}."
            return Calendar(start, step_minutes, rows), (note,)
    raise ValueError(
        f"no time column was found, and {rows:,} rows are not a year of equal steps; "
        "add a column with times such as 2025-01-01 00:00"
    )


def calendar_from_stamps(stamps: Sequence[str], lines: Sequence[int]) -> tuple[Calendar, tuple[str, ...]]:
    """Day or month first is settled by which of the two gives evenly spaced times."""
    calendars, problems = set(), []
    for times in sorted(_readings(stamps), key=lambda times: np.count_nonzero(times.isna())):
        try:
            calendars.add(_evenly_spaced(times, stamps, lines))
        except ValueError as problem:
            problems.append(problem)
    if len(calendars) > 1:
        raise ValueError(f"{stamps[0]!r} could be day first or month first; write dates as 2025-01-31")
    if not calendars:
        raise problems[0]
    [calendar] = calendars
    first = pd.Timestamp(calendar.start)
    if first.hour * 60 + first.minute == calendar.step_minutes:
        return calendar, (f"Its first time is {first:%H:%M}. Each time is read as the start of its step.",)
    return calendar, ()


def _readings(stamps: Sequence[str]) -> list[pd.DatetimeIndex]:
    # An offset from UTC is dropped: tariffs follow the clock as it is written.
    texts = pd.Index(stamps).str.replace(r"(:\d\d(?:\.\d+)?) ?(?:Z|UTC|[-+]\d\d:?\d\d)$", r"\1", regex=True)
    if re.match(r"\d{4}-\d\d-\d\d", texts[0]) and not texts[0].upper().endswith("M"):
        return [pd.to_datetime(texts, format="ISO8601", errors="coerce")]
    readings = []
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for day_first in (False,) if texts[0][:4].isdigit() else (False, True):
            spelling = guess_datetime_format(texts[0], dayfirst=day_first)
            times = pd.to_datetime(texts, format=spelling, errors="coerce") if spelling else None
            if times is None or times.isna().any():
                times = pd.to_datetime(texts, format="mixed", dayfirst=day_first, errors="coerce")
            readings.append(times)
    return readings


def _evenly_spaced(times: pd.DatetimeIndex, stamps: Sequence[str], lines: Sequence[int]) -> Calendar:
    if len(unread := np.flatnonzero(times.isna())):
        at = unread[0]
        raise ValueError(f"line {lines[at]} has {stamps[at][:40]!r} where a time such as 2025-01-01 00:00 belongs")
    gaps_minutes = np.diff(times.round("s").to_numpy()) / np.timedelta64(1, "m")
    step_minutes = float(np.median(gaps_minutes))
    if not (1 <= step_minutes <= 60 and step_minutes.is_integer()):
        raise ValueError(f"the times are {step_minutes:g} minutes apart; they must rise by 1 to 60 whole minutes")
    if len(uneven := np.flatnonzero(gaps_minutes != step_minutes)):
        at = uneven[0] + 1
        raise ValueError(
            f"line {lines[at]} has {stamps[at]!r} after {stamps[at - 1]!r}, but the step is {step_minutes:g} "
            "minutes; the times must have no gaps, repeats or clock changes"
        )
    return Calendar(times[0].isoformat(timespec="minutes"), int(step_minutes), len(times))
