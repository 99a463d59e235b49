"""Models as text, through the service. The short forms and their errors are in tests/cli/test_model_file.py."""

import pytest

from lifetest import LifetestError
from tests.cli.test_model_file import PAIR


def test_each_example_is_read_from_its_listed_text(client):
    models = client.list_models().models
    assert {model.name: model.format for model in models}.items() >= {"bridge": "toml", "cooling": "yaml"}.items()
    for model in models:
        read = client.read_model(text=model.text)
        assert read == client.read_model(example=model.name) == client.read_model(model.text.encode("utf-16"))
        assert read.kind == model.kind and model.description and client.get_document(read).headline


def test_a_long_text_is_read(client):
    assert client.read_model(text="# a remark\n" * 5000 + PAIR).subject == client.read_model(text=PAIR).subject


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"text": "# pumps\n[system]\nname = pump"}, "text: can't be read as TOML.*line 3"),
        ({"text": "a: 1\nsystem: ["}, "text: can't be read as YAML.*line 2"),
        ({"text": PAIR, "format": "toml"}, "as TOML"),
        ({"text": "system: {series: [{name: pump, mtfb: 5}]}"}, r"pump.*mtfb.*expected one of"),
        ({"text": "system: {name: pump, mtbf: nan}"}, "mtbf: is NaN"),
        ({"example": "../README"}, "choose from amplifier"),
        ({"text": PAIR, "example": "bridge"}, "give one of"),
        ({}, "give one of"),
    ],
)
def test_a_refusal_names_the_place(client, given, message):
    with pytest.raises(LifetestError, match=message):
        client.read_model(**given)
