import pytest

import engine
from engine.scenario.base import DataFile
from engine.series.calendar import SAMPLE_YEAR
from engine.series.sites import site_weather
from engine.studies.conditions import conditions_of
from tests.support.files import csv_of


def is_said_to_face_away(scenario):
    notes = conditions_of(scenario, scenario.series, scenario.wind, scenario.pv).notes
    return any("face away from the sun" in note for note in notes)


@pytest.mark.parametrize(("azimuth", "tilt", "expected"), [(0, 30, True), (0, 5, False), (90, 30, False)])
def test_tilted_panels_that_face_north_at_a_sample_site_get_a_note(azimuth, tilt, expected):
    scenario = engine.load("firm-plant", {"pv.azimuth_degrees": azimuth, "pv.tilt_degrees": tilt})
    assert is_said_to_face_away(scenario) == expected


@pytest.mark.parametrize(("latitude", "azimuth", "expected"), [(-30, 180, True), (-30, 0, False), (-5, 180, False)])
def test_well_south_of_the_equator_the_panels_that_face_south_do(latitude, azimuth, expected):
    sky = site_weather("miami")
    light = csv_of(SAMPLE_YEAR.times(), GHI=sky.ghi_w_per_m2, DHI=sky.dhi_w_per_m2)
    text = f"Latitude,{latitude}\nLongitude,-80\nTime zone,-5\n{light}"
    scenario = engine.load("firm-plant").with_values(
        {"series.pv": {"file": "file"}, "pv.azimuth_degrees": azimuth}, {"file": DataFile("file", text.encode())}
    )
    assert is_said_to_face_away(scenario) == expected
