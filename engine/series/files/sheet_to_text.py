"""A program that takes a workbook on standard input, and writes one sheet as tab-separated text.

The first line lists the sheets, the chosen one first. The parser holds every cell between a sheet's corners, and
a copy of a text for each cell that shows it. A small file can so ask for gigabytes, and gets a process of its own.
"""

import contextlib
import datetime
import io
import json
import math
import re
import sys
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import IO, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

TOO_MUCH_TEXT = 65
"""An exit code that no crash gives."""

_MOST_ADDRESS_BYTES = 2_000_000_000  # a backstop, should the caller be too busy to watch the memory
_STRAY_SPREAD = 10  # titles and side notes spread a table a few times; more than this takes stray cells
_CHUNK_BYTES = 1_000_000  # of XML at a time, so that measuring a sheet takes no memory to speak of
_CELL_WITH_CONTENT = re.compile(rb'<(?:\w+:)?c\s(?:[^<>]*?\s)??r="([A-Z]{1,3})(\d{1,7})"[^<>]*+(?<!/)>\s*<[^/]')


class Places(NamedTuple):
    """The numbers of the rows and of the columns that hold anything."""

    rows: set[int]
    columns: set[int]

    @property
    def fullness(self) -> int:
        """The cells between the sheet's corners, unless stray cells have pushed those apart."""
        if not self.rows:
            return 0
        height = max(self.rows) - min(self.rows) + 1
        width = max(self.columns) - min(self.columns) + 1
        in_use = len(self.rows) * len(self.columns)
        if height * width > _STRAY_SPREAD * in_use:
            return in_use
        return height * width


def _fullest(workbook: CalamineWorkbook, content: bytes, names: list[str]) -> str:
    """Excel's XML is measured without the parser, so that a sheet which is not wanted is never loaded."""
    if len(names) == 1:
        return names[0]
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            fullness = _fullness_from_xml(workbook, archive, names)
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError):  # another format
        fullness = {name: _places_in_sheet(workbook.get_sheet_by_name(name)).fullness for name in names}
    return max(names, key=fullness.__getitem__)


def _fullness_from_xml(workbook: CalamineWorkbook, archive: zipfile.ZipFile, names: list[str]) -> dict[str, int]:
    """The longest sheet comes last, and is measured only until it leads."""
    parts = _sheet_parts(archive)
    by_length = sorted(names, key=lambda name: archive.getinfo(parts[name]).file_size)
    fullness: dict[str, int] = {}
    for name in by_length:
        cells_to_beat = max(fullness.values()) if name == by_length[-1] else math.inf
        with archive.open(parts[name]) as part:
            places = _places_in_xml(part, cells_to_beat)
        if not places.rows:  # it is empty, or its cells do not state their places
            places = _places_in_sheet(workbook.get_sheet_by_name(name))
        fullness[name] = places.fullness
    return fullness


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The path of each sheet's XML, by the sheet's name."""
    paths = {}
    for relation in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels")):
        target = relation.attrib["Target"]
        paths[relation.attrib["Id"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        for attribute, value in sheet.attrib.items():
            if attribute.endswith("}id") and value in paths:
                parts[sheet.attrib["name"]] = paths[value]
    return parts


def _places_in_xml(part: IO[bytes], cells_to_beat: float) -> Places:
    rows: set[int] = set()
    letters: set[bytes] = set()
    overlap = b""
    while chunk := part.read(_CHUNK_BYTES):
        cells = _CELL_WITH_CONTENT.findall(overlap + chunk)
        letters.update(column for column, _ in cells)
        rows.update(int(row) for _, row in cells)
        if len(rows) * len(letters) > cells_to_beat:
            break
        overlap = chunk[-1000:]  # a cell's tag may straddle two chunks
    return Places(rows, {column_number(each) for each in letters})


def _places_in_sheet(sheet: CalamineSheet) -> Places:
    places = Places(set(), set())
    if not sheet.height:
        return places
    for row_number, row in enumerate(sheet.iter_rows()):
        if row.count("") < len(row):
            places.rows.add(row_number)
            places.columns.update(number for number, cell in enumerate(row) if cell != "")
    return places


def column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _lines(sheet: CalamineSheet) -> Iterator[bytes]:
    if not sheet.height:
        return
    for row in sheet.iter_rows():
        if row.count("") == len(row):  # there may be a million of these above a stray cell
            yield b"\n"
        else:
            yield "\t".join(map(_text, row)).encode(errors="replace") + b"\n"


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, str):
        return _on_one_line(cell)
    if isinstance(cell, datetime.timedelta):
        return "{}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell)


@lru_cache(maxsize=1024)  # a workbook's texts tend to repeat
def _on_one_line(text: str) -> str:
    return " ".join(text.replace('"', "").split())


def _convert(content: bytes, wanted: str | None, most_text_bytes: int) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    candidates = [name for name in names if wanted is None or name.casefold() == wanted.casefold()]
    text = bytearray()
    if candidates:
        chosen = _fullest(workbook, content, candidates)
        names.sort(key=lambda name: name != chosen)
        for line in _lines(workbook.get_sheet_by_name(chosen)):
            text += line
            if len(text) > most_text_bytes:
                sys.exit(TOO_MUCH_TEXT)
    sys.stdout.buffer.write(json.dumps(names).encode() + b"\n")
    sys.stdout.buffer.write(text)


if __name__ == "__main__":
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_ADDRESS_BYTES, _MOST_ADDRESS_BYTES))
    _convert(sys.stdin.buffer.read(), **json.loads(sys.argv[1]))
