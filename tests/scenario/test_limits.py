"""Inputs of an absurd shape get a short message that names the limit, by every way in."""

import base64
import io
import json
import zipfile
import zlib

import pandas as pd
import pytest

import engine
from engine.cli import main
from engine.scenario.archives import packed
from engine.scenario.sharing import from_link, from_upload
from engine.studies.solving import CLASSES

DOTTED = "a" + ".a" * 40_000
HEX = "0x" + "f" * 5000
DEEP = "limit of 16 levels"
LONG = "limit of 300 digits"
MANY = "limit of 50,000 values"

TEXTS = {
    "dotted key": (f"{DOTTED} = 1", DEEP),
    "dotted header": (f"[{DOTTED}]", DEEP),
    "quoted parts": ("a" + " . \"#\" . '='" * 20_000 + " = 1", DEEP),
    "dotted key after strings": (f'name = """a\\""" \'""""\ncurrency = \'\'\'"\'\'\'\'\n{DOTTED} = 1', DEEP),
    "dotted key in a value": (f"name = {{{DOTTED} = 1}}", DEEP),
    "deep table": ("name" + ".a" * 2000 + " = 1", DEEP),
    "inline tables": ("name = " + "{a.a.a.a.a.a.a.a = " * 200 + "1" + "}" * 200, DEEP),
    "lists": ("name = " + "[" * 5000 + "]" * 5000, DEEP),
    "hex": (f"battery.capex_per_kwh = {HEX}", LONG),
    "hex format": (f"format = {HEX}", LONG),
    "decimal": ("name = " + "9" * 5000, LONG),
    "long list": ("name = [" + "1," * 50_001 + "]", MANY),
    "many tables": ("".join(f"k{number}.a.a.a.a.a.a.a.a.a.a = 1\n" for number in range(6000)), MANY),
    "many unknown keys": ("".join(f"k{number} = 1\n" for number in range(5000)), "only the first 100"),
}


def nested(levels):
    value = 1
    for _ in range(levels):
        value = {"a": value}
    return value


def endless():
    value = []
    value.extend([value, value])
    return value


@pytest.mark.parametrize("case", TEXTS)
def test_a_file_an_archive_and_an_upload(case, tmp_path):
    text, limit = TEXTS[case]
    archive = packed({"scenario.toml": text.encode()})
    for name, content in {"plain.toml": text.encode(), "packed.zip": archive}.items():
        (tmp_path / name).write_bytes(content)
        with pytest.raises(engine.InputError, match=limit):
            engine.load(tmp_path / name)
    with pytest.raises(engine.InputError, match=limit):
        from_upload("packed.zip", archive, {}, CLASSES)


def test_a_batch_gives_each_its_error_and_solves_the_rest(tmp_path):
    for number, (text, _) in enumerate(TEXTS.values()):
        (tmp_path / f"{number:02}.toml").write_text(text)
    out = tmp_path / "results.csv"
    assert main(["batch", str(tmp_path), "microgrid", "--out", str(out), "--workers", "1"]) == 0
    table = pd.read_csv(out)
    for error, (_, limit) in zip(table["error"][:-1], TEXTS.values(), strict=True):
        assert limit in error
    assert table["status"].iloc[-1] == "optimal"


@pytest.mark.parametrize(
    ("tables", "limit"),
    [({"name": nested(500)}, DEEP), ({"study": nested(500)}, DEEP), ({"format": 10**400}, LONG)],
    ids=["name", "study", "format"],
)
def test_a_link(tables, limit):
    payload = json.dumps({"scenario": tables, "left_out": []}).encode()
    with pytest.raises(engine.InputError, match=limit):
        from_link("1." + base64.urlsafe_b64encode(zlib.compress(payload)).decode(), CLASSES)


SETTINGS = {
    "dotted key": f"{DOTTED}=1",
    "dotted value": f"name={{{DOTTED}=1}}",
    "second line": f"name=1\n{DOTTED}=1",
    "hex": f"battery.capex_per_kwh={HEX}",
    "position": "grid.buy_price_per_kwh.periods." + "9" * 5000 + ".price=1",
}


@pytest.mark.parametrize("case", SETTINGS)
def test_the_command_line(case, tmp_path, capsys):
    setting = SETTINGS[case]
    for command in (
        ["run", "microgrid", "--set", setting],
        ["sweep", "microgrid", "--vary", f"{setting},1"],
        ["batch", "microgrid", "--out", str(tmp_path / "results.csv"), "--set", setting],
        ["inspect", "load.csv", "--set", setting],
    ):
        assert main(command) == 2
        errors = capsys.readouterr().err
        assert errors.startswith("error: ")
        assert len(errors) < 1000


OVERRIDES = {
    "dotted key": (DOTTED, 1, DEEP),
    "deep table": ("name", nested(5000), DEEP),
    "list that holds itself": ("name", endless(), DEEP),
    "number": ("battery.capex_per_kwh", 16**5000, LONG),
    "number in a set": ("name", {16**5000}, "must be text"),
    "long list": ("name", [[[0] * 1000] * 1000] * 1000, MANY),
}


@pytest.mark.parametrize("case", OVERRIDES)
def test_python(case):
    key, value, limit = OVERRIDES[case]
    with pytest.raises(engine.InputError, match=limit):
        engine.load("microgrid", {key: value})
    with pytest.raises(engine.InputError, match=limit):
        engine.load("microgrid").with_values({key: value})
    with pytest.raises(engine.InputError, match=limit):
        engine.sweep("microgrid", {key: [value]})


@pytest.mark.parametrize("quote", ['"', "'", '"""', "'''"])
def test_dots_in_texts_and_comments_are_no_keys(quote, tmp_path):
    dotted = "a.b" * 100
    path = tmp_path / "dots.toml"
    path.write_text(f"# it's {dotted}\ndescription = {quote}{dotted}{quote}  # {dotted}")
    assert engine.load(path).description == dotted


def test_an_archive_is_refused_before_its_entries_are_listed_or_its_long_scenario_is_unpacked():
    with zipfile.ZipFile(crowded := io.BytesIO(), "w") as archive:
        for number in range(20_001):
            archive.mkdir(str(number))
    with pytest.raises(engine.InputError, match="limit of 20,000 entries"):
        from_upload("crowded.zip", crowded.getvalue(), {}, CLASSES)
    with pytest.raises(engine.InputError, match="limit of 1 MB"):
        from_upload("long.zip", packed({"scenario.toml": b"#" * 1_000_001}), {}, CLASSES)
