"""The formats of weather services, on the files that pvlib ships, on made-up ones, and on real downloads."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

import engine
from engine.cli import main
from engine.scenario.base import DataFile
from engine.series.files.templates import TEMPLATES
from engine.series.own_site import OwnSite
from engine.studies.microgrid.operation import conditions
from tests.support.files import inspect, read

TMY3 = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
DAY = pd.date_range("2019-06-01", periods=24, freq="h")


def test_a_tmy3_file_gives_what_the_sample_site_gives():
    files = {name: {"file": str(TMY3)} for name in ("wind", "pv")}
    own, sample = (
        conditions(engine.load("microgrid", {"series": each})) for each in (files, {"site": "greensboro"})
    )
    assert own.calendar == sample.calendar
    np.testing.assert_allclose(own.profiles, sample.profiles, atol=2e-3)


def test_epw_hours_end_their_step_and_its_missing_codes_are_masked():
    head = (
        "LOCATION,Town,-,XX,Made up,1,52.0,5.0,1.0,0\nDESIGN CONDITIONS,0\n"
        + "COMMENTS,\n" * 5
        + "DATA PERIODS,1\n"
    )
    rows = [
        f"1995,1,1,{hour},60,?,{99.9 if hour == 5 else hour},0,80,99000,0,0,0,{hour * 10},0,0,0,0,0,0,90,4"
        + ",0" * 13
        for hour in range(1, 25)
    ]
    air = read(head + "\n".join(rows), "temperature")
    assert (air.calendar.start, list(air.values)) == ("1995-01-01T00:00", list(range(1, 25)))
    assert "code 99.9" in air.notes[0]


def test_pvgis_json_counts_its_azimuth_from_the_south_and_we_say_ours():
    inputs = {
        "location": {"latitude": 45.0, "longitude": 8.0, "elevation": 250},
        "mounting_system": {"fixed": {"slope": {"value": 30}, "azimuth": {"value": -10}}},
        "pv_module": {"peak_power": 10.0},
    }
    hourly = [
        {"time": f"{time:%Y%m%d:%H}10", "P": 100.0 * time.hour, "G(i)": 5, "T2m": 9, "Int": 0} for time in DAY
    ]
    output = read(json.dumps({"inputs": inputs, "outputs": {"hourly": hourly}, "meta": {"inputs": {}}}), "pv")
    assert (output.calendar.start, output.values) == ("2019-06-01T00:00", pytest.approx(np.arange(24) / 100))
    assert "facing 170° clockwise from north" in output.notes[0]


def test_renewables_ninja_is_in_utc_and_states_its_capacity():
    about = json.dumps(
        {"units": {"electricity": "kW"}, "params": {"lat": "52.5", "lon": "13.4", "capacity": "2000"}}
    )
    rows = "".join(f"{time:%F %R},{time + pd.Timedelta(hours=2):%F %R},500\n" for time in DAY)
    text = "# Renewables.ninja Wind (Point API) - 52.5, 13.4\n# Units: time in UTC\n"
    text += f"# {about}\ntime,local_time,electricity\n{rows}"
    assert list(read(text, "wind").values) == [0.25] * 24
    assert [inspect(text)[name] for name in ("format", "time_zone", "longitude")] == [
        "Renewables.ninja",
        "UTC",
        13.4,
    ]


def test_srw_has_its_heights_in_a_row():
    text = (
        "1,a,b,c,2013,35.2,-101.9,0,1,8760\nMade up\nTemperature,Speed,Speed\nC,m/s,m/s\n2,50,110\n"
        + "4,6,8\n" * 8760
    )
    assert (set(read(text, "wind").values), read(text, "wind").calendar.start) == ({8}, "2013-01-01T00:00")
    assert inspect(text)["columns"]["Speed at 50 m"]["height_m"] == 50


def test_a_sam_file_that_pvlib_cannot_read_is_still_a_table():
    head = (
        "Source,Location ID,Latitude,Longitude,Time Zone\nTMY2,1,33.4,-112,-7\nYear,Month,Day,Hour,GHI,Tdry,Wspd\n"
    )
    found = inspect(head + "".join(f"1988,1,1,{hour},300,20,4\n" for hour in range(24)))
    assert (found["time_zone"], found["latitude"], found["rows"]) == ("UTC-7", 33.4, 24)
    assert [column["kind"] for column in found["columns"].values()] == ["ghi", "temperature", "wind_speed"]


def test_the_templates_supply_every_series_without_a_correction():
    site = OwnSite("Templates")
    for name, build in TEMPLATES.items():
        site.add(DataFile(name, build()))
    assert len(site.sources()) == 8
    preset = engine.load("heat-and-power")
    scenario = preset.with_values({"series": site.inputs(type(preset.series))}, site.files)
    assert engine.solve(scenario).series["buy_price_per_kwh"].max() == pytest.approx(0.29)


@pytest.mark.parametrize(
    ("file", "rows", "expected"),
    [
        ("ouessant-2016.csv", 8760, {"Load": ("load", 6_774_979 / 8760), "Wind": ("wind_speed", 7.581)}),
        ("amarillo-nsrdb-2012.csv", 8760, {"GHI": ("ghi", 2002.2 / 8.76), "Temperature": ("temperature", 15.82)}),
        (
            "amarillo-wind-2012.srw",
            8760,
            {"Speed at 80 m": ("wind_speed", 8.23), "Speed at 100 m": ("wind_speed", 8.649)},
        ),
        (
            "amsterdam.epw",
            8760,
            {"ghi": ("ghi", 982.5 / 8.76), "wind_speed": ("wind_speed", 5.351), "temp_air": ("temperature", 10.03)},
        ),
        ("piedmont-pvgis-tmy.csv", 8760, {"G(h)": ("ghi", 1435.9 / 8.76), "WS10m": ("wind_speed", 1.209)}),
        ("denver-pvwatts.csv", 8760, {"AC System Output (W)": ("pv_output", 6023.7 / 8760)}),
        ("midc-one-minute.txt", 1440, {"Global PSP [W/m^2]": ("ghi", 3090 / 24)}),
        (
            "jutland-2012.csv",
            8760,
            {"WS_100": ("wind_speed", 6.76), "temp_air_1": ("temperature", 8.27), "ghi": ("ghi", 1046.2 / 8.76)},
        ),
        ("danish-prices-2021.csv", 8760, {"SM_cleared": (None, 88.152)}),
        ("office-load.csv", 8760, {"Column 1": (None, 5e6 / 8760)}),
    ],
)
def test_inspect_gives_the_published_values_of_real_files(shared, capsys, file, rows, expected):
    assert main(["inspect", str(shared / "real-files" / file), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["rows"], found["step_minutes"]) == (rows, 60 if rows == 8760 else 1)
    means = {column["name"]: (column["kind"], column["mean"]) for column in found["columns"]}
    for name, (kind, mean) in expected.items():
        assert means[name] == (kind, pytest.approx(mean, rel=6e-4))


def test_the_rest_of_the_published_values(shared):
    folder = shared / "real-files"
    assert inspect((folder / "denver-pvwatts.csv").read_bytes())["longitude"] == -105.18
    assert read((folder / "ouessant-2016.csv").read_bytes()).values.max() == 1707
    prices = read(
        (folder / "danish-prices-2021.csv").read_bytes(), "import_price", column="SM_cleared", unit="/MWh"
    )
    assert (prices.values < 0).sum() == 87
    assert read((folder / "denver-pvwatts.csv").read_bytes(), "pv").values.sum() == pytest.approx(
        6023.7 / 4, rel=1e-4
    )


def test_inspect_prints_a_table_and_asks_its_question_with_the_way_to_answer(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("time,Load (MW)\n02/03/2025 00:00,1\n02/03/2025 01:00,2")
    assert main(["inspect", str(path)]) == 2
    assert "--set date_order=" in capsys.readouterr().err
    assert main(["inspect", str(path), "--set", "date_order=day-first"]) == 0
    assert "2 steps of 60 min from 2 March 2025" in capsys.readouterr().out
