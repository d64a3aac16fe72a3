"""A chart with its words and its data.

The layout is apart from the data. Building an Altair layout takes tens of milliseconds, so it is done once,
and a slider move only sends new rows to a chart that the browser already holds.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ParamSpec, cast

import altair as alt
import pandas as pd

Arguments = ParamSpec("Arguments")


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    finding: str
    """What to take from the chart, in a sentence."""
    layout: str
    """Vega-Lite JSON that refers to `datasets` by name."""
    datasets: dict[str, pd.DataFrame]
    table: Callable[[], pd.DataFrame]
    """The numbers behind the chart, unrounded and with units in the headings."""

    def spec(self) -> dict[str, Any]:
        return {**json.loads(self.layout), "datasets": dict(self.datasets)}


def layout(build: Callable[Arguments, alt.TopLevelMixin]) -> Callable[Arguments, str]:
    """Decorate a function from hashable arguments to an Altair chart on named data."""

    @lru_cache(maxsize=64)
    def built(*args: Any, **kwargs: Any) -> str:
        spec = build(*args, **kwargs).to_dict(validate=False)
        spec.pop("config", None)
        return json.dumps(spec)

    return cast(Callable[Arguments, str], built)


def rows_of(dataset: str) -> alt.Chart:
    return alt.Chart(alt.NamedData(dataset))


def number_axis(title: str | None, **options: Any) -> alt.Axis:
    return alt.Axis(title=title, format=",~r", **options)
