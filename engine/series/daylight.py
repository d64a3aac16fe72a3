"""Daylight-saving time. Series are kept in standard time, and only tariffs follow the clock."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.runtime.arrays import Flags, Integers
from engine.scenario.zones import zone_named

_RULES = (
    *("Europe/Berlin", "America/New_York", "Australia/Sydney", "Pacific/Auckland", "America/Santiago"),
    *("Asia/Jerusalem", "Africa/Cairo", "America/Mexico_City", "America/Sao_Paulo", "America/Asuncion"),
)
"""One zone for each common pair of dates."""
_NEAR_MINUTES = 200
"""Zones under one rule change at different hours, and a time may mark either end of its step."""


def is_summer_time(standard_minutes: Integers, rule: str) -> Flags:
    """At which of these standard times the clocks of the zone `rule` are put forward."""
    zone = zone_named(rule, pd.Timestamp(int(standard_minutes[0]), unit="m").year)
    utc = pd.DatetimeIndex(((standard_minutes - zone.offset_minutes) * 60).astype("datetime64[s]"), tz="UTC")
    clock_minutes = utc.tz_convert(rule).tz_localize(None).to_numpy("datetime64[m]").astype(np.int64)
    flags: Flags = clock_minutes > standard_minutes
    return flags


def find_summer_time(
    clock_minutes: Integers, step_minutes: int, rule: str | None, within_day: bool = False
) -> tuple[str, Flags] | None:
    """The rule whose missing and repeated hours these times have, and which of them are in summer time.

    Hours that are numbered `within_day` lack or repeat one at the day's end. A given `rule` is taken unless the
    times run straight through its change in spring.
    """
    distinct, firsts, counts = np.unique(clock_minutes, return_index=True, return_counts=True)
    gap_starts = distinct[:-1][np.diff(distinct) >= step_minutes + 60]
    repeats = distinct[counts > 1]
    if rule is None and not len(gap_starts) + len(repeats):
        return None
    is_first = np.zeros(len(clock_minutes), dtype=bool)
    is_first[firsts] = True

    def near(minutes: Integers, change: int) -> Integers:
        latest = change + _NEAR_MINUTES
        if within_day:
            latest += 21 * 60  # from the small hours to the day's end
        return minutes[(minutes >= change - _NEAR_MINUTES) & (minutes <= latest)]

    for candidate in (rule,) if rule else _RULES:
        is_summer = np.full(len(clock_minutes), is_summer_time(distinct[:1] - 60, candidate)[0])
        is_seen = bool(rule)
        for change, is_spring in _changes(distinct, candidate):
            if not is_spring:
                twice = near(repeats, change)
                is_seen |= len(twice) > 0
                is_before_change = clock_minutes <= max(twice, default=change + 59)
                is_second_pass = ~is_first & np.isin(clock_minutes, twice)
                is_summer &= is_before_change & ~is_second_pass
            elif len(gaps := near(gap_starts, change)):
                is_summer = is_summer | (clock_minutes > gaps[0])
                is_seen = True
            elif len(near(distinct, change)):
                break
            else:  # it falls within a long gap
                is_summer |= clock_minutes > change
        else:
            if is_seen:
                return candidate, is_summer
    return None


def _changes(minutes: Integers, rule: str) -> Iterator[tuple[int, bool]]:
    """In standard time, each with whether it is the one in spring."""
    hours = np.arange(minutes[0] // 60, minutes[-1] // 60 + 1) * 60
    is_summer = is_summer_time(hours, rule)
    for at in np.flatnonzero(is_summer[1:] != is_summer[:-1]) + 1:
        yield int(hours[at]), bool(is_summer[at])
