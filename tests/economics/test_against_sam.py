"""Cash flows year by year against NREL's System Advisor Model."""

import json

import numpy as np
import pytest
import pyxirr

import engine
from tests.support.peer_sam import our_scenario, random_project, sam_outputs


@pytest.fixture
def reference(shared):
    return json.loads((shared / "reference" / "finance-expected.json").read_text())


def by_year(result):
    """Under the names of the reference results."""
    accounts, table = result.accounts, result.cash_flow
    nothing = np.zeros(len(table))
    return {
        "energy_kwh": result.indicators.own_kwh,
        "revenue": table["Sales"],
        "om": -table["Maintenance"] - table.get("Maintenance per kWh", nothing),
        "interest": -table.get("Loan interest", nothing),
        "debt_payment": accounts.debt_service,
        "depreciation": accounts.depreciation,
        "income_tax_before_credits": -table.get("Income tax", nothing),
        "production_credit": table.get("Production credit", nothing),
        "investment_credit": table.get("Investment credit", nothing),
        "after_tax_equity_cash_flow": table.sum(axis=1),
    }


def assert_matches(result, expected):
    for name, ours in by_year(result).items():
        np.testing.assert_allclose(ours, expected[name], rtol=0, atol=0.011, err_msg=name)
    assert result.metrics["npv"] == pytest.approx(expected["npv"], abs=0.011)
    assert result.metrics["irr"] == pytest.approx(expected["irr"], abs=1e-6)
    assert result.metrics["min_dscr"] == pytest.approx(expected["minimum_dscr"], abs=1e-6)


@pytest.mark.parametrize("number", range(6))
def test_a_reference_project_matches_in_every_year(reference, tmp_path, number):
    case = reference["cases"][number]
    inputs, expected = case["inputs"], case["expected"]
    if inputs["production_credit_per_kwh"]:  # undo SAM's rounding of the credit
        year = np.arange(inputs["years"] + 1)
        price = inputs["production_credit_per_kwh"] * (1 + inputs["production_credit_escalation"]) ** (year - 1)
        credit = price * expected["energy_kwh"] * (year <= inputs["production_credit_years"])
        cash = np.add(expected["after_tax_equity_cash_flow"], credit - expected["production_credit"])
        expected |= {"production_credit": credit, "after_tax_equity_cash_flow": cash}
        expected |= case["if_production_credit_is_not_rounded"]
    assert_matches(engine.solve(our_scenario(tmp_path, inputs)), expected)


def test_the_reference_break_even_price_gives_the_target_irr(reference, tmp_path):
    case = reference["break_even"]
    price = engine.solve(our_scenario(tmp_path, case["inputs"])).metrics["break_even_price_per_kwh"]
    assert price == pytest.approx(case["expected"]["ppa_price_per_kwh"], abs=1e-7)
    at_sams_price = case["inputs"] | {"ppa_price_per_kwh": case["expected"]["ppa_price_per_kwh"]}
    assert_matches(engine.solve(our_scenario(tmp_path, at_sams_price)), case["expected"])


@pytest.mark.parametrize("seed", range(18))
def test_a_random_project_matches_pysam(tmp_path, seed):
    project = random_project(seed)
    result, sam = engine.solve(our_scenario(tmp_path, project)), sam_outputs(project)
    np.testing.assert_allclose(
        result.cash_flow.sum(axis=1), sam["cf_project_return_aftertax"], rtol=1e-7, atol=0.01
    )
    np.testing.assert_allclose(result.accounts.depreciation, sam["cf_feddepr_total"], rtol=1e-7, atol=0.01)
    assert result.metrics["npv"] == pytest.approx(sam["project_return_aftertax_npv"], rel=1e-7)
    assert result.metrics["irr"] == pytest.approx(pyxirr.irr(sam["cf_project_return_aftertax"]), abs=1e-7)
    assert result.metrics["min_dscr"] == pytest.approx(sam["min_dscr"], rel=1e-7)
    unfinanced = sam_outputs(project | {"debt_share": 0})["cf_project_return_aftertax"]
    assert result.metrics["project_irr"] == pytest.approx(pyxirr.irr(unfinanced), abs=1e-7)
