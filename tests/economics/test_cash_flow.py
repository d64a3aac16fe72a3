import numpy as np
import pytest
import pyxirr

import engine
from engine.economics.annuity import recovery_factor, sinking_factor
from engine.economics.cash_flow import Asset, cash_flow_table, payback_years, present_value, rates_of_return


@pytest.mark.parametrize(("rate", "years"), [(0.06, 20), (0.1, 1), (1, 100), (0, 8)])
def test_the_factors_are_loan_and_savings_payments(rate, years):
    assert recovery_factor(rate, years) == pytest.approx(pyxirr.pmt(rate, years, -1))
    assert sinking_factor(rate, years) == pytest.approx(pyxirr.pmt(rate, years, 0, -1))


def test_a_tiny_rate_is_as_good_as_zero():
    assert sinking_factor(1e-14, 20) == pytest.approx(0.05, rel=1e-9)


def test_replacements_scrap_and_salvage_by_hand():
    table = cash_flow_table([Asset(cost=100, scrap=20, life_years=2)], {"Sales": 70}, rate=0, years=5)
    assert list(table["Investment"]) == [-100, 0, 0, 0, 0, 0]
    assert list(table["Replacements"]) == [0, 0, -100, 0, -100, 0]
    assert list(table["Scrap and salvage"]) == [0, 0, 20, 0, 20, 60]  # the third is half used
    assert list(table["Sales"]) == [0, 70, 70, 70, 70, 70]


def test_nothing_is_replaced_in_the_last_year():
    table = cash_flow_table([Asset(100, 20, 5)], {}, rate=0.08, years=5)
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
    monkeypatch.setattr("engine.economics.returns.rates_of_return", lambda _: [0.1, 0.2])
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
