"""Rainflow ageing as an option of the microgrid."""

import pytest

import engine
from engine.economics.annuity import recovery_factor
from engine.studies.hybrid.plant import Plant
from tests.support import plain
from tests.support.made_up import random_inputs, random_table, scenario_on

WEARS_OUT = {"battery.ageing": "rainflow", "battery.cycles_to_failure": [[0.3, 12_000], [0.6, 5000], [1, 2500]]}


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_and_the_runners_up_are_those_of_brute_force(tmp_path, seed):
    table = random_table(seed)
    scenario = scenario_on(tmp_path, table, random_inputs(seed) | WEARS_OUT | {"battery.capex_per_kwh": 150})
    ranked = sorted((cost, design) for design, (cost, *_) in plain.evaluate_all(scenario, table).items())[:6]
    result = engine.solve(scenario)
    found = [result, *list(result.alternatives().values())[:5]]
    assert [tuple(each.design.values()) for each in found] == [design for _, design in ranked]
    assert [each.objective for each in found] == pytest.approx([cost for cost, _ in ranked])


def test_a_battery_that_wears_out_is_smaller_and_its_cash_flow_follows_its_life(monkeypatch):
    counted, damage = [], Plant.damage_per_year
    monkeypatch.setattr(
        Plant, "damage_per_year", lambda *each: counted.extend(each[1]["battery_kwh"]) or damage(*each)
    )
    fixed, worn = engine.solve("microgrid"), engine.solve(engine.load("microgrid", WEARS_OUT))
    assert worn.status == "optimal"
    assert 0 < len(counted) < worn.design_count / 10
    assert 0 < worn.design["battery_kwh"] < fixed.design["battery_kwh"]
    assert worn.metrics["battery_life_years"] == pytest.approx(1 / worn.wear.damage.sum())
    assert worn.metrics["battery_life_years"] < fixed.metrics["battery_life_years"] == 15
    assert sum(worn.yearly_costs.values()) == pytest.approx(worn.objective)
    assert worn.metrics["npc"] * recovery_factor(0.06, 25) == pytest.approx(worn.objective)


def test_wearing_a_battery_out_earns_nothing_even_if_its_scrap_is_priced_above_its_cost():
    inputs = WEARS_OUT | {"battery.capex_per_kwh": 10, "design.wind_kw": 2000, "design.pv_kw": 5000}
    dear, par = (
        engine.solve(engine.load("microgrid", inputs | {"battery.scrap_per_kwh": each})) for each in (90, 10)
    )
    assert (dear.design, dear.objective) == (par.design, par.objective)
