"""The contract plant's presets, one day of 1,440 minutes, in the engine and on the page."""

import statistics
import tempfile
import time
from functools import partial

import engine
from engine.runtime import progress
from engine.studies.contract_plant import population, sizing
from tests.benchmarks.figures import Figure, median_seconds, seconds
from tests.benchmarks.stopwatch import BARE_PAGE, peak_megabytes, start_seconds
from tests.support.app import Visitor, chromium, serving

_PRESETS = ("contract-plant", "contract-plant-paper")
_CHANGES = [
    *({"contract.price_per_kwh": price} for price in (0.07, 0.09, 0.12, 0.16)),
    *({"battery.capex_per_kwh": cost} for cost in (100, 175, 350)),
    *({"finance.discount_rate": rate} for rate in (0.03, 0.08, 0.12)),
]


def measure():
    for name in _PRESETS:
        engine.solve(name).to_dict()
        yield from _engine_figures(engine.load(name), f"`{name}`")
        yield from _swarm_figures(engine.load(name), f"`{name}`")
    yield from _page_figures()


def _engine_figures(preset, name):
    def solve(changes):
        result = engine.solve(preset.with_values(changes))
        return result.metrics, result.frontier()

    weights = [{"objective.roi_weight": tenths / 10} for tenths in range(11)]
    yield Figure(f"{name}: weight change", median_seconds(solve, weights), "s", 0.1)
    whole, first_draft, gaps = [], [], [each.gap for each in solve({})[1]]
    for changes in _CHANGES:
        drafts, started = [], time.perf_counter()
        with progress.previewing(lambda _, drafts=drafts: drafts.append(time.perf_counter())):
            whole.append(seconds(partial(solve, changes)))
        first_draft.append(drafts[0] - started)
    yield Figure(f"{name}: price, cost or rate change, first draft", statistics.median(first_draft), "s")
    yield Figure(f"{name}: the same, final answer", statistics.median(whole), "s", 2)
    yield Figure(f"{name}: a new frontier, slowest", max(whole), "s", 20)
    yield Figure(f"{name}: widest gap on the frontier", 100 * max(gaps), "%", 1)


def _swarm_figures(preset, name):
    """AW-PSO is handed the frontier's ends for nothing. If it never draws level, its whole run counts."""
    ratios, leads, score = [], [], population.DispatchingScorer.score
    for seed in range(3):
        sizing.traced_frontier.clear()
        default_seconds, default, level_at = seconds(lambda: engine.solve(preset)), engine.solve(preset), []

        def watched(scorer, sizes, default=default, level_at=level_at):
            scores = score(scorer, sizes)
            level_at.extend([time.perf_counter()] * bool(-scores.costs.min() >= default.objective - 1e-3))
            return scores

        population.DispatchingScorer.score, started = watched, time.perf_counter()
        found = engine.solve(preset, solver="aw-pso", seed=seed)
        population.DispatchingScorer.score = score
        ratios.append(
            [
                ((level_at or [time.perf_counter()])[0] - started) / default_seconds,
                (time.perf_counter() - started) / default_seconds,
            ]
        )
        leads.append(100 * (found.objective / default.objective - 1))
    level, whole = map(statistics.median, zip(*ratios, strict=True))
    yield Figure(f"{name}: AW-PSO's time to draw level, over the default's", level, "×", 20, higher_is_better=True)
    yield Figure(f"{name}: its whole run, over the default's", whole, "×")
    yield Figure(f"{name}: its final lead, median of 3 seeds", statistics.median(leads), "%")


def _page_figures():
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        _, bare_later = start_seconds(browser, partial(serving, folder, program=BARE_PAGE), "/")
        _, later = start_seconds(browser, partial(serving, folder), "/contract-plant")
        yield Figure("First answer, later starts", later, "s", 5, bare_page=bare_later)
        with serving(folder) as server, peak_megabytes(server.process.pid) as peak:
            visitor = Visitor(browser).open(f"{server.url}/microgrid").click("link", "Contract plant")
            yield Figure(
                "Sensitivity tab, from nothing",
                seconds(lambda: visitor.click("tab", "Sensitivity")),
                "s",
            )
            visitor.click("tab", "Trade-off").drag("Energy price", 0.6).drag("Battery cost", 0.2)
            visitor.expand("Typical days").enter("Typical days", 8).click("tab", "Operation").click("tab", "Money")
        yield Figure("Peak memory of the server, with eight typical days", peak["server"], "MB", 1000)
