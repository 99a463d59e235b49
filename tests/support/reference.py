"""Expected values from outside this project."""

import csv
import json
from pathlib import Path

import pytest

from lifetest import LifeData

ROOT = Path(__file__).resolve().parents[2]
DATASETS = ROOT / "datasets"
VALUES = ROOT / "tests/values"
SHARED = ROOT.parent / "shared/reference"
BUNDLED = json.loads((VALUES / "bundled-fits.json").read_text())["datasets"]
CHECK_ONLY = [
    *("alloy_t7987", "bearing_cage", "braking_gaps", "device_a", "heat_exchanger", "hong_transformer"),
    *("ic_device", "rocket_motor", "shock_absorber", "tantalum"),
]
HARD_CASES = json.loads((VALUES / "hard-cases.json").read_text())
_EXAMPLES = {item["id"]: item for item in json.loads((VALUES / "worked-examples.json").read_text())}


def shared(relative):
    if not SHARED.exists():
        pytest.skip("../shared/reference is not beside the project, and its values may not be copied in")
    return SHARED / relative


def example(number):
    """The inputs and recomputed answers of a textbook exercise."""
    return _EXAMPLES[number]["inputs"], _EXAMPLES[number]["expected"]


def published(name):
    """The inputs and exact values of a table or example from a standard or a handbook."""
    item = next(item for item in json.loads(shared("published-figures.json").read_text()) if item["id"] == name)
    return item["inputs"], item["exact"]


def dataset(name):
    """A data set's columns, and its fits by R's survreg or by mpmath."""
    if name in BUNDLED:
        return columns(DATASETS / f"{name}.csv"), BUNDLED[name]
    expected = json.loads(shared("life-data/check-only/expected.json").read_text())["datasets"][name]
    return columns(shared(f"life-data/check-only/{name}.csv")), expected


def columns(path):
    with path.open() as file:
        rows = list(csv.DictReader(file))
    return {name: [float(row[name]) if row[name] else None for row in rows] for name in rows[0]}


def life_data(table, factor=1.0):
    def scaled(name):
        return [None if time is None else time * factor for time in table[name]] if name in table else None

    return LifeData.from_intervals(scaled("lower"), scaled("upper"), table.get("count"), scaled("entry"))
