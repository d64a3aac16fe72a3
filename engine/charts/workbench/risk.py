"""The spread of a result under price risk, and the designs by their regret."""

import altair as alt
import numpy as np
import pandas as pd

from engine.analysis.risk import PERCENTILES, Regrets, Risk
from engine.analysis.what_if import WhatIfAnalysis, outcome_of
from engine.charts.figure import Figure, Layout, layout, number_axis, rows_of
from engine.charts.palette import ALGORITHM_COLOURS, INK
from engine.charts.workbench.axes import Scale, answer_columns, manner
from engine.runtime.wording import amount_text, count_text
from engine.studies.components import design_text

_SHOWN_DESIGNS = 5  # those of least regret, few enough to compare at a glance; the current one is added


def risk_figure(what_if: WhatIfAnalysis, risk: Risk, outcome: str) -> Figure:
    """A histogram of one result over the samples, with its percentiles marked."""
    up = Scale.of_result(what_if, outcome)
    results = list(risk.results)
    amounts = np.array([outcome_of(result, outcome) for result in results])
    known = amounts[np.isfinite(amounts)]
    factor, heading = up.fitted(known)
    counts, edges = np.histogram(known * factor, max(5, min(40, len(known) // 4)))
    marks = (
        dict(zip((f"P{each}" for each in PERCENTILES), np.percentile(known, PERCENTILES), strict=True))
        if len(known)
        else {}
    )
    finding = (
        ", ".join(f"{name} is {up.text(value)}" for name, value in marks.items()) or "No sample has this result"
    )
    if missed := sum(result.status == "infeasible" for result in results):
        finding += f". The limits are missed in {count_text(missed, 'sample')}"

    def as_table() -> pd.DataFrame:
        inputs: dict[str, object] = {}
        for key in risk.points[0] if risk.points else ():
            inputs |= Scale.of_input(what_if, key).column(point[key] for point in risk.points)
        return pd.DataFrame(inputs | answer_columns(what_if, list(results), outcome))

    return Figure(
        f"Price risk: {up.noun} over {count_text(len(results), 'sample')}",
        finding,
        _layout(heading),
        {
            "bins": pd.DataFrame({"x": edges[:-1], "x2": edges[1:], "share": 100 * counts / max(len(known), 1)}),
            "marks": pd.DataFrame(
                {"name": pd.Series(list(marks), dtype=str), "x": np.array(list(marks.values())) * factor}
            ),
        },
        as_table,
        key=f"{manner(what_if)}; a tenth of the samples lie below P10",
    )


def regret_text(what_if: WhatIfAnalysis, regrets: Regrets) -> str:
    """A sentence that names the design whose largest regret is least (minimax regret)."""
    up = Scale.of_result(what_if, what_if.study.outcomes[0][0])
    best = regrets.order[0]
    if not np.isfinite(largest := regrets.regrets[:, best].max()):
        return "None of the designs tried meets the limits in every sample."
    design = design_text(what_if.study.components, regrets.designs[best])
    return f"Least regret: {design}. Its {up.noun} is never more than {up.text(largest)} from a sample's best."


def regret_table(what_if: WhatIfAnalysis, regrets: Regrets) -> pd.DataFrame:
    """The designs of least regret and the current one, with how often each wins and its spread."""
    up = Scale.of_result(what_if, what_if.study.outcomes[0][0])
    rows = []
    for at in dict.fromkeys([*regrets.order[:_SHOWN_DESIGNS], 0]):
        outcomes = regrets.outcomes[:, at]
        own = regrets.regrets[:, at]
        spread = np.nanpercentile(outcomes, PERCENTILES) if np.isfinite(outcomes).any() else np.full(3, np.nan)
        design = design_text(what_if.study.components, regrets.designs[at])
        rows.append(
            {
                "Design": f"{design} (current)" if at == 0 else design,
                "Best in": amount_text(regrets.wins[at] / len(own), "%", digits=2),
                **{f"P{each}": up.text(value) for each, value in zip(PERCENTILES, spread, strict=True)},
                "Mean regret": up.text(own.mean()) if np.isfinite(own).all() else "–",
                "Largest regret": up.text(own.max()) if np.isfinite(own).all() else "Misses the limits",
            }
        )
    return pd.DataFrame(rows)


@layout
def _layout(heading: str) -> Layout:
    x = alt.X("x:Q", axis=number_axis(heading, grid=False, tickCount=8), scale=alt.Scale(zero=False))
    tooltip = [
        alt.Tooltip("x:Q", title="From", format=",.4~r"),
        alt.Tooltip("share:Q", title="Samples (%)", format=".1f"),
    ]
    bars = rows_of("bins").mark_rect(color=ALGORITHM_COLOURS[0], opacity=0.8)
    marks = rows_of("marks").encode(x)
    return alt.layer(
        bars.encode(
            x, alt.Y("share:Q", axis=number_axis("Samples (%)")), x2="x2:Q", y2=alt.datum(0), tooltip=tooltip
        ),
        marks.mark_rule(color=INK, strokeDash=[4, 3]),
        marks.mark_text(color=INK, baseline="bottom", dy=-3).encode(y=alt.value(0), text="name:N"),
        height=300,
    )
