"""The population algorithms against the exact search, each with the same budget and the same seeds."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine.runtime import progress
from engine.runtime.arrays import Floats
from engine.runtime.cache import cached
from engine.scenario.base import DataFile, Scenario
from engine.search.population import ALGORITHMS
from engine.search.population.problem import Budget, Run
from engine.studies import STUDIES
from engine.studies.base import Result
from engine.studies.sizing import SizingStudy

SEEDS = 20
CLOSE_ENOUGH = 0.02
SIZING_STUDIES = {name: study for name, study in STUDIES.items() if isinstance(study, SizingStudy)}


class Trial(NamedTuple):
    run: Run
    seconds: float

    @property
    def nbytes(self) -> int:
        return 1000 + 2 * self.run.costs.nbytes


class Record(NamedTuple):
    """One algorithm over all seeds, with a row for each seed."""

    solver: str
    gaps_by_generation: Floats
    """Infinite while no design meets limits that can be met."""
    evaluations_to_settle: Floats
    """How many it had made when it found its last improvement."""
    seconds: Floats

    @property
    def label(self) -> str:
        return ALGORITHMS[self.solver].label

    @property
    def gaps(self) -> Floats:
        return self.gaps_by_generation[:, -1]

    def seeds_within(self, gap: float) -> int:
        return int((self.gaps <= gap).sum())

    def merit(self) -> tuple[float, ...]:
        """Lower is better: seeds that miss the limits, then the mean gap, then the mean evaluations to settle."""
        met = self.gaps[np.isfinite(self.gaps)]
        return -len(met), float(met.mean()) if len(met) else 0, float(self.evaluations_to_settle.mean())


@dataclass(frozen=True, eq=False)
class Contest:
    exact: Result[Any]
    budget: Budget
    trials: dict[str, list[Trial]]

    @property
    def seeds(self) -> int:
        return len(next(iter(self.trials.values())))

    @property
    def is_about_cost(self) -> bool:
        """A gap is a share of the exact cost or, if that misses the limits, how much further they are missed."""
        return self.exact.status != "infeasible"

    @cached_property
    def ranking(self) -> list[Record]:
        return sorted((self._record(solver) for solver in self.trials), key=Record.merit)

    def _record(self, solver: str) -> Record:
        trials = self.trials[solver]
        exact = self.exact
        costs, violations = np.array([(trial.run.costs, trial.run.violations) for trial in trials]).transpose(
            1, 0, 2
        )
        if self.is_about_cost:
            behind = costs - exact.study.as_cost(exact.objective)
            gaps = np.where(violations > 0, np.inf, behind / (exact.gap_scale(exact.objective) or 1))
        else:
            gaps = violations - exact.violation
        gaps = np.round(gaps, 9).astype(np.float64) + 0.0
        generations = 1 + np.argmax(gaps == gaps[:, -1:], axis=1)
        seconds = np.array([trial.seconds for trial in trials])
        return Record(solver, gaps, generations * float(self.budget.population), seconds)


def contests(scenario: Scenario, seeds: int = SEEDS) -> Iterator[Contest]:
    """The contest so far, after each seed. The algorithms take turns, so a busy machine slows them all alike."""
    study = SIZING_STUDIES[scenario.study]
    exact = study.solve_exactly(scenario)
    trials = {solver: list[Trial]() for solver in ALGORITHMS}
    for seed in range(seeds):
        for turn, solver in enumerate(ALGORITHMS):
            with progress.step(
                seed * len(trials) + turn, seeds * len(trials), f"Running seed {seed + 1} of {seeds}"
            ):
                trials[solver] = [*trials[solver], timed_trial(scenario, scenario.data_files, solver, seed)]
        yield Contest(exact, study.budget(scenario), dict(trials))


@cached(megabytes=10, on_disk=False)
def timed_trial(scenario: Scenario, files: tuple[DataFile, ...], solver: str, seed: int) -> Trial:
    """`files` are the scenario's, which its inputs alone would leave out of the cache's key."""
    started = time.perf_counter()
    run = SIZING_STUDIES[scenario.study].run(scenario, solver, seed)
    return Trial(run, time.perf_counter() - started)
