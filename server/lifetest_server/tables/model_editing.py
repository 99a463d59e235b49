"""Gives parts of a model another life, and leaves the rest of its text as the user wrote it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import yaml

from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.basics.prose import listed
from lifetest_server.systems.limits import DEPTH
from lifetest_server.tables import limits
from lifetest_server.tables.grid import quoted
from lifetest_server.tables.headers import standard_unit
from lifetest_server.tables.model_file import plain_model
from lifetest_server.tables.yaml_text import Place, as_yaml, with_value

_OF_A_LIFE = ("reliability", "unreliability", "probability", "rate", "mtbf", "model", "trials", "failures", "test")
_SECONDS = {"s": 1, "min": 60, "h": 3600, "days": 86_400, "weeks": 604_800}


@dataclass(frozen=True)
class Edited:
    text: str
    notes: list[str]


def with_life(text: str, names: Sequence[str], life: dict[str, Any], unit: str, fault_tree: bool) -> Edited:
    """`life` has the fields of a component that give its life, whose times are in `unit`."""
    if not text.strip():
        text = as_yaml({"gates": {"top": {"or": names}}} if fault_tree else {"system": {"series": names}})
    with within("text"):
        model = plain_model(text.removeprefix("\ufeff"))
        if not isinstance(model, dict) or not model.keys() & {"gates", "events", "system", "components"}:
            raise InvalidInputError("is no block diagram or fault tree; mend it or empty it first")
        places = _places(model)
    section = "events" if model.keys() & {"gates", "events"} else "components"
    life, changes, notes = _in_unit_of(model, life, unit)
    changes += [_change(model, places, section, name, life) for name in names]
    used = {value for place, value in places if isinstance(value, str) and place[0] in ("system", "gates")}
    if idle := [quoted(name) for name in names if name not in used]:
        where = "among the inputs of a gate" if section == "events" else "under “system:”"
        notes.append(f"To make {listed(idle)} count, write the name {where}.")
    edited: str | None = text
    for place, value in changes:
        _put(model, place, value)
        edited = edited and with_value(edited, place, value)
    if not _says(edited, model):
        edited = as_yaml(model)
        notes.append("The model was written afresh in YAML, without any comments that it had.")
    assert edited
    limits.MODEL_BYTES.check(len(edited), "model")
    return Edited(edited, notes)


def _in_unit_of(
    model: dict[str, Any], life: dict[str, Any], unit: str
) -> tuple[dict[str, Any], list[tuple[Place, Any]], list[str]]:
    """The life in the model's unit of time, the changes to the model that this takes, and what to say of it."""
    own = str(model.get("time_unit") or "")
    if "model" not in life or standard_unit(own) == standard_unit(unit):
        return life, [], []
    if not unit:
        return life, [], [f"The test has no unit of time, and is taken to be in {own}, as the model is."]
    if not own:
        return life, [(("time_unit",), unit)], [f"The test is in {unit}, and so must all the model's times be."]
    ours, theirs = (_SECONDS.get(standard_unit(it)) for it in (own, unit))
    if not (ours and theirs):
        raise InvalidInputError(f"the test is in {unit}, but the model is in {own}; give both in one unit", "time_unit")
    law = life["model"]
    converted = {"time_factor": 0} | law | {"time_factor": law.get("time_factor", 1) * ours / theirs}
    return {"model": converted}, [], [f"The test is in {unit}; its time_factor brings it to the model's {own}."]


def _change(
    model: dict[str, Any], places: list[tuple[Place, Any]], section: str, name: str, life: dict[str, Any]
) -> tuple[Place, Any]:
    """Where the part is described or is to be, and its new description."""
    if any(place[:2] == ("gates", name) for place, _ in places):
        raise InvalidInputError(f"{quoted(name)} is a gate; name a basic event", "names")
    for place, value in places:
        fields = value if isinstance(value, dict) else {}
        is_part = place[:1] in ((section,), ("system",)) and fields.get("name") == name
        if place == (section, name) or (is_part and (place[0] == section or fields.keys() - {"name", "count"})):
            return place, {key: it for key, it in fields.items() if key not in _OF_A_LIFE} | life
    if isinstance(model.get(section), list):
        model[section].append(None)
        return (section, len(model[section]) - 1), {"name": name, **life}
    return (section, name), life


def _places(model: dict[str, Any]) -> list[tuple[Place, Any]]:
    """Every value and where it stands. They are counted, because aliases can make a small text a huge model."""
    places: list[tuple[Place, Any]] = [((), model)]
    letters = 0
    for place, value in places:
        items = value.items() if isinstance(value, dict) else enumerate(value if isinstance(value, list) else ())
        places += [((*place, key), item) for key, item in items]
        letters += sum(len(it) for it in (*place[-1:], value) if isinstance(it, str))
        limits.MODEL_VALUES.check(len(places))
        limits.MODEL_BYTES.check(letters)
        if len(place) > 3 * DEPTH.most:
            raise DEPTH.exceeded("the model is nested too deeply")
    return places[1:]


def _put(model: Any, place: Place, value: Any) -> None:
    for key in place[:-1]:
        if isinstance(model, dict) and not isinstance(model.get(key), dict | list):
            model[key] = {}
        model = model[key]
    model[place[-1]] = value


def _says(text: str | None, model: dict[str, Any]) -> bool:
    """Whether the text that was edited in place holds just this model."""
    try:
        return text is not None and as_yaml(plain_model(text)) == as_yaml(model)
    except (InvalidInputError, yaml.YAMLError):
        return False
