"""Results as plain text, for a terminal."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from engine.analysis.sweeps import Point
from engine.runtime.wording import number_text, unit_text
from engine.studies.base import Result


def result_text(result: Result[Any]) -> str:
    shown = [name for name, value in result.metrics.items() if value is not None]
    rows = [f"  {result.study.measures[name].label:<26}{result.metric_text(name)}" for name in shown]
    return "\n".join([result.scenario.name, result.answer_text(), result.status_text(), "", *rows])


def sweep_text(points: Sequence[Point]) -> str:
    study, currency = points[0].result.study, points[0].result.scenario.currency
    objective = study.measures[study.objective]
    rows = [
        {
            **{key: str(value) for key, value in varied.items()},
            **{
                f"{size.label} ({size.unit})": number_text(result.design[name], 4)
                for name, size in study.sizes.items()
            },
            f"{objective.label} ({unit_text(objective.unit, currency)})": number_text(result.objective),
            "Status": result.status,
        }
        for varied, result in points
    ]
    notes = dict.fromkeys(alert for point in points for alert in point.result.alerts)
    return "\n".join([pd.DataFrame(rows).to_string(index=False), *(f"At some points: {note}" for note in notes)])
