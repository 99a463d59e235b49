"""Sheets as teams keep them. Expected values are read off each sheet, and products are by hand."""

import io

import openpyxl
import pytest
from click.testing import CliRunner
from pytest import approx

from lifetest_server.cli.main import main
from tests.support.refusals import refused

AIAG_VDA = """Design FMEA
STRUCTURE ANALYSIS (STEP 2),,FAILURE ANALYSIS (STEP 4),,,,RISK ANALYSIS (STEP 5),,,OPTIMIZATION (STEP 6)
1. Next Higher Level,2. Focus Element,1. Failure Effects (FE),Severity (S) of FE,2. Failure Mode (FM),\
3. Failure Cause (FC),Occurrence (O) of FC,Detection (D) of FC/FM,AP,Preventive Action,Severity (S),Occurrence (O),\
Detection (D)
Motor,Brush,Low torque,6,m,Bends,2,3,L,None,6,2,1
,,,,n,Worn,4,3,M"""
PLAIN = "Item,Mode,Effect,S,O,D\n"
ROW = "A,m,e,7,3,2\n"
WORKSHEETS = {
    "aiag-vda": (AIAG_VDA, [("Brush: m", 36, 12), ("Brush: n", 72, None)]),
    "three rows": (
        "Item,Mode,Effect,Assessment,,,,Action,Results,,\n,,,Initial,,,,,Revised,,\n,,,S,O,D,RPN,,S,O,D\n"
        "A,m,e,7,3,2,42,do,7,1,2",
        [("A: m", 42, 14)],
    ),
    "groups": ("Item,Mode,Before,,,After,,\n,,S,O,D,S,O,D\nA,m,7,3,2,7,1,2", [("A: m", 42, 14)]),
    "no first detection": (
        "Item,Mode,S,O,D,RPN,S,O,D\nA,m,9,3,,,9,2,2",
        [("A: m", None, 36)],
    ),
    "further control": ("Mode,Cause,S,O,D\nm,c,7,3,2\n,,,,5", [("m", 42, None), ("m", 105, None)]),
    "worst effect": (
        "Mode,Effect,S,Cause,O,D\nm,fire,9,c,3,2\n,noise,4,,,\n,,,d,4,2",
        [("m", 54, None), ("m", 24, None), ("m", 72, None)],
    ),
    "ditto": ("Item;Mode;S;O;D\nA;m;7;3;2\nSame as above;n;〃;4;2", [("A: m", 42, None), ("A: n", 56, None)]),
    "steps": (
        "Process,Process step,Mode,S,O,D\nWeld,Load,m,7,3,2\n,Clamp,m,,3,2",
        [("Load: m", 42, None), ("Clamp: m", None, None)],
    ),
}
ONE_MODE = [
    "Item,Operating mode,Failure ID,Failure mode,S,O,D\nA,Run,FM-1,m,7,3,2",
    "Item,Mode,Severity,Likelihood of detection,Likelihood of occurrence\nA,m,7,2,3",
    "Item,Mode,Severity,Occurrence rate,Severity x Occurrence,Detection rate\nA,m,7,3,21,2",
    "Item,Mode,S,,O,D\nA,m,7,9,3,2",
    "Systemelement;B;Fehlerart;A;E;RPZ\nA;7;m;3;2;42",
    "Composant;Mode de défaillance;Détection;F;G;D\nA;m;visuel;3;7;2",
    PLAIN + "A,m,e,7 - High,3 (low),2",
    PLAIN + "1,2,3,4,5,6\n" + ROW,
    PLAIN + "What?,How?,So what?,How bad?,How often?,How well?\n" + ROW,
    PLAIN + ROW + "\nRating scale\n10,Hazardous\nApproved by,J Smith",
    PLAIN + ROW + "\nSeverity,Meaning,,Score\nHazardous,Injury,,10",
    PLAIN + ROW + "Total for A,,,7,3,2",
    PLAIN + ROW + "Total,,,24,20,21",
    f"```csv\n{PLAIN}{ROW}```",
]


def workbook(rows, merged=()):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(content)
    return content.getvalue()


def written_back(client, content):
    return list(openpyxl.load_workbook(io.BytesIO(client.write_worksheet(content).content)).active.values)


@pytest.mark.parametrize("name", WORKSHEETS)
def test_layouts(local, name):
    text, expected = WORKSHEETS[name]
    read = local.read_worksheet(text.encode())
    assert [(it.name, it.rpn, it.rpn_after) for it in local.analyze_failure_modes(read.modes).modes] == expected
    assert not read.doubts
    rows = [line.split(";" if ";" in text else ",") for line in text.split("\n")]
    for content in (text.encode(), workbook(rows)):
        written = written_back(local, content)
        assert [[str(it or "") for it in row[: len(own)]] for row, own in zip(written, rows, strict=True)] == rows
        assert [row[-6] for row in written[-len(expected) :]] == [rpn for _, rpn, _ in expected]


@pytest.mark.parametrize("text", ONE_MODE)
def test_what_is_no_mode_or_score(local, text):
    read = local.read_worksheet(text.encode())
    assert [(it.item, it.mode, it.severity, it.occurrence, it.detection) for it in read.modes] == [("A", "m", 7, 3, 2)]
    assert not read.doubts


def test_a_heading_is_no_legend(local):
    assert len(local.read_worksheet(f"{PLAIN}{ROW}\nKey\n,bent,e,2,2,2".encode()).modes) == 2


def test_the_military_forms(local):
    effects = (
        "Item,Failure Modes and Causes,Mission Phase/Operational Mode,Failure Effects,,,Severity Class\n"
        ",,,Local Effects,Next Higher Level,End Effects,\nRelay,Open,Launch,a,b,Loss,I"
    )
    assert [(it.mode, it.effect, it.category) for it in local.read_worksheet(effects.encode()).modes] == [
        ("Open", "Loss", 4)
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Failure Rate Data Source,Failure Mode Ratio (α),Failure Rate (λp)\nA,m,minor,217F,0.6,1e-6",
        "Mode failure rate,Mode ratio,Part failure rate\nA,m,minor,6e-7,0.6,1e-6",
        "Mode failure rate,Mode ratio\nA,m,minor,6e-7,0.6",
        "Rate (FIT),Failure mode distribution (%)\nA,m,minor,1000,60",
        "Rate (FIT),Mode %\nA,m,minor,1000,60",
    ],
)
def test_a_share_is_applied_once(local, text):
    read = local.read_worksheet(f"Item,Mode,Class,{text}".encode())
    assert local.analyze_failure_modes(read.modes, mission_time=1000).modes[0].criticality == approx(6e-4)


def test_rates_that_may_not_be_the_modes(local):
    rows = [["Item", "Mode", "Rate (FIT)", "Qty"], ["A", "m", 10, 4], [None, "n"]]
    read = local.read_worksheet(workbook(rows, ["C2:C3"]))
    assert [doubt.column for doubt in read.doubts] == ["Rate (FIT)"]


# MIL-STD-1629A, task 102: Cm = β·α·λ·t, here 0.5 × 0.6 × 2e-6 × 30 h for each of 4 relays.
@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Failure rate (λp),Qty,Operating time (t)", "2e-6,4,30"),
        ("Rate (FIT),Quantity per assembly,Operating time (min)", "2000,4 pcs,1800"),
        ("Failure rate (per year),Qty,Operating hours", "0.01752,4,30"),
        ("Failure rate (per cycle),Qty,t (cycles)", "2e-6,4,30"),
        ("Ausfallrate (FIT),Anzahl,Betriebszeit [Std]", "2000,4,30 h"),
    ],
)
def test_quantity_and_operating_time(local, headers, cells):
    read = local.read_worksheet(f"Item,Mode,α,β,{headers}\nRelay,Open,0.6,0.5,{cells}\n,Short,0.4,1,,,".encode())
    assert not read.doubts
    for mission in (None, 1000):
        found = local.analyze_failure_modes(read.modes, mission_time=mission)
        assert [it.criticality for it in found.modes] == approx([7.2e-5, 9.6e-5])


def test_phases_add_up_and_parts_are_counted_once(local):
    modes = [{"item": "A", "mode": "m", "share": 0.6, "quantity": 2, "operating_time": time} for time in (10, 30)]
    found = local.analyze_failure_modes(modes, parts=[{"name": "A", "count": 2, "base_rate": 1e-3}])
    assert found.categories[0].criticality == approx(0.6 * 2 * 1e-3 * 40)
    assert "that list's quantity was used" in found.notes[-1]


@pytest.mark.parametrize(
    "columns", ["Rate (FIT),Duty cycle", "Rate (FIT),Operating time (%)", "Rate (FIT),Hours", "Mode rate (FIT),Qty"]
)
def test_a_factor_that_is_unclear_is_asked_about(local, columns):
    read = local.read_worksheet(f"Item,Mode,{columns}\nA,m,10,4".encode())
    assert [doubt.column for doubt in read.doubts] == columns.split(",")[1:]


def test_times_that_the_rates_are_not_per(local):
    with refused('is in "cycles", but the rates are per h'):
        local.read_worksheet(b"Item,Mode,Rate (FIT),Operating time (cycles)\nA,m,10,4")


def test_a_special_characteristic_is_no_category(local):
    read = local.read_worksheet(b"Mode,Sev,Class,Occ,Det\nm,7,Critical,3,2\nn,3,,3,2")
    assert not any(mode.category for mode in read.modes)


def test_item_numbers_and_blank_formulas_survive(local):
    assert [row[0] for row in written_back(local, b"ID,Mode,S,O,D\n1.1,m,7,3,2\n1.10,n,7,3,2")[1:]] == [1.1, "1.10"]
    content = workbook([["Mode", "S", "O", "D"], ["m", 7, 3, 2, None, '=IF(B2>8,"!","")']])
    assert written_back(local, content)[1][5:7] == ('=IF(B2>8,"!","")', 42)


def test_texts_survive_in_a_new_workbook(local):
    texts = ["a < b & c", "=1+1", "Öl"]
    assert list(written_back(local, f"Mode,S,O,D,A,B,C\nm,7,3,2,{','.join(texts)}".encode())[1][4:8]) == [*texts, 42]


def test_small_rates_stay_numbers(local):
    assert written_back(local, b"Mode,S,O,D,Rate,Share\nm,7,3,2,8e-7,0.125")[1][4:6] == (8e-7, 0.125)


def test_the_command_writes_back_what_it_read(tmp_path):
    target = tmp_path / "ranked.xlsx"
    done = CliRunner().invoke(main, ["fmea", "-", "--write", str(target)], input=PLAIN + ROW)
    assert done.exit_code == 0, done.output
    assert list(openpyxl.load_workbook(target).active.values)[1][:7] == ("A", "m", "e", 7, 3, 2, 42)


def ranks_of_corners(client, names, ranks, down, across, **more):
    """Those of the most frequent and worst cell, and of the rarest and mildest."""
    lines = [[ranks[at] for at in line] for line in ([1, 2, 2], [0, 1, 2], [0, 0, 1])]
    matrix = {name: line[::across] for name, line in list(zip(names, lines, strict=True))[::down]}
    modes = [{"mode": "m", "category": 3, "frequency": names[0]}, {"mode": "n", "category": 1, "frequency": names[2]}]
    found = client.analyze_failure_modes(modes, matrix=matrix, **more)
    assert found.rank_order == list(ranks[::-1])
    return [it.rank for it in found.modes]


@pytest.mark.parametrize("down", [1, -1])
@pytest.mark.parametrize("across", [1, -1])
@pytest.mark.parametrize(
    ("names", "ranks", "more"),
    [
        ("xyz", ["Low", "Medium", "High"], {}),
        (["Frequent", "Occasional", "Remote"], "321", {}),
        ("321", "PQR", {"rank_order": list("RQP")}),
    ],
)
def test_a_matrix_runs_as_its_labels_say(local, names, ranks, more, down, across):
    assert ranks_of_corners(local, names, ranks, down, across, **more) == [ranks[2], ranks[0]]


@pytest.mark.parametrize(("names", "down", "across"), [("321", 1, -1), ("321", -1, -1), ("xyz", 1, -1), ("xyz", -1, 1)])
def test_a_reversed_matrix_with_no_telling_labels(local, names, down, across):
    with refused("rank_order"):
        ranks_of_corners(local, names, "PQR", down, across)


@pytest.mark.parametrize(
    "text",
    [
        ",F1,F2,F3\nT1,x,,x\nT2,,x,x",
        "Test \\ Fault,F1,F2,F3\nA,x,,x\nB,,x,x",
        "Fault,Short to ground,Power on\nF1,x,\nF2,,x\nF3,x,x",
        "Fault,Qty,A,B,Detected?,Notes\nF1,1,x,,yes,\nF2,1,,x,yes,\nF3,1,x,x,yes,",
        "Fault,A,B\nF1,✓,\nF2,,✓\nF3,✓,✓",
        "Fault,A,B\nF1,✗,✓\nF2,✓,✗\nF3,✗,✗",
        "Fault,A,B\nNo fault,P,P\nF1,F,P\nF2,P,F\nF3,F,F",
        "B,A,Weight,Fault\nx,,3,F1\n,x,2,F2\nx,x,1,F3\n4,2,,Cost",
        "Fault,A,B\nF1,x,\nF2,,x\nF3,x,x\nTotal,2,2",
        "Fault,Upstream,Next\nF1,x,\nF2,,x\nF3,x,x",
        "Self-test,Short to ground,Fault\nx,,F1\n,x,F2\nx,x,F3\n4,2,Cost",
        "Fault,Probe,Next\nF1,x,\nF2,,x\nF3,x,x\nCost,4,2",
        "Fault,Test\nF1,A\nF2,B\nF3,A\nＦ3.,B",
        "Fault,Test\nF1,A\nF2,B\nF3,A\nF3,B",
        "Test ID,Fault,Cost\nA,F1,2\n,F3,\nB,F2,1\nb,F3,1",
        "Fault,Weight,Detected by\nF1,1,A\nF2,2,B\nF3,1,A; B",
        'Test,Detects\nA,"F1, F3"\nB,"F2, F3"',
        "Fault,Test,Result\nF1,1,fail\nF1,2,pass\nF2,1,pass\nF2,2,fail\nF3,1,fail\nF3,2,fail",
    ],
)
def test_fault_tables(local, text):
    read = local.read_faults(text.encode())
    assert ([it.faults for it in read.tests], len(read.faults)) == ([["F1", "F3"], ["F2", "F3"]], 3)


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Fault,Rate (FIT),Tests,,\n,,A,B,C", "A B C"),
        ("Board 7,,,,\nFault,Failure rate,A,B,C\n,FIT,,,", "A B C"),
        ("Fault,Rate (FIT),Test,,\n,,1,2,3", "Test_1 Test_2 Test_3"),
        (",,Supply,,Clock\nFault,Rate (FIT),low,high,low", "Supply_low Supply_high Clock_low"),
        (",,A,B,C\nFault,Rate (FIT),,,", "A B C"),
        ("Fault,Rate （FIT）,A,B,C", "A B C"),
    ],
)
def test_headers_of_two_rows(local, header, names):
    text = f"{header}\nF1,10,x,,\nF2,20,x,x,x"
    for content in (text.encode(), workbook([line.split(",") for line in text.split("\n")])):
        read = local.read_faults(content)
        assert [it.name.replace(" ", "_") for it in read.tests] == names.split()
        assert [it.faults for it in read.tests] == [["F1", "F2"], ["F2"], ["F2"]]
        assert [it.rate for it in read.faults] == approx([1e-8, 2e-8])


def test_the_summary_names_what_the_columns_are(local):
    assert 'fault from columns "F1", "F2"' in local.read_faults(b"Test,F1,F2\nA,x,\nB,x,x").summary


@pytest.mark.parametrize("costs", [("$1", "$3.5"), ("1 min", "3.5 minutes")])
def test_costs_with_their_unit(local, costs):
    read = local.read_faults("Block,Feeds,Cost\nA,Sum,{}\nSum,,{}\nTotal,,4.5".format(*costs).encode())
    assert [(it.name, it.cost) for it in read.tests] == [("A", 1), ("Sum", 3.5)]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("Fault,Weight,A\nF1,#DIV/0!,x\nF2,2,", '"#DIV/0!" in column "Weight" is not a number'),
        ("Block,Feeds,Rate (FIT)\nA,B,about 5\nB,,2", '"about 5" in column "Rate'),
        ("Block,Feeds,Cost\nA,B,30 s\nB,,2 min", '"2 min" in column "Cost" is not in "s"'),
        ("Fault,Test,Result\nF1,A,fail\nF2,A,maybe", '"maybe" in column "Result" is no result'),
        ("Fault,Test,Result\nF1,A,fail\nF1,A,pass", "differs from an earlier row"),
        ("Fault,A,A\nF1,x,\nF2,,x", 'two columns are headed "A"'),
    ],
)
def test_a_spoilt_cell_does_not_hide_its_column(local, text, problem):
    with refused(problem):
        local.read_faults(text.encode())


def test_marks_that_are_unclear(local):
    assert local.read_faults(b"Fault,A,B\na,0,1\nb,1,\nc,0,0").doubts
    assert local.read_faults(b"Fault,A,B\na,x,high\nb,,low").doubts
    assert local.read_faults(b"Fault,Test,Result\na,A,1\nb,A,0").doubts
    with refused('"D" in column "B" is no result'):
        local.read_faults(b"Fault,A,B\na,x,D\nb,,D\nc,x,")
    with refused("fails a unit with no fault"):
        local.read_faults(b"Fault,A,B\nHealthy,1,1\na,0,1\nb,1,0")


@pytest.mark.parametrize(
    "text",
    [
        "To,From\nB,A\nC,A",
        "Block,Feeds\nA,B C\nB,\nC,",
        "Block,Feeds\nA,b/c\nB,\nC,",
        "Block,Fed from\nA,-\nB,A\nC,a",
        "From,Block\nA,B\nA,C",
        "Block,Inputs,Feeds\nA,,B\nB,A,\nC,A,",
        "Cost,Feeds,Block\n1,B C,A\n2,,B\n3,,C",
    ],
)
def test_lists_of_links(local, text):
    assert [(it.start, it.end) for it in local.read_faults(text.encode()).links] == [("A", "B"), ("A", "C")]


def units(first, cells, last="Fate", fates=("good", "bad", "")):
    rows = zip(cells, [1.2, 1.5, 1.1, 2.3, 2.9, 2.2, 1.7], [fates[at // 3] for at in range(7)], strict=True)
    return (f"{first},Gain,{last}\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows)).encode()


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (units("Board", [1000 + n * n for n in range(7)]), {}),
        (units("Lot", [31, 31, 30, 32, 32, 32, 33]), {}),
        (units("Lot", [31] * 7), {}),
        (units("Initial test", ["pass"] * 7), {}),
        (units("Unit", "abcdefg") + b"USL,3,\n", {}),
        (units("Unit", "abcdefg", "Not failed", ("yes", "no", "")), {}),
        (units("Unit", "abcdefg", "Failed (yes/no)", ("no", "yes", "")), {}),
        (units("Unit", "abcdefg", fates="✓✗?"), {}),
        (units("Unit", "abcdefg", fates=("kept", "RMA", "not tested")), {"failure_values": ["RMA"]}),
    ],
)
def test_sheets_of_units(local, content, options):
    read = local.read_screening(content, **options)
    assert (read.features, [it.bad for it in read.units]) == (["Gain"], [False] * 3 + [True] * 3 + [None])


def test_readings_beyond_the_range_are_not_passed_over(local):
    with refused('"<0.1" in column "Leak" is not a number'):
        local.read_screening(units("Leak", ["<0.1"] * 5 + [2, 3]))


@pytest.mark.parametrize("cell", ["#DIV/0!", "(1.1)", "1.1-", "about 1", "1.5 mA"])
def test_a_spoilt_reading_does_not_hide_its_measurement(local, cell):
    with refused('in column "Leak" is not a number'):
        local.read_screening(units("Leak", [0.5, 0.7, cell, 0.2, 0.9, 0.3, 0.4]))


def test_readings_with_their_unit(local):
    read = local.read_screening(units("Leak", [f"{it} mA" for it in (0.5, 0.7, 1, 0.2, 0.9, 0.3, 0.4)]))
    assert read.units[2].values == [1, 1.1]


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Voltage,Wear\n0,5,1\n10,4,2",
        "Serial,Date,Hours,Voltage,Wear,Remarks\nA7,2026-01-05,0,5,1,new\nA7,2026-02-05,10,4,2,",
        "Date,Hours,Voltage,Wear\n2026-01-05,0,5,1\n2026-02-05,10,4,2\n,Limit,3,9",
        "Hours,Voltage,Wear\nLimit,3,9\n0,5,1\n10,4,2",
        "Serial,Parameter,Hours,Value\nA7,Voltage,0,5\nA7,Wear,0,1\nA7,Voltage,10,4\nA7,Wear,10,2",
    ],
)
def test_readings_of_one_unit(local, text):
    read = local.read_measurements(text.encode(), one_unit=True)
    assert [(it.unit, it.times, it.values) for it in read.paths] == [
        ("Voltage", [0, 10], [5, 4]),
        ("Wear", [0, 10], [1, 2]),
    ]
    assert read.summary.startswith("2 parameters: 4 readings")
    assert not read.doubts


def test_readings_that_may_not_be_one_units_by_age(local):
    assert local.read_measurements(b"Serial,Hours,Gain\nA,0,5\nB,0,6\nA,9,4\nB,9,5", one_unit=True).doubts
    assert local.read_measurements(b"Gain,Ripple\n5,1\n6,2", one_unit=True).doubts
    with refused("holds dates"):
        local.read_measurements(b"Date,Gain\n2026-01-05,5\n2026-02-05,4", one_unit=True)
