"""Files of the kinds that were once misread. What each means is in their expected.json, made with the files."""

import json
from math import inf

import pytest
from pytest import approx

from tests.support.reference import VALUES
from tests.support.refusals import refused
from tests.tables.files import rows_of

FILES = VALUES / "files"
MEANS = {item["file"]: item["means"] for item in json.loads((FILES / "expected.json").read_text())}
# The words that name the cause, and the options that the message names.
DOUBTFUL = {
    "removed_reason_dates.csv": ("Reason", {"status_column": "Reason", "failure_values": ["Seized", "Leak"]}),
    "minitab_censor_1_is_failure.csv": ("Minitab", {"failure_values": [1]}),
    "age_beside_dates.csv": ("Age", {"start_column": "Start date", "end_column": "End date", "other_columns": ["Age"]}),
    "filtered_rows.xlsx": ("rows 9, 10", {"hidden_rows": False}),
    "hidden_rows.ods": ("rows 9, 10", {"hidden_rows": False}),
}
MARKED = {"supersmith_negative.txt": "-", "star_marks_suspension.csv": "*"}
OTHER_KINDS = {
    "run_export.csv": "--run-id",
    "rig_log_time_of_day.csv": "time of day.*lifetest run import",
    "nevada_month.csv": "warranty chart",
    "event_log.csv": "lifetest run import",
    "contract_table.csv": "lifetest plan evaluate --boundaries",
    "parts_list.xlsx": "lifetest system",
}
SIMPLY_READ = sorted(MEANS.keys() - {*DOUBTFUL, *MARKED, *OTHER_KINDS, "side_by_side_named.xlsx", "model_cp1252.yaml"})


def assert_means(read, name):
    rows, means = rows_of(read.data), MEANS[name]
    failures = sum(count for _, upper, count in rows if upper < inf)
    times = sum(count * (lower if upper == inf else upper) for lower, upper, count in rows)
    assert (sum(count for *_, count in rows), failures) == (means["units"], means["failures"])
    assert (times, read.doubts) == (approx(means["sum_of_times"], abs=0.005), [])


@pytest.mark.parametrize("name", SIMPLY_READ)
def test_it_is_simply_read(client, name):
    assert_means(client.read_life_data(FILES / name, strict=True), name)


@pytest.mark.parametrize("name", DOUBTFUL)
def test_its_doubt_names_the_cause_and_what_settles_it(client, name):
    cause, options = DOUBTFUL[name]
    (doubt,) = client.read_life_data(FILES / name).doubts
    assert cause in doubt.message and all(f"`{option}`" in doubt.message for option in options)
    with refused(cause):
        client.read_life_data(FILES / name, strict=True)
    assert_means(client.read_life_data(FILES / name, **options), name)


@pytest.mark.parametrize("name", MARKED)
def test_a_mark_is_read_by_the_option_that_the_error_names(client, name):
    with refused(f'`suspension_mark` to "\\{MARKED[name]}"'):
        client.read_life_data(FILES / name)
    assert_means(client.read_life_data(FILES / name, suspension_mark=MARKED[name]), name)


@pytest.mark.parametrize("name", OTHER_KINDS)
def test_another_kind_of_table_is_refused_by_name(client, name):
    with refused(OTHER_KINDS[name]):
        client.read_life_data(FILES / name)


def test_left_is_no_exact_failure(client):
    for options in ({}, {"failure_values": ["Left"]}):
        rows = rows_of(client.read_life_data(FILES / "meeker_left_right.csv", **options).data)
        assert [row for row in rows if row[1] < inf] == [(-inf, 5, 2), (-inf, 8, 3)]
    rows = rows_of(client.read_life_data(FILES / "meeker_lower_upper.csv").data)
    assert rows == [(-inf, 20, 30), (20, 40, 12), (40, 60, 5), (60, inf, 9)]


def test_read_outs_are_intervals(client):
    assert rows_of(client.read_life_data(FILES / "jedec_hours.csv").data) == [
        (168, 500, 2),
        (500, 1000, 3),
        (1000, inf, 72),
    ]


def test_merged_groups(client):
    groups = client.read_life_data(FILES / "merged_groups.xlsx", group_column="Temperature").groups
    assert {group.name: len(group.data.lower) for group in groups} == MEANS["merged_groups.xlsx"]["groups"]


def test_a_second_table_keeps_its_own_status(client):
    path = FILES / "side_by_side_named.xlsx"
    (doubt,) = client.read_life_data(path).doubts
    assert (doubt.column, doubt.choices[1].options.status_column) == ("Hours B", "Status B")
    with refused('name column "Status B" as `status_column`'):
        client.read_life_data(path, time_column="Hours B")
    second = client.read_life_data(path, time_column="Hours B", status_column="Status B", strict=True)
    assert rows_of(second.data) == [(1290, 1290, 1), (1544, 1544, 1), (2000, inf, 1)]


def test_a_contracts_table(client, lifetest):
    means, path = MEANS["contract_table.csv"], FILES / "contract_table.csv"
    levels = {"acceptable_mtbf": 3000, "rejectable_mtbf": 1000}
    typed = client.evaluate_plan(**means, **levels)
    assert client.evaluate_plan(client.read_boundaries(path, strict=True).plan, **levels) == typed
    printed = lifetest("plan", "evaluate", "--boundaries", path, "--rejectable-mtbf", 1000, "--json")
    assert json.loads(printed)["plan"]["consumer_risk"] == typed.consumer_risk


def test_a_parts_list(client, lifetest):
    parts, means = client.read_parts(FILES / "parts_list.xlsx", strict=True).parts, MEANS["parts_list.xlsx"]
    assert (sum(part.count for part in parts), client.predict_rate(parts).rate) == (means["parts"], approx(6e-7))
    printed = json.loads(lifetest("system", FILES / "parts_list.xlsx", "--environment-factor", 2, "--json"))
    assert printed["rate"] == approx(2 * means["total_rate"])
