"""Expected values are recomputed textbook examples and products by hand. Workbooks are checked with openpyxl."""

import io
import math
import zipfile

import openpyxl
import pytest
from pytest import approx

from lifetest import LifeData
from tests.support.reference import example
from tests.support.refusals import refused

NAMES = {"name": "mode", "S": "severity", "O": "occurrence", "D": "detection"}
# The layout of the automotive industry's form, with two rows of headers.
FORM = [
    ["Process FMEA"],
    ["Prepared by", "QA", None, "FMEA number", 12],
    [
        *("Item / Function", "Potential Failure Mode", "Potential Effect(s) of Failure", "S E V", "Class"),
        *("Potential Cause(s) / Mechanism(s) of Failure", "Occur", "Current Controls Detection", "Detec", "R.P.N."),
        *("Recommended Action(s)", "Action Results"),
    ],
    [*[None] * 11, "Actions Taken", "Sev", "Occ", "Det", "RPN"],
    [
        "Door",
        "Too little wax",
        "Rust",
        7,
        "SC",
        "Short stroke",
        8,
        "Visual check",
        5,
        "=D5*G5*I5",
        "Add a stop",
        "Done",
        7,
        2,
        5,
    ],
    [None, None, None, None, None, "Clogged head", 5, "Spray test", 3, 100],
    [None, "=Hinge breaks", "Door falls", 10, "CC", "Porosity", 1, "X-ray", 2, 20],
    ["Total", *[None] * 8, 400],
]


def modes_of(number):
    return [{NAMES.get(name, name): value for name, value in mode.items()} for mode in example(number)[0]["modes"]]


def form():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in FORM:
        book.active.append(row)
    book.active["B7"].data_type = "s"
    book.active["A5"].font = openpyxl.styles.Font(italic=True)
    book.active.merge_cells("A5:A7")
    book.create_sheet("Team").append(["Who", "Role"])
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("number", [74, 75])
def test_products_and_ranks(client, number):
    found, expected = client.analyze_failure_modes(modes_of(number)), example(number)[1]
    assert {it.name: it.rpn for it in found.modes} == expected["rpn"]
    assert {it.name: it.rank for it in found.modes} == expected["rank"]
    assert [found.modes[at].name for at in found.by_rpn] == expected["order_by_rpn"]
    assert [found.modes[at].name for at in found.by_rank] == expected["order_by_rank"]
    assert [it.name for it in found.modes if it.flagged] == ["body rupture"] * (number == 75)


def test_criticality_from_rates_or_a_parts_list(client):
    modes, expected = modes_of(76), example(76)[1]
    listed = [mode | {"item": mode["mode"].split()[0], "rate": None} for mode in modes]
    parts = [{"name": "Relay", "count": 2, "base_rate": 1e-6}, {"name": "capacitor", "base_rate": 5e-7}]
    # A second cause of one mode adds nothing.
    for rows, more in ((modes, {}), ([*listed, listed[1] | {"cause": "surge"}], {"parts": parts})):
        found = client.analyze_failure_modes(rows, mission_time=8760, **more)
        assert [it.criticality for it in found.modes[:4]] == approx(list(expected["criticality"].values()))
        assert {str(it.category): it.probability for it in found.categories} == approx(
            expected["probability_by_category"]
        )


def test_fitted_modes_and_runs(client):
    fits = client.fit_modes(LifeData([10, 20, 30, 40]), ["Wear", "wear ", "seal", "seal"], "exponential")
    run = client.start_run(units=3).id
    for unit, mode in enumerate(["crack", "WEAR", "typo"], start=1):
        client.record(run, kind="failure", unit=str(unit), time=unit, mode=mode, event_id=mode)
    client.record(run, kind="void", voids="typo", note="entered by mistake")
    fits_of_wear = sum(it.failures for it in fits.modes if it.mode == fits.modes[-1].mode)
    found = client.analyze_failure_modes([{"mode": fits.modes[-1].mode}], observed=fits, run_ids=[run], mission_time=5)
    assert found.modes[0].criticality == approx(5 * fits_of_wear / 100)
    assert {it.mode for it in found.missing} == {"seal", "crack"}


def test_a_matrix_of_ones_own(client):
    matrix = {1: ["low", "low", "medium"], 2: ["low", "medium", "high"], 3: ["medium", "high", "high"]}
    modes = [{"mode": f"m{s}{o}", "severity": s, "occurrence": o} for s, o in ((1, 2), (3, 1), (2, 3))]
    found = client.analyze_failure_modes(modes, matrix=matrix, top_score=3)
    assert ([it.rank for it in found.modes], found.by_rank) == (["low", "medium", "high"], [2, 1, 0])
    assert [it.flagged for it in found.modes] == [False, True, False]


def test_a_teams_form(client):
    read = client.read_worksheet(form())
    found = client.analyze_failure_modes(read.modes)
    assert [(it.name, it.rpn, it.rpn_after) for it in found.modes] == [
        ("Door: Too little wax", 280, 70),
        ("Door: Too little wax", 105, None),
        ("Door: =Hinge breaks", 20, None),
    ]
    assert (read.modes[1].cause, read.doubts) == ("Clogged head", [])


def test_it_is_written_back_with_the_rest_intact(client):
    written = client.write_worksheet(form()).content
    sheet = openpyxl.load_workbook(io.BytesIO(written)).active
    assert [[cell.value for cell in row][: len(own)] for row, own in zip(sheet, FORM, strict=True)] == FORM
    assert (sheet["A5"].font.italic, str(sheet.merged_cells), sheet["B7"].data_type) == (True, "A5:A7", "s")
    assert [cell.value for cell in sheet[7]][16:] == [20, 3, None, "severe", None, None]
    before, after = (zipfile.ZipFile(io.BytesIO(content)) for content in (form(), written))
    changed = [name for name in before.namelist() if before.read(name) != after.read(name) and "core" not in name]
    assert changed == ["xl/worksheets/sheet1.xml"]
    again = openpyxl.load_workbook(io.BytesIO(client.write_worksheet(written).content)).active
    assert list(again.values) == list(sheet.values)


def test_text_is_written_back_as_text(client):
    content = b"Fehlerart;B;Bedeutung;Auftreten;Entdeckung\n=1+1;007;5;3;2\n"
    row = openpyxl.load_workbook(io.BytesIO(client.write_worksheet(content).content)).active[2]
    assert ([cell.value for cell in row[:6]], row[0].data_type) == (["=1+1", "007", 5, 3, 2, 30], "s")


def test_categories_rates_and_shares(client):
    content = (
        b"Part,Mode,Severity class,Failure rate (FPMH),Mode ratio,Beta\nrelay,open,III,2,55%,1\n,welded,I,,45%,0.5\n"
    )
    read = client.read_worksheet(content)
    assert ([mode.category for mode in read.modes], len(read.doubts)) == ([2, 4], 1)
    assert [mode.category for mode in client.read_worksheet(content, worst_first=False).modes] == [3, 1]
    found = client.analyze_failure_modes(read.modes, mission_time=8760)
    assert found.categories[0].probability == approx(1 - math.exp(-0.003942))


def test_bad_worksheets(client):
    with refused(r'row 3: "12" in column "Occ" is off its scale'):
        client.read_worksheet(b"Mode,Sev,Occ,Det\na,1,2,3\nb,4,12,6\n")
    with refused(r'row 3: "high" in column "Sev" is not a number'):
        client.read_worksheet(b"Mode,Sev,Occ,Det\na,1,2,3\nb,high,2,6\n")
    read = client.read_worksheet(b"Item,Mode,Sev,Share\nvalve,a,7,0.7\n,b,4,0.6\n")
    with refused(r"share: for 'valve: b' \(row 3 of the file\), the shares .* reach 130%"):
        client.analyze_failure_modes(read.modes)
    with refused(r"severity: .*row 2 of the file\), 7 is off its scale of 1 to 5"):
        client.analyze_failure_modes(read.modes[:1], top_score=5)


def test_the_worksheet_is_found_beside_its_rating_scales(client):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["Severity", "Effect", "Criteria"], [10, "Hazardous", "Without warning"], [1, "None", "No effect"]):
        book.active.append(row)
    sheet = book.create_sheet("PFMEA")
    for row in (["Failure mode", "Sev", "Occ", "Det"], ["leak", 5, 3, 2]):
        sheet.append(row)
    book.save(content)
    assert client.read_worksheet(content.getvalue()).preview.sheet == "PFMEA"
    assert (
        openpyxl.load_workbook(io.BytesIO(client.write_worksheet(content.getvalue()).content))["PFMEA"]["E2"].value
        == 30
    )
