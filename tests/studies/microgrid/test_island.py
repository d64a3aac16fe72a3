"""The reference island, whose results come from brute force, Microgrids.py and PyPSA."""

import json

import pytest

from engine.cli import main

EXACT_CASES = [
    "base",
    "no discounting",
    "cheap battery",
    "high PV price",
    "metered",
    "fixed design, rule",
    "fixed design, optimal",
]


@pytest.fixture
def cases(shared):
    listed = json.loads((shared / "reference" / "island-expected.json").read_text())
    return {case["name"]: case for case in listed}


def run(shared, case, capsys):
    overrides = [f"--set={key}={value}" for key, value in case["set"].items()]
    assert main(["run", str(shared / "reference" / "island.toml"), "--json", *overrides]) == 0
    return json.loads(capsys.readouterr().out)


def test_every_case_is_covered(cases):
    assert list(cases) == [*EXACT_CASES, "sizing, optimal"]


@pytest.mark.parametrize("name", EXACT_CASES)
def test_run_gives_the_reference_result(shared, cases, name, capsys):
    case, result = cases[name], run(shared, cases[name], capsys)
    metrics = case.get("metrics", {})
    assert {key: result["metrics"][key] for key in metrics} == pytest.approx(metrics, rel=1e-6)
    if "objective" in case:
        assert result["objective"] == pytest.approx(case["objective"], rel=1e-6)
        assert (result["design"], result["status"], result["gap"]) == (
            case.get("design", result["design"]),
            "optimal",
            0,
        )


def test_whole_units_cost_at_most_two_thousandths_more_than_the_continuous_bound(shared, cases, capsys):
    result = run(shared, cases["sizing, optimal"], capsys)
    assert 1 <= result["objective"] / cases["sizing, optimal"]["objective_lower_bound"] <= 1.002
    assert (result["status"], result["gap"]) == ("optimal", 0)
