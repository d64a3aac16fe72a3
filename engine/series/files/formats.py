"""Recognise a file by its content, and read it as a table."""

import re
from dataclasses import replace

from engine.runtime.cache import cached
from engine.scenario.base import DataFile
from engine.scenario.columns import Layout
from engine.scenario.files import MAX_DATA_MEGABYTES
from engine.series.files.encodings import as_utf8
from engine.series.files.grid import read_grid
from engine.series.files.meaning import recognise
from engine.series.files.plain import read_plain
from engine.series.files.table import MeasuringStation, Table, check_size
from engine.series.files.weather_formats import read_with_pvlib
from engine.series.files.workbooks import is_workbook, sheet_text

_SRW = re.compile(rb"(?:[^\n]*\n){2}[^\n]*Speed[^\n]*\n[^\n]*m/s[^\n]*\n[\d., ;\t]+\n", re.IGNORECASE)


def read_table(file: DataFile, layout: Layout) -> Table:
    """The table in a file of any known format. Raises ValueError with the cause, and the line if it has one."""
    return _read(file, layout.only(Layout))


@cached(megabytes=160, on_disk=False)
def _read(file: DataFile, layout: Layout) -> Table:
    if len(file.content) > MAX_DATA_MEGABYTES * 1e6:
        raise ValueError(f"the file is larger than the limit of {MAX_DATA_MEGABYTES} MB")
    if is_workbook(file.content):
        text, sheets = sheet_text(file.content, layout.sheet)
        table = _read_text(text, layout, "Workbook")
        notes = table.notes
        if len(sheets) > 1 and not layout.sheet:
            notes += (f"Of its {len(sheets)} sheets the fullest is read, which is {sheets[0]!r}.",)
        return replace(table, sheets=tuple(sheets), notes=notes)
    text = as_utf8(file.content)
    check_size(text.count(b"\n"), 0, text.count(b","))
    try:
        if weather := read_with_pvlib(text):
            return weather
    except ValueError:
        if text.lstrip().startswith((b"{", b"LOCATION")):  # the others are tables still, as after a spreadsheet
            raise
    if text.lstrip().startswith((b"{", b"[{", b"<")):
        raise ValueError("this is JSON, XML or a web page, and only PVGIS's JSON is read; save the table as CSV")
    return _read_text(text, layout, "Table")


def _read_text(text: bytes, layout: Layout, format: str) -> Table:
    separator = "\t" if format == "Workbook" else None
    top = text[:4000]
    if format == "Workbook" and b"\t" not in top:  # one column, or a whole CSV file pasted into one
        separator = None
    if _SRW.match(top):
        return _srw(text, layout, separator)
    table = read_plain(read_grid(text, separator), layout, format)
    if b"Renewables.ninja" in top:
        kind = "wind_output" if b"Renewables.ninja Wind" in top else "pv_output"
        return _with_output(table, "Renewables.ninja", kind, table.station._replace(offset_minutes=0))
    if b"PVWatts" in top:
        return replace(table, format="PVWatts", is_weather_format=True)
    if re.match(rb'"?Source"?\W+"?Location', top):
        return replace(table, format="SAM CSV", is_weather_format=True)
    if b"Latitude (decimal degrees)" in top:
        return replace(
            table, format="PVGIS", is_weather_format=True, station=table.station._replace(offset_minutes=0)
        )
    return table


def _with_output(table: Table, format: str, kind: str, station: MeasuringStation) -> Table:
    """Its light is on the panels, and in kW/m²."""
    columns = []
    for column in table.columns:
        if column.name == "electricity":
            column = replace(column, kind=kind, unit="kW")
        elif column.name.startswith("irradiance"):
            column = replace(column, kind=None, unit="kW/m2")
        columns.append(column)
    return replace(table, format=format, columns=tuple(columns), station=station, is_weather_format=True)


def _srw_station(place: list[str]) -> MeasuringStation:
    """From the first line of SAM's wind format. What is missing or impossible there is left unstated."""
    try:
        year, latitude, longitude = (float(cell.replace(",", ".")) for cell in place[4:7])
    except ValueError:
        return MeasuringStation()
    stated_year = int(year) if 1900 <= year <= 2200 else None
    if abs(latitude) <= 90 and abs(longitude) <= 180:
        return MeasuringStation(latitude, longitude, year=stated_year)
    return MeasuringStation(year=stated_year)


def _srw(text: bytes, layout: Layout, separator: str | None) -> Table:
    """SAM's wind format: the place, a remark, and then rows of names, units and heights."""
    grid = read_grid(text, separator, header_lines=5)
    names, units, heights = grid.preamble[-3:]
    table = read_plain(replace(grid, names=[f"c{at}" for at in range(len(grid.names))]), layout, "SRW")
    named = {f"c{at}": each for at, each in enumerate(zip(names, units, heights, strict=False))}
    columns = []
    for column in table.columns:
        name, unit, height = named.get(column.name, (column.name, "", ""))
        columns.append(recognise(f"{name} at {height} m", column.values, unit))
    return replace(table, columns=tuple(columns), station=_srw_station(grid.preamble[0]), is_weather_format=True)
