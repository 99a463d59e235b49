"""Named plans, against ../shared/reference/standard-plans.json, the standard's switching rules, and SciPy."""

import json

import pytest
from pytest import approx
from scipy import stats

from lifetest_server.planning.standards.lot_tables import Inspection, entry_for
from tests.support.reference import shared
from tests.support.refusals import refused

LOT = {"lot_size": 1000, "aql": 1.0}


def reference(name):
    return json.loads(shared("standard-plans.json").read_text())[name]


@pytest.mark.parametrize("inspection", ["normal", "tightened", "reduced"])
def test_every_cell_at_both_ends_of_every_lot_size(inspection):
    table, seen = reference("mil_std_105e"), set()
    largest = [size or 10**9 for size in table["lot_size_up_to"]]
    for level, letters in table["code_letters"].items():
        for letter, before, last in zip(letters, [1, *largest], largest, strict=False):
            for aql, cell in zip(table["aql"], table[inspection][letter].split(), strict=True):
                for lot in (before + 1, last):
                    entry = entry_for(lot, aql, level, Inspection(inspection))
                    assert (entry.letter, f"{entry.units}/{entry.accept}/{entry.reject}") == (letter, cell), aql
                seen.add((letter, aql))
    assert len(seen) == 16 * 26


@pytest.mark.parametrize(
    ("inspection", "units", "reject"), [("normal", 80, 3), ("tightened", 80, 2), ("reduced", 32, 3)]
)
def test_a_plan_has_its_true_curve(client, inspection, units, reject):
    plan = client.plan_standard("MIL-STD-105E", **LOT, inspection=inspection)
    assert (plan.units, plan.reject_failures) == (units, reject) and "code letter J" in plan.standard
    for point in plan.curve:
        assert point.accept_probability == approx(stats.binom.cdf(reject - 1, units, point.fraction))
    assert plan.producer_risk == approx(stats.binom.sf(reject - 1, units, 0.01))
    assert client.evaluate_plan(plan).rule == plan.rule


def test_small_lots_and_counts_of_defects(client):
    whole = client.plan_standard("105e", lot_size=10, aql=0.1)
    assert whole.units == 10 and "every unit is inspected" in whole.notes[0]
    defects = client.plan_standard("MIL-STD-105E", lot_size=1000, aql=400)
    assert defects.producer_risk == approx(stats.poisson.sf(44, 8 * 4)) and "per hundred units" in defects.requirement


def test_failure_rate_levels(client):
    table = reference("mil_std_690d")
    for name, hours in table["computed_million_hours_level_M_accept_0_to_5"].items():
        for level, rate in table["percent_per_1000_h"].items():
            for failures in (0, 5):
                plan = client.plan_standard("690D", level=level, confidence=int(name[-2:]) / 100, failures=failures)
                assert plan.total_time == approx(1e6 * hours[failures] / rate, rel=6e-4)
                assert not plan.exceeds_risks and "e-0" not in plan.requirement


def test_what_is_not_built_in_says_what_would_work(client):
    with refused("read its table from a spreadsheet"):
        client.plan_standard("ISO 2859-1", **LOT)
    with refused("use 1 or 1.5"):
        client.plan_standard("105E", lot_size=1000, aql=1.2)


@pytest.mark.parametrize(
    ("history", "start", "following"),
    [
        ("", "normal", "normal"),
        ("RAAAR", "normal", "tightened"),
        ("RAAAAR", "normal", "normal"),
        ("RRAAAA", "normal", "tightened"),
        ("RRAAAAA", "normal", "normal"),
        ("RRAAAAAR", "normal", "normal"),
        ("AAAARAAAA", "tightened", "tightened"),
        ("RARARARA", "tightened", "tightened"),
        ("RARARARAR", "tightened", "discontinued"),
        ("AAAAAAAAAAAA", "normal", "normal"),
        ("AAA", "reduced", "reduced"),
        ("AAR", "reduced", "normal"),
    ],
)
def test_switching(client, history, start, following):
    counts = [0 if lot == "A" else 9 for lot in history]
    found = client.follow_inspection(counts, **LOT, inspection=start)
    assert found.inspection == following and (found.plan is None) == (following == "discontinued")
    assert [lot.accepted for lot in found.lots] == [lot == "A" for lot in history]


def test_a_lot_is_judged_by_the_inspection_that_applied_to_it(client):
    found = client.follow_inspection([2, 3, 3, 2], **LOT)
    assert [(lot.inspection, lot.accepted) for lot in found.lots[::3]] == [("normal", True), ("tightened", False)]
    between = client.follow_inspection([2], **LOT, inspection="reduced")
    assert between.lots[0].accepted and between.inspection == "normal"


def test_the_user_confirms_a_move_to_reduced(client):
    assert client.follow_inspection([0] * 10, **LOT).reduced_possible
    assert not client.follow_inspection([3] + [0] * 9, **LOT).reduced_possible
    assert client.follow_inspection([0] * 10, **LOT, confirm_reduced=True).plan.units == 32
    with refused("confirm_reduced"):
        client.follow_inspection([0] * 9, **LOT, confirm_reduced=True)


def test_a_history_from_a_sheet_that_lists_the_newest_first(client):
    sheet = (
        "Wareneingang 2026\n\nDatum;Charge;Losgröße;Stichprobe;Fehlerhafte;Ergebnis;Prüfer\n"
        "20.03.2026;C4;1000;80;4;abgelehnt;AB\n13.03.2026;C3;400;50;;angenommen;AB\n"
        "13.03.2026;C2;1000;80;3;abgelehnt;CD\n02.03.2026;C1;1000;80;0;angenommen;CD\n"
    )
    read = client.read_lots(sheet.encode("cp1252"), strict=True)
    found = client.follow_inspection(read.lots, **LOT)
    assert [(lot.name, lot.units, lot.accepted) for lot in found.lots] == [
        *(("C1", 80, True), ("C2", 80, False), ("C3", 50, True), ("C4", 80, False))
    ]
    assert found.inspection == "tightened"


@pytest.mark.parametrize(
    "sheet",
    [
        b"Lot,Rejected?\nA,no\nB,yes",
        b"Lot,Accepted\nA,1\nB,0",
        b"Batch no,Qty received,Disposition\n11,900,PASS\n12,1100,Fail",
        b"Defects found\n0\n5",
    ],
)
def test_verdicts_in_other_words(client, sheet):
    found = client.follow_inspection(client.read_lots(sheet, strict=True).lots, **LOT)
    assert [lot.accepted for lot in found.lots] == [True, False]


def test_what_a_sheet_of_lots_leaves_unclear(client):
    with refused('"on hold" in column "Result" is no verdict'):
        client.read_lots(b"Lot,Result\nA,pass\nB,on hold\nC,fail")
    (doubt,) = client.read_lots(b"Lot,Koko,Defectives\nA,90,0\nB,5000,1").doubts
    assert doubt.choices[1].meaning == "it counts the units in the lot"


def test_the_sample_that_was_drawn_must_be_the_standards(client):
    assert client.follow_inspection([0] * 10 + [{"defectives": 0, "units": 32}], **LOT).inspection == "reduced"
    with refused("is 32, but normal inspection of this lot draws 80"):
        client.follow_inspection([{"defectives": 0, "units": 32}], **LOT)


def test_a_sheet_says_the_inspection_and_a_resubmitted_lot_does_not_count(client):
    read = client.read_lots(b"Lot,Inspection,Defectives\n1,tightened,0\n2,Tightened,2\n3,tightened,0", strict=True)
    found = client.follow_inspection(read.lots, **LOT)
    assert found.inspection == "tightened" and not found.lots[1].accepted
    with refused("is normal, but the lots before it call for tightened"):
        client.follow_inspection([3, 3, {"defectives": 0, "inspection": "normal"}], **LOT)
    again = client.read_lots(b"Lot,Defectives,Remark\n1,3,\n1,4,resubmitted\n2,0,")
    assert client.follow_inspection(again.lots, **LOT).inspection == "normal" and again.doubts[0].rows == [3]
