from collections import Counter

import numpy as np
import pytest
import rainflow as reference

import engine
from engine.equipment.ageing import cycles_by_depth, damage_by_depth, life_years, rainflow


def counted(series):
    cycles = Counter()
    for cycle_range, count in zip(*rainflow(np.array(series, float)), strict=True):
        cycles[cycle_range] += count
    return sorted(cycles.items())


def test_the_example_of_astm_e1049():
    assert counted([-2, 1, -3, 5, -1, 3, -4, 4, -2]) == [(3, 0.5), (4, 1.5), (6, 0.5), (8, 1), (9, 0.5)]


@pytest.mark.parametrize(
    ("preset", "inputs"),
    [
        ("firm-plant", {}),
        ("firm-plant", {"series.site": "miami", "battery.self_discharge_per_hour": 0}),
        ("firm-plant-paper", {"series.site": "sand-point"}),
        ("microgrid", {"series.step_minutes": 15, "wind.max_units": 9, "pv.max_units": 16, "battery.max_units": 8}),
    ],
)
def test_counts_equal_the_rainflow_package_on_real_states_of_charge(preset, inputs):
    result = engine.solve(engine.load(preset, inputs))
    battery, capacity_kwh = result.scenario.battery, result.design["battery_kwh"]
    states = np.r_[battery.soc_min * capacity_kwh, result.series["stored_kwh"]]
    expected = reference.count_cycles(states)
    assert sum(count for _, count in expected) > 200
    assert counted(states) == expected

    ranges_kwh, counts = np.transpose(expected)
    edges = np.r_[0, result.wear.depths] + 1e-9
    assert list(result.wear.cycles) == list(np.histogram(ranges_kwh / capacity_kwh, edges, weights=counts)[0])


@pytest.mark.parametrize("seed", range(30))
def test_counts_equal_the_package_on_short_series_with_plateaus_and_ties(seed):
    series = np.random.default_rng(seed).integers(0, 4, size=3 + seed).tolist()
    assert counted(series) == [(size, count) for size, count in reference.count_cycles(series) if size]


def test_a_level_series_has_no_cycles():
    assert counted([5]) == counted([5, 5, 5]) == []


def test_life_is_miners_rule_over_the_bins_capped_by_the_float_life():
    table = [(0.5, 4000), (1, 1000)]
    day = [100, 50, 100, 0]  # one cycle that is just half deep, and one full cycle
    cycles = cycles_by_depth(np.array([[0.0, *day * 365]]), np.array([100.0]), table)
    assert cycles.tolist() == [[365, 365]]
    damage = damage_by_depth(cycles, table).sum(axis=1)
    assert life_years(damage, 20) == pytest.approx([1 / (365 / 4000 + 365 / 1000)])
    assert life_years(np.r_[damage, 0], 2).tolist() == [2, 2]
