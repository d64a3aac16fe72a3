"""The `pumped-storage-paper` preset: 300 designs × 200 sample years, with up to 82,000 arrays."""

import statistics
import tempfile
import time
import tracemalloc

import engine
from engine.studies.pumped_storage.simulation import sample_of, simulate
from tests.benchmarks.figures import Figure, median_seconds, seconds
from tests.benchmarks.stopwatch import peak_megabytes
from tests.support import plain_pumped
from tests.support.app import Visitor, chromium, serving

_CHANGES = [
    *({"wind.sell_price_per_kwh": price} for price in (0.3, 0.6, 0.9)),
    *({"wind.repair_cost": cost} for cost in (1e5, 8e5)),
    *({"limits": {"max_lolp": most}} for most in (0.3, 0.5)),
]


def measure():
    preset = engine.load("pumped-storage-paper")
    system = sample_of(preset).system
    designs, two_years = (
        list(zip(*system.splits.units.tolist(), strict=True)),
        preset.with_values({"monte_carlo.years": 2}),
    )

    def solve(changes):
        return engine.solve(preset.with_values(changes)).metrics

    def afresh(years):
        simulate.clear()
        return seconds(lambda: solve({"monte_carlo.years": years}))

    def megabytes(years):
        tracemalloc.start()
        afresh(years)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        return peak

    before, plain, after = (
        afresh(200),
        seconds(lambda: plain_pumped.simulate(two_years, *system.weather.profiles[1:], designs)),
        afresh(200),
    )
    yield Figure("300 designs × 200 sample years", (before + after) / 2, "s", 6)
    yield Figure("The same against plain Python", 200 * plain / (before + after), "×", 300, higher_is_better=True)
    yield Figure("Price, repair-cost or limit change", median_seconds(solve, _CHANGES), "s", 0.1)
    before, tenfold, after = afresh(200), afresh(2000), afresh(200)
    yield Figure("Time for ten times the years", 2 * tenfold / (before + after), "×", 11)
    yield Figure("Memory allocated for ten times the years", megabytes(2000) / megabytes(200), "×")
    yield from _page_figures()


def _page_figures():
    with chromium() as browser, tempfile.TemporaryDirectory() as folder, serving(folder) as server:
        with peak_megabytes(server.process.pid) as peak:
            visitor = (
                Visitor(browser)
                .open(f"{server.url}/pumped-storage")
                .choose("Preset", "Paper")
                .expand("Monte Carlo")
            )
            times = []
            for seed in range(1, 6):
                visitor.field("Failure seed").fill(str(seed))
                started = time.perf_counter()
                visitor.field("Failure seed").press("Enter")
                visitor.page.wait_for_function("document.body.textContent.includes('First estimate')", polling=50)
                times.append(time.perf_counter() - started)
                visitor.settle()
            yield Figure("First estimate on screen", statistics.median(times), "s", 1.5)
            for tab in ("Sensitivity", "Operation", "Reliability"):
                visitor.click("tab", tab)
            visitor.enter("Sample years", 2000)
        yield Figure("Peak memory of the server, with 2,000 years", peak["server"], "MB", 800)
