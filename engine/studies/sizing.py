"""A study that chooses whole units. It solves exactly, or with any of the population algorithms."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from engine.runtime.arrays import Floats
from engine.runtime.wording import amount_text
from engine.scenario.fields import Section, count
from engine.search.lattice import Axis
from engine.search.population import ALGORITHMS
from engine.search.population.arena import Budget, Run, Scores
from engine.studies.base import EXACT, Inputs, Result, Study, relative_gap


class Search(Section):
    population: int = count(
        50, "Population", ge=4, le=1000, help="Designs that a population algorithm tries in each generation."
    )
    generations: int = count(
        60, "Generations", ge=1, le=1000, help="A population algorithm stops after so many. Exact ignores both."
    )


class SizingStudy(Study[Inputs]):
    """Its scenario has a `search` section."""

    solvers = (EXACT, *ALGORITHMS)

    @abstractmethod
    def solve_exactly(self, scenario: Inputs) -> Result[Inputs]: ...

    @abstractmethod
    def axes(self, scenario: Inputs) -> Sequence[Axis]:
        """In the order of `sizes`."""

    @abstractmethod
    def score(self, scenario: Inputs, sizes: Floats) -> Scores:
        """Simulate and price a population: a row for each size and a column for each design."""

    @abstractmethod
    def evaluate(self, scenario: Inputs, sizes: Floats) -> Result[Inputs]:
        """One design, with no claim that it is the best."""

    def budget(self, scenario: Inputs) -> Budget:
        return Budget(scenario.value("search.population"), scenario.value("search.generations"))

    def run(self, scenario: Inputs, solver: str, seed: int) -> Run:
        return ALGORITHMS[solver].run(
            self.axes(scenario), partial(self.score, scenario), self.budget(scenario), seed
        )

    def solve(self, scenario: Inputs, solver: str, seed: int) -> Result[Inputs]:
        exact = self.solve_exactly(scenario)
        if solver == EXACT or exact.design_count == 1:
            return exact
        found, evaluations = (
            self.evaluate(scenario, self.run(scenario, solver, seed).sizes),
            self.budget(scenario).evaluations,
        )
        effort = f"{ALGORITHMS[solver].label} tried {evaluations:,} designs from seed {seed}"
        return replace(
            found,
            solver=solver,
            evaluations=evaluations,
            bound=exact.bound if found.status == "feasible" else None,
            basis=f"{effort}. {_against_exact(found, exact)}",
        )


def _against_exact(found: Result[Any], exact: Result[Any]) -> str:
    if found.design == exact.design:
        return "The exact search gives the same design."
    if found.status == "infeasible":
        if exact.status != "infeasible":
            return "The exact search finds one that meets the limits."
        nearer = ", but comes nearer" * (exact.violation < found.violation)
        return f"The exact search finds none within the limits either{nearer}."
    if exact.status == "infeasible" or found.objective < exact.objective:
        return "It beats the best that the exact search found."
    extra = amount_text(found.objective - exact.objective, "{currency}", found.scenario.currency)
    if gap := relative_gap(found.objective, exact.objective):
        extra += f" ({amount_text(gap, '%', digits=2)})"
    return f"It costs {extra} more than the exact answer."
