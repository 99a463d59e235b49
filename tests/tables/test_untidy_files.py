"""Untidy files are read rightly, or a doubt or a refusal leads to the right data.

In a file, " / " ends a line. Among the lives, 655+ is a suspension, 0-50 an interval, and x3 a count.
"""

import io
from collections import Counter
from math import inf, prod

import openpyxl
import pytest
from click.testing import CliRunner

from lifetest_server.cli import files
from tests.support.refusals import refused
from tests.tables.files import rows_of, xlsx
from tests.tables.test_doubts import options_of

UNITS = "Unit,Hours / A1,410 / A2,655 / A3,880"
FAILED, MIXED = "410 655 880", "410 655+ 880"
CODED = "Hours,Status / 410,0 / 655,1 / 880,0"
READ_OUTS = "0-168 168-500x2 500-1000x3 1000+x71"


def file(text):
    return "\n".join(line.strip(" ") for line in text.split(" / ")).encode()


def lives(text):
    found = Counter()
    for life in text.split():
        time, _, count = life.partition("x")
        lower, _, upper = time.removesuffix("+").partition("-")
        found[float(lower), inf if time.endswith("+") else float(upper or lower)] += int(count or 1)
    return found


def lives_of(read):
    found = Counter()
    for lower, upper, count in rows_of(read.data):
        found[max(lower, 0), upper] += count
    return found


def with_modes(survivor):
    return f"Hours,Failure mode / 410,wear / 655,{survivor} / 880,wear"


@pytest.mark.parametrize(
    ("text", "right"),
    [
        # Names that are also labels of results.
        ("Load,Hours,Status / Min,410,F / Nom,655,S / Max,880,F / Max,900,S", MIXED + " 900+"),
        ("Load,Hours,Status / Min,410,F / Min,655,S / Max,880,F", MIXED),
        ("Load,Hours / Min,880 / Nom,655 / Max,410", FAILED),
        ("Supplier,Hours,Status / Total,410,F / Shell,655,S / Total,880,F", MIXED),
        ("Grade,Hours,Status / HD,410,F / Std,655,S / Std,880,F", MIXED),
        ("Duty,Hours,Failed / Average,410,1 / Heavy,655,0 / Average,880,1", MIXED),
        # Results.
        (UNITS + " / Target,1000", FAILED),
        (UNITS + " / Beta,2.1 / Eta,800 / B10,300", FAILED),
        ("Unit,Hours,Failed / 1,410,1 / 2,655,0 / 3,880,0 / Total,1945,1", "410 655+ 880+"),
        ("Lot,Hours / A,410 / A,655 / Lot A mean,532.5 / B,880 / B,930 / Lot B mean,905", FAILED + " 930"),
        ("Lot,Hours / 1,410 / 1,655 / Avg lot 1,532.5 / 2,880 / 2,930 / Avg lot 2,905", FAILED + " 930"),
        ("Load,Time / 85,410 / 85,655 / , / Load,Time / 105,880 / 105,930 / Sum,2875", FAILED + " 930"),
        ("Notes;Life;Status / ;410;F / see photo;655;S / noisy;880;F / Total;1945;", MIXED),
        ("From,To,Qty / 0,100,1 / ,, / From,To,Qty / 600,,12 / 700,,5 / Total,,18", "0-100 600+x12 700+x5"),
        ("Pumps tested in March 2024 / " + UNITS, FAILED),
        ("3 units tested until 2000 h / " + UNITS, FAILED),
        # Statuses and their legends.
        *((with_modes(word), MIXED) for word in ("test stopped", "did not fail", "no defect", "--")),
        ("Hours,Failure mode / 410,no output / 655,end cap / 880,seal", FAILED),
        ("Status: 0 = failed; 1 = still running / " + CODED, MIXED),
        (CODED + " /  / Note: 1 = suspended", MIXED),
        (CODED + " /  / Failures are coded 0", MIXED),
        ("Hours,Status / ,(0=failed) / 410,0 / 655,1 / 880,0", MIXED),
        ("Hours,Status,,Key / 410,0,,0 = failed / 655,1,,1 = running / 880,0,,", MIXED),
        ("Vibration test f = random / Hours,Status / 410,F / 655,S / 880,F", MIXED),
        *((f"{header} / 410;S / 655;N", "410 655+") for header in ("Horas;Falha", "Horas;Fallo", "Ore;Guasto")),
        ("Hours,Failed / 410,T / 655,F", "410 655+"),
        ("Temps;Censuré / 410;non / 655;oui", "410 655+"),
        ("Hours,Axle / 410,F / 655,R / 880,F", FAILED),
        ("Hours / 410 / 655 c / 880", MIXED),
        ("Hours / 410 / 655 (susp) / 880", MIXED),
        # Read-outs.
        *(
            (f"{header} / 168,77,1 / 500,76,2 / 1000,74,3", READ_OUTS)
            for header in (
                "Readout (h),Sample size,Fails",
                "Hours,Qty,Failed",
                "Hours,Xyzzy,Failures",
                "Hours,DUTs,Fails",
            )
        ),
        ("Stunden;Prüflinge;Ausfälle kumuliert / 168;77;1 / 500;77;3 / 1000;77;6", READ_OUTS),
        ("Hours,Pass,Fail / 168,76,1 / 500,74,2 / 1000,71,3", READ_OUTS),
        ("Hours,Sample size,Failures / 1000,74,3 / 500,76,2 / 168,77,1", READ_OUTS),
        ("Hours,Sample size,Cumulative failures / 1000,77,6 / 500,77,3 / 168,77,1", READ_OUTS),
        ("Hours,Failures,% failed,On test / 168,1,1.3,77 / 500,2,2.6,76 / 1000,3,4.1,74", READ_OUTS),
        (
            "Lot,Hours,Sample size,Failures / A,168,77,1 / B,168,50,0 / A,500,76,2 / B,500,50,1",
            "0-168 168-500x3 500+x123",
        ),
        # Forms.
        ('"time" "status" / "1" 410 1 / "2" 655 0 / "3" 880 1', MIXED),
        ("time\tstatus / 1\t410\t1 / 2\t655\t0 / 3\t880\t1", MIXED),
        ("Failures / Hours / 410 / 880 /  / Suspensions / Hours / 655", MIXED),
        ("Failed,,Suspended, / Serial,Hours,Serial,Hours / A,410,D,655 / B,880,E,900", MIXED + " 900+"),
        ("Unit,Time (h) / 1,410 / 2,655 / 3,880", FAILED),
    ],
)
def test_a_file_is_read_with_no_doubt(local, text, right):
    assert lives_of(local.read_life_data(file(text), strict=True)) == lives(right)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        *(
            (f"{UNITS} / {footer}", FAILED)
            for footer in ("B10,402", "Test end,2000", ",648.33", "95% LCL,612", "B10 life,300", "R2,0.98")
        ),
        ("Hours,Unit / 410,A1 / 655,A2 / 880,A3 / 1000,Spec limit", FAILED),
        ("Hours / 410 / 655 / 880 / 1945", FAILED),
        ("Lot,Hours / A,410 / A,655 / ,532.5 / B,880 / B,930 / ,905", FAILED + " 930"),
        ("Grade,Hours / HD,410 / Std,655 / HD,880", FAILED),
        ("Lot,Hours / Mean,648 / A,410 / A,655 / B,880", FAILED),
        ("Grade,Hours / HD,410 / HD,655 /  / Std,880", FAILED),
        ("Load,Hours / Low,410 / Nom,880 / Max,880", "410 880x2"),
        ("Notes,Hours / ,410 / total loss of oil,655 / ,880", FAILED),
        (UNITS + " / Units tested,20", FAILED + " 880+x17"),
        ("Life test, n=20 / " + UNITS, FAILED + " 880+x17"),
        (with_modes("NFF"), MIXED),
        (with_modes("removed unfailed"), MIXED),
        ("Hours,Failure mode / 410,vuoto / 900,ehjä / 900,ehjä", "410 900+x2"),
        ("Hours,Group / 410,failed / 655,survived / 880,failed", MIXED),
        ("Returned / Hours / 410 / 880 /  / Fleet / Hours / 655", MIXED),
        ("Hours,Status,How many / 410,F,1x / 655,S,3x / 880,F,2x", "410 655+x3 880x2"),
        ("Hours,Status,Amount tested / 410,F,1 pc / 655,S,3 pcs / 880,F,2 pcs", "410 655+x3 880x2"),
        ("Hours,Qty,Failed / 168,77,0 / 500,77,1 / 1000,76,1", "168-500 500-1000 1000+x75"),
        ("Hours,Loaded,Cumulative failures / 168,77,1 / 500,77,3 / 1000,77,6", READ_OUTS),
        (
            "Lot,Hours,Sample size,Failures / A,168,77,1 / B,500,76,2 / C,1000,45,1",
            "0-168 0-500x2 0-1000 168+x76 500+x74 1000+x44",
        ),
    ],
)
def test_a_doubt_has_a_choice_that_gives_the_right_data(local, text, right):
    (doubt,) = local.read_life_data(file(text)).doubts
    choices = [choice for choice in doubt.choices if not choice.outcome.startswith("more must be said")]
    readings = [local.read_life_data(file(text), **options_of(choice)) for choice in choices]
    assert lives(right) in [lives_of(read) for read in readings if not read.doubts]


@pytest.mark.parametrize(
    ("text", "options", "named"),
    [
        (UNITS + " / Remaining 17 units still running at 1500 h", {}, "Row 5 says"),
        (UNITS + " / All others OK at 1500 h", {}, "Row 5 says"),
        (UNITS + " / 17 units still running at 1500 h", {"skip_rows": [5]}, "Row 5 says"),
        ("Hours,,Units on test,20 / 410,,Stopped at,1500 / 880,,, / 930,,,", {}, "Units on test: 20"),
        ("Hours,Finding / 410,leak / 655,taken for audit / 880,noise / 900,fine", {}, '"Finding"'),
        ("Hours,Status,Multiples / 410,F, / 655,S,3 / 880,S,12", {}, '"Multiples"'),
        ("Hours,Reliability / 168,0.98 / 500,0.95 / 1000,0.89", {}, "no lives"),
        ("Hours,Failed / 410,1 / 655,0 /  / Hours,Censored / 880,0", {"time_column": "Hours"}, "Another table"),
        ("Design A,Design B / 410,655 / 880,1200 / 930,1500", {"time_column": "Design A"}, '"Design B"'),
        ("Hours,Status,,Hours,Status / 410,F,,930,F / 655,S,,950,S", {"time_column": 1, "status_column": 2}, "second"),
        ("Status,Hours / Failed,410 / ,880 / Suspended,655 / ,900", {"failure_values": ["Failed"]}, "a blank"),
    ],
)
def test_a_doubt_names_what_the_file_must_say_better(local, text, options, named):
    assert any(named in doubt.message for doubt in local.read_life_data(file(text), **options).doubts)


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("Hours,% failed / 168,2 / 500,5 / 1000,11", "holds shares"),
        ("Hours,Result / 168,0/77 / 500,2/77", "out of a sample size"),
        ("Hours,Lot A failures,Lot B failures / 168,1,0 / 500,2,1", "may count units"),
        ("Hours,Sample size,Failures / 500,76,2 / 168,77,1 / 1000,70,3", "out of order"),
        ("Oven,Hours,On test,Failures / 1,168,77,1 / 2,168,50,0 / 1,500,76,2 / 2,500,50,1", "each lot's rows"),
        ("Truck,Hours,Event / A,100,repair / A,300,repair / A,500,end / B,200,repair / B,450,end", "lifetest repairs"),
        ("Week,P1,P2,P3 / 1,160,150,140 / 2,320,300,290", "readings of several units"),
        ("410, 655+, 880, 930", "one on each line"),
        ("Hours / 410 / 655† / 880", '`suspension_mark` to "†"'),
        ("Failure times,Xyzzy / 410,655 / ,900", '"Xyzzy".*`suspensions_column`'),
        ("Status,Hours / Failed,410 / ,880 / Suspended,655", "its own status"),
        ("F = functional; D = dead / Hours,Status / 410,F / 655,D", "could mean a failure or a suspension"),
    ],
)
def test_a_refusal_names_the_cause(local, text, pattern):
    with refused(pattern):
        local.read_life_data(file(text))


@pytest.mark.parametrize(
    ("text", "options", "right"),
    [
        ("time,event / 410,T / 655,F", {"failure_values": ["T"]}, "410 655+"),
        ("Hours / 410 / 655† / 880", {"suspension_mark": "†"}, MIXED),
        ("Lab report 2024/17 / Life / 6570,5* / 8619,5", {"suspension_mark": "*"}, "6570.5+ 8619.5"),
        ("Hours,Qty,Failed / 168,77,1 / 500,70,2", {"failures_column": "Failed"}, "0-168 168+x6 168-500x2 500+x68"),
        (
            "Broke at,Pulled at / 410,655 / 880,",
            {"time_column": "Broke at", "failures_column": "Broke at", "suspensions_column": "Pulled at"},
            MIXED,
        ),
    ],
)
def test_advice_gives_the_right_data(local, text, options, right):
    assert lives_of(local.read_life_data(file(text), **options, strict=True)) == lives(right)


def test_a_flags_value_may_hold_a_comma():
    text = file("Hours;Status / 410;F / 655;removed, good / 880;F")
    printed = CliRunner().invoke(files.read, ["-", "--suspension-values", "removed, good"], text).stdout
    assert "2 failures, 1 suspension" in printed


def test_a_mark_that_only_the_number_format_shows(local):
    book, saved = openpyxl.load_workbook(io.BytesIO(xlsx(Lives=[["Hours"], [410], [655.125], [880]]))), io.BytesIO()
    book.active["A3"].number_format = '0"+"'
    book.save(saved)
    assert lives_of(local.read_life_data(saved.getvalue(), strict=True)) == lives("410 655.125+ 880")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Unit,Hours / A,100 / A,300 / A,500+ / B,200 / B,450+", {}),
        ("System ID,Event (F=failure E=end),Time / A,S,0 / A,F,100 / A,F,300 / A,E,500 / B,F,200 / B,E,450", {}),
        ("Unit,Hours at failure,Current hours / A,100,500 / A,300,500 / B,200,450", {"end_column": "Current hours"}),
    ],
)
def test_histories_keep_their_ends(local, text, options):
    histories = local.read_histories(file(text), **options, strict=True).histories
    assert [(history.failure_times, history.end) for history in histories] == [([100, 300], 500), ([200], 450)]
    for doubt in local.read_histories(file(text)).doubts if options else ():
        assert options_of(doubt.choices[1]) == options


def test_histories_with_a_column_for_each_failure(local):
    with refused('"Failure 2".*a row of its own'):
        local.read_histories(file("Unit,Failure 1,Failure 2,End / A,100,300,500"), time_column="Failure 1")


@pytest.mark.parametrize(
    "text",
    [
        "故障数,不合格,合格 / 0,N/A,440 / 1,70,580 / 2,860,860",
        "Failures,Reject (1000 h),Accept (1000 h) / 0,,0.44 / 1,0.07,0.58 / 2,0.86,0.86",
        "Failures,Reject (kh),Accept (kh) / 0,,0.44 / 1,0.07,0.58 / 2,0.86,0.86",
    ],
)
def test_boundaries_keep_their_scale_and_their_sides(local, text):
    row = local.read_boundaries(file(text), strict=True).plan.boundaries[1]
    assert (row.reject_time, row.accept_time) == pytest.approx((70, 580))


def test_a_column_of_a_boundary_table_may_be_the_one_that_rejects(local):
    (doubt,) = local.read_boundaries(file("r,T1,T2 / 0,N/A,440 / 1,70,580 / 2,860,860"), accept_column="T2").doubts
    assert options_of(doubt.choices[1]) == {"reject_column": "T1"}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Part,Qty,MTBF (kh) / Resistor,10,5e5 / Fan,2,2e3", {}),
        ("Part,Qty,MTBF (million hours) / Resistor,10,500 / Fan,2,2", {}),
        ("Part,Qty,Failure rate (ppm/h) / Resistor,10,.002 / Fan,2,.5", {}),
        ("Part,Qty,Failure rate / ,,FIT / Resistor,10,2 / Fan,2,500", {}),
        ("Part,Qty,FIT / Scale,10,2 / Range,2,500 / Total,12,502", {}),
        ("Part,Qty,FIT / Resistor,10,2 / Scale,2,500 / Total,12,502", {}),
        ("Part,Qty,Total FIT / Resistor,10,20 / Fan,2,1000", {"rate_column": 3}),
        ("Part,Qty,λb (FIT),πT,λp (FIT) / Resistor,10,1,2,2 / Fan,2,100,5,500", {"rate_column": "λp (FIT)"}),
    ],
)
def test_rates_are_scaled_once(local, text, options):
    parts = local.read_parts(file(text), **options).parts
    assert [part.count * part.base_rate * prod(part.factors) for part in parts] == pytest.approx([2e-8, 1e-6])


@pytest.mark.parametrize("footer", ["Target,1000,1000,1000", ",480,450,430"])
def test_a_footer_is_no_reading(local, footer):
    run = local.start_run(units=["P1", "P2", "P3"], clock="meters", scheme="NUT")
    local.import_events(run.id, file(f"Week,P1,P2,P3 / 1,160,150,140 / 2,320,300,290 / {footer}"))
    assert [unit.time_on_test for unit in local.get_run(run.id).unit_records] == [320, 300, 290]
