"""The contract plant's page, in Chromium."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

import engine


def solved(inputs=None, preset="contract-plant"):
    return engine.solve(engine.load(preset, inputs))


def test_the_weight_moves_the_chosen_point_along_a_frontier_that_a_price_redraws(visit):
    visitor = visit("contract-plant")
    expect(visitor.answer).to_have_text(solved().answer_text())
    visitor.expect_presentable(charts=2)
    assert all(chart.bounding_box()["y"] + chart.bounding_box()["height"] < 900 for chart in visitor.charts.all())
    expect(visitor.page.get_by_test_id("stTable")).to_contain_text("4. Single-level, with ROI")

    label = visitor.charts.first.get_by_text("Chosen", exact=True)
    frontier, before = visitor.curves()[0], label.bounding_box()
    visitor.drag("Weight on ROI", 0.9)
    inputs = {"objective.roi_weight": visitor.slider_value("Weight on ROI") / 100}
    expect(visitor.answer).to_have_text(solved(inputs).answer_text())
    assert visitor.curves()[0] == frontier
    assert (label.bounding_box()["x"] > before["x"], label.bounding_box()["y"] > before["y"]) == (True, True)
    [row] = pd.read_csv(io.BytesIO(visitor.download("CSV")[1])).query("Chosen").to_dict("records")
    assert row["Return (ROI) (%)"] == pytest.approx(solved(inputs).metrics["roi"] * 100)

    visitor.hold("Energy price", 0.6)
    visitor.page.mouse.up()
    expect(visitor.page.get_by_text("Still searching. So far:")).to_be_visible()
    inputs["contract.price_per_kwh"] = visitor.settle().slider_value("Energy price")
    expect(visitor.answer).to_have_text(solved(inputs).answer_text())
    assert visitor.curves()[0] != frontier


def test_the_papers_plant_is_presentable_on_every_tab_of_a_small_dark_screen(visit):
    visitor = visit("contract-plant", width=1024, height=768, color_scheme="dark").choose("Preset", "Paper")
    expect(visitor.answer).to_have_text(solved(preset="contract-plant-paper").answer_text())
    for tab, charts in {"Trade-off": 2, "Money": 3, "Method": 0, "Operation": 3}.items():
        visitor.click("tab", tab).expect_presentable(charts)
    assert "kW/min to 120 kW/min; the limit is 120 kW/min" in visitor.text()
    visitor.expand("Site").enter("Time step", 60).click("tab", "Sensitivity").expect_presentable(charts=4)
