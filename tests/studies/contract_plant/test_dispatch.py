"""One design's schedule, and the laws that it keeps."""

import pandas as pd
import pytest

import engine
from tests.support.made_up import (
    contract_scenario,
    faults_of,
    gusty_table,
    random_contract_inputs,
    random_contract_sizes,
    scenario_on,
)
from tests.support.plain_contract import check, whole_program


def net_of_wear(result):
    return (
        result.metrics["annual_sales"] - result.scenario.battery.wear_cost_per_kwh * result.metrics["discharge_kwh"]
    )


@pytest.mark.parametrize("seed", range(24))
def test_both_schedules_keep_every_law_and_the_optimal_one_is_the_best(tmp_path, seed):
    scenario, table = contract_scenario(tmp_path, seed, random_contract_sizes(seed))
    optimal, parameters = engine.solve(scenario), engine.solve(scenario.with_values({"dispatch.strategy": "rule"}))
    check(optimal)
    check(parameters)
    most = whole_program(scenario, table, [(size, size) for size in optimal.design.values()], [0] * 7)
    assert net_of_wear(optimal) == pytest.approx(most, rel=1e-5, abs=1)
    assert net_of_wear(optimal) >= net_of_wear(parameters)
    assert parameters.metrics["export_kwh"] > 0


@pytest.mark.parametrize(
    "inputs",
    [
        {"battery.wear_cost_per_kwh": 0},
        {"contract.price_per_kwh": 0},
        {"battery.capex_per_kwh": 0, "battery.wear_cost_per_kwh": "none"},
    ],
)
@pytest.mark.parametrize("seed", [0, 4, 5])
def test_free_cycling_never_charges_and_discharges_at_once(tmp_path, seed, inputs):
    check(engine.solve(contract_scenario(tmp_path, seed, random_contract_sizes(seed) | inputs)[0]))


def test_a_lull_by_hand(tmp_path):
    """600 kW stops for one minute. Alone, output must fall to 0 and rise again; 10 kWh of battery ride it out."""
    table = gusty_table(0, hours=1, start="2025-03-01 02:00").assign(wind=[1.0] * 30 + [0.0] + [1.0] * 29, pv=0.0)
    sizes = dict.fromkeys(random_contract_sizes(0)["design"], 600) | {"battery_kwh": 0}
    lossless = {
        "charge_efficiency": 1,
        "discharge_efficiency": 1,
        "soc_min": 0,
        "c_rate": 60,
        "wear_cost_per_kwh": 0,
    }
    inputs = {"design": sizes, "contract.ramp_limit_kw_per_min": 200, "battery": lossless}
    scenario = scenario_on(tmp_path, table, inputs, "contract-plant")
    assert list(engine.solve(scenario).series["export_kw"].iloc[27:34]) == pytest.approx(
        [600, 400, 200, 0, 200, 400, 600]
    )
    with_battery = engine.solve(scenario.with_values({"design.battery_kwh": 10}))
    assert with_battery.series["export_kw"].sum() == pytest.approx(59 * 600)
    # The rule cannot see the lull coming, so it may never be more than one step's ramp above zero.
    by_rule = engine.solve(scenario.with_values({"dispatch.strategy": "rule"}))
    assert by_rule.series["export_kw"].max() == pytest.approx(200, abs=1)


def test_the_rule_does_not_look_ahead(tmp_path):
    inputs = random_contract_inputs(1) | random_contract_sizes(1) | {"dispatch.strategy": "rule"}
    inputs |= {
        "design.battery_kwh": 1000,
        "design.battery_converter_kw": 3000,
        "battery.self_discharge_per_hour": 0,
    }
    table = gusty_table(1, hours=12)
    table.iloc[400:] = 1.0  # both end with a full battery and full output, so both start alike
    calmer = table.copy()
    calmer.iloc[200:230] *= 0.8
    first, second = (
        engine.solve(scenario_on(tmp_path, each, inputs, "contract-plant")).series for each in (table, calmer)
    )
    pd.testing.assert_frame_equal(first.iloc[:200], second.iloc[:200], atol=1e-5)
    assert not first.iloc[200:230]["export_kw"].equals(second.iloc[200:230]["export_kw"])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("step_minutes", [5, 60])
def test_the_step_changes_nothing_where_the_weather_is_hourly_and_the_ramp_is_free(tmp_path, seed, step_minutes):
    table = gusty_table(seed, hours=4).resample("h").transform("mean").round(6)
    inputs = random_contract_inputs(seed) | random_contract_sizes(seed)
    inputs |= {"contract.ramp_limit_kw_per_min": 1e6, "battery.self_discharge_per_hour": 0}
    scenario = scenario_on(tmp_path, table, inputs, "contract-plant")
    coarse = engine.solve(scenario.with_values({"series.step_minutes": step_minutes}))
    check(coarse)
    assert net_of_wear(coarse) == pytest.approx(net_of_wear(engine.solve(scenario)), rel=1e-5)


@pytest.mark.parametrize(
    ("key", "value", "cause"),
    [
        (
            "contract.peak.tiers",
            [[1, 0.5], [1.1, 1]],
            "tier 2 pays 100 % of the price after 50 %; later energy would",
        ),
        ("contract.off_peak.tiers", [[1, 1], [1.1, -0.5]], "negative price"),
        ("contract.peak.tiers", [[1.1, 1], [1, 0.5]], "ends rise"),
        ("contract.peak.tiers", [], "needs tiers"),
        ("contract.penalty_per_kwh", -0.01, "a linear program cannot dispatch"),
        ("contract.price_per_kwh", -0.1, "a linear program cannot dispatch"),
        ("contract.billing_minutes", 25, "must divide an hour"),
        ("contract.peak_hours", [[9, 25]], "up to 24"),
        ("contract.ramp_limit_kw_per_min", 0, "from 0.001"),
        ("series.step_minutes", 10, "must divide the billing period of 15 minutes"),
        ("battery.damage_k3", -140_000, "fewer than 100 full cycles"),
        ("objective.roi_weight", 50, "from 0 to 1"),
    ],
)
def test_bad_terms_are_refused_with_the_reason(key, value, cause):
    assert cause in faults_of(lambda: engine.solve(engine.load("contract-plant", {key: value})))[key]
