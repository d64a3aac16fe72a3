"""From one scenario's total to another's, step by step."""

import altair as alt
import numpy as np
import pandas as pd

from engine.analysis.comparison import Bridge
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of
from engine.charts.palette import BATTERY, INK, NEUTRAL, UNSERVED
from engine.charts.workbench.axes import Scale

_MOST_STEPS = 11  # more bars would crowd their labels, so the smaller steps are drawn as one


def waterfall_figure(
    title: str, bridge: Bridge, names: tuple[str, str], scale: Scale, higher_is_better: bool
) -> Figure:
    """A bar for each step between two totals, coloured by whether it helps. `names` labels the totals."""
    largest = sorted(bridge.steps, key=lambda label: -abs(bridge.steps[label]))
    steps = {label: step for label, step in bridge.steps.items() if label in largest[:_MOST_STEPS]}
    if len(largest) > _MOST_STEPS:
        steps["All others"] = sum(bridge.steps[label] for label in largest[_MOST_STEPS:])
    levels = bridge.start + np.cumsum([0, *steps.values()])
    factor, heading = scale.fitted(levels)
    amounts = [bridge.start, *steps.values(), bridge.end]
    rows = pd.DataFrame(
        {
            # The numbers keep a scenario apart from a step of the same name.
            "place": [f"{at}:{label}" for at, label in enumerate([names[0], *steps, names[1]])],
            "label": [names[0], *steps, names[1]],
            "start": np.r_[bridge.start, levels[:-1], bridge.end] * factor,
            "end": np.r_[levels, bridge.end] * factor,
            "kind": [
                "Total",
                *("Better" if (step > 0) == higher_is_better else "Worse" for step in steps.values()),
                "Total",
            ],
            "text": [
                scale.text(bridge.start),
                *(f"+{scale.text(step)}" if step > 0 else scale.text(step) for step in steps.values()),
                scale.text(bridge.end),
            ],
        }
    )
    difference = bridge.end - bridge.start
    finding = "There is no difference"
    if largest and scale.text(bridge.steps[largest[0]]) != scale.text(0):
        way = "higher" if difference > 0 else "lower"
        finding = f"It is {scale.text(abs(difference))} {way}. The largest step: {largest[0]}"
    return Figure(
        title,
        finding,
        _layout(heading),
        {"steps": rows},
        lambda: pd.DataFrame({"Step": rows["label"], **scale.column(amounts)}),
    )


@layout
def _layout(heading: str) -> Layout:
    axis = number_axis(heading, tickCount=4)
    scale = alt.Scale(zero=False, padding=12)
    names = alt.Axis(title=None, labelLimit=200, labelExpr="slice(datum.value, indexof(datum.value, ':') + 1)")
    steps = rows_of("steps").encode(
        alt.Y("place:N", axis=names, sort=None),
        tooltip=[alt.Tooltip("label:N", title="Step"), alt.Tooltip("text:N", title="Amount")],
    )
    colours = alt.Scale(domain=["Total", "Better", "Worse"], range=[NEUTRAL, BATTERY, UNSERVED])
    colour = alt.Color("kind:N", scale=colours, legend=alt.Legend(title=None, orient="top"))
    start = alt.X("start:Q", axis=axis, scale=scale)
    return alt.layer(
        steps.mark_bar().encode(start, colour, x2="end:Q"),
        steps.mark_tick(thickness=5, opacity=1).encode(
            start, colour, opacity=alt.condition("datum.kind == 'Total'", alt.value(1), alt.value(0))
        ),
        steps.transform_calculate(right="max(datum.start, datum.end)")
        .mark_text(align="left", dx=7, color=INK)
        .encode(alt.X("right:Q", axis=axis, scale=scale), text="text:N"),
        height=400,
    )
