"""The batch's CSV file. Each row is on disk as soon as it is known, so a rerun resumes from it."""

import csv
import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from engine.batch.jobs import Row
from engine.runtime.wording import as_text
from engine.scenario.faults import Fault, InputError

_FIRST = ("scenario", "site", "name", "study", "status", "gap", "objective")
_LAST = ("warnings", "error", "fingerprint")


class ResultTable:
    """The CSV file at a path. `earlier` has the rows that it held when it was opened."""

    def __init__(self, path: Path, figures: Iterable[str]) -> None:
        self._path = path
        columns, self.earlier = self._read()
        figures = (name for name in (*figures, *columns) if name not in (*_FIRST, *_LAST))
        self._columns = [*_FIRST, *dict.fromkeys(figures), *_LAST]

    def rewrite(self, rows: Sequence[Row]) -> None:
        """Replace the file with these rows, all at once or not at all."""
        draft = self._path.with_name(f".{self._path.name}.draft")
        self._write(draft, "w", [dict(zip(self._columns, self._columns, strict=True)), *rows])
        try:
            draft.replace(self._path)
        except OSError as error:
            raise self._refusal(f"cannot be replaced: {error.strerror}") from None

    def append(self, row: Row) -> None:
        """Add one row, and wait until it is on disk."""
        self._write(self._path, "a", [row])

    def _write(self, path: Path, mode: str, rows: Sequence[Row]) -> None:
        try:
            with path.open(mode, encoding="utf-8", errors="replace", newline="") as file:
                writer = csv.DictWriter(file, self._columns, lineterminator="\n")
                writer.writerows(rows)
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise self._refusal(f"cannot be written: {error.strerror}") from None

    def _read(self) -> tuple[Sequence[str], list[Row]]:
        """A last line without its end was cut short."""
        try:
            text = self._path.read_text("utf-8-sig", errors="replace") if self._path.exists() else ""
            reader = csv.DictReader(io.StringIO(text[: text.rfind("\n") + 1]))
            columns = reader.fieldnames or ()
            rows = list(reader)
        except (OSError, csv.Error) as error:
            raise self._refusal(f"cannot be read: {error}") from None
        if text.strip() and not {*_FIRST, *_LAST} <= set(columns):
            raise self._refusal("holds something other than a batch's table; name another file, or delete it")
        return columns, [row for row in rows if None not in row and None not in row.values()]

    def _refusal(self, problem: str) -> InputError:
        return InputError(Fault("--out", str(self._path), problem))


def as_cells(row: Row) -> Row:
    """A row with each text on one line, and none that a spreadsheet would run."""
    return {
        name: as_text(" ".join(value.split())) if isinstance(value, str) else value for name, value in row.items()
    }
