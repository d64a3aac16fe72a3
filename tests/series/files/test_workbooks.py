"""Small workbooks that would take gigabytes: stray cells, and one text shown many times."""

import io
import re
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from engine.series.files.bounded import run_bounded
from tests.support.files import read

TIMES = pd.date_range("2025-01-13", periods=48, freq="h").strftime("%Y-%m-%d %H:%M")
LOADS_KW = [100.0 + hour for hour in range(48)]
TABLE = [("time", "load (kW)"), *zip(TIMES, LOADS_KW, strict=True)]


def workbook(**sheets):
    """Each sheet is its rows, and further cells by their places."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, (rows, cells) in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for place, value in cells.items():
            sheet[place] = value
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("place", ["Z2000", "AX1000000", "XFD1048576"])
@pytest.mark.parametrize("rows", [[["Read me"]], TABLE[:20]], ids=["notes", "shorter table"])
def test_a_stray_cell_on_another_sheet_does_not_matter(rows, place):
    series = read(workbook(Other=(rows, {place: "x"}), Data=(TABLE, {})))
    assert list(series.values) == LOADS_KW
    assert "the fullest is read, which is 'Data'" in series.notes[0]


def test_a_table_is_read_despite_a_stray_cell_far_below_it():
    content = workbook(Notes=([["Read me"]], {}), Data=(TABLE, {"H1000000": "x"}))
    assert list(read(content).values) == LOADS_KW


def test_a_fullest_sheet_that_cannot_be_read_is_not_swapped_for_another():
    content = workbook(Short=(TABLE[:20], {}), Data=(TABLE, {"XFD1048576": "x"}))
    with pytest.raises(ValueError, match="too far apart"):
        read(content)
    assert list(read(content, sheet="Short").values) == LOADS_KW[:19]


def test_of_two_tables_of_one_size_the_first_is_read_though_it_has_a_gap():
    content = workbook(First=(TABLE, {"B3": None}), Second=(TABLE, {"B2": 5}))
    assert list(read(content).values) == LOADS_KW


@pytest.mark.parametrize(("cell_count", "limit"), [(7000, "200 MB of text"), (40_000, "750 MB of memory")])
def test_one_long_text_in_many_cells_is_refused(cell_count, limit):
    text = "word " * 6400
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for cell in range(cell_count):
            sheet.write_string(cell // 4, cell % 4, text)
    with pytest.raises(ValueError, match=f"limit of {limit}"):
        read(content.getvalue())


def test_a_reader_that_never_ends_is_stopped():
    with pytest.raises(TimeoutError):
        run_bounded([sys.executable, "-c", "while True: pass"], b"", most_seconds=0.1, most_bytes=1e9)


def test_a_sheet_whose_cells_state_no_places_is_measured_too():
    source = zipfile.ZipFile(io.BytesIO(workbook(Short=(TABLE[:20], {}), Data=(TABLE, {}))))
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            part = source.read(name)
            if name.endswith("sheet2.xml"):
                part = re.sub(rb' r="\w+"', b"", part)
            archive.writestr(name, part)
    assert list(read(content.getvalue()).values) == LOADS_KW
