"""The reference island, whose results come from brute force and from Microgrids.py."""

import json

import pytest

from engine.cli import main

RULE_CASES = ["base", "no discounting", "cheap battery", "high PV price", "metered", "fixed design, rule"]


@pytest.fixture
def cases(shared):
    listed = json.loads((shared / "reference" / "island-expected.json").read_text())
    return {case["name"]: case for case in listed if case["set"].get("dispatch.strategy", "rule") == "rule"}


def test_every_rule_case_is_covered(cases):
    assert list(cases) == RULE_CASES


@pytest.mark.parametrize("name", RULE_CASES)
def test_run_gives_the_reference_result(shared, cases, name, capsys):
    case = cases[name]
    overrides = [f"--set={key}={value}" for key, value in case["set"].items()]
    assert main(["run", str(shared / "reference" / "island.toml"), "--json", *overrides]) == 0
    result = json.loads(capsys.readouterr().out)
    assert {key: result["metrics"][key] for key in case["metrics"]} == pytest.approx(case["metrics"], rel=1e-6)
    if "objective" in case:
        assert result["objective"] == pytest.approx(case["objective"], rel=1e-6)
        assert (result["design"], result["status"], result["gap"]) == (case["design"], "optimal", 0)
