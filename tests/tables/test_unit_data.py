import pytest

from tests.support.refusals import refused
from tests.tables.files import xlsx


@pytest.mark.parametrize(
    "text",
    [
        "unit,time (h),event\nA,5,failure\nB,3,failure\nA,9.5,failure\nA,12,end\nC,8,end",
        "Изделие;Наработка, h;Событие\nA;9,5;отказ\nA;5;отказ\nA;12;конец\nB;3;отказ\nC;8;конец",
        "System,Age (h),End of observation\nA,5,12\nA,9.5,12\nB,3,\nC,,8",
        "id,time_h,status\nA,5,1\nA,9.5,1\nA,12,0\nB,3,1\nC,8,0",
    ],
)
def test_histories(client, text):
    read = client.read_histories(text.encode())
    found = [(history.unit, history.failure_times, history.end) for history in read.histories]
    assert found == [("A", [5, 9.5], 12), ("B", [3], None), ("C", [], 8)]
    assert (read.summary[:20], read.time_unit) == ("3 units: 3 failures;", "h")


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("unit,time,event\nA,5,end\nA,7,failure", 'row 3: "7" .*after observation of unit "A" ended at 5'),
        ("unit,time,end\nA,5,8\nA,7,9", "row 3: .*ended at 8"),
        ("unit,time\nA,5\n,7", "row 3: .*names no unit"),
        ("unit,time\nA,5\na,7", "row 3: .*only in case"),
        ("unit,time\nA,-5", "row 2: .*not negative"),
        ("pump,time\nA,5\nB,7", "`unit_column`"),
        ("unit,time,count\nA,5,2", '"count" may change'),
    ],
)
def test_faulty_histories(client, text, pattern):
    with refused(pattern):
        client.read_histories(text.encode())


@pytest.mark.parametrize(
    "content",
    [
        b"unit,time (h),value\n1,0,0.5\n2,0,-0.25\n1,10,1.5\n",
        b"Hours (h);Specimen;Crack length\n10;1;1,5\n0;1;0,5\n0;2;-0,25\n10;2;\n",
        b"Time (h),1,2\n0,0.5,-0.25\n10,1.5,\n",
        xlsx(Data=[["Wear test"], ["Time (h)", 1, 2], [0, 0.5, -0.25], [10, 1.5]]),
    ],
    ids=["long", "long and untidy", "wide", "wide workbook"],
)
def test_measurements(client, content):
    read = client.read_measurements(content)
    assert [(path.unit, path.times, path.values) for path in read.paths] == [
        ("1", [0, 10], [0.5, 1.5]),
        ("2", [0], [-0.25]),
    ]
    assert (read.summary[:24], read.time_unit) == ("2 units: 3 measurements;", "h")


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("time,laser,power\n0,1,5\n0,2,6", "`unit_column`"),
        ("time,A,A\n0,1,2", "same header"),
        ("unit,time,width,depth\nA,0,1,2", "`value_column`"),
        ("time,A,B\n0,1,2\n5,x,3", 'row 3: "x" in column "A"'),
    ],
)
def test_faulty_measurements(client, text, pattern):
    with refused(pattern):
        client.read_measurements(text.encode())
