"""The one interface that every study offers. Sweeps, charts, pages and the command line use nothing else."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import pandas as pd

from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text, list_text
from engine.scenario.base import Scenario
from engine.search.lattice import Axis

Inputs = TypeVar("Inputs", bound=Scenario)
Status = Literal["optimal", "feasible", "infeasible"]
EXACT = "exact"


class Measure(NamedTuple):
    """How a metric is shown."""

    label: str
    unit: str
    help: str
    better: Literal["lower", "higher"] | None = None


class Size(NamedTuple):
    """How a size of the design is shown."""

    label: str
    unit: str
    noun: str
    """As in '750 kWh of battery'."""
    subject: str
    """As in 'A battery pays below 240 €/kWh'."""
    is_minor: bool = False
    """It is left out of the answer's sentence and of the curves."""


class Curve(NamedTuple):
    """A sensitivity curve that a study's page draws."""

    key: str
    size: str | None
    """The size that the input bears on most, or None if the objective is what matters."""
    multiples: tuple[float, float] | None = None
    """Its ends, as multiples of the current value. Without them it spans the input's slider."""
    is_gradual: bool = False
    """The best design moves a unit at a time, so the trend says more than where it next changes."""
    title: str = ""
    points: int = 21


class Finding(NamedTuple):
    text: str
    flips: tuple[float, ...] = ()
    """The values of the input that it names."""


class Wear(NamedTuple):
    """A year of a battery's cycles, in the bins of its cycles-to-failure table."""

    depths: Floats
    """The deepest cycle of each bin, as a share of capacity."""
    cycles: Floats
    damage: Floats
    """The share of a life that each bin uses up."""


def relative_gap(objective: float, bound: float) -> float | None:
    if objective == bound:
        return 0.0
    return (objective - bound) / abs(bound) if bound else None


def design_text(sizes: Mapping[str, Size], design: Mapping[str, float]) -> str:
    built = [(sizes[name], size) for name, size in design.items() if size > 0 and not sizes[name].is_minor]
    return (
        list_text([f"{amount_text(size, about.unit, digits=4)} of {about.noun}" for about, size in built])
        or "nothing"
    )


def edge_alerts(sizes: Mapping[str, Size], axes: Sequence[Axis], design: Mapping[str, float]) -> list[str]:
    return [
        f"{sizes[name].label} {'are' if sizes[name].is_minor else 'is'} at the {edge} end of "
        f"{'their' if sizes[name].is_minor else 'its'} search range "
        f"({amount_text(size, sizes[name].unit, digits=4)}). A wider range may hold a better design."
        for (name, size), axis in zip(design.items(), axes, strict=True)
        if (edge := axis.edge(size))
    ]


class Study(ABC, Generic[Inputs]):
    name: str
    title: str
    question: str
    summary: str
    scenario_class: type[Inputs]
    solvers: tuple[str, ...] = (EXACT,)
    is_sampled = False
    """It draws random numbers under any solver, so the seed always counts."""
    sizes: Mapping[str, Size]
    measures: Mapping[str, Measure]
    objective: str
    """The metric that is optimised."""
    objective_period: Literal["day", "year"] | None
    """What the objective is counted over. None is the project's life."""
    chooses_sizes = True
    """Otherwise the sizes are inputs, and it plans their operation."""
    outcomes: tuple[tuple[str, str], ...]
    """The metrics that a curve draws below the sizes, each with a word for its axis."""
    outcome_noun = "cost"
    key_figures: tuple[str, ...]
    regions: tuple[str, ...]
    """The sites that its page compares at first."""

    @property
    def results(self) -> dict[str, Measure]:
        """Whatever `Result.outcome` gives: the first of `outcomes`, the sizes that it chooses, and its metrics."""
        sizes = {
            name: Measure(size.label if size.label.endswith("s") else f"{size.label} size", size.unit, "")
            for name, size in self.sizes.items()
        }
        first = self.outcomes[0][0]
        return {first: self.measures[first], **(sizes if self.chooses_sizes else {}), **self.measures}

    @abstractmethod
    def solve(self, scenario: Inputs, solver: str, seed: int) -> "Result[Inputs]": ...

    @abstractmethod
    def headline_inputs(self, value_of: Callable[[str], Any]) -> list[str]:
        """The dotted keys of the controls that are always in view, even while some input is invalid."""

    @abstractmethod
    def money_figures(self, scenario: Inputs) -> list[str]:
        """The metrics shown above the cash flow."""

    @abstractmethod
    def curves(self, scenario: Inputs) -> list[Curve]: ...

    def finding(self, curve: Curve, optima: "Mapping[float, Result[Inputs]]") -> Finding | None:
        """What a curve says, where the study knows better than the usual reading."""
        return None

    def solves_at_once(self, scenario: Inputs) -> int:
        """Roughly how many changes of price it can answer while someone waits."""
        return 25

    def solve_priced(self, scenarios: Sequence[Inputs]) -> "list[Result[Inputs]] | None":
        """A shortcut to what `solve` gives, for scenarios that differ only in prices. None if it has none."""
        return None

    def objectives_priced(self, scenarios: Sequence[Inputs], designs: Floats) -> Floats | None:
        """The same for fixed designs, which are the columns of `designs`. It has a row for each scenario."""
        return None

    def sites_kept(self, scenario: Inputs) -> int:
        """How many sites can be compared without simulating again at each price change."""
        return 1

    @abstractmethod
    def warm_up(self) -> None:
        """Load and compile whatever a simulation needs, as cheaply as possible."""

    def method(self, scenario: Inputs) -> str:
        """The equations and assumptions, from the `method.md` beside it. It holds none of the user's text."""
        return Path(inspect.getfile(type(self))).with_name("method.md").read_text("utf-8")


@dataclass(frozen=True, eq=False, repr=False)
class Result(ABC, Generic[Inputs]):
    """One design and what it achieves. The details are worked out on first use, so that a curve is cheap."""

    study: Study[Inputs]
    scenario: Inputs
    status: Status
    objective: float
    bound: float | None
    """No design within the limits has a better objective."""
    violation: float
    """The sum of the amounts by which the limits are missed."""
    is_proved: bool
    """The status is certain: nothing is better or, if it is infeasible, nothing meets the limits."""
    basis: str
    """How the design was found, and how sure it is."""
    solver: str
    evaluations: int
    design: dict[str, float]
    design_count: int
    is_at_edge: bool
    """A size is at an end of its search range, so a wider range might do better."""
    alerts: tuple[str, ...]
    """What to know before trusting the design."""

    @property
    def input_alerts(self) -> tuple[str, ...]:
        """Inputs that may decide the answer unnoticed, such as coarse units. They take some work to find."""
        return ()

    @property
    def money_basis(self) -> str:
        """What NPV, IRR and payback are measured against, or why there are none. Empty without a cash flow."""
        return "NPV, IRR and payback are those of the plant's own cash flow, against building nothing."

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]:
        """How the data was read, and why a figure is missing."""

    @property
    @abstractmethod
    def metrics(self) -> dict[str, float | None]: ...

    @property
    @abstractmethod
    def series(self) -> pd.DataFrame:
        """Every flow in every step, indexed by the start of the step."""

    @property
    @abstractmethod
    def yearly_costs(self) -> dict[str, float]:
        """The items of the yearly cost. Income is negative."""

    @property
    @abstractmethod
    def cash_flow(self) -> pd.DataFrame:
        """A row for each year and a column for each item. Income is positive. Empty for a study of one day."""

    @abstractmethod
    def alternatives(self) -> "dict[str, Result[Inputs]]":
        """Other designs worth a look, by what sets them apart."""

    @property
    def wear(self) -> Wear | None:
        """None without a battery."""
        return None

    @property
    def prices_per_kwh(self) -> pd.DataFrame | None:
        """Those to draw over `series`, by their labels."""
        return None

    @property
    def gap(self) -> float | None:
        if self.bound is None:
            return None
        sign = -1 if self.study.measures[self.study.objective].better == "higher" else 1
        return relative_gap(sign * self.objective, min(sign * self.bound, sign * self.objective))

    def outcome(self, name: str) -> float | None:
        """A metric or a size. The objective is at hand without working out the others."""
        if name in self.design:
            return self.design[name]
        return self.objective if name == self.study.objective else self.metrics[name]

    @property
    def warnings(self) -> list[str]:
        return [*self.alerts, *self.input_alerts, *self.notes]

    def design_text(self) -> str:
        return design_text(self.study.sizes, self.design)

    def answer_text(self) -> str:
        if self.status == "infeasible":
            verdict = "No design meets the limits" if self.is_proved else "No design was found within the limits"
            return f"{verdict}. The nearest builds {self.design_text()}."
        return f"Build {self.design_text()}."

    def status_text(self) -> str:
        return "Every size is fixed, so nothing was optimised." if self.design_count == 1 else self.basis

    def metric_text(self, name: str) -> str:
        return amount_text(self.metrics[name], self.study.measures[name].unit, self.scenario.currency)

    def objective_text(self, amount: float | None = None, digits: int = 3) -> str:
        """The objective, or a difference in it, with its unit and period."""
        unit = self.study.measures[self.study.objective].unit
        text = amount_text(self.objective if amount is None else amount, unit, self.scenario.currency, digits)
        return f"{text} a {self.study.objective_period}" if self.study.objective_period else text

    def to_dict(self) -> dict[str, Any]:
        """What `run --json` prints."""
        return {
            "study": self.study.name,
            "scenario": self.scenario.model_dump(mode="json"),
            "status": self.status,
            "gap": self.gap,
            "objective": self.objective,
            "design": dict(self.design),
            "design_count": self.design_count,
            "solver": self.solver,
            "evaluations": self.evaluations,
            "metrics": dict(self.metrics),
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        return f"<{self.study.name} result, {self.status}: {self.design}, objective {self.objective:,.2f}>"
