"""Doubts, the choices that settle them, and errors that point into the file. The right rows are worked by hand."""

import io
import json
from math import inf

import openpyxl
import pytest
from click.testing import CliRunner

from lifetest_server.cli.main import main
from tests.presentation.reading import Report
from tests.support.refusals import refused
from tests.tables.files import rows_of, xlsx

MIXED = [(410, 410, 1), (650, inf, 1), (880, 880, 1), (900, 900, 1)]
ALL_FAILED = [(time, time, 1) for time in (410, 650, 880, 900)]
SERIALS = "Serial,Hours\nA1,410\nA2,650\nA3,880\nA4,900\n"


def with_column(header, *cells, status=False):
    rows = zip((410, 650, 880, 900), "FSFF", cells, strict=True)
    lines = [f"{time},{f'{word},' * status}{cell}" for time, word, cell in rows]
    return "\n".join([f"Hours,{'Status,' * status}{header}", *lines])


def options_of(choice):
    given = choice.options.to_message()
    return {field.name: list(value) if field.is_repeated else value for field, value in given.ListFields()}


@pytest.mark.parametrize(
    ("text", "named", "rows"),
    [
        (with_column("Tila", "rikki", "ehjä", "rikki", "rikki"), "Tila", MIXED),
        (with_column("Tila", "vuoto", "ehjä", "murtuma", "vuoto"), "Tila", MIXED),
        (with_column("Vika", "vuoto", "", "murtuma", "kuluma"), "Vika", MIXED),
        (with_column("Rikki pvm", "2024-01-05", "", "2024-02-01", "2024-02-03"), "Rikki pvm", MIXED),
        (with_column("Remark", "", "removed while still running", "", ""), "Remark", MIXED),
        (with_column("Censor", 1, 0, 1, 1), "Censor", MIXED),
        (
            with_column("Kpl", 2, 3, 5, 40, status=True),
            "Kpl",
            [(410, 410, 2), (650, inf, 3), (880, 880, 5), (900, 900, 40)],
        ),
        (
            with_column("No.", 2, 3, 5, 40, status=True),
            "No.",
            [(410, 410, 2), (650, inf, 3), (880, 880, 5), (900, 900, 40)],
        ),
        ("Hours,Loppu\n100,250.5\n200,390", "Loppu", [(100, 250.5, 1), (200, 390, 1)]),
        ("Hours,Failures\n1,1\n2,3\n3,6\n4,10", "Failures", [(0, 1, 1), (1, 2, 2), (2, 3, 3), (3, 4, 4)]),
        (
            "Years,Sample size,Fails\n5,20,1\n9,20,3",
            "Sample size",
            [(-inf, 5, 1), (5, inf, 19), (-inf, 9, 3), (9, inf, 17)],
        ),
        (SERIALS + "\nKeskiarvo,710\nHajonta,229.9", "rows 7, 8", ALL_FAILED),
        (SERIALS + "\nspare,77", "row 7", ALL_FAILED),
        ("Hours\n410\n650\n880\n900\n\n2840", "row 7", ALL_FAILED),
        (SERIALS + "\nLot,Temperature\n7,85", "row 7", ALL_FAILED),
    ],
)
def test_one_of_a_doubts_choices_gives_the_right_data(client, text, named, rows):
    (doubt,) = client.read_life_data(text.encode()).doubts
    assert named in doubt.message and doubt.choices[0].used
    readings = []
    for choice in doubt.choices:
        assert all(f"`{name}`" in doubt.message for name in options_of(choice))
        if not choice.outcome.startswith("more must be said"):
            read = client.read_life_data(text.encode(), **options_of(choice), strict=True)
            assert read.summary.startswith(choice.outcome)
            readings.append(rows_of(read.data))
    assert rows in readings


@pytest.mark.parametrize(
    "text",
    [
        with_column("Serial", 7, 19, 4, 30),
        with_column("Sarjanumero", "K-101", "K-102", "K-107", "K-110"),
        with_column("Sarjanumero", 24001, 24002, 24007, 24010),
        with_column("Remark", "noisy", "", "noisy", ""),
        with_column("Huomautus", "outo ääni", "", "vuoto", "", status=True),
        with_column("Supplier", *"ABAB"),
        with_column("Väri", "sininen", "punainen", "sininen", "sininen", status=True),
        with_column("Failure mode", "seal", "seal", "rod", "seal"),
        with_column("Päivät", 17.08, 27.08, 36.67, 37.5),
        with_column("Censored", 0, 1, 0, 0),
        with_column("Censor (1 = failed)", 1, 0, 1, 1),
        "Unit,Hours\nAlpha,410\nBeta,650\nGamma,880\nDelta,900",
        "Serial,Hours\nA1,410\nA2,650\n\nB1,880\nB10,900",
    ],
)
def test_a_clean_file_has_no_doubt(client, text):
    assert len(client.read_life_data(text.encode(), strict=True).data.lower) == 4


def test_no_bundled_set_raises_a_doubt(client):
    for dataset in client.list_datasets().datasets:
        assert not getattr(client, f"read_{dataset.kind}")(dataset=dataset.name).doubts


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("Hours,Failure mode\n410,seal\n650,none\n880,rod\n900,seal", MIXED),
        ("Hours,Mode\n410,wear\n650,censored\n880,wear\n900,wear", MIXED),
        ("Hours,Censoring\n5,L\n7,R\n9,E", [(-inf, 5, 1), (7, inf, 1), (9, 9, 1)]),
        ("Failures\n410\n880\n900\n\nSuspensions\n650", [MIXED[0], *MIXED[2:], MIXED[1]]),
        ("Hours,Status\n410,F\n650,S\n\nStatus,Hours\nF,880\nF,900", MIXED),
        (
            "Lot,Hours,On test,Failed\nA,5,9,1\nA,8,6,2\nB,5,4,0",
            [(0, 5, 1), (5, inf, 2), (5, 8, 2), (8, inf, 4), (5, inf, 4)],
        ),
        ("Hours,Cumulative failures\n5,1\n7,2\n9,3", [(5, 5, 1), (7, 7, 1), (9, 9, 1)]),
        (
            "Serial no   Time to failure   Failure mode\nA 1         410               seal leak\nA 2         650\n",
            MIXED[:2],
        ),
        (",Failed,Suspended\nLot,Hours,Hours\nA,410,650", MIXED[:2]),
    ],
)
def test_more_that_is_simply_read(client, text, rows):
    assert rows_of(client.read_life_data(text.encode(), strict=True).data) == rows


def test_a_hidden_sheet_of_numbers_is_a_doubt(client):

    book = openpyxl.load_workbook(io.BytesIO(xlsx(Lives=[["time"], [5], [7]], More=[["time"], [1], [2], [3]])))
    book["More"].sheet_state, file = "hidden", io.BytesIO()
    book.save(file)
    (doubt,) = client.read_life_data(file.getvalue()).doubts
    assert '"More"' in doubt.message and doubt.choices[1].outcome.startswith("3 units")


def test_repairs_are_not_lives_and_gaps_are_not_ages(client):
    with refused("`lifetest repairs FILE`"):
        client.read_life_data(b"unit,time,event\nA,5,failure\nA,9,failure\nA,12,end\nB,3,failure\nB,8,end")
    gaps = b"Time between failures\n48\n29\n502\n12"
    with refused("`lifetest repairs FILE`"):
        client.read_life_data(gaps)
    assert client.read_life_data(gaps, time_column="Time between failures").data.lower == [48, 29, 502, 12]
    assert client.read_histories(gaps, strict=True).histories[0].failure_times == [48, 77, 579, 591]
    (doubt,) = client.read_histories(b"hours\n48\n29\n502\n12").doubts
    read = client.read_histories(b"hours\n48\n29\n502\n12", **options_of(doubt.choices[1]))
    assert read.histories[0].failure_times == [48, 77, 579, 591]


def test_a_refusal_from_the_mathematics_names_the_files_row(client, lifetest, tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text("Pump test\n\ntime,status,mode,temp\n120,F,a,80\n340,F,,80\n0,F,a,-300\n560,F,a,90\n800,F,b,90\n")
    read = client.read_life_data(path)
    with refused("row 6: a failure at time 0.*`skip_rows`") as caught:
        client.fit(read.data)
    assert client.read_life_data(path, skip_rows=[caught.value.row]).data.lower == [120, 340, 560, 800]
    with refused("row 5: a failure needs its mode"):
        client.fit_modes(read.data, read.extra_columns[0].texts)
    with refused("row 6: -300"):
        client.fit_accelerated(read.data, stresses={"arrhenius": read.extra_columns[1].numbers})
    printed = lifetest("fit", path, exit_code=1)
    assert "the file, row 6" in printed and "--skip-rows" in printed and "`" not in printed


def test_doubts_reach_the_terminal_and_the_report(client, tmp_path):

    path = tmp_path / "lives.csv"
    path.write_text(with_column("Tila", "rikki", "<b>", "rikki", "rikki"))
    report = Report(client.create_report(client.read_life_data(path).data))
    assert report.text.index('Column "Tila", which holds "rikki", "<b>"') < report.text.index("Estimates")
    result = CliRunner().invoke(main, ["fit", str(path), "--json"])
    assert json.loads(result.stdout)["sample"]["failures"] == 4
    assert "DOUBT" in result.output.rpartition("}")[2] and "--status-column" in result.stderr


def test_a_fit_of_each_group(client, lifetest, tmp_path):
    path = tmp_path / "lives.csv"
    path.write_text("Supplier,Hours,Status\nA,100,F\nB/2,50,F\nA,300,F\nB/2,70,F\nA,200,S\nC,500,S\n")
    arguments = ["fit", path, "--group", "supplier", "--distribution", "exponential"]
    groups = json.loads(lifetest(*arguments, "--json", "--csv", tmp_path / "fit.csv"))["groups"]
    assert {group["name"]: round(group["fit"]["mean"]["value"]) for group in groups[:2]} == {"A": 300, "B/2": 60}
    assert {file.name for file in tmp_path.glob("fit-*")} == {"fit-A.csv", "fit-B_2.csv", "fit-C.csv"}
    assert "== supplier: B/2 ==" in lifetest("fit", path, "--group", "supplier")


def test_a_choice_overrules_a_word_that_is_known_otherwise(client):
    (doubt,) = client.read_life_data(b"Zeit,Befund2\n10,kaputt\n20,heil\n30,kaputt\n").doubts
    outcomes = {choice.meaning: choice.outcome for choice in doubt.choices}
    assert outcomes['only "heil" means a failure'] == "3 units: 1 failure, 2 suspensions"
