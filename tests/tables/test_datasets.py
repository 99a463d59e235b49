import pytest

from tests.support.reference import BUNDLED, DATASETS
from tests.support.refusals import refused


def test_every_table_is_listed_and_can_be_read(client):
    listed = client.list_datasets().datasets
    files = [path for pattern in ("*.csv", "histories/*.csv", "degradation/*.csv") for path in DATASETS.glob(pattern)]
    assert {DATASETS / f"{dataset.name}.csv" for dataset in listed} == set(files)
    for dataset in listed:
        read = getattr(client, f"read_{dataset.kind}")(dataset=dataset.name)
        assert f"times in {dataset.time_unit}" in read.summary
        assert dataset.description


@pytest.mark.parametrize("name", BUNDLED)
def test_a_bundled_set_is_read_cell_for_cell(client, name):
    header, *rows = (line.split(",") for line in (DATASETS / f"{name}.csv").read_text().split())
    read = client.read_life_data(dataset=name)
    assert read.data.lower == [float(row[0] or "-inf") for row in rows]
    assert read.data.upper == [float(row[1] or "inf") for row in rows]
    assert (read.data.count or [1] * len(rows)) == [float(row[2]) for row in rows]
    extras = {title: [float(row[place]) for row in rows] for place, title in enumerate(header) if place > 2}
    assert {column.name: column.numbers for column in read.extra_columns} == extras


def test_only_listed_sets_of_the_right_kind_are_read(client):
    with refused("choose from aircondit", "NOT_FOUND"):
        client.read_life_data(dataset="../datasets/genfan")
    with refused("holds histories, not life data"):
        client.read_life_data(dataset="repair_histories")
