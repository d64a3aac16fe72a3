import numpy as np
import pytest

from engine.dispatch.parameters import Profiles, StepParameters
from engine.dispatch.rule_parts import battery_throughput_kwh, direct_supply_kwh, measure_storage
from tests.support import plain
from tests.support.made_up import random_inputs, random_table, scenario_on


@pytest.mark.parametrize(("seed", "step_minutes"), [(0, 60), (1, 60), (2, 15), (3, 15)])
def test_the_lean_kernels_match_plain_python(tmp_path, seed, step_minutes):
    table, hours = random_table(seed, step_minutes, days=3), step_minutes / 60
    battery = scenario_on(tmp_path, table, random_inputs(seed)).battery
    profiles, parameters = (
        Profiles(*(np.array(table[name]) for name in table)),
        StepParameters.of(battery, 0, 0, hours),
    )
    sizes = np.random.default_rng(seed).integers(0, 4, (3, 70)) * 110.0  # more than two sets of lanes

    totals = np.r_[battery_throughput_kwh(sizes, profiles, parameters), direct_supply_kwh(sizes, profiles, hours)]
    mean_stored_kwh = measure_storage(lambda stored, _: stored[:, 1:].mean(axis=1), sizes, profiles, parameters, "")
    for design, (wind_kw, pv_kw, battery_kwh) in enumerate(sizes.T):
        outputs = table["wind"] * wind_kw, table["pv"] * pv_kw
        flows = list(plain.simulate(table["load"], *outputs, battery_kwh, battery, 0, 0, hours))
        names = ("charge", "discharge", "wind_sold", "pv_sold")
        assert totals[:, design] == pytest.approx(
            [sum(flow[name] for flow in flows) * hours for name in names], abs=1e-8
        )
        assert mean_stored_kwh[design] == pytest.approx(np.mean([flow["stored"] for flow in flows]))
