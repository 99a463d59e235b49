import json
import random
import re

import pytest
from click.testing import CliRunner

from lifetest_server.cli.main import main
from lifetest_server.tables.datasets import folder

EXAMPLES = sorted((folder() / "systems").iterdir())
PAIR = "system:\n  parallel:\n    - {name: no, reliability: 9e-1}\n    - {name: насос, reliability: 0.8}\n"
ODD_WORDS = ["", "-1", "0", "1e999", "1e-320", "nan", "1e12", "[]", "{}", "[[1]]", "null", "true", "{a: {}}", "*x", '"']


@pytest.fixture
def system(lifetest, tmp_path):
    def run(content, suffix=".yaml", exit_code=0):
        path = (tmp_path / "model").with_suffix(suffix)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        printed = lifetest("system", path, "--json", exit_code=exit_code)
        return printed if exit_code else json.loads(printed)

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_a_file_as_editors_save_it(system, encoding, newline):
    """1 - 0.1 x 0.2."""
    result = system(PAIR.replace("\n", newline).encode(encoding))
    assert result["reliability"] == pytest.approx(0.98)
    assert {item["name"] for item in result["importances"]} == {"no", "насос"}


def test_toml_gives_the_same(system):
    toml = '[system]\nparallel = [{name = "no", reliability = 0.9}, {name = "насос", reliability = 0.8}]'
    assert system(toml, ".toml") == system(PAIR)


@pytest.mark.parametrize(
    ("model", "field", "expected"),
    [
        ("allocate: {a: {weight: 1}, b: {weight: 3}}\nmtbf: 100", "rate", 0.01),
        ("parts: {a: {base_rate: 1e-6, count: 4}}", "mtbf", 250_000),
        ("standby: {units: [{name: a, mtbf: 100, mttr: 10}], spares: 1}", "mttf", 1200),  # (2 + 10) x 100
        ("elements: {a: {influence: 1, tolerance: 0.03}}\nlimit: 0.02", "reliability", 0.9545),  # two deviations
    ],
)
def test_each_kind_of_model(system, model, field, expected):
    assert system(model)[field] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("", "must have one of these at its top: .*system"),
        ("system: [", "be read as YAML.*line 1"),
        ("system: {name: a, mtbf: 5, mtbf: 6}", "given twice"),
        ("system: {series: [{name: pump, mtbf: '1,5'}]}", r"pump.*mtbf.*'1,5' is not a number"),
        ("system: {series: [{name: pump, mtfb: 5}]}", r"pump.*mtfb.*expected one of"),
        ("system: {series: [pump]}", "pump"),
        ("system: {k_of_n: {k: 3, blocks: [{name: a, rate: 1, count: 2}]}}", r"k_of_n\.k"),
        ("system: !!python/object/apply:os.getcwd []", "be read as YAML"),
        ("system: {name: a, mtbf: 50,000}", "no commas"),
        ("system: &loop {series: [*loop]}", "`depth`"),
        ("system: " + "{series: [" * 5000, "`depth`"),
    ],
    ids=lambda value: value[:40],
)
def test_an_error_points_at_its_place(system, model, message):
    assert re.search(message, system(model, exit_code=1))


def test_aliases_that_stand_for_a_huge_model(system):
    block = "&b0 {name: a, rate: 1}"
    for level in range(9):
        block = f"&b{level + 1} {{series: [{block}{f', *b{level}' * 9}]}}"
    assert "`model_values`" in system(f"system: {block}", exit_code=1)


@pytest.mark.parametrize(
    "example", [pytest.param(it, id=it.name, marks=[pytest.mark.slow] * ("tested" in it.name)) for it in EXAMPLES]
)
def test_any_spoilt_model_is_evaluated_or_refused(example, tmp_path):
    draw, pieces = random.Random(1), re.split(r"([\w.-]+|\[[^][]*]|{[^{}]*})", example.read_text())
    path, outcomes = tmp_path / example.name, set()
    for _ in range(60):
        spoilt = list(pieces)
        spoilt[draw.randrange(1, len(pieces), 2)] = draw.choice(draw.choice([ODD_WORDS, pieces[1::2]]))
        path.write_text("".join(spoilt))
        result = CliRunner().invoke(main, ["system", str(path), "--json"], catch_exceptions=False)
        assert '"NaN"' not in result.output and "INTERNAL" not in result.output, path.read_text()
        outcomes.add(result.exit_code)
    assert outcomes == {0, 1}
