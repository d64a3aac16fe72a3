"""What a client sees of a case in dollars, with its own words, and on a projector."""

import tomllib
from pathlib import Path

import pytest
from playwright.sync_api import expect

import engine
from engine.charts.fonts import missing_font_warning
from engine.scenario.sharing import from_link, to_link
from engine.studies.solving import CLASSES

IN_DOLLARS = {
    "currency": "USD",
    "series.site": "miami",
    "wind.max_units": 4,
    "pv.max_units": 8,
    "battery.max_units": 4,
}


def link_to(inputs):
    return f"microgrid?scenario={to_link(engine.load('microgrid', inputs))}"


def saved_toml(visitor, held_ms=0):
    with visitor.page.expect_download() as started:
        visitor.page.get_by_role("button", name="Scenario (TOML)").click(delay=held_ms)
    return tomllib.loads(Path(started.value.path()).read_text("utf-8"))


def test_dollar_signs_stay_text(visit):
    visitor = visit(link_to(IN_DOLLARS))
    result = engine.solve(engine.load("microgrid", IN_DOLLARS))
    expect(visitor.page.get_by_test_id("stMetric").first).to_contain_text(f"${result.objective / 1e6:.3g}M")
    expect(visitor.slider("Battery cost")).to_contain_text("Battery cost ($/kWh)")
    visitor.expect_presentable(3)
    visitor.click("tab", "Money").expect_presentable(2)
    assert result.money_basis in visitor.text()
    expect(visitor.page.locator(".katex")).to_have_count(0)


def test_a_description_reaches_the_file_whose_click_ends_its_typing(visit):
    visitor = visit(link_to(IN_DOLLARS)).click("button", "Save and share")
    description = visitor.page.get_by_role("textbox", name="Description")
    assert "Miami" in description.input_value()
    assert saved_toml(visitor)["description"] == "none"
    for held_ms in (0, 1500):  # the second outlasts the rerun that the edit starts
        description.fill(typed := f"A bakery that pays $5 to ${held_ms}.")
        assert saved_toml(visitor, held_ms)["description"] == typed
        visitor.settle()
    link = visitor.page.get_by_test_id("stPopoverBody").get_by_test_id("stCode").inner_text()
    assert from_link(link.partition("scenario=")[2].strip(), CLASSES)[0].description == typed


def test_an_export_warns_of_a_name_without_a_font(visit):
    name = "Works \U00013000"  # an Egyptian hieroglyph
    if not missing_font_warning(name):
        pytest.skip("this computer has a font even for hieroglyphs")
    visitor = visit(link_to(IN_DOLLARS | {"name": name}))
    visitor.page.get_by_test_id("stPopoverButton").filter(has_text="Export").first.click()
    expect(visitor.page.get_by_test_id("stPopoverBody")).to_contain_text("has no font for \U00013000")


def test_presenting_keeps_the_x_axes_on_screen_and_stop_clear_of_the_switch(visit):
    visitor = visit().drag("Battery cost", 0.3)
    switch = visitor.page.get_by_text("Present", exact=True)
    switch.click()
    visitor.settle().expect_presentable(3)
    assert all(chart.bounding_box()["y"] + chart.bounding_box()["height"] < 900 for chart in visitor.charts.all())

    switch.click()
    visitor.settle().expand("Site and demand")
    visitor.field("Time step").fill("2")
    visitor.field("Time step").press("Enter")
    stop = visitor.page.get_by_test_id("stStatusWidget").bounding_box()
    title_bar = visitor.page.locator(".st-key-title-bar").bounding_box()
    assert stop["y"] > title_bar["y"] + title_bar["height"]
    visitor.click("button", "Reset")
