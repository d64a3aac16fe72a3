import numpy as np
import pytest

from engine.dispatch.parameters import PlantSizes, Profiles, StepParameters
from engine.dispatch.stored_energy import measure_stored_energy
from tests.support import plain
from tests.support.made_up import random_inputs, random_table, scenario_on


@pytest.mark.parametrize(("seed", "step_minutes"), [(0, 60), (1, 60), (2, 15), (3, 15)])
def test_the_stored_energy_matches_plain_python(tmp_path, seed, step_minutes):
    table = random_table(seed, step_minutes, days=3)
    hours = step_minutes / 60
    battery = scenario_on(tmp_path, table, random_inputs(seed)).battery
    profiles = Profiles(*(np.array(table[name]) for name in table))
    parameters = StepParameters.of(battery, 0, 0, hours)
    sizes = PlantSizes(*np.random.default_rng(seed).integers(0, 4, (3, 70)) * 110.0)  # over two sets of lanes

    means_kwh = measure_stored_energy(lambda stored, _: stored[:, 1:].mean(axis=1), sizes, profiles, parameters, "")
    for design, (wind_kw, pv_kw, battery_kwh) in enumerate(zip(*sizes, strict=True)):
        outputs = table["wind"] * wind_kw, table["pv"] * pv_kw
        flows = list(plain.simulate(table["load"], *outputs, battery_kwh, battery, 0, 0, hours))
        assert means_kwh[design] == pytest.approx(np.mean([flow["stored"] for flow in flows]))
