"""The firm plant's page and the Algorithms page, in Chromium."""

import io
import re
from xml.etree import ElementTree

import pandas as pd
from playwright.sync_api import expect

import engine
from engine.search.population import ALGORITHMS


def solved(inputs=None, preset="firm-plant", **options):
    return engine.solve(engine.load(preset, inputs), **options)


def test_the_sliders_move_the_plant_and_its_curves_in_any_order(visit):
    visitor = visit("firm-plant")
    expect(visitor.answer).to_have_text(solved().answer_text())
    visitor.expect_presentable(charts=4)
    assert all(
        chart.bounding_box()["y"] + chart.bounding_box()["height"] < 900 for chart in visitor.charts.all()[:3]
    )
    expect(visitor.charts.nth(3)).to_contain_text(re.compile(r"(?=.*Zhangbei\*)(?=.*Baotou\*)(?=.*Miami)"))

    before = visitor.curves()[:3]
    visitor.drag("Battery feed-in tariff", 0.9).drag("Most unserved", 0.3)
    inputs = {
        "battery.sell_price_per_kwh": visitor.slider_value("Battery feed-in tariff"),
        "limits.max_unserved_fraction": visitor.slider_value("Most unserved") / 100,
    }
    assert solved(inputs).design != solved().design
    expect(visitor.answer).to_have_text(solved(inputs).answer_text())
    assert all(old != new for old, new in zip(before, visitor.curves(), strict=False))

    other = visit("firm-plant").drag("Most unserved", 0.3).drag("Battery feed-in tariff", 0.9)
    expect(other.answer).to_have_text(visitor.answer.inner_text())
    assert other.curves() == visitor.curves()


def test_the_papers_plant_is_shown_as_infeasible_on_every_tab_of_a_small_dark_screen(visit):
    visitor = visit("firm-plant", width=1024, height=768, color_scheme="dark").choose("Preset", "Paper")
    expect(visitor.answer).to_have_text(solved(preset="firm-plant-paper").answer_text())
    expect(visitor.page.get_by_test_id("stAlertContentWarning")).to_contain_text("and the limit is 10 %")
    for tab, charts in {"Sensitivity": 4, "Operation": 5, "Battery life": 2, "Money": 2, "Method": 0}.items():
        visitor.click("tab", tab).expect_presentable(charts)


def test_a_solver_is_chosen_on_the_page_and_the_cycle_histogram_exports(visit):
    visitor, expected = (
        visit("firm-plant").click("tab", "Battery life").choose("Solver", "HIAGA"),
        solved(solver="hiaga"),
    )
    expect(visitor.answer).to_have_text(expected.answer_text())
    assert expected.status_text() in visitor.text()
    table = pd.read_csv(io.BytesIO(visitor.download("CSV")[1]))
    assert list(table["Cycles a year"]) == list(expected.wear.cycles)


def test_the_algorithms_page_shows_progress_then_ranks_all_seven_on_the_studys_inputs(visit, server):
    visitor = visit("firm-plant", width=1024, height=768).expand("Population algorithms")
    visitor.enter("Generations", 8).enter("Population", 20)
    visitor.sidebar.get_by_role("link", name="Algorithms").click()
    expect(visitor.page.get_by_test_id("stProgress")).to_contain_text(re.compile(r"Running seed \d+ of 20"))
    expect(visitor.answer).to_contain_text("Searching")
    expect(visitor.charts).to_have_count(3)

    visitor.choose("Study", "Firm plant")  # the microgrid's contest yields
    expect(visitor.answer).to_contain_text("closest to the exact search")
    assert "8 generations of 20 designs" in visitor.text()
    visitor.expect_presentable(charts=3)
    expect(visitor.page.get_by_test_id("stTable").locator("tbody tr")).to_have_count(7)

    seeds = pd.read_csv(io.BytesIO(visitor.download("CSV", nth=1)[1])).set_index(["Algorithm", "Seed"])
    assert len(seeds) == 7 * 20
    expected = solved({"search.generations": 8, "search.population": 20}, solver="woa", seed=13)
    assert abs(seeds.loc[("WOA", 13), "Gap to the exact cost (%)"] - expected.gap * 100) < 1e-6
    words = set(ElementTree.fromstring(visitor.download("SVG")[1]).itertext())
    assert {algorithm.label for algorithm in ALGORITHMS.values()} <= words
