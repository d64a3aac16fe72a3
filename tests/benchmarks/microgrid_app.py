"""The app in Chromium, with browser and server on the same cores."""

import statistics
import tempfile
import threading
import time
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import psutil

from tests.benchmarks.figures import Figure
from tests.support.app import Visitor, chromium, free_port, serving

# Times the last repaint of each chart, counted from the user's last action.
_STOPWATCH = """() => {
    const start = () => { window.acted = performance.now(); window.redrawn = {}; };
    for (const action of ['pointerup', 'keydown']) document.addEventListener(action, start, true);
    new MutationObserver(changes => {
        const charts = [...document.querySelectorAll('[data-testid=stVegaLiteChart]')];
        const changed = new Set(changes.map(change => charts.findIndex(chart => chart.contains(change.target))));
        changed.delete(-1);
        requestAnimationFrame(() => setTimeout(() => {
            for (const chart of changed) window.redrawn[chart] = (performance.now() - window.acted) / 1000;
        }));
    }).observe(document.body, {subtree: true, childList: true, attributeFilter: ['d', 'transform']});
    start();
}"""


_BARE_PAGE = (
    *("streamlit", "run", str(Path(__file__).with_name("bare_page.py"))),
    *("--server.address=localhost", "--browser.gatherUsageStats=false", "--runner.postScriptGC=false"),
)


def measure():
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        empty_caches = {"NUMBA_CACHE_DIR": folder}
        app, bare = partial(serving, folder, empty_caches), partial(serving, folder, program=_BARE_PAGE)

        first, later = _start_seconds(browser, app, "/microgrid")
        bare_first, bare_later = _start_seconds(browser, bare, "/")
        yield Figure("First answer, very first start", first, "s", 15, bare_page=bare_first)
        yield Figure("First answer, later starts", later, "s", 5, bare_page=bare_later)

        with bare() as server:
            bare_move = _slider_seconds(visitor := Visitor(browser).open(server.url))
            visitor.page.context.close()
        with app() as server, _peak_megabytes(server.process.pid) as peak:
            visitor = Visitor(browser).open(f"{server.url}/microgrid")
            move = _slider_seconds(visitor)
            yield Figure("Slider release to all charts redrawn", move, "s", 0.5, bare_page=bare_move)

            visitor.expand("Wind")
            changes = [_redrawn(visitor.enter("Hub height", height_m)) for height_m in range(90, 125, 5)]
            curves_seconds = statistics.median(max(times[:2]) for times in changes)
            yield Figure("Physical change to answer and curves redrawn", curves_seconds, "s", 1.5)
            yield Figure("Physical change to all six sites drawn", statistics.median(map(max, changes)), "s")
            for tab in ("Operation", "Money", "Alternatives", "Sensitivity"):
                visitor.click("tab", tab).download("PNG")
        yield Figure("Peak memory of the server", peak["server"], "MB", 600)
        yield Figure("The same with the renderer's process, during an export", peak["together"], "MB", 600)


def _start_seconds(browser, start_server, path):
    """The first start has empty caches, the browser's too. The later ones find what it left."""
    visitor, port, times = Visitor(browser), free_port(), []
    for _ in range(6):
        started = time.perf_counter()
        with start_server(port=port) as server:
            visitor.page.goto(server.url + path, wait_until="commit")
            visitor.page.wait_for_function(
                "document.querySelector('[data-testid=stMetric]')", polling=50, timeout=90_000
            )
            times.append(time.perf_counter() - started)
            visitor.settle().page.goto("about:blank")
    visitor.page.context.close()
    return times[0], statistics.median(times[1:])


def _slider_seconds(visitor):
    time.sleep(5)  # the libraries load in the background after the first page
    visitor.page.evaluate(_STOPWATCH)
    moves = []
    for tenths in (1, 8, 2, 7, 3, 9, 4, 6, 2, 8, 3, 7, 1, 9, 4):
        visitor.hold("Battery cost", tenths / 10)
        time.sleep(0.3)
        visitor.page.mouse.up()
        time.sleep(1)  # watching the page would take cores from it
        moves.append(max(_redrawn(visitor.settle())))
    return statistics.median(moves)


def _redrawn(visitor):
    times = visitor.page.evaluate("window.redrawn")
    assert len(times) == visitor.charts.count(), f"not every chart was redrawn: {times}"
    return [times[chart] for chart in sorted(times)]


@contextmanager
def _peak_megabytes(pid):
    """Resident memory, sampled every 50 ms."""
    peak, done, process = {"server": 0, "together": 0}, threading.Event(), psutil.Process(pid)

    def watch():
        while not done.wait(0.05):
            with suppress(psutil.NoSuchProcess):
                # A child that has not yet started its own program still shows its parent's memory.
                renderers = [child for child in process.children() if "png" in child.cmdline()]
                server, *others = (each.memory_info().rss / 1e6 for each in (process, *renderers))
                peak.update(
                    server=max(peak["server"], server), together=max(peak["together"], server + sum(others))
                )

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield peak
    finally:
        done.set()
        watcher.join()
