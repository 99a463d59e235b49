"""Boundary tables, parts lists, templates, and the tables that Lifetest itself exports."""

import shlex

import openpyxl
import pytest
from pytest import approx

from lifetest import Client, LifeData, enums
from lifetest.systems import component, series
from lifetest.v1 import tables_pb2
from tests.presentation.reading import FRACTIONS, NEED
from tests.support.refusals import refused
from tests.tables.files import rows_of

KINDS = list(enums.words(tables_pb2.TemplateKind.DESCRIPTOR).values())


@pytest.mark.parametrize("kind", KINDS)
def test_each_template_works_with_the_command_in_its_guide(lifetest, tmp_path, monkeypatch, kind):
    monkeypatch.chdir(tmp_path)
    lifetest("template", kind.replace("_", "-"))
    (path,) = tmp_path.glob("*.xlsx")
    command = list(openpyxl.load_workbook(path)["Guide"].values)[-1][1]
    database = ["--database", "runs.db", "--strict"]
    if "LIVES" in command:
        (tmp_path / "LIVES").write_text("Hours\n280\n310\n330\n352\n360\n366\n371\n374\n378\n381\n385\n")
    if "RUN_ID" in command:
        clock = ["--clock", "meters" if kind == "readings" else "calendar", "--started-at", "2026-03-02T08:00"]
        lifetest(
            "run", "start", "--run-id", "r", "--serial-numbers", "A1,A2,A3", *clock, "--time-zone", "UTC", *database[:2]
        )
    assert lifetest(*shlex.split(command.replace("FILE", path.name).replace("RUN_ID", "r"))[1:], *database)
    assert "exists" in lifetest("template", kind, exit_code=1)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("plan_sequential", NEED),
        ("plan_two_stage", NEED),
        ("plan_fixed", NEED | {"units": 5}),
        ("plan_fixed", NEED | {"units": 30, "scheme": "NUT"}),
        ("plan_sequential_attribute", FRACTIONS),
        ("plan_attribute", FRACTIONS),
    ],
)
def test_an_exported_boundary_table_reads_back(client, method, options):
    plan = getattr(client, method)(**options)
    read = client.read_boundaries(client.export_table(plan, table="boundaries").csv.encode(), strict=True)
    given = {name: value for name, value in options.items() if "able_" in name or name == "units"}
    again = client.evaluate_plan(read.plan, **given)
    assert (again.producer_risk, again.consumer_risk) == approx((plan.producer_risk, plan.consumer_risk))


def test_exported_data_read_back(client):
    data = LifeData.from_intervals(
        [5, None, 9, 12, 20, 31], [5, 7, 11, None, 20, 31], [1, 2, 3, 4, 1, 1], [0, 0, 2, 0, 0, 0]
    )
    exported = client.export_table(data, table="data").csv.encode()
    read = client.read_life_data(exported, strict=True).data
    assert (rows_of(read), read.entry) == (rows_of(data.to_message()), [0, 0, 2, 0, 0, 0])
    lives, volts, modes = LifeData([5, 9, 14, 30], [40]), [9, 9, 5, 5, 5], ["a", "b", "a", "b", ""]
    for request, column in (
        (Client.fit_modes.request(lives, modes), modes),
        (Client.fit_accelerated.request(lives, stresses={"power": volts}), volts),
    ):
        read = client.read_life_data(client.export_table(request, table="data").csv.encode(), strict=True)
        assert rows_of(read.data) == rows_of(lives.to_message())
        assert (read.extra_columns[0].numbers or read.extra_columns[0].texts) == column
    histories = client.read_histories(dataset="histories/repair_histories").histories
    exported = client.export_table(Client.analyze_repairs.request(histories), table="data").csv.encode()
    assert client.read_histories(exported, strict=True).histories == histories
    paths = client.read_measurements(dataset="degradation/laser_current").paths
    exported = client.export_table(Client.fit_degradation.request(paths, limit=10), table="data").csv.encode()
    assert client.read_measurements(exported, strict=True).paths == paths


def test_a_systems_exported_components_read_as_a_parts_list(client):
    request = Client.evaluate_system.request(series(component("pump", mtbf=9000), component("fan", rate=1e-4)))
    parts = client.read_parts(client.export_table(request, table="data").csv.encode(), strict=True).parts
    assert {part.name: part.base_rate for part in parts} == approx({"pump": 1 / 9000, "fan": 1e-4})


def test_a_table_in_multiples_of_an_mtbf(client):
    table = (
        b"Test time in multiples of the lower test MTBF,,\nNumber of failures,Reject,Accept\n1,0.5,4\n0,-,2.5\n2,4,-"
    )
    with refused("`multiplier`"):
        client.read_boundaries(table)
    rows = client.read_boundaries(table, multiplier=200).plan.boundaries
    assert [(row.reject_time, row.accept_time) for row in rows] == [(None, 500), (100, 800), (800, None)]


@pytest.mark.parametrize(
    ("text", "pattern"),
    [
        ("Failures,Accept\n0,500\n2,900", 'row 3: "2" .* stands where 1 should'),
        ("Plan 7\nFailures,Accept\n0,500\n1,400", "row 4: the row for 1 failures accepts at 400, sooner"),
        ("Trials,Accept,Reject\n20,0,3\n40,1,4", "a row for each number of failures"),
    ],
)
def test_a_faulty_table_is_refused_at_its_row(client, text, pattern):
    with refused(pattern):
        client.read_boundaries(text.encode())


def test_a_parts_list_with_units_factors_and_a_total(client):
    text = "Ref,Part,Qty,λ (FIT),πT,Total rate\nC1,cap,10,4,1.5,60\nR1,res,20,0.5,,10\nTotal,,30,,,70"
    assert client.predict_rate(client.read_parts(text.encode(), strict=True).parts).rate == approx(70e-9)
    rates, weight = client.read_parts(b"part,rate,Paino\nfan,2.5,3\npump,8,2").doubts
    assert "per million hours" in rates.message and "`factor_columns`" in weight.message
