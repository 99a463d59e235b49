"""Tests that are written into a model's text. The expected texts and rates are worked by hand."""

import pytest
from pytest import approx

from lifetest import LifeData
from lifetest.lives import from_counts, from_data
from lifetest.systems import component
from tests.support.refusals import refused

TOTALS = from_counts(total_time=900, failures=3)
LIFE = "model: {total_time: 900, failures: 3}"


def evaluated(client, text):
    return client.call(client.read_model(text=text).subject.evaluate_system.to_message())


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("", f"system:\n  series: [a]\n\ncomponents:\n  a: {{{LIFE}}}\n"),
        (
            "components:\n  a: {mtbf: 5, mttr: 2}  # old\nsystem: a",
            f"components:\n  a: {{mttr: 2, {LIFE}}}  # old\nsystem: a",
        ),
        (
            "components:\n  a:\n    rate: 1\n\n# Layout\nsystem: a",
            f"components:\n  a:\n    {{{LIFE}}}\n\n# Layout\nsystem: a",
        ),
        (
            "components:\n    b: {rate: 1} # b\nsystem: a",
            f"components:\n    b: {{rate: 1}} # b\n    a: {{{LIFE}}}\nsystem: a",
        ),
        ("components:\nsystem: a", f"components: {{a: {{{LIFE}}}}}\nsystem: a"),
        (
            "components:\n- {name: b, rate: 1}\nsystem: a",
            f"components:\n- {{name: b, rate: 1}}\n- {{name: a, {LIFE}}}\nsystem: a",
        ),
        ("system: {series: [{name: a, count: 2, rate: 1}]}", f"system: {{series: [{{name: a, count: 2, {LIFE}}}]}}"),
        ('{"system": "a"}', f'{{"system": "a", components: {{a: {{{LIFE}}}}}}}'),
        ("gates: {top: {not: a}}\nevents: {a: 0.1}", f"gates: {{top: {{not: a}}}}\nevents: {{a: {{{LIFE}}}}}"),
    ],
)
def test_the_rest_stays_as_it_was_written(client, before, after):
    added = client.add_tested_part(before, ["a"], TOTALS)
    assert (added.text, added.notes) == (after, [])


@pytest.mark.parametrize(
    "text",
    [
        '[components]\na = {mtbf = 7}\nb = {mtbf = 100}\n[system]\nseries = ["a", "b"]',
        "components: {b: &like {mtbf: 100}, a: *like}\nsystem: {series: [a, b]}",
    ],
)
def test_what_cant_be_edited_in_place_is_written_afresh(client, text):
    added = client.add_tested_part(text, ["a"], TOTALS)
    assert "afresh" in added.notes[0]
    assert evaluated(client, added.text).mttf == approx(75)


@pytest.mark.parametrize("name", ["no", "1e3", "a: {b", "#1, [2]", "*x", "'", "a\nb", "насос"])
def test_a_name_stays_text(client, name):
    text = client.add_tested_part("", [name], TOTALS).text
    assert [it.name for it in client.read_model(text=text).subject.evaluate_system.components] == [name]


def test_parts_of_one_test_share_it_and_an_idle_part_is_named(client):
    added = client.add_tested_part("system: {series: [a, b]}", ["a", "b", "c"], trials=20, failures=1)
    assert added.notes == ['To make "c" count, write the name under “system:”.']
    assert [test.parts for test in evaluated(client, added.text).bounds.tests] == [["a", "b"]]
    assert "left out: c." in str(client.get_document(client.read_model(text=added.text)))


def test_a_sample_is_written_whole(client):
    sample = LifeData.from_intervals([0, 5, 9, 20], [5, 9, 20, float("inf")], count=[1, 3, 2, 4], resolution=0)
    law = from_data(sample, "lognormal")
    text = client.add_tested_part("", ["a"], law).text
    assert client.read_model(text=text).subject.evaluate_system.components[0].model == law


def test_units_of_time_are_converted_or_refused(client):
    days = from_data(LifeData([1, 3], time_unit="days"), "exponential")
    assert evaluated(client, client.add_tested_part("time_unit: h\nsystem: a", ["a"], days).text).mttf == approx(48)
    assert "time_unit: days" in client.add_tested_part("system: a", ["a"], days).text
    with refused("in days, but the model is in km"):
        client.add_tested_part("time_unit: km\nsystem: a", ["a"], days)
    with refused("data of 'a' are in days, but the whole is in h"):
        client.evaluate_system(component("a", distribution=days), time_unit="h")
    assert client.evaluate_system(component("a", distribution=days), time_unit="Tage").mttf == approx(2)


@pytest.mark.parametrize(
    ("text", "problem"),
    [("gates: {a: {not: b}}", "is a gate"), ("parts: []", "no block diagram"), ("system: [", "can't be read")],
)
def test_where_a_test_has_no_place(client, text, problem):
    with refused(problem):
        client.add_tested_part(text, ["a"], TOTALS)


@pytest.mark.parametrize(
    ("life", "advice"),
    [
        ("model: {data: {failures: [1,200, 1,500]}}", "comma may be within a number"),
        ("model: {data: {failures: [1,200,1,500]}}", "comma may be within a number"),
        ("reliability: 99%", "write a fraction"),
        ("mtbf: 9000 h", "leave out the unit"),
        ("MTBF: 9000", "write mtbf"),
        ("mtbf: 9}\n\tx: {", "there is a tab"),
    ],
)
def test_an_untidy_model_gets_advice(client, life, advice):
    with refused(advice):
        client.read_model(text=f"system: {{name: a, {life}}}")


def test_a_gate_may_be_in_capitals(client):
    assert client.evaluate_fault_tree(b"gates: {top: {OR: [A, B]}}\nevents: {A: 0.1, B: 0.2}").probability == approx(
        0.28
    )


def test_a_list_needs_no_spaces(client):
    text = "system: {name: a, model: {distribution: exponential, data: {failures: [100,200,600]}}}"
    assert evaluated(client, text).mttf == approx(300)
