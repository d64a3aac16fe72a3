"""The rules of the finance model that SAM does not cover, by worked examples."""

import numpy as np
import pytest
import pyxirr

import engine
from engine.economics.accounts import Accounts
from engine.economics.indicators import Indicators
from engine.economics.lines import Asset, Kind, YearlyItem
from engine.economics.project import Project
from engine.economics.tax import depreciation_shares
from engine.scenario.finance import Finance
from tests.support.made_up import faults_of
from tests.support.random_finance import random_finance

SOLD_KWH = 3000


def plant(price_per_kwh=0.1, life_years=40, **finance):
    """It costs 1,000, and sells 3,000 kWh a year."""
    assets = [Asset("PV", "pv_kw", 1000, life_years, technology="pv", delivered={"sold_kwh": 1})]
    sales = YearlyItem("Sales", Kind.SALES, {"sold_kwh": -price_per_kwh})
    accounts = Accounts(Project(Finance(**finance), assets, [sales]), {"pv_kw": 1, "sold_kwh": SOLD_KWH})
    sold_kwh = accounts.energy_by_year(lambda totals: totals["sold_kwh"])
    return Indicators(accounts, sold_kwh, sold_kwh)


def random_terms(seed):
    return {key.removeprefix("finance."): value for key, value in random_finance(seed).items()}


@pytest.mark.parametrize(
    ("inputs", "key", "words"),
    [
        ({"project_years": 10, "debt_fraction": 0.5, "debt_years": 11}, "debt_years", "longer than the project"),
        ({"debt_fraction": 1.1}, "debt_fraction", "from 0 to 1"),
        ({"grant_fraction": 1.1}, "grant_fraction", "from 0 to 1"),
        ({"investment_credit_fraction": 1.1}, "investment_credit_fraction", "from 0 to 1"),
        ({"tax_rate": 1}, "tax_rate", "below 1"),
        ({"debt_fraction": 0.7, "grant_fraction": 0.4}, "debt_fraction", "more than the whole cost"),
        ({"depreciation_schedule": [0.5, 0.4]}, "depreciation_schedule", "adds up to 0.9"),
        ({"depreciation_schedule": [1.5, -0.5]}, "depreciation_schedule", "no share below 0"),
        ({"depreciation": "own"}, "depreciation_schedule", "is empty"),
    ],
)
@pytest.mark.parametrize("preset", ["microgrid", "firm-plant", "contract-plant", "pumped-storage"])
def test_bad_input_is_refused_by_name(preset, inputs, key, words):
    faults = faults_of(engine.load, preset, {f"finance.{name}": value for name, value in inputs.items()})
    assert list(faults) == [f"finance.{key}"]
    assert words in faults[f"finance.{key}"]


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"price_per_kwh": 0, "life_years": 25}, "There is no IRR: the cash flow breaks even at no discount rate"),
        ({"debt_fraction": 1}, "There is no equity IRR: the owner pays nothing in"),
    ],
)
def test_an_irr_that_does_not_exist_says_why(inputs, reason):
    indicators = plant(**inputs)
    assert indicators.metrics["irr"] is None
    assert reason in " ".join(indicators.notes())


def test_an_irr_that_is_not_unique_names_each_rate():
    """The textbook flows of -1,000, 2,300 and -1,320 break even at 10 % and 20 %."""
    assets = [Asset("Mine", "size", 1000, life_years=2, scrap=-3620)]
    sales = YearlyItem("Sales", Kind.SALES, {"sold_kwh": -2300})
    accounts = Accounts(Project(Finance(project_years=2), assets, [sales]), {"size": 1, "sold_kwh": 1})
    indicators = Indicators(accounts, np.ones(3), np.ones(3))
    assert accounts.net == pytest.approx([-1000, 2300, -1320])
    assert indicators.metrics["irr"] is None
    assert " ".join(" ".join(indicators.notes()).split()) == (
        "There is no single IRR: the cash flow breaks even at 10 % and 20 %."
    )


def test_zero_rates_add_the_years_up():
    indicators = plant(life_years=10, project_years=10, discount_rate=0, debt_fraction=0.5, debt_rate=0)
    assert indicators.accounts.net == pytest.approx([-500, *[300 - 50] * 10])
    assert indicators.metrics["npv"] == pytest.approx(2000)
    assert indicators.metrics["npc"] == pytest.approx(-2000)


def test_with_escalation_at_the_discount_rate_each_year_is_worth_the_same():
    indicators = plant(life_years=10, project_years=10, discount_rate=0.07, sales_escalation=0.07)
    assert indicators.metrics["npv"] == pytest.approx(10 * 300 / 1.07 - 1000)


def test_a_loss_is_carried_forward_until_profits_use_it_up():
    """Sales of 300 less depreciation of 500 lose 200 twice. Year 3 uses 300 of that, and year 4 the last 100."""
    terms = {"life_years": 5, "project_years": 5, "tax_rate": 0.25, "depreciation_years": 2}
    carried = plant(tax_losses="carry-forward", **terms).accounts.cash_flow["Income tax"]
    assert list(carried) == pytest.approx([0, 0, 0, 0, -50, -75])
    assert list(plant(**terms).accounts.cash_flow["Income tax"]) == pytest.approx([0, 50, 50, -75, -75, -75])


@pytest.mark.parametrize(
    ("years", "factor", "percent"),
    [
        (5, 2, [40, 24, 14.4, 10.8, 10.8]),  # in year 4, half of the 21.6 left is more than 40 % of it
        (5, 1.5, [30, 21, 49 / 3, 49 / 3, 49 / 3]),  # in year 3, a third of the 49 left is more than 30 % of it
        (2, 3, [100, 0]),
    ],
)
def test_declining_balance_changes_to_a_straight_line(years, factor, percent):
    finance = Finance(depreciation="declining-balance", depreciation_years=years, declining_balance_factor=factor)
    assert 100 * depreciation_shares(finance) == pytest.approx(percent)


@pytest.mark.parametrize("seed", range(6))
def test_the_largest_loan_has_exactly_the_required_cover(seed):
    terms = random_terms(seed) | {"price_per_kwh": 0.02, "required_dscr": 1.45, "grant_fraction": 0}
    loan = plant(**terms).metrics["max_loan"]
    at_the_limit = plant(**terms | {"debt_fraction": loan / 1000})
    payment = pyxirr.pmt(terms["debt_rate"], terms["debt_years"], -loan)
    least_sales = at_the_limit.accounts.cash_flow["Sales"].iloc[1 : terms["debt_years"] + 1].min()
    assert least_sales / payment == pytest.approx(1.45)
    assert at_the_limit.metrics["min_dscr"] == pytest.approx(1.45)
    assert not list(at_the_limit.alerts())
    assert list(plant(**terms | {"debt_fraction": 1.01 * loan / 1000}).alerts())


@pytest.mark.parametrize("tax_losses", ["at-once", "carry-forward"])
@pytest.mark.parametrize("seed", range(6))
def test_the_break_even_price_gives_the_target_irr(seed, tax_losses):
    terms = random_terms(seed) | {"target_irr": 0.11, "tax_losses": tax_losses}
    price = plant(**terms).metrics["break_even_price_per_kwh"]
    flows = plant(price_per_kwh=price, **terms).accounts.cash_flow.sum(axis=1)
    assert pyxirr.npv(0.11, flows) == pytest.approx(0, abs=1e-6)
