"""An ordinary file gives the same fit as the clean one."""

import datetime
import hashlib
from math import inf

import pytest

from lifetest import LifeData
from tests.tables.files import CLEAN, FAILURES, SUSPENSIONS, UNITS, lines, ods, rows_of, xls, xlsx


def comma(time):
    return str(time).replace(".", ",")


def german(time):
    return f"{time:,}".translate(str.maketrans(",.", ".,"))


def dated(layout):
    start = datetime.datetime(2024, 1, 13)
    ends = [(start + datetime.timedelta(days=time), "FS"[not failed]) for time, failed in UNITS]
    return "Installed,Removed,Status\n" + "".join(
        f'"{start:{layout}}","{end:{layout}}",{state}\n' for end, state in ends
    )


RUSSIAN = lines("Наработка, ч;Состояние", "отказ", "приостановка", ";", comma)
UKRAINIAN = lines("Час (год);Стан", "Відмова", "призупинено", ";", comma)
CELLS = [["Pump test"], [], [None, "Time (h)", "Status"], *([None, time, "FS"[not failed]] for time, failed in UNITS)]
TEXTS = {
    "clean": CLEAN.decode(),
    "status": lines("time,status", 1, 0),
    "event as floats": lines("duration,event", "1.0", "0.0"),
    "failed": lines("HOURS,FAILED", "TRUE", "FALSE"),
    "censored": lines("Time,Censored", 0, 1),
    "censored in words": lines("Time,Censored?", "no", "Yes"),
    "legend": lines('Time,"Status (0 = failed, 1 = censored)"', 0, 1),
    "words": lines("Time to failure,Result", "Failed", "suspended"),
    "unknown headers": lines("Laufzeit,Befund"),
    "no header": lines("").lstrip(),
    "count": "Qty,State,Age\n1,F,480.5\n2,F,700\n1,F,1250.25\n1,S,900\n2,S,2000",
    "pasted": lines("Time\tStatus", separator="\t").replace("\n", "\r\n"),
    "old Mac": lines("Time,Status").replace("\n", "\r"),
    "pipes": lines("Time | Status", separator=" | "),
    "spaces": lines("  time  status ", separator="   "),
    "separator line": "sep=;\n" + lines("Time;Status", separator=";"),
    "decimal commas": lines("Time;Status", separator=";", number=comma),
    "quoted decimal commas": lines("Time,Status", number=lambda time: f'"{comma(time)}" '),
    "thousands commas": lines("Time,Status", number=lambda time: f'"{time:,}"'),
    "thousands points": lines("Time;Status", separator=";", number=german),
    "thousands spaces": lines("Time;Status", separator=";", number=lambda time: german(time).replace(".", "\u00a0")),
    "exponents": lines("Time,Status", number=lambda time: f"{time:.6E}"),
    "units in cells": lines("Time,Status", number=lambda time: f"{time} h"),
    "clock": lines("Time,Status", number=lambda time: f"{int(time)}:{int(time % 1 * 60):02}:00"),
    "title": "Life test, pumps\nTemperature,85\nOperator,Ann\n\n" + lines("Time,Status").replace("\n", "\n,\n\n"),
    "ruled header": lines("Time,Status\n----,------"),
    "row of units": lines("Time,Status\n(h),"),
    "total": "Serial,Time,Status\n" + lines("", number=lambda time: f"x,{time}") + "Total,8030.75,",
    "remark": lines("Time,Status") + "\nChecked by Ann\n",
    "plus": "Hours\n480.5\n700\n700\n1250.25\n900+\n2000 +\n>2000",
    "plus with decimal commas": "Наработка, ч\n480,5\n700\n700\n1250,25\n900+\n2000+\n2000+",
    "separate columns": "Failures,Suspensions\n480.5,900\n700,2000\n700,2000\n1250.25,",
    "separate times": "Failure time (h),Censoring time (h)\n480.5,\n700,\n700,\n1250.25,\n,900\n,2000\n,2000",
    "counts at times": "Time,Failed,Suspended\n480.5,1,0\n700,2,\n900,0,1\n1250.25,1,0\n2000,0,2",
    "open ends in words": CLEAN.decode().replace("900,,", "900,NA,").replace("2000,,", "2000,inf,"),
    "ISO dates": dated("%Y-%m-%dT%H:%M"),
    "dotted dates": dated("%d.%m.%Y %H:%M"),
    "American dates": dated("%m/%d/%Y %I:%M %p"),
    "named months": dated("%b %d, %Y %H:%M"),
}
FORMS = {
    **{name: text.encode() for name, text in TEXTS.items()},
    **{
        f"{language} {encoding}": text.encode(encoding)
        for language, text in (("Russian", RUSSIAN), ("Ukrainian", UKRAINIAN))
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1251", "koi8-u")
    },
    "cp1252": ("Durée à 85 °C\n" + lines("Time,Status")).encode("cp1252"),
    **{save.__name__: save(Notes=[["See the next sheet"]], Data=CELLS) for save in (xlsx, xls, ods)},
}


def fitted(client, data):
    fit = client.fit(data, interval_method="wald")
    return pytest.approx([fit.log_likelihood, fit.parameters["shape"].value, fit.parameters["scale"].value], rel=1e-12)


@pytest.mark.parametrize("form", FORMS)
def test_same_fit_as_the_sample_itself(client, form):
    read = client.read_life_data(FORMS[form])
    assert read.summary.startswith("7 units: 4 failures, 3 suspensions; ")
    assert fitted(client, read.data).expected == fitted(client, LifeData(failures=FAILURES, suspensions=SUSPENSIONS))


GROUPED = {
    "open last row": ("from,to,failures\n0,100,2\n100,200,4\n200,300,0\n300,,14", {}),
    "withdrawn": ("From,To,Failed,Suspended\n0,100,2,0\n100,200,4,0\n200,300,0,14", {}),
    "running survivors": ("От;До;Число отказов;Осталось\n0;100;2;18\n100;200;4;14\n200;300;0;14", {}),
    "last survivors": ("start,end,failures,survivors\n0,100,2,\n100,200,4,\n200,300,0,14", {}),
    "total": ("from,to,failures\n0,100,2\n100,200,4\n200,300,0", {"total_units": 20}),
    "ranges": ("Interval (h),Count\n0-100,2\n100 – 200,4\n300+,14", {}),
    "last inspected": (
        "Number in state,Last inspected,State F or S,State end time\n2,0,F,100\n4,100,F,200\n14,,S,300",
        {},
    ),
}


@pytest.mark.parametrize("form", GROUPED)
def test_grouped_counts(client, form):
    text, options = GROUPED[form]
    assert rows_of(client.read_life_data(text.encode(), **options).data) == [(0, 100, 2), (100, 200, 4), (300, inf, 14)]


@pytest.mark.parametrize(
    "text", ["12.5\n7\n", "Time\n12,5\n7", "Bearing life\n\n12.5\n7", "Life test\nTime\n12.5\n7", "Failures\n12,5\n7"]
)
def test_single_column(client, text):
    assert rows_of(client.read_life_data(text.encode()).data) == [(12.5, 12.5, 1), (7, 7, 1)]


def test_entry_and_failures_before_the_first_inspection(client):
    data = client.read_life_data(b"lower,upper,count,entry\n,5,1,\n7,7,2,3\n9,,1,4").data
    assert (rows_of(data), data.entry) == ([(-inf, 5, 1), (7, 7, 2), (9, inf, 1)], [0, 3, 4])


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_a_workbook_stores_dates_and_numbers_beyond_doubt(client, save):
    day = datetime.date
    rows = [["Start", "End", "Load"], [day(2024, 1, 2), day(2024, 2, 1), 1.234], [day(2024, 3, 1), None, 2.345]]
    read = client.read_life_data(save(Data=rows), end_date="2024-03-03", date_unit="hours")
    assert (rows_of(read.data), read.data.time_unit) == ([(720, 720, 1), (48, inf, 1)], "hours")
    assert read.extra_columns[0].numbers == [1.234, 2.345]


def test_says_what_was_understood(client, tmp_path):
    path = tmp_path / "test.csv"
    path.write_text("Pumps\nSerial;Time (h);Failures;Suspensions;Temp\nA;5;1;2;85,5\nB;6;0;0;90\nC;7;0;1;95\n")
    read = client.read_life_data(path)
    assert read.summary == (
        '4 units: 1 failure, 3 suspensions; time from column "Time (h)", failures from column "Failures", '
        'suspensions from column "Suspensions"; times in h; other columns: "Serial", "Temp"; 1 row left out'
    )
    assert "Left out as holding no units: row 4." in read.notes
    assert (read.sha256, read.data.time_unit) == (hashlib.sha256(path.read_bytes()).hexdigest(), "h")
    assert [(column.name, column.numbers, column.texts) for column in read.extra_columns] == [
        ("Serial", [], ["A", "A", "C"]),
        ("Temp", [85.5, 85.5, 95], ["85,5", "85,5", "95"]),
    ]
    preview = read.preview
    assert (preview.delimiter, preview.header_row, preview.rows) == ("semicolon", 2, [3, 4, 5])
    assert [column.role for column in preview.columns] == ["other", "time", "failures", "suspensions", "other"]
    assert preview.columns[1].cells == ["5", "6", "7"]


@pytest.mark.parametrize(("name", "encoding"), [("Durée", "cp1252"), ("Подшипник", "cp1251")])
def test_code_page_without_known_words(client, name, encoding):
    read = client.read_life_data(f"time,group\n5,{name}".encode(encoding))
    assert read.extra_columns[0].texts == [name]
    assert any("`encoding`" in note for note in read.notes)
