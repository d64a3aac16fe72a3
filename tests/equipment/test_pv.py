import numpy as np
import pvlib
import pytest

from engine.equipment.pv import panel_irradiance_w_per_m2, pv_output_pu
from engine.scenario.equipment import Panels
from engine.series.sites import site_weather


def test_output_matches_pvlibs_ross_and_pvwatts_models():
    random = np.random.default_rng(0)
    light, air_c = random.uniform(0, 1100, 200), random.uniform(-15, 40, 200)
    direct_pu = pvlib.pvsystem.pvwatts_dc(light, pvlib.temperature.ross(light, air_c, noct=45), 1, -0.0047)
    assert pv_output_pu(light, air_c, Panels(loss_fraction=0.1)) == pytest.approx(direct_pu * 0.96 * 0.9)


@pytest.mark.parametrize("site", ["bremerhaven", "miami", "sand-point"])
def test_flat_panels_get_the_measured_irradiance(site):
    weather = site_weather(site)
    flat = panel_irradiance_w_per_m2(weather, Panels(tilt_degrees=0))
    assert flat.sum() == pytest.approx(weather.ghi_w_per_m2.sum(), rel=1e-3)


def test_south_gets_the_most_and_east_gets_it_in_the_morning():
    weather = site_weather("potsdam")
    north, east, south, west = (
        panel_irradiance_w_per_m2(weather, Panels(azimuth_degrees=degrees)).reshape(365, 24).sum(axis=0)
        for degrees in (0, 90, 180, 270)
    )
    assert north.sum() < east.sum() < weather.ghi_w_per_m2.sum() < south.sum()
    assert east.argmax() < south.argmax() < west.argmax()
