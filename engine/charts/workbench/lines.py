"""One result along one input, and where it breaks even."""

import altair as alt
import numpy as np
import pandas as pd

from engine.analysis.what_if import WhatIfAnalysis, outcome_of
from engine.analysis.workbench import Goal, OneWayCurve
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of
from engine.charts.optima import mark_layers
from engine.charts.palette import NEUTRAL, colour_of
from engine.charts.workbench.axes import Scale, answer_columns, design_of, manner
from engine.runtime.wording import list_text

HEIGHT = 420  # pixels


def line_figure(what_if: WhatIfAnalysis, line: OneWayCurve, outcome: str, finding: str = "") -> Figure:
    """One result against one input, marked where the limits are missed. `finding` replaces the trend."""
    across = Scale.of_input(what_if, line.key)
    up = Scale.of_result(what_if, outcome)
    values = np.array(sorted(line.answers), dtype=float)
    answers = [line.answers[value] for value in sorted(line.answers)]
    amounts = np.array([outcome_of(answer, outcome) for answer in answers])
    x_factor, x_heading = across.fitted(values)
    y_factor, y_heading = up.fitted(amounts)
    points = {"x": values * x_factor, "y": amounts * y_factor, "design": list(map(design_of, answers))}
    points |= {
        "where": [across.text(value, 4) for value in values],
        "amount": [up.text(each, 4) for each in amounts],
    }
    edges = np.r_[values[0], (values[1:] + values[:-1]) / 2, values[-1]] * x_factor
    now = what_if.inputs[line.key].value
    marks = [("infeasible", edges[0], edges[0]), *(("flip", each * x_factor, np.nan) for each in line.crossings)]
    marks += [
        ("infeasible", edges[at], edges[at + 1])
        for at, each in enumerate(answers)
        if not each or each.status == "infeasible"
    ]
    if now is not None and values[0] <= now <= values[-1]:
        marks.append(("current", now * x_factor, np.nan))
    return Figure(
        f"{up.label} against {across.noun}",
        finding or _trend(across, up, values[np.isfinite(amounts)], amounts[np.isfinite(amounts)]),
        _layout(x_heading, y_heading, colour_of(up.label)),
        {"points": pd.DataFrame(points), "marks": pd.DataFrame(marks, columns=["kind", "x", "x2"])},
        lambda: pd.DataFrame(across.column(values) | answer_columns(what_if, answers, outcome)),
        key=f"{manner(what_if)}; the upright line marks the current value",
    )


def break_even_figure(what_if: WhatIfAnalysis, line: OneWayCurve, goal: Goal, is_done: bool) -> Figure:
    """The curve of a search for a break-even, with a sentence on where the goal is passed."""
    across = Scale.of_input(what_if, line.key)
    up = Scale.of_result(what_if, goal.outcome)
    sides = [side for value in sorted(line.answers) if (side := goal.is_passed(line.answers[value])) is not None]
    is_entry = goal.outcome in what_if.study.components and not goal.value
    subject = (
        f"{what_if.study.components[goal.outcome].subject} is built"
        if is_entry
        else f"{up.label} is above {up.text(goal.value)}"
    )
    span = f"from {across.text(min(line.answers))} to {across.text(max(line.answers))}"
    if not is_done:
        finding = "Searching"
    elif len(line.crossings) == 1:
        finding = f"{subject} {'below' if sides[0] else 'above'} {across.text(line.crossings[0], 4)}"
    elif line.crossings:
        finding = (
            f"{subject} on and off: it changes at {list_text([across.text(each, 4) for each in line.crossings])}"
        )
    else:
        finding = f"No break-even. {subject} {'everywhere' if any(sides) else 'nowhere'} {span}"
    return line_figure(what_if, line, goal.outcome, finding)


def _trend(across: Scale, up: Scale, values: np.ndarray, amounts: np.ndarray) -> str:
    if not len(values):
        return "It has no value in this range"
    first = up.text(amounts[0])
    last = up.text(amounts[-1])
    movement = (
        f"goes from {first} to {last}" if np.ptp(amounts) > 1e-9 * np.abs(amounts).max() else f"stays at {first}"
    )
    return f"From {across.text(values[0])} to {across.text(values[-1])}, it {movement}"


@layout
def _layout(x_heading: str, y_heading: str, colour: str) -> Layout:
    x = alt.X("x:Q", axis=number_axis(x_heading, grid=False, tickCount=8), scale=alt.Scale(zero=False, nice=False))
    tooltip = [
        alt.Tooltip(f"{field}:N", title=title)
        for field, title in (("where", "At"), ("amount", "Result"), ("design", "Sizes"))
    ]
    y = alt.Y("y:Q", axis=number_axis(y_heading), scale=alt.Scale(zero=colour != NEUTRAL))
    points = rows_of("points").encode(x, y, tooltip=tooltip)
    return alt.layer(
        *mark_layers(x),
        points.mark_line(strokeWidth=2.4, color=colour),
        points.mark_circle(opacity=1, size=40, color=colour),
        height=HEIGHT,
    )
