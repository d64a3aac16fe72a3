"""Solve the rows that a table still lacks."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import AbstractContextManager
from pathlib import Path
from typing import NamedTuple

from engine.batch.jobs import Job, Row, error_row
from engine.batch.table import ResultTable, as_cells
from engine.batch.workers import Workers, lost_scheduler
from engine.runtime import progress
from engine.studies import STUDIES


class Tally(NamedTuple):
    """How a batch ended: its number of rows, how many were solved before, and those that failed."""

    rows: int
    reused: int
    errors: list[Row]
    others: int
    """Rows of other scenarios that the file held already. They are kept."""


def run_batch(jobs: Sequence[Job], path: Path, workers: Callable[[], AbstractContextManager[Workers]]) -> Tally:
    """Fill the table at `path` with a row for each job, in their order. Rows with an error are tried again."""
    rows = []
    for index, job in enumerate(jobs):
        progress.report(index / len(jobs), "Reading")
        rows.append(_heading(job))
    studies = [study for name, study in STUDIES.items() if any(row.get("study") == name for row in rows)]
    sizes = [name for study in studies for name in study.components]
    metrics = [name for study in studies for name in study.measures]
    table = ResultTable(path, [*sizes, *metrics])
    solved = {_identity(row): row for row in table.earlier if not row["error"]}
    labels = {_identity(row)[:2] for row in rows}
    others = [row for row in table.earlier if _identity(row)[:2] not in labels]
    rows = [solved.get(_identity(row), row) for row in rows]
    waiting = [at for at, row in enumerate(rows) if "status" not in row and "error" not in row]
    reused = sum("status" in row for row in rows)

    table.rewrite([*(row for row in rows if "status" in row or "error" in row), *others])
    if waiting:
        with workers() as ready:
            for count, (at, found) in enumerate(_solved(jobs, waiting, ready), 1):
                rows[at] |= as_cells(found)
                table.append(rows[at])
                done = len(rows) - len(waiting) + count
                progress.report(done / len(rows), f"{done:,} of {len(rows):,} rows")
    table.rewrite([*rows, *others])
    return Tally(len(rows), reused, [row for row in rows if row.get("error")], len(others))


def _heading(job: Job) -> Row:
    """The data is read here and dropped, so that a large batch never holds all of it."""
    try:
        parcel = job.parcel()
    except (ValueError, OSError) as error:
        return as_cells(job.labels | error_row(error) | {"fingerprint": ""})
    return as_cells(
        job.labels
        | {"name": parcel.scenario.name, "study": parcel.scenario.study, "fingerprint": parcel.fingerprint}
    )


def _identity(row: Row) -> tuple[str, str, str]:
    return row["scenario"], row["site"], row["fingerprint"]


def _solved(jobs: Sequence[Job], waiting: Sequence[int], workers: Workers) -> Iterator[tuple[int, Row]]:
    queue = list(reversed(waiting))
    running = dict[Future[Row], int]()
    while queue or running:
        while queue and len(running) < workers.at_once:
            at = queue.pop()
            try:
                parcel = jobs[at].parcel()
            except (ValueError, OSError) as error:  # a file has changed since it was first read
                yield at, error_row(error)
            else:
                running[workers.submit(parcel)] = at
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            try:
                found = future.result()
            except CancelledError:
                raise lost_scheduler() from None
            except Exception as error:  # the cluster gave up on it, or a worker lacks the package
                found = error_row(error)
            yield running.pop(future), found
        if (queue or running) and workers.is_lost():  # a row that was on its way back would never arrive
            raise lost_scheduler()
