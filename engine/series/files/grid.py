"""Text as rows and cells: find the separator, the rows of data, and the header above them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from engine.runtime.arrays import Flags, Integers
from engine.series.files.cells import Content, content_of
from engine.series.files.meaning import is_unit
from engine.series.files.table import MAX_COLUMNS, check_size

Texts = Any
"""An Arrow array of strings, which takes a tenth of the memory of Python's."""

_ONE_COLUMN = "\x1f"
_SPACES = " "
_SEPARATORS = ("\t", ";", "|", _ONE_COLUMN, ",", _SPACES)
_SAMPLE_ROWS = 40  # from which the layout is judged; more would be surer, and slower
_HEADER_WITHIN_ROWS = 300  # room for a long title block, while a file without a table is refused quickly
_SUMMARY = re.compile(
    r"\W*((grand|sub|annual|yearly|monthly|daily)\W*)?(total|sum|gesamt|somme|mean|average|avg|mittel|m[ai][xn]|合计)",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of cells in one flat array, each with its first cell, its width and its line in the file."""

    cells: Texts
    """Of all rows, one after the other, and last an empty one."""
    starts: Integers
    widths: Integers
    lines: Integers

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: slice | Flags) -> "Rows":
        return Rows(self.cells, self.starts[rows], self.widths[rows], self.lines[rows])

    def row(self, at: int | np.integer) -> list[str]:
        """The cells of one row, up to `MAX_COLUMNS` of them."""
        cells: list[str] = self.cells.slice(self.starts[at], min(self.widths[at], MAX_COLUMNS)).to_pylist()
        return cells

    def column(self, at: int) -> Texts:
        """One cell of every row. It is empty where a row is too short."""
        return self.cells.take(np.where(self.widths > at, self.starts + at, len(self.cells) - 1))

    def filled(self, first: int = 0) -> Integers:
        """How many cells of each row hold something, from the column `first` on."""
        so_far = np.r_[0, np.cumsum(flags(pc.not_equal(self.cells, "")), dtype=np.int32)]
        counts: Integers = so_far[self.starts + self.widths] - so_far[self.starts + np.minimum(first, self.widths)]
        return counts


@dataclass(frozen=True, eq=False)
class CellGrid:
    """A text file split into cells, with the name, the unit and the usual content of each column."""

    separator: str
    preamble: list[list[str]]
    """The rows above the data, the header among them."""
    names: list[str]
    units: list[str]
    contents: list[Content]
    body: Rows
    notes: tuple[str, ...]


def flags(array: Any) -> Flags:
    """An Arrow array of booleans as NumPy's."""
    found: Flags = array.to_numpy(zero_copy_only=False)
    return found


def read_grid(text: bytes, separator: str | None = None, header_lines: int = 0) -> CellGrid:
    """Find the table in a text. The first `header_lines` are known to hold no data. Raises ValueError."""
    check_size(text.count(b"\n"), 0, 0)
    if not text.strip():
        raise ValueError("the file is empty")
    separator = separator or _separator(text)
    if separator != _SPACES:  # runs of spaces are counted once they are joined
        check_size(0, 0, text.count(separator.encode()))
    rows = _split(text, separator)
    filled = rows[rows.filled() > 0]
    contents = _usual_contents(filled[filled.lines > header_lines])
    tops = range(min(len(filled), _HEADER_WITHIN_ROWS))
    first = next(
        (at for at in tops if filled.lines[at] > header_lines and _begins_data(filled, at, contents)), None
    )
    if first is None:
        raise ValueError(f"there is no table of numbers in its first {_HEADER_WITHIN_ROWS} lines")
    preamble = [filled.row(at) for at in range(first)]
    names, units = _header(preamble, filled.lines, contents, separator)
    contents += ["empty"] * (len(names) - len(contents))
    body, notes = _data_rows(filled[first:], contents, names)
    width = len(contents)
    too_wide = np.flatnonzero(body.filled(width))
    if len(too_wide) and separator in ", ":
        at = too_wide[0]
        raise ValueError(f"line {body.lines[at]} has {body.widths[at]} cells, but the table has {width} columns")
    padding = [""] * width
    names = (names + padding)[:width]
    units = (units + padding)[:width]
    return CellGrid(separator, preamble, names, units, contents, body, notes)


def _separator(text: bytes) -> str:
    """The one that leaves the most characters in cells that are numbers or times."""
    if stated := re.match(rb'"?sep=([\t;|,])', text):
        return stated[1].decode()
    middle = text[len(text) // 2 : len(text) // 2 + 60_000].split(b"\n")[1:-1]
    lines = [
        each.decode(errors="replace") for each in (middle if len(middle) > 40 else text[:400_000].split(b"\n"))
    ]
    lines = [line for line in lines if re.search(r"\d", line)]
    lines = [line[:4000] for line in lines[:: max(1, len(lines) // _SAMPLE_ROWS)]]

    def score(separator: str) -> int:
        if separator not in (_ONE_COLUMN, _SPACES) and not any(separator in line for line in lines):
            return -1
        rows = (_cells(line, separator) for line in lines)
        return sum(len(re.sub(r"\D", "", cell)) for row in rows for cell in row if content_of(cell) != "text")

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = next(each for each in _SEPARATORS if scores[each] >= 0.9 * max(scores.values()))
    return "," if best == _ONE_COLUMN and scores[","] >= scores[best] and _has_two_columns(text) else best


def _has_two_columns(text: bytes) -> bool:
    """'1,5' is one number, unless the header has two names or the first cells count the rows."""
    lines = [line for line in text[:20_000].decode(errors="replace").splitlines() if line.strip()]
    first = next((at for at, line in enumerate(lines) if content_of(line.strip('"')) in ("number", "date")), 0)
    if first and len(names := _cells(lines[first - 1], ",")) > 1:
        return not is_unit(names[-1])
    heads = [line.partition(",")[0] for line in lines[first : first + 12]]
    return any(heads == [str(start + at) for at in range(len(heads))] for start in (0, 1))


def _cells(line: str, separator: str) -> list[str]:
    if separator == _SPACES:
        line = re.sub(r"\s+(?=[(\[]|[AP]M\b)", "\u00a0", line.strip())
    return next(csv.reader([line.replace("\0", "")], delimiter=separator, skipinitialspace=True), [])


def _split(text: bytes, separator: str) -> Rows:
    lines = pc.split_pattern(pa.array([text], pa.large_binary()).cast(pa.large_string()), "\n").flatten()
    if separator == _SPACES:
        lines = pc.replace_substring_regex(pc.utf8_trim_whitespace(lines), r"\s+([(\[]|[AP]M\b)", "\u00a0\\1")
        lines = pc.replace_substring_regex(lines, r"\s+", _SPACES)
        check_size(0, 0, pc.sum(pc.count_substring(lines, _SPACES)).as_py())
    if b'"' in text:
        rows, numbers = _split_quoted(
            "\n".join(lines.to_pylist()) if separator == _SPACES else text.decode(), separator
        )
    else:
        rows = pc.split_pattern(lines, separator)
        numbers = np.arange(len(lines)) + 1
    del lines
    cells = pa.concat_arrays([pc.utf8_trim_whitespace(rows.flatten()), pa.array([""], pa.large_string())])
    offsets = rows.offsets.to_numpy().astype(np.int64)
    return Rows(cells, offsets[:-1], np.diff(offsets), numbers)


def _split_quoted(text: str, separator: str) -> tuple[Any, Integers]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    chunks = []
    ends = [0]
    try:
        while chunk := [(row, reader.line_num) for row in islice(reader, 20_000)]:
            chunks.append(pa.array([row for row, _ in chunk], pa.list_(pa.large_string())))
            ends += [end for _, end in chunk]
    except csv.Error:
        ends.append(reader.line_num + 10)
    runaway = np.flatnonzero(np.diff(ends) > 4)  # a heading may wrap, but not over so many lines
    if len(runaway):
        raise ValueError(f"a quotation mark near line {ends[runaway[0]] + 1} is never closed")
    return pa.concat_arrays(chunks), np.array(ends[:-1]) + 1


def _usual_contents(rows: Rows) -> list[Content]:
    """What each column holds in most rows that have a number."""
    places = np.unique(np.linspace(0, len(rows) - 1, min(len(rows), _SAMPLE_ROWS)).astype(int))
    check_size(0, int(np.median(rows.filled()[places])) if len(rows) else 0, 0)
    sample = [[content_of(cell) for cell in rows.row(at)] for at in places]
    dated = [row for row in sample if "date" in row]
    sample = [row for row in sample if "number" in row]
    if len([row for row in dated if "number" in row]) >= len(sample) / 2:
        sample = [row for row in dated if "number" in row]
    if not sample:
        raise ValueError("there is no table of numbers in it")
    [(width, _)] = Counter(sorted(map(len, sample), reverse=True)).most_common(1)
    tallies = [Counter(row[at] for row in sample if at < len(row) and row[at] != "empty") for at in range(width)]
    return [max(tally, key=lambda each: (tally[each], each != "text"), default="empty") for tally in tallies]


def _is_data(row: Sequence[str], contents: Sequence[Content]) -> bool:
    found = [content_of(cell) for cell in row] + ["empty"] * len(contents)
    if row and (row[0].startswith("#") and found[0] == "text"):
        return False
    if "date" in contents:
        return found[contents.index("date")] == "date"
    numeric = [own for own, usual in zip(found, contents, strict=False) if usual in ("number", "clock")]
    is_summary = any(_SUMMARY.match(cell) for cell in row[:2])
    return not is_summary and numeric[0] != "text" and 2 * numeric.count("text") < len(numeric)


def _begins_data(rows: Rows, at: int, contents: Sequence[Content]) -> bool:
    """A line of a title block can look like data, but it is not followed by more."""
    following = [_is_data(rows.row(each), contents) for each in range(at, min(at + 5, len(rows)))]
    is_narrow = rows.widths[at] < len(contents) / 2 and "date" not in contents
    is_rule = not "".join(rows.row(at)).strip("-= ")
    return (
        following[0] and all(following[1:2]) and not (is_narrow or is_rule) and 2 * sum(following) > len(following)
    )


def _header(
    preamble: list[list[str]], lines: Integers, contents: Sequence[Content], separator: str
) -> tuple[list[str], list[str]]:
    numeric = [at for at, content in enumerate(contents) if content == "number"]
    units = list[str]()
    for place in reversed(range(max(len(preamble) - 5, 0), len(preamble))):
        row = [" ".join(cell.lstrip("#").split()) for cell in preamble[place]]
        if separator == _SPACES:
            row = [cell for cell in row if cell]
        if len(row) == len(contents) - 1 and contents[0] in ("date", "clock") and separator == _SPACES:
            row = ["", *row]
        cells = [row[at] if at < len(row) else "" for at in numeric]
        named = [cell for cell in cells if content_of(cell) != "empty"]
        if "date" in contents and named and all(content_of(cell) == "number" for cell in named):
            stamp = "".join(row[contents.index("date") :][:1])
            if len(re.findall(r"\d", stamp)) > 3:
                raise ValueError(f"line {lines[place]} has {stamp[:40]!r} where a time belongs")
            if _SUMMARY.match(stamp):
                continue
        if not units and named and 2 * sum(map(is_unit, named)) > len(named):
            units = row
        elif 2 * len(named) >= len(cells):
            return row, units
    return units, []


def _data_rows(rows: Rows, contents: Sequence[Content], names: Sequence[str]) -> tuple[Rows, tuple[str, ...]]:
    """Without totals, comments, repeated headers and the footer."""
    is_dated = "date" in contents
    key = (
        contents.index("date")
        if is_dated
        else next(at for at, each in enumerate(contents) if each in ("number", "clock"))
    )
    usual = r"^\d{1,4}[-/.]\d\d?[-/.]\d[-\d:./+ TZAPM]*$" if is_dated else r"^[-+]?[\d.,:]+([eE][-+]?\d+)?$"
    is_kept = flags(pc.match_substring_regex(rows.column(key), usual)).copy()
    if is_dated and is_kept.mean() < 0.9:
        is_kept = flags(pc.match_substring_regex(rows.column(key), r"^[^#]*\d\d:\d\d|^\d\d?\W+\pL+\W+\d+$")).copy()
    if key:
        is_summary = flags(pc.match_substring_regex(rows.column(0), "^#|^" + _SUMMARY.pattern, ignore_case=True))
        labels_every_row = contents[0] == "text" and _SUMMARY.match(rows.row(0)[0])
        if not labels_every_row:
            is_kept &= ~is_summary
    others = np.flatnonzero(~is_kept)
    is_kept[others] = [_is_data(rows.row(at), contents) for at in others]
    last = np.flatnonzero(is_kept)[-1]
    for at in np.flatnonzero(~is_kept[:last]):
        row = rows.row(at)
        is_aside = row[0].startswith("#") or any(map(_SUMMARY.match, row[:2])) or row[key:][:1] == names[key:][:1]
        if not is_aside and is_dated and "number" in map(content_of, row):
            found = repr(row[key][:40]) if row[key:] and row[key] else "an empty cell"
            raise ValueError(f"line {rows.lines[at]} has {found} where a time such as 2025-01-01 00:00 belongs")
        is_kept[at] = not is_aside and not is_dated  # its values are missing, but it keeps its place in time
    with_numbers = [at for at in np.flatnonzero(~is_kept)[:1000] if "number" in map(content_of, rows.row(at))]
    if not with_numbers:
        return rows[is_kept], ()
    first = with_numbers[0]
    more = f" and {len(with_numbers) - 1:,} more" if len(with_numbers) > 1 else ""
    text = next(filter(None, rows.row(first)))[:30]
    return rows[is_kept], (f"Left out as a total or a footer: line {rows.lines[first]} ({text!r}){more}.",)
