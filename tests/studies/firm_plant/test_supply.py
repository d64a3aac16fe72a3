import numpy as np
import pytest

from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.studies.firm_plant.supply import battery_throughput, direct_supply
from tests.support import plain
from tests.support.made_up import random_inputs, random_table, scenario_on


@pytest.mark.parametrize(("seed", "step_minutes"), [(0, 60), (1, 60), (2, 15), (3, 15)])
def test_both_parts_of_the_supply_match_plain_python(tmp_path, seed, step_minutes):
    table = random_table(seed, step_minutes, days=3)
    hours = step_minutes / 60
    battery = scenario_on(tmp_path, table, random_inputs(seed)).battery
    profiles = Profiles(*(np.array(table[name]) for name in table))
    parameters = StepParameters.of(battery, 0, 0, hours)
    sizes = PlantSizes(*np.random.default_rng(seed).integers(0, 4, (3, 70)) * 110.0)  # over two sets of lanes

    throughput = battery_throughput(sizes, profiles, parameters)
    direct = direct_supply(sizes, profiles, hours)
    totals_kwh = {
        "charge": throughput.charge_kwh,
        "discharge": throughput.discharge_kwh,
        "wind_sold": direct.wind_kwh,
        "pv_sold": direct.pv_kwh,
    }
    for design, (wind_kw, pv_kw, battery_kwh) in enumerate(zip(*sizes, strict=True)):
        outputs = table["wind"] * wind_kw, table["pv"] * pv_kw
        flows = list(plain.simulate(table["load"], *outputs, battery_kwh, battery, 0, 0, hours))
        for name, total_kwh in totals_kwh.items():
            assert total_kwh[design] == pytest.approx(sum(flow[name] for flow in flows) * hours, abs=1e-8)
