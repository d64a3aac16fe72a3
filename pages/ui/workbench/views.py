"""The five tools of the Sensitivity page."""

import math

import streamlit as st

from engine.analysis.probe import Probe
from engine.analysis.relevance import applicable_curves
from engine.analysis.risk import price_risk
from engine.analysis.workbench import Goal, break_even, one_way, swings, two_way
from engine.charts.workbench.lines import break_even_figure, line_figure
from engine.charts.workbench.maps import map_figure
from engine.charts.workbench.risk import regret_table, regret_text, risk_figure
from engine.charts.workbench.swings import spider_figure, tornado_figure
from pages.ui.frame import plain
from pages.ui.workbench.jobs import run_job
from pages.ui.workbench.pickers import (
    kept,
    pick_count,
    pick_input,
    pick_inputs,
    pick_number,
    pick_range,
    pick_result,
    row,
    usual_inputs,
)

_QUICK_SOLVES = 100
_RISK_SPREAD = 0.3


def show_curve(probe: Probe) -> None:
    with (controls := row()):
        key = pick_input(probe, "curve input", "Input")
        low, high = pick_range(probe, "curve", key)
        count = pick_count(probe, "curve points", "Points", min(21, probe.budget([key]) // 4 * 2 + 1), 201)
        outcome = pick_result(probe, "curve result")
    values = probe.values(key, low, high, count)
    run_job(
        probe,
        controls,
        (key, values),
        lambda own: one_way(own, key, values),
        lambda line, _: [line_figure(probe, line, outcome)],
    )
    st.caption("The upright line marks the current value, and shading marks where the limits cannot be met.")


def show_map(probe: Probe) -> None:
    with row():
        across = pick_input(probe, "map across", "Across")
        across_range = pick_range(probe, "map", across)
        outcome = pick_result(
            probe, "map result", "Colour by", first="Mix" * (probe.study.chooses_sizes and not probe.holds_design)
        )
    with (controls := row()):
        up = pick_input(probe, "map up", "Up", other_than=across)
        up_range = pick_range(probe, "map", up, probe.span(up, reach=1.6))
        count = pick_count(
            probe, "map points", "Points a side", min(41, math.isqrt(probe.budget([across, up]))), 61
        )
    values = probe.values(across, *across_range, count), probe.values(up, *up_range, count)
    run_job(
        probe,
        controls,
        (across, up, values),
        lambda own: two_way(own, (across, up), values),
        lambda found, _: [map_figure(probe, found, outcome or None)],
    )
    st.caption("White lines part different designs, and ● marks the current inputs.")


def show_swings(probe: Probe) -> None:
    movable = [key for key, entry in probe.inputs.items() if entry.value]
    usual = [key for key in usual_inputs(probe) if key in movable and probe.inputs[key].is_price]
    is_quick = probe.budget(usual) >= _QUICK_SOLVES
    upkeep = [key for key in movable if ".om_per" in key or "outage_cost" in key or ".capex" in key]
    keys = pick_inputs(
        probe, "swing inputs", movable, list(dict.fromkeys([*usual, *upkeep]))[:12] if is_quick else usual[:4]
    )
    with (controls := row()):
        share = st.number_input("Change each by ± (%)", 1, 100, step=5, width=170, **kept(probe, "swing", 30)) / 100
        outcome = pick_result(probe, "swing result")
    if not keys:
        st.info("Choose at least one input.")
        return
    shares = [share * part for part in ((-1, -0.5, 0.5, 1) if probe.budget(keys) >= _QUICK_SOLVES else (-1, 1))]
    run_job(
        probe,
        controls,
        (keys, shares),
        lambda own: swings(own, keys, shares),
        lambda found, _: [tornado_figure(probe, found, outcome), spider_figure(probe, found, outcome)],
        charts=2,
    )


def show_break_even(probe: Probe) -> None:
    curves = applicable_curves(probe.study, probe.base.scenario)
    curve = next((each for each in curves if "capex" in each.key), None)
    with (controls := row()):
        key = pick_input(probe, "break-even input", "At what", curve.key if curve else "")
        low, high = pick_range(probe, "break-even", key)
        size = curve.size if curve and not probe.holds_design else None
        outcome = pick_result(
            probe, "break-even result", "does this result", size or "npv" * ("npv" in probe.study.results)
        )
        goal = Goal(outcome, pick_number(probe, f"goal {outcome}", "pass", probe.study.results[outcome].unit, 0))
    run_job(
        probe,
        controls,
        (key, low, high, goal),
        lambda own: break_even(own, key, low, high, goal),
        lambda line, is_done: [break_even_figure(probe, line, goal, is_done)],
    )
    st.caption("A size passes 0 where it enters the design. If nothing is found, the range is widened upwards.")


def show_risk(probe: Probe) -> None:
    prices = [key for key, entry in probe.inputs.items() if entry.is_price and entry.value is not None]
    usual = [key for key in usual_inputs(probe) if key in prices and probe.inputs[key].value]
    keys = pick_inputs(probe, "risk inputs", prices, usual[:4])
    ranges = {}
    grid = st.grid(2, min_column_width=470)
    for key in keys:
        with grid.container(horizontal=True, vertical_alignment="bottom"):
            entry = probe.inputs[key]
            st.markdown(
                f"{plain(entry.label)}  \n:gray[now {plain(entry.text(probe.scenario.currency))}]", width=150
            )
            ranges[key] = pick_range(
                probe, "risk", key, (entry.value * (1 - _RISK_SPREAD), entry.value * (1 + _RISK_SPREAD))
            )
    with (controls := row()):
        samples = pick_count(probe, "samples", "Samples", probe.budget(keys), 10_000)
        outcome = pick_result(probe, "risk result")
    if not keys:
        st.info("Choose at least one price or cost.")
        return
    risk = run_job(
        probe,
        controls,
        (ranges, samples),
        lambda own: price_risk(own, ranges, samples),
        lambda found, _: [risk_figure(probe, found, outcome)],
    )
    if risk and risk.regrets:
        st.markdown(f"**{plain(regret_text(probe, risk.regrets))}**")
        st.table(regret_table(probe, risk.regrets).map(plain), border="horizontal", hide_index=True)
    st.caption(
        "Each input is drawn evenly from its range, apart from the others. A tenth of the samples lie below P10. "
        "Regret is how far a design falls short of that sample's best. The designs tried win most often."
    )
