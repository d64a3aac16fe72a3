import numpy as np
import pytest

from engine.series.calendar import SAMPLE_YEAR, Calendar, Series

DAY_NUMBERS = Series(SAMPLE_YEAR, np.repeat(np.arange(1.0, 366), 24))


@pytest.mark.parametrize("step_minutes", [1, 10, 15, 60])
def test_a_change_of_step_keeps_the_energy(step_minutes):
    series = Series(Calendar("2025-05-01T00:00", 15, 96), np.random.default_rng(0).random(96))
    moved = series.on(series.calendar.with_step(step_minutes))
    assert moved.values.sum() * step_minutes == pytest.approx(series.values.sum() * 15)


def test_a_leap_year_repeats_the_28th_of_february_and_says_so():
    moved = DAY_NUMBERS.on(Calendar("2024-01-01T00:00", 60, 8784))
    assert list(moved.values[::24][57:62]) == [58, 59, 59, 60, 61]
    assert "day before is repeated" in moved.notes[0]


def test_a_year_from_july_wraps_round():
    days = DAY_NUMBERS.on(Calendar("2021-07-01T00:00", 60, 8760)).values[::24]
    assert list(days) == [*range(182, 366), *range(1, 182)]


@pytest.mark.parametrize(("days", "scale"), [(365, 1), (366, 1), (73, 5), (730, 0.5)])
def test_only_what_is_not_a_year_is_scaled(days, scale):
    assert Calendar("2024-01-01T00:00", 60, days * 24).year_scale == scale
