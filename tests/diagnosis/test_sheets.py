"""Sheets as teams keep them. Expected values are read off each sheet, and products are by hand."""

import io

import openpyxl
import pytest
from pytest import approx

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
    assert 'The rates were not multiplied by column "Qty".' in read.notes


def test_a_special_characteristic_is_no_category(local):
    read = local.read_worksheet(b"Mode,Sev,Class,Occ,Det\nm,7,Critical,3,2\nn,3,,3,2")
    assert not any(mode.category for mode in read.modes)


def test_item_numbers_and_blank_formulas_survive(local):
    assert [row[0] for row in written_back(local, b"ID,Mode,S,O,D\n1.1,m,7,3,2\n1.10,n,7,3,2")[1:]] == [1.1, "1.10"]
    content = workbook([["Mode", "S", "O", "D"], ["m", 7, 3, 2, None, '=IF(B2>8,"!","")']])
    assert written_back(local, content)[1][5:7] == ('=IF(B2>8,"!","")', 42)


@pytest.mark.parametrize("step", [1, -1])
def test_a_matrix_either_way_up(local, step):
    rows = {"rare": "LLM", "seldom": "LLM", "some": "LMH", "many": "MMH", "often": "MHH"}
    matrix = {name: list(ranks) for name, ranks in list(rows.items())[::step]}
    found = local.analyze_failure_modes([{"mode": "m", "category": 1, "frequency": "rare"}], matrix=matrix)
    assert found.rank_order == ["H", "M", "L"]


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
    ],
)
def test_fault_tables(local, text):
    read = local.read_faults(text.encode())
    assert ([it.faults for it in read.tests], len(read.faults)) == ([["F1", "F3"], ["F2", "F3"]], 3)


def test_marks_that_are_unclear(local):
    assert local.read_faults(b"Fault,A,B\na,0,1\nb,1,\nc,0,0").doubts
    with refused('"D" in column "B" is no result'):
        local.read_faults(b"Fault,A,B\na,x,D\nb,,D\nc,x,")
    with refused("fails a unit with no fault"):
        local.read_faults(b"Fault,A,B\nHealthy,1,1\na,0,1\nb,1,0")


@pytest.mark.parametrize("text", ["To,From\nB,A\nC,A", "Block,Feeds\nA,B C\nB,\nC,", "Block,Feeds\nA,b/c\nB,\nC,"])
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
