import numpy as np
import pytest
import pyxirr

import engine
from engine.economics.accounts import Accounts
from engine.economics.annuity import recovery_factor, sinking_factor
from engine.economics.lines import Asset, Kind, YearlyItem
from engine.economics.project import Project
from engine.economics.returns import payback_years, present_value, rates_of_return
from engine.scenario.finance import Finance


@pytest.mark.parametrize(("rate", "years"), [(0.06, 20), (0.1, 1), (1, 100), (0, 8)])
def test_the_factors_are_loan_and_savings_payments(rate, years):
    assert recovery_factor(rate, years) == pytest.approx(pyxirr.pmt(rate, years, -1))
    assert sinking_factor(rate, years) == pytest.approx(pyxirr.pmt(rate, years, 0, -1))


def test_a_tiny_rate_is_as_good_as_zero():
    assert sinking_factor(1e-14, 20) == pytest.approx(0.05, rel=1e-9)


def accounts_of(life_years, rate, years):
    """A pump that costs 100, is worth 20 as scrap and earns 70 a year."""
    assets = [Asset("Pump", "pump_kw", cost=50, life_years=life_years, scrap=10)]
    sales = YearlyItem("Sales", Kind.SALES, {"sold_kwh": -0.1})
    project = Project(Finance(discount_rate=rate, project_years=years), assets, [sales])
    return Accounts(project, {"pump_kw": 2, "sold_kwh": 700})


@pytest.mark.parametrize("seed", range(20))
def test_the_searchs_prices_and_the_table_give_the_textbook_yearly_cost(seed):
    random = np.random.default_rng(seed)
    life_years, rate, years = random.uniform(0.3, 40), random.uniform(0, 0.2) * (seed % 4 > 0), 1 + 3 * seed
    expected = pyxirr.pmt(rate, life_years, -100, 20) - 70
    accounts = accounts_of(life_years, rate, years)
    assert 2 * accounts.project.yearly_prices["pump_kw"] - 70 == pytest.approx(expected)
    assert pyxirr.pmt(rate, years, pyxirr.npv(rate, accounts.cash_flow.sum(axis=1))) == pytest.approx(expected)
    long_lived = accounts_of(50, rate, years).project
    [early] = long_lived.early_replacement_prices("pump_kw", np.array([life_years]))
    assert 2 * (long_lived.yearly_prices["pump_kw"] + early) - 70 == pytest.approx(expected)


def test_replacements_scrap_and_salvage_by_hand():
    table = accounts_of(life_years=2, rate=0, years=5).cash_flow
    assert list(table["Investment"]) == [-100, 0, 0, 0, 0, 0]
    assert list(table["Replacements"]) == [0, 0, -100, 0, -100, 0]
    assert list(table["Scrap and salvage"]) == [0, 0, 20, 0, 20, 60]  # the third is half used
    assert list(table["Sales"]) == [0, 70, 70, 70, 70, 70]


def test_nothing_is_replaced_in_the_last_year():
    table = accounts_of(life_years=5, rate=0.08, years=5).cash_flow
    assert not table["Replacements"].any()
    assert table["Scrap and salvage"].iloc[-1] == pytest.approx(20)


@pytest.mark.parametrize("seed", range(10))
def test_npv_and_irr_match_pyxirr(seed):
    flows = np.r_[-1000, np.random.default_rng(seed).uniform(0, 60 + 30 * seed, 20)]
    assert present_value(flows, 0.07) == pytest.approx(pyxirr.npv(0.07, flows))
    assert rates_of_return(flows) == pytest.approx([pyxirr.irr(flows)], abs=1e-8)


def test_a_cash_flow_can_have_no_rate_of_return_or_several():
    assert rates_of_return(np.array([-100.0, -5, -5])) == []
    assert rates_of_return(np.array([-100.0, 230, -132])) == pytest.approx([0.1, 0.2])


def test_a_result_says_when_there_is_no_irr():
    loss = {"wind.om_per_kw_year": 10_000, "wind.scrap_per_kw": 0}
    result = engine.solve(
        engine.load("microgrid", loss | {"design": {"wind_kw": 500, "pv_kw": 0, "battery_kwh": 0}})
    )
    assert result.metrics["irr"] is None
    assert result.warnings == ["There is no IRR: the cash flow breaks even at no discount rate."]


def test_a_result_says_when_there_are_several(monkeypatch):
    monkeypatch.setattr("engine.economics.indicators.rates_of_return", lambda _: [0.1, 0.2])
    result = engine.solve("microgrid")
    assert result.metrics["irr"] is None
    assert result.warnings == ["There is no single IRR: the cash flow breaks even at 10 % and 20 %."]


@pytest.mark.parametrize(
    ("flows", "years"),
    [
        ([-100, 40, 40, 40], 2.5),
        ([-100, 100], 1),
        ([-100, 40, 40], None),
        ([0, 5], None),
        ([0, -100, 50, 100], 2.5),
        ([-100, 60, 60, -50, 60, 60], 3.5),  # a replacement takes it below zero again
        ([-100, 60, 60, -50], None),
    ],
)
def test_payback_is_when_the_running_total_stays_above_zero(flows, years):
    assert payback_years(np.array(flows, float)) == years
