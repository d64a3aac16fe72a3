"""Typical days, and their gusts and clouds."""

import numpy as np
import pandas as pd
import pytest

import engine
from engine.studies.conditions import conditions_of
from engine.studies.contract_plant.days import days_of
from engine.studies.contract_plant.minutes import smoothed, with_clouds, with_gusts
from engine.studies.contract_plant.typical_days import typical_days
from tests.support.made_up import faults_of, gusty_table, random_contract_sizes, random_table, scenario_on
from tests.support.plain_contract import check


def test_gusts_have_the_stated_spread_a_memory_of_minutes_and_the_same_mean():
    speed = with_gusts(np.full(100_000, 8.0), 0.05, np.random.default_rng(0))
    assert (speed.mean(), speed.std()) == pytest.approx((8, 0.4))
    assert np.corrcoef(speed[6:], speed[:-6])[0, 1] == pytest.approx(np.exp(-1), abs=0.03)


def test_clouds_keep_the_energy_leave_the_night_dark_and_never_outshine_the_sun():
    light = 1050 * np.maximum(-np.cos(np.linspace(0, 2 * np.pi, 1440)), 0)
    cloudy = with_clouds(light, 0.6, np.random.default_rng(0))
    assert cloudy.sum() == pytest.approx(light.sum())
    assert not cloudy[light == 0].any()
    assert 0 <= cloudy.min() <= cloudy.max() < 1200
    assert np.abs(np.diff(cloudy)).max() > 100


def test_hours_are_joined_by_straight_lines_also_over_midnight():
    lines = smoothed(np.repeat([0.0, 60, 120], 60), 60)
    assert (lines.mean(), np.abs(lines - np.roll(lines, 1)).max()) == pytest.approx((60, 2))


def test_each_kind_of_day_gets_one_of_its_own_and_its_weight():
    wind = np.repeat([[0.1], [0.9], [0.12], [0.14], [0.88], [0.86], [0.12]], 24, axis=1)
    days, weights = typical_days(wind, np.zeros_like(wind), 2)
    assert (list(wind[days, 0]), list(weights)) == ([0.12, 0.88], [4, 3])


@pytest.mark.parametrize(("count", "tolerance"), [(1, 0.1), (8, 0.06)])
@pytest.mark.parametrize("site", ["bremerhaven", "miami"])
def test_the_typical_days_hold_about_the_years_energy(site, count, tolerance):
    scenario = engine.load("contract-plant", {"series.site": site, "days.count": count})
    days, year = days_of(scenario), conditions_of(scenario, scenario.series, scenario.wind, scenario.pv).profiles
    assert days.repeats_a_year.sum() == pytest.approx(365)
    typical = [days.repeats_a_year @ each.mean(axis=1) / 365 for each in (days.wind_pu, days.pv_pu)]
    assert typical == pytest.approx([year.wind_pu.mean(), year.pv_pu.mean()], rel=tolerance)


def test_the_seed_sets_the_gusts_a_longer_step_averages_them_and_they_are_called_synthetic():
    first, other, coarse = (
        days_of(engine.load("contract-plant", each)) for each in ({}, {"days.seed": 1}, {"series.step_minutes": 5})
    )
    assert first.calendars == other.calendars
    assert not np.allclose(first.wind_pu, other.wind_pu)
    assert coarse.pv_pu == pytest.approx(first.pv_pu.reshape(1, -1, 5).mean(axis=2))
    assert sum("synthetic" in note for note in first.notes) == 2


@pytest.mark.parametrize("strategy", ["optimal", "rule"])
def test_several_days_are_each_lawful_and_count_by_their_weights(tmp_path, strategy):
    one, other = (gusty_table(seed, 24, f"2025-03-0{day}") for seed, day in ((0, 1), (1, 2)))
    table = pd.concat([one, other, one.shift(2, freq="D"), one.shift(3, freq="D")])
    inputs = random_contract_sizes(0) | {"days.count": 2, "dispatch.strategy": strategy}
    result = engine.solve(scenario_on(tmp_path, table, inputs, "contract-plant"))
    check(result, weights=[365 * 3 / 4, 365 / 4])
    assert "1 March (for 3) and 2 March (for 1) stand for 4 days, with 100 % of their wind" in result.warnings[0]


def test_sizing_over_several_days_is_lawful_and_within_its_bound():
    result = engine.solve(
        engine.load("contract-plant", {"days.count": 3, "series.step_minutes": 15, "contract.price_per_kwh": 0.15})
    )
    check(result, weights=list(result.plant.days.repeats_a_year))
    assert result.gap <= 0.01


def test_output_in_pu_is_used_as_it_is_from_the_first_midnight(tmp_path):
    table = random_table(0, days=2).iloc[7:]
    days = days_of(scenario_on(tmp_path, table, study="contract-plant"))
    assert list(days.wind_pu[0]) == list(table.loc["2025-03-02", "wind"].repeat(60))
    assert "held for 60 minutes" in days.notes[1]


def test_wind_speeds_by_the_minute_get_no_gusts(tmp_path):
    inputs = {"series.wind.unit": "m/s", "series.wind.height_m": 80, "wind.curve": "linear"}
    table = gusty_table(0).assign(wind=lambda rows: 3 + 8 * rows["wind"])
    assert days_of(scenario_on(tmp_path, table, inputs, "contract-plant")).wind_pu[0] == pytest.approx(
        gusty_table(0)["wind"].to_numpy()
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [(gusty_table(0).iloc[5:20], "no whole period"), (random_table(0, days=3701), "at most 3,700")],
    ids=["too short", "too long"],
)
def test_a_series_that_cannot_be_used_is_refused(tmp_path, table, cause):
    [fault] = faults_of(days_of, scenario_on(tmp_path, table, study="contract-plant")).values()
    assert cause in fault


@pytest.mark.parametrize(
    ("inputs", "absent", "present"),
    [
        ({"pv.max_units": 0}, ["PV", "clouds"], ["of their wind output", "gusts"]),
        ({"design.wind_kw": 0}, ["wind", "gusts"], ["of their PV output", "clouds"]),
    ],
)
def test_the_notes_say_nothing_of_a_source_that_is_excluded(inputs, absent, present):
    notes = " ".join(days_of(engine.load("contract-plant", inputs)).notes)
    assert [words for words in absent + present if words in notes] == present
