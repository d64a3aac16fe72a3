import pytest

from engine.scenario.base import DataFile
from engine.series import tables
from engine.series.calendar import Calendar

PLAIN = "time,load\n2025-01-13 23:00,1200.5\n2025-01-13 23:30,7\n2025-01-14 00:00,0.25\n"


def read(text, encoding="utf-8", column="load"):
    return tables.read_column(DataFile("table.csv", text.encode(encoding)), column)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8"),
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (PLAIN.replace("\n", "\r"), "utf-8"),
        ("Zähler 7\n\n" + PLAIN.replace(",", ";").replace(".", ",") + ";\n\n", "cp1252"),
        (PLAIN.replace(",", ";").replace("1200.5", "1.200,5").replace("0.25", "0,25"), "utf-8"),
        (PLAIN.replace("1200.5", '"1,200.5"'), "utf-8"),
        (PLAIN.replace("time,load", " Time , Load ").replace("\n", ",\n"), "utf-8"),
        (PLAIN.replace("time", "").replace(" ", "T").replace("0,", "0:00+01:00,"), "utf-8"),
        (PLAIN.replace("time", "date,hour").replace(" ", ","), "utf-8"),
        (PLAIN.replace("2025-01-13", "13.01.2025").replace("2025-01-14", "14.01.2025"), "utf-8"),
        ("time,load\n1/13/2025 11:00 PM,1200.5\n1/13/2025 11:30 PM,7\n1/14/2025 12:00 AM,0.25", "utf-8"),
    ],
)
def test_one_table_as_different_programs_save_it(text, encoding):
    series = read(text, encoding)
    assert series.calendar == Calendar("2025-01-13T23:00", 30, 3)
    assert list(series.values) == [1200.5, 7, 0.25]


def test_even_spacing_tells_day_from_month():
    assert read("time,load\n02/03/2025 23:00,1\n03/03/2025 00:00,2").calendar.start == "2025-03-02T23:00"
    assert read("time,load\n02/03/2025 23:00,1\n02/04/2025 00:00,2").calendar.start == "2025-02-03T23:00"


@pytest.mark.parametrize(
    ("rows", "calendar"), [(8760, ("2025-01-01T00:00", 60)), (8784 * 4, ("2024-01-01T00:00", 15))]
)
def test_a_year_without_dates_gets_its_step_from_its_length(rows, calendar):
    series = read("load\n" + "1,5\n" * rows)
    assert (series.calendar, series.values[0]) == ((*calendar, rows), 1.5)
    assert "no dates" in series.notes[0]


def test_times_that_may_end_their_step_get_a_note():
    assert "start of its step" in read("time,load\n2025-01-01 01:00,1\n2025-01-01 02:00,2").notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("PK\3\4\0\0", "not a text file"),
        ("time,demand\n", "no column 'load'; line 1 has: time, demand"),
        ("time,load,load\n", "several columns"),
        ("time,load\n2025-01-01 00:00,1\n", "at least two rows"),
        (PLAIN.replace(",7", ","), "line 3 has an empty cell"),
        (PLAIN.replace(",7", ",n/a"), "line 3 has 'n/a'"),
        (PLAIN.replace(",7", ",inf"), "line 3 has 'inf'"),
        (PLAIN.replace(",7", ",7,5"), "line 3 has 3 cells"),
        (PLAIN + "Total,1207.75\n", "line 5 has 'Total'"),
        (PLAIN + "2025-01-14 01:00,1\n", "line 5 .* no gaps"),
        ("time,load\n2025-01-01,1\n2025-01-02,1\n", "1440 minutes apart"),
        ("time,load\n02/03/2025 00:00,1\n02/03/2025 01:00,2", "day first or month first"),
        ("time;load\n2025-01-01 00:00;1,200\n2025-01-01 01:00;950", "decimals or thousands"),
        ("load\n" + "950\n1.200\n" * 4380, "line 3 .* point could mark decimals or thousands"),
        ("load\n1\n2\n3\n", "no time column"),
    ],
)
def test_a_doubtful_table_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read(text)


def test_too_many_rows_are_refused():
    with pytest.raises(ValueError, match="limit of 1,100,000 rows"):
        read("load\n" + "1\n" * 1_100_001)


def test_real_files_give_their_published_totals(shared):
    content = (shared / "real-files" / "ouessant-2016.csv").read_bytes()
    load = tables.read_column(DataFile("ouessant", content), "Load").values
    assert (load.sum(), load.max()) == (pytest.approx(6_774_979), 1707)
