"""Evenly spaced series, and how they are put on one calendar without gaining or losing energy."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.runtime.arrays import Floats, Integers

MINUTES_A_DAY = 1440
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30])


class Calendar(NamedTuple):
    start: str
    """The start of the first step on the local clock, in ISO 8601 to the minute."""
    step_minutes: int
    steps: int

    @property
    def step_hours(self) -> float:
        return self.step_minutes / 60

    @property
    def minutes(self) -> int:
        return self.steps * self.step_minutes

    @property
    def days(self) -> float:
        return self.minutes / MINUTES_A_DAY

    @property
    def year_scale(self) -> float:
        """Turns a total over the calendar into a yearly one. Both 365 and 366 days are a year."""
        return 1.0 if 365 <= self.days <= 366 else 365 / self.days

    def times(self) -> pd.DatetimeIndex:
        return pd.date_range(self.start, periods=self.steps, freq=f"{self.step_minutes}min", name="time")

    def hours_of_day(self) -> Integers:
        return self.times().hour.to_numpy(np.int64)

    def with_step(self, step_minutes: int) -> "Calendar":
        return Calendar(self.start, step_minutes, self.minutes // step_minutes)


SAMPLE_YEAR = Calendar("2025-01-01T00:00", 60, 8760)
"""Typical years, standard profiles and files without dates are placed in 2025, which starts on a Wednesday."""


@dataclass(frozen=True, eq=False)
class Series:
    """The mean value over each step of a calendar."""

    calendar: Calendar
    values: Floats
    notes: tuple[str, ...] = ()

    @property
    def nbytes(self) -> int:
        return self.values.nbytes

    def on(self, calendar: Calendar) -> "Series":
        """This series on another calendar: held over shorter steps, averaged over longer ones.

        A series from another year is matched by month, day and time. Raises ValueError if it does not cover
        the calendar.
        """
        if calendar == self.calendar:
            return self
        minutes, notes = np.repeat(self.values, self.calendar.step_minutes), self.notes
        lead = (pd.Timestamp(calendar.start) - pd.Timestamp(self.calendar.start)) // pd.Timedelta(minutes=1)
        if 0 <= lead <= len(minutes) - calendar.minutes:
            minutes = minutes[lead : lead + calendar.minutes]
        else:
            minutes, repeated_a_day = self._by_date(minutes, calendar)
            notes += ("It lacks one day of the leap year, so the day before is repeated.",) * repeated_a_day
        return Series(calendar, minutes.reshape(calendar.steps, -1).mean(axis=1), notes)

    def _by_date(self, minutes: Floats, calendar: Calendar) -> tuple[Floats, bool]:
        if self.calendar.days > 366:
            raise ValueError(f"it spans several years but not all of the time from {calendar.start[:10]}")
        year = np.full(366 * MINUTES_A_DAY, np.nan)
        year[_minutes_of_leap_year(self.calendar)] = minutes
        wanted = _minutes_of_leap_year(calendar)
        found = year[wanted]
        missing = np.isnan(found)
        if missing.any() and self.calendar.days < 365:
            first = pd.Timestamp(calendar.start) + pd.Timedelta(minutes=int(missing.argmax()))
            raise ValueError(f"it has no value for {first:%d %B %H:%M}, which the other series cover")
        found[missing] = year[wanted[missing] - MINUTES_A_DAY]
        return found, bool(missing.any())


def _minutes_of_leap_year(calendar: Calendar) -> Integers:
    minutes = np.datetime64(calendar.start, "m") + np.arange(calendar.minutes)
    months = minutes.astype("datetime64[M]")
    days_before: Integers = _DAYS_BEFORE_MONTH[months.astype(np.int64) % 12]
    into_month: Integers = (minutes - months).astype(np.int64)
    return days_before * MINUTES_A_DAY + into_month
