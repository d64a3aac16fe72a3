"""Which inputs matter most: the tornado and the spider."""

import altair as alt
import numpy as np
import pandas as pd

from engine.analysis.what_if import WhatIfAnalysis, outcome_of
from engine.analysis.workbench import Swings
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of
from engine.charts.palette import ALGORITHM_COLOURS, INK
from engine.charts.workbench.axes import Scale, design_of, manner
from engine.charts.workbench.lines import HEIGHT

_MOST_BARS = 12  # more would crowd their labels; the exported table has them all
_TOOLTIP = [alt.Tooltip(f"{field}:N", title=field.capitalize()) for field in ("input", "change", "result", "sizes")]


def tornado_figure(what_if: WhatIfAnalysis, found: Swings, outcome: str) -> Figure:
    """A bar for each input, from its largest fall to its largest rise, with the widest swing on top."""
    rows, heading, base, finding = _rows(what_if, found, outcome)
    ends = rows[rows["share"].abs() == rows["share"].abs().max()]
    shown = ends[ends["rank"] < _MOST_BARS].assign(base=base)
    return Figure(
        f"Tornado: what moves {Scale.of_result(what_if, outcome).noun} most",
        finding,
        _tornado_layout(heading, tuple(ends.sort_values("share")["change"].unique())),
        {"rows": shown},
        lambda: _table(ends, heading),
        key=manner(what_if),
    )


def spider_figure(what_if: WhatIfAnalysis, found: Swings, outcome: str) -> Figure:
    """A line for each of the inputs that matter most: the result against the input's relative change."""
    rows, heading, base, _ = _rows(what_if, found, outcome)
    shown = rows[rows["rank"] < len(ALGORITHM_COLOURS)]
    centres = shown.drop_duplicates("input").assign(
        share=0.0, amount=base, change="none", result="as now", sizes=design_of(what_if.base)
    )
    finding = "Steeper matters more"
    if len(shown) < len(rows):
        finding += ". Only the seven steepest are drawn"
    return Figure(
        f"Spider: {Scale.of_result(what_if, outcome).noun} as each input changes",
        finding,
        _spider_layout(heading, tuple(shown["input"].unique())),
        {"rows": pd.concat([shown, centres])},
        lambda: _table(rows, heading),
        key=manner(what_if),
    )


def _rows(what_if: WhatIfAnalysis, found: Swings, outcome: str) -> tuple[pd.DataFrame, str, float, str]:
    """The widest swing first. Also returns the heading, the current amount, and a sentence."""
    up = Scale.of_result(what_if, outcome)
    base = outcome_of(what_if.base, outcome)
    amounts = {
        key: {share: outcome_of(each, outcome) for share, each in answers.items()} for key, answers in found.items()
    }
    known = {
        key: [each for each in (base, *own.values()) if np.isfinite(each)] or [0] for key, own in amounts.items()
    }
    keys = sorted(found, key=lambda key: -np.ptp(known[key]))
    factor, heading = up.fitted(each for own in known.values() for each in own)
    rows = [
        (
            what_if.inputs[key].label,
            rank,
            100 * share,
            f"{share * 100:+g} %".replace("-", "−"),
            amount * factor,
            up.text(amount, 4),
            design_of(found[key][share]),
        )
        for rank, key in enumerate(keys)
        for share, amount in amounts[key].items()
    ]
    low = min(known[keys[0]])
    high = max(known[keys[0]])
    finding = (
        f"{what_if.inputs[keys[0]].label} matters most: from {up.text(low)} to {up.text(high)}"
        if high > low
        else "None of them moves it"
    )
    table = pd.DataFrame(rows, columns=["input", "rank", "share", "change", "amount", "result", "sizes"])
    return table, heading, base * factor, finding


def _table(rows: pd.DataFrame, heading: str) -> pd.DataFrame:
    return rows[["input", "share", "amount", "sizes"]].set_axis(["Input", "Change (%)", heading, "Sizes"], axis=1)


@layout
def _tornado_layout(heading: str, changes: tuple[str, ...]) -> Layout:
    axis = number_axis(heading, tickCount=5)
    scale = alt.Scale(zero=False)
    rows = rows_of("rows")
    colours = alt.Scale(domain=list(changes), range=[ALGORITHM_COLOURS[0], ALGORITHM_COLOURS[4]])
    bars = rows.mark_bar(opacity=0.85).encode(
        alt.X("amount:Q", axis=axis, scale=scale),
        alt.Y("input:N", axis=alt.Axis(title=None, labelLimit=220), sort=alt.EncodingSortField("rank", op="min")),
        alt.Color("change:N", scale=colours, legend=alt.Legend(title=None, orient="top")),
        x2="base:Q",
        tooltip=_TOOLTIP,
    )
    return alt.layer(
        bars, rows.mark_rule(color=INK).encode(alt.X("mean(base):Q", axis=axis, scale=scale)), height=HEIGHT
    )


@layout
def _spider_layout(heading: str, inputs: tuple[str, ...]) -> Layout:
    colours = alt.Scale(domain=list(inputs), range=list(ALGORITHM_COLOURS))
    return (
        rows_of("rows")
        .mark_line(point=True, strokeWidth=2.2)
        .encode(
            alt.X("share:Q", axis=alt.Axis(title="Change in the input (%)", format="+~r", tickCount=5)),
            alt.Y("amount:Q", axis=number_axis(heading), scale=alt.Scale(zero=False)),
            alt.Color("input:N", scale=colours, legend=alt.Legend(title=None, orient="top", labelLimit=200)),
            tooltip=_TOOLTIP,
        )
        .properties(height=HEIGHT)
    )
