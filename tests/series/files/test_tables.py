"""Tables as people and programs write them."""

import contextlib
import io
import linecache
import zipfile

import numpy as np
import pandas as pd
import pytest
import xlsxwriter

from engine.series.calendar import Calendar
from engine.series.files.table import Question
from tests.support.files import csv_of, inspect, read

PLAIN = "time,load\n2025-01-13 23:00,1200.5\n2025-01-13 23:30,7\n2025-01-14 00:00,0.25\n"
TIMES = pd.date_range("2025-01-12", periods=96, freq="30min")
VALUES = np.random.default_rng(0).uniform(0, 3000, len(TIMES)).round(2)


def workbook(sheets):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"default_date_format": "dd.mm.yy hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((PLAIN, encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32")),
        (PLAIN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (PLAIN.replace("\n", "\r"), "utf-8"),
        ("Zähler 7\n\n" + PLAIN.replace(",", ";").replace(".", ",") + ";\n\n", "cp1252"),
        (PLAIN.replace("time,load", "时间,用电负荷功率"), "gb18030"),
        (PLAIN.replace(",", ";").replace("1200.5", "1.200,5").replace("0.25", "0,25"), "utf-8"),
        (PLAIN.replace(",", ";").replace("1200.5", "1\u202f200,5").replace("0.25", "0,25"), "utf-8"),
        (PLAIN.replace("1200.5", '"1,200.5"'), "utf-8"),
        (PLAIN.replace("time,load", " Time , Load ").replace("\n", ",\n"), "utf-8"),
        (PLAIN.replace("time", "").replace(" ", "T").replace("0,", "0:00+01:00,"), "utf-8"),
        (PLAIN.replace("time", "date,hour").replace(" ", ","), "utf-8"),
        (PLAIN.replace(",", "   "), "utf-8"),
        (PLAIN.replace(",", " | "), "utf-8"),
        ("sep=;\n" + PLAIN.replace(",", ";"), "utf-8"),
        (PLAIN.removeprefix("time,load\n"), "utf-8"),
        ("# " + PLAIN.replace(",7\n", ",7\n\n# a remark\ntime,load\n"), "utf-8"),
        ("Meter,4711\nExported,2025-02-01 10:00\n" + PLAIN + "Total,1207.75\n\nSource: a utility, 2025\n", "utf-8"),
        (PLAIN.replace("load\n", "load\n,kW\n") + ",1207.75\n", "utf-8"),
        (PLAIN.replace("5\n", "5 kW\n").replace("7\n", "7 kW\n"), "utf-8"),
        ("\n".join(["time,load", *PLAIN.splitlines()[:0:-1]]), "utf-8"),
        (PLAIN + "2025-01-13 23:30,7\n", "utf-8"),
        ("id,time,load,status\n" + "".join(f"DE001,{row},measured\n" for row in PLAIN.splitlines()[1:]), "utf-8"),
    ],
)
def test_one_table_as_different_programs_save_it(text, encoding):
    series = read(text, encoding=encoding)
    assert series.calendar == Calendar("2025-01-13T23:00", 30, 3)
    assert list(series.values) == [1200.5, 7, 0.25]


@pytest.mark.parametrize(
    "spelling",
    [
        *("%d.%m.%Y %H:%M", "%d/%m/%y %H:%M:%S", "%m/%d/%Y %I:%M %p", "%m/%d/%Y %H.%M", "%Y/%m/%d %H:%M:%S.000"),
        *(
            "%Y%m%d%H%M",
            "%Y%m%d:%H%M",
            "%Y%m%dT%H%M%S",
            "%d-%b-%Y %H:%M",
            "%B %d %Y %I:%M%p",
            "%a %b %d %H:%M:%S %Y",
        ),
        *("%d janv. %Y %Hh%M", "%Y年%m月%d日 %H:%M", "%H:%M %d/%m/%Y", "%m/%d  %H:%M:%S", "%Y-%m-%d"),
        "%d.%m.%Y %H:%M - %d.%m.%Y %H:59",
    ],
)
def test_any_common_spelling_of_dates(spelling):
    series = read(csv_of(TIMES, spelling, load=VALUES))
    assert (series.calendar, list(series.values)) == (Calendar("2025-01-12T00:00", 30, 96), list(VALUES))


@pytest.mark.parametrize(
    "times",
    [
        {"Year": TIMES.year, "Month": TIMES.month, "Day": TIMES.day, "Hour": TIMES.hour, "Minute": TIMES.minute},
        {"Date": TIMES.strftime("%d/%m/%Y"), "Settlement period": np.arange(96) % 48 + 1},
        {"Year": TIMES.year, "DOY": TIMES.day_of_year, "Hour": TIMES.hour * 100 + TIMES.minute},
        {"timestamp": (TIMES - pd.Timestamp(0)).total_seconds().astype(int)},
        {"Date": (TIMES - pd.Timestamp("1899-12-30")).total_seconds() / 86_400},
        {
            "Datum": TIMES.strftime("%d.%m.%Y"),
            "von": TIMES.strftime("%H:%M"),
            "bis": TIMES.shift(1).strftime("%H:%M"),
        },
    ],
)
def test_times_in_parts_or_as_numbers(times):
    series = read(pd.DataFrame({**times, "Load": VALUES}).to_csv(index=False))
    assert (series.calendar, list(series.values)) == (Calendar("2025-01-12T00:00", 30, 96), list(VALUES))


def test_a_row_for_each_day():
    table = pd.DataFrame(VALUES.reshape(2, 48), ["12/01/2025", "13/01/2025"], TIMES[:48].strftime("%H:%M"))
    series = read(table.to_csv(index_label="Date"))
    assert (series.calendar, list(series.values)) == (Calendar("2025-01-12T00:00", 30, 96), list(VALUES))


def test_excel_european_windows_and_utf_16_give_the_same_result():
    table = pd.DataFrame({"Zeit": TIMES, "Last (kW)": VALUES, "Temperatur (°C)": VALUES / 100 - 10})
    european = table.to_csv(index=False, sep=";", decimal=",", date_format="%d.%m.%Y %H:%M", lineterminator="\r\n")
    saved = [
        table.to_csv(index=False).encode(),
        workbook(
            {"Notes": [["Read me"]], "Data": [["Messung 2025"], [], list(table), *table.itertuples(index=False)]}
        ),
        european.encode("cp1252"),
        table.to_csv(index=False, sep="\t", date_format="%m/%d/%Y %I:%M %p").encode("utf-16"),
    ]
    for content in saved:
        assert read(content).calendar == Calendar("2025-01-12T00:00", 30, 96)
        assert read(content).values == pytest.approx(VALUES, rel=1e-14)
        assert read(content, "temperature").values == pytest.approx(VALUES / 100 - 10, rel=1e-12)


def test_a_sheet_can_be_named():
    content = workbook(
        {name: [["time", "load"], *zip(TIMES[:rows], VALUES, strict=False)] for name, rows in (("A", 9), ("B", 5))}
    )
    assert "fullest is read, which is 'A'" in read(content).notes[0]
    assert len(read(content, sheet="b").values) == 5
    with pytest.raises(Question, match="no sheet 'C'; it has: A, B"):
        read(content, sheet="C")


@pytest.mark.parametrize(
    ("name", "value", "kind", "mean"),
    [
        ("Load (W)", 1500, "load", 1.5),
        ("demand_MW", 1.5, "load", 1500),
        ("Verbrauch [kWh]", 10, "load", 20),
        ("Heat demand in MWh", 1, "heat_load", 2000),
        ("WindSpeed 80m (km/h)", 36, "wind_speed", 10),
        ("wind (knots)", 10, "wind_speed", 5.14444),
        ("T2m", 283.15, "temperature", 10),
        ("Air (°F)", 50, "temperature", 10),
        ("Global radiation (Wh/m²)", 100, "ghi", 200),
        ("Day-ahead price [EUR/MWh]", 85, "price", 0.085),
        ("Preis (ct/kWh)", 30, "price", 0.3),
        ("PV (%)", 40, "pv_output", 0.4),
        ("Wind direction", 270, None, 270),
    ],
)
def test_a_name_tells_the_kind_and_the_unit(name, value, kind, mean):
    column = inspect(csv_of(TIMES, **{name: value}))["columns"][name]
    assert (column["kind"], column["mean"]) == (kind, pytest.approx(mean))


def test_other_ways_to_write_a_minus_or_a_digit():
    cells = ["(1.5)", "2.5-", "\u22123", "\uff14", "5e0"]
    assert list(read(csv_of(TIMES[:5], temp=cells), "temperature").values) == [-1.5, -2.5, -3, 4, 5]


def test_even_spacing_tells_day_from_month():
    assert read("time,load\n02/03/2025 23:00,1\n03/03/2025 00:00,2").calendar.start == "2025-03-02T23:00"
    assert read("time,load\n02/03/2025 23:00,1\n02/04/2025 00:00,2").calendar.start == "2025-02-03T23:00"


@pytest.mark.parametrize(
    ("text", "rows", "calendar"),
    [("load\n", 8760, ("2025-01-01T00:00", 60)), ("", 8784 * 4, ("2024-01-01T00:00", 15))],
)
def test_a_year_without_dates_gets_its_step_from_its_length(text, rows, calendar):
    series = read(text + "1,5\n" * rows)
    assert (series.calendar, series.values[0]) == (Calendar(*calendar, rows), 1.5)


def test_without_dates_a_blank_row_or_a_bare_total_is_told_by_the_count():
    assert read("2\n" * 8760 + "17520\n").values.sum() == 17_520
    assert read("2\n" * 100 + "\n" + "4\n" * 8659).values[100] == 3
    assert read("hour,load\n" + "".join(f"{hour},250\n" for hour in range(8760))).values.mean() == 250


@pytest.mark.parametrize(
    ("text", "role", "option", "answer", "first"),
    [
        ("time,load\n02/03/2025 00:00,1\n02/03/2025 01:00,2", "load", "date_order", "day-first", 1),
        ("time;load\n2025-01-01 00:00;1,200\n2025-01-01 01:00;950", "load", "decimal", "point", 1200),
        ("load\n" + "1.200\n950\n" * 4380, "load", "decimal", "comma", 1200),
        ("load\n1\n2\n3\n", "load", "step_minutes", 15, 1),
        (csv_of(TIMES, a=1, b=2), "load", "column", "B", 2),
        (csv_of(TIMES, price=85), "import_price", "unit", "EUR/MWh", 0.085),
        (csv_of(TIMES, **{"PV (kW)": 5}), "pv", "rating_kw", 10, 0.5),
        (csv_of(TIMES.delete(slice(10, 30)), load=5), "load", "max_gap_hours", 10, 5),
    ],
    ids=lambda value: str(value)[:12],
)
def test_what_is_ambiguous_gets_a_question_that_one_input_answers(text, role, option, answer, first):
    with pytest.raises(Question) as asked:
        read(text, role)
    assert asked.value.option == option
    assert read(text, role, **{option: answer}).values[0] == pytest.approx(first)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("PK\3\4\0\0", "damaged"),
        (bytes(range(256)), "not a text file"),
        ('{"a": 1}', "only PVGIS's JSON"),
        ("time,load\n", "no table of numbers"),
        ("time,load\n2025-01-01 00:00,1\n", "at least two rows"),
        (PLAIN.replace(",7", ",7,5"), "line 3 has 3 cells"),
        (csv_of(TIMES, load=5).replace("2025-01-12 05:00", "soon"), "line 12 has 'soon'"),
        (csv_of(TIMES, load=5).replace("2025-01-12 05:00", "2025-02-30 05:00"), "line 12 has '2025-02-30"),
        (csv_of(TIMES, load=5).replace("12 05:00,", '12 05:00,"'), "quotation mark near line 12"),
        (csv_of(TIMES, load=5).replace("12 05:00", "12 05:13"), "line 12 .* not on the 30-minute steps"),
        (PLAIN + "2025-01-13 23:30,8\n", "lines 3 and 5 have different values"),
        ("time,load\n2025-01-01,1\n2025-01-02,1\n", "1440 minutes apart"),
        (csv_of(pd.date_range("2025", periods=99, freq="10s"), "%F %T", load=5), "less than a minute"),
        (csv_of(TIMES.delete(slice(10, 30)), load=5), "no values for 10 h from 12 January 2025 05:00"),
        ("load\n" + "1\n" * 1_100_001, "limit of 1,100,000 rows"),
        (("1," * 501 + "\n") * 3, "limit of 500 columns"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_a_table_that_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_a_workbook_that_would_fill_the_memory_is_refused():
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for part in range(41):
            archive.writestr(f"xl/part{part}.xml", bytes(10_000_000))
    with pytest.raises(ValueError, match="unpacks to more than the limit of 400 MB"):
        read(packed.getvalue())
    with xlsxwriter.Workbook(vast := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, 1)
        sheet.write(1_000_000, 16_383, 1)
    with pytest.raises(ValueError, match="too far apart"):
        read(vast.getvalue())


def damaged(content, random):
    content = bytearray(content)
    for _ in range(random.integers(1, 5)):
        at, length = random.integers(len(content) + 1), int(random.choice([0, 1, 1, 3, 30, 3000]))
        junk = [b"", b",", b";", b"\n", b'"', b"-", b"9" * 30, b"1e999", b":", b" ", b"\t", b"#", random.bytes(3)]
        content[at : at + length] = junk[random.integers(len(junk))]
    return bytes(content)


@pytest.mark.parametrize("seed", range(4))
def test_damaged_tables_give_only_results_or_clear_errors(seed):
    random, parts = np.random.default_rng(seed), {"Month": TIMES.month, "Day": TIMES.day, "Hour": TIMES.hour}
    intact = [
        PLAIN,
        csv_of(TIMES[:30], "%d/%m/%Y %H:%M", load=VALUES[:30], **{"Wind (m/s)": 5}),
        csv_of(TIMES, load=VALUES).replace(",", ";").replace(".", ","),
        pd.DataFrame({**parts, "Minute": TIMES.minute, "load": VALUES})[:20].to_csv(index=False, sep=" "),
        "Latitude,50\nload\n" + "1.5\n" * 20,
    ]
    for _ in range(150):
        content = damaged(intact[random.integers(len(intact))].encode(), random)
        try:
            with contextlib.suppress(Question):
                assert np.isfinite(read(content).values).all()
            assert inspect(content)["rows"] > 0
        except ValueError as error:
            raised_in = error.__traceback__
            while raised_in.tb_next:
                raised_in = raised_in.tb_next
            assert type(error) in (ValueError, Question), content  # noqa: PT017
            assert "raise" in linecache.getline(raised_in.tb_frame.f_code.co_filename, raised_in.tb_lineno), content
            assert raised_in.tb_frame.f_globals["__name__"].startswith("engine"), content


def test_an_overruled_unit_is_named_as_the_list_of_units_names_it():
    times = pd.date_range("2025-01-01", periods=48, freq="h")
    series = read(csv_of(times, **{"Wind speed (mph)": 10.0}), "wind", unit="kn")
    assert "Wind speed (mph): It is read in Knots as asked, though the file says Miles an hour." in series.notes
