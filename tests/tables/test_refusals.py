"""What could be read in two ways is refused, with its row, its column and the option that settles it."""

from math import inf

import pytest

from tests.support.refusals import refused
from tests.tables.files import edited, ods, rows_of, xls, xlsx

ONE_OF_EACH = [(5, 5, 1), (7, inf, 1)]
TWO_FAILURES = [(5, 5, 1), (7, 7, 1)]
AMBIGUOUS = [
    (
        "Time\n480\n1,200",
        r'row 3: "1,200" in column "Time" could be 1200 or 1.2',
        {"decimal_mark": "point"},
        [(480, 480, 1), (1200, 1200, 1)],
    ),
    ("Time;N\n1.200;3", "row 2: .*could be 1.2 or 1200", {"decimal_mark": "comma"}, [(1200, 1200, 3)]),
    ("5,1\n7,0", "row 1: .*no headers", {"decimal_mark": "comma"}, [(5.1, 5.1, 1), (7, 7, 1)]),
    ("5,1\n7,0", "no headers", {"time_column": 1, "status_column": "B", "failure_values": [1]}, ONE_OF_EACH),
    ("Hours,Cycles\n5,50\n7,70", 'row 1: columns "Hours", "Cycles"', {"time_column": "hours"}, TWO_FAILURES),
    ("time,status\n5,2\n7,1", 'row 2: "2" in column "status"', {"failure_values": [2]}, ONE_OF_EACH),
    ("time,status\n5,F\n7,", "row 3: the empty cell", {"failure_values": ["F"]}, ONE_OF_EACH),
    ("time,cens\n5,1\n7,0", 'row 2: "1" in column "cens"', {"suspension_values": [0]}, ONE_OF_EACH),
    ("time,status (1=rikki)\n5,1\n7,0", "row 2", {"failure_values": [1]}, ONE_OF_EACH),
    ("time,rikki\n5,1\n7,0", '"rikki" looks like a status', {"other_columns": ["rikki"]}, TWO_FAILURES),
    ("time,failures\n5,1\n7,0", "a status or a count", {"status_column": "failures"}, ONE_OF_EACH),
    ("N,time\n1,5\n2,7", "count units or number the rows", {"other_columns": ["N"]}, TWO_FAILURES),
    ("time,kpl\n5,1\n7,1\n8,4", "looks like a count", {"count_column": 2}, [*TWO_FAILURES, (8, 8, 4)]),
    ("Aika,failures\n5,2\n7,3", "known to be the time", {"time_column": "Aika"}, [(5, 5, 2), (7, 7, 3)]),
    ("start,stop,event\n0,5,1\n2,7,0", "could bound", {"entry_column": "start", "time_column": "stop"}, ONE_OF_EACH),
    (
        "start,end\n01/02/2024,01/03/2024",
        'row 2: "01/02/2024" in column "start"',
        {"date_order": "day_first"},
        [(29, 29, 1)],
    ),
    (
        "start,end\n2024-01-01,2024-01-06\n2024-01-03,",
        'row 3: .* column "end"',
        {"end_date": "2024-01-10"},
        ONE_OF_EACH,
    ),
    ("time\n5\n6O\n7", 'row 3: "6O" in column "time" is not a number', {"skip_rows": [3]}, TWO_FAILURES),
    ("time\n5:30", "hours and minutes", {"time_unit": "h"}, [(5.5, 5.5, 1)]),
    (
        "from,to,failures,survivors\n0,5,1,2\n5,7,1,3",
        "row 3",
        {"suspensions_column": "survivors"},
        [(0, 5, 1), (5, inf, 2), (5, 7, 1), (7, inf, 3)],
    ),
]


@pytest.mark.parametrize(("text", "pattern", "options", "rows"), AMBIGUOUS)
def test_the_option_that_the_message_names_settles_it(client, text, pattern, options, rows):
    with refused(pattern) as caught:
        client.read_life_data(text.encode())
    assert f"`{next(iter(options))}`" in caught.value.message
    assert rows_of(client.read_life_data(text.encode(), **options).data) == rows


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("", "has no rows"),
        ("time,status\n", "has no rows"),
        ("Title\n\ntime,status\n5,F\n\n-7,F", 'row 6: in column "time", the time -7 is negative'),
        ("lower,upper,count\n1,2,0\n\n9,8,1", 'row 4: in column "lower", lower 9 is above upper 8'),
        ("time,entry\n5,1\n7,9", 'row 3: in column "entry", entry at 9'),
        ("Failures,Suspensions\n5,6\n7,-8", 'row 3: in column "Suspensions"'),
        ("time,count\n5,1.5", 'row 2: "1.5" in column "count" is not a whole number'),
        ("time,count\n5,2\n7,", "row 3: .*holds no count"),
        ("time,status\n5,F\n,F", "row 3: .*holds no time"),
        ("time,status\n5,F\n1,200,F", "row 3: has 3 cells where the header has 2"),
        ("lower,upper\n5,5\n1,200,", "row 3: has 3 cells"),
        ("time,status\n5+,F", "row 2: .*still running"),
        ('time,note\n5,"open\n7,x', "row 2: a quotation mark"),
        ("time\n5 h\n7 days", 'row 3: "7 days" .*one unit'),
        ("time,unit\n5,hours\n7,days", "row 3: .*one unit"),
        ("from (h),to (days)\n5,7", "one unit"),
        ("time\n5\n7 S", "seconds or a suspension"),
        ("time\n1_000", "not a number"),
        ("lower,upper\n5,1e999", "not a number"),
        ("480\n700\nlost\n900", 'row 3: "lost"'),
        ("Hours\nabout 12\n7", 'row 2: "about 12"'),
        ("Laufzeit\nn/a\n7", 'row 2: "n/a"'),
        ("time,status\nlost,F\n7,F", 'row 2: "lost"'),
        ("time,status\n,S\n7,F", "row 2: .*holds no time"),
        ("lower,upper,failed\n5,5,1\n7,,0", "a status or a count"),
        ("Unit life\n1 200\n2 350", "`delimiter`"),
        ("Start date,End date\n45293,45355", 'row 2: "45293" .*not a date'),
        ("failures,state\n5,F\n7,S", '"state" looks like a status'),
        ("serial\n5\n7", "`time_column`"),
        ("Censored\n5\nTime\n7", "row 3"),
        ("start,end\n13/01/2024,01/14/2024", "row 2: .*`date_order`"),
        ("from,to,failures,at risk\n0,5,1,20", '"at risk" may change'),
        ("\x89PNG\0\0\0\rIHDR" + "x" * 99, "neither text nor"),
        ("PK\x03\x04 cut short", "damaged"),
    ],
)
def test_a_fault_is_named_in_the_files_terms(client, text, pattern):
    with refused(pattern):
        client.read_life_data(text.encode())


@pytest.mark.parametrize(
    ("options", "pattern"),
    [
        ({"sheet": "Data"}, "sheet: does not apply"),
        ({"end_date": "2024-01-01"}, "end_date: does not apply"),
        ({"value_column": "time"}, "value_column: does not apply"),
        ({"time_column": "age"}, 'time_column: there is no column "age"; the file has "time", "status"'),
        ({"encoding": "punycode"}, "encoding: .*not known"),
        ({"header_row": 9}, "header_row"),
        ({"total_units": 1}, "total_units: is 1, but the file holds 2 units"),
        ({"failure_values": ["X"]}, "failure_values: no cell"),
        ({"dataset": "genfan"}, "not both"),
    ],
)
def test_no_option_is_ignored(client, options, pattern):
    with refused(pattern):
        client.read_life_data(b"time,status\n5,F\n7,S", **options)


def test_options_override_what_would_be_found(client):
    content = "time;status\n1;F\nτ;state\n5;F\n7;S\n9;S".encode("cp1253")
    options = {"encoding": "cp1253", "delimiter": "semicolon", "header_row": 3, "last_row": 5, "time_column": "τ"}
    assert rows_of(client.read_life_data(content, **options).data) == ONE_OF_EACH


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_several_sheets_need_a_choice(client, save):
    content = save(First=[["time"], [1]], Second=[[], ["time"], [5], [7]], Third=[[], [], ["time"], [-1]])
    with refused('sheet: .*"First", "Second", "Third"'):
        client.read_life_data(content)
    read = client.read_life_data(content, sheet="second")
    assert (rows_of(read.data), read.preview.sheet_names) == (TWO_FAILURES, ["First", "Second", "Third"])
    with refused("row 4"):
        client.read_life_data(content, sheet=3)


@pytest.mark.parametrize("cell", ["#DIV/0!", "=A3"])
def test_an_error_or_an_uncalculated_formula_is_no_open_end(client, cell):
    with refused(f'row 3: "{cell}" in column "upper"'):
        client.read_life_data(xlsx(Data=[["lower", "upper"], [5, 5], [7, cell]]))


def test_an_error_in_xls_or_ods_is_no_open_end(client):
    def as_libre_office_saves_it(xml):
        before, _, after = xml.rpartition(b'office:value-type="string"')
        return before + b'office:value-type="string" office:string-value="" calcext:value-type="error"' + after

    rows = [["lower", "upper"], [5, 5], [7, "#DIV/0!"]]
    for content in (xls(Data=rows), edited(ods(Data=rows), "content.xml", as_libre_office_saves_it)):
        with refused('row 3: "#.*" in column "upper"'):
            client.read_life_data(content)
