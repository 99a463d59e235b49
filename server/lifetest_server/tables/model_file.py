"""Reads a model that a person has written in TOML or YAML, or a fault tree in Open-PSA XML.

A model holds a request's fields, with short forms for blocks, gates and life laws.
"""

import re
import tomllib
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import yaml
from google.protobuf.message import Message
from google.protobuf.message_factory import GetMessageClass

from lifetest import LifetestError
from lifetest.messages import build, is_map
from lifetest.v1 import (
    availability_pb2,
    common_pb2,
    diagram_pb2,
    distribution_pb2,
    fault_tree_pb2,
    prediction_pb2,
    redundancy_pb2,
)
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.systems.limits import DEPTH
from lifetest_server.tables import limits
from lifetest_server.tables.open_psa import read_open_psa

# The field by which each kind of model is known.
_KINDS: dict[str, type[Message]] = {
    "gates": fault_tree_pb2.EvaluateFaultTreeRequest,
    **dict.fromkeys(("rules", "load_sharing", "outputs"), availability_pb2.EvaluateMarkovRequest),
    "system": diagram_pb2.EvaluateSystemRequest,
    "states": availability_pb2.EvaluateMarkovRequest,
    "standby": availability_pb2.EvaluateMarkovRequest,
    "stages": redundancy_pb2.OptimizeRedundancyRequest,
    "allocate": redundancy_pb2.AllocateRequirementRequest,
    "parts": prediction_pb2.PredictRateRequest,
    "elements": prediction_pb2.PredictDriftRequest,
    "models": prediction_pb2.PlanMaintenanceRequest,
    "model": distribution_pb2.EvaluateDistributionRequest,
}
_GROUPS = ("series", "parallel", "k_of_n", "network", "standby")
_FORMS, _GATES = ("mixture", "competing", "sum"), ("and", "or", "k_of_n", "not", "xor")
_IN_THOUSANDS = re.compile(r"(?:\d\d?,\d{3},)+")
_XML = re.compile(r"\ufeff?\s*<")
# After any comments, TOML opens with `key =` or with a `[table]` alone on its line.
_TOML = re.compile(r"""(?:\s*+#.*+)*+\s*+(?:[\w."' \t-]++=|\[\[?[\w."' \t-]++]]?[ \t\r]*+(?:#|$))""", re.MULTILINE)


@dataclass(frozen=True)
class Model:
    request: Message
    text: str
    format: str
    notes: list[str]


class _PlainLoader(yaml.SafeLoader):
    """Every scalar stays text, so that `no` is a name and `1e-6` a number where one is due. No key may repeat."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        mapping = super().construct_mapping(node, deep)
        if len(mapping) < len(node.value):
            raise yaml.MarkedYAMLError(problem="a key is given twice in this block", problem_mark=node.start_mark)
        for key, value in node.value:
            if key.value in ("failures", "suspensions") and value.id == "sequence" and _splits_numbers(value.value):
                problem = "a comma may be within a number; write none there, and a space after each between numbers"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=value.start_mark)
        return mapping


def _splits_numbers(items: list[yaml.Node]) -> bool:
    """Whether a list looks like [1,200, 1,500] or [1,200,1,500], whose every comma YAML takes to end a number."""
    tight = [after.start_mark.index - before.end_mark.index == 1 for before, after in pairwise(items)]
    whole = ",".join(str(item.value) for item in items if isinstance(item, yaml.ScalarNode))
    return any(tight) and (not all(tight) or bool(_IN_THOUSANDS.fullmatch(whole + ",")))


def read_model(source: bytes | str, language: str | None = None, field: str = "file") -> Model:
    """`language` is "toml" or "yaml", or None to find it. `field` is what a refusal of the whole calls the source."""
    with within(field):
        limits.MODEL_BYTES.check(len(source))
        if language == "open_psa" or (language is None and _XML.match(_opening(source))):
            return _fault_tree(source)
        text, notes = (source, []) if isinstance(source, str) else _decoded(source)
        text = text.removeprefix("\ufeff")
        language = language or ("toml" if _TOML.match(text) else "yaml")
        model = _parsed(text, language)
        kind = next((name for name in _KINDS if isinstance(model, dict) and name in model), None)
        kind = "elements" if kind == "outputs" and "elements" in model else kind
        if kind is None:
            raise InvalidInputError(f"must have one of these at its top: {', '.join(_KINDS)}")
    if kind == "allocate":
        model["parts"] = model.pop("allocate")
    return Model(_Reader().message(_KINDS[kind].DESCRIPTOR, model), text, language, notes)


def plain_model(text: str) -> Any:
    """The names, lists and values of a model in any of the languages, which need not be complete yet."""
    limits.MODEL_BYTES.check(len(text))
    return read_open_psa(text) if _XML.match(text) else _parsed(text, "toml" if _TOML.match(text) else "yaml")


def _opening(source: bytes | str) -> str:
    return source[:2000] if isinstance(source, str) else source[:2000].decode("ascii", "ignore").replace("\0", "")


def _fault_tree(source: bytes | str) -> Model:
    """XML names its own encoding."""
    request = _Reader().message(fault_tree_pb2.EvaluateFaultTreeRequest.DESCRIPTOR, read_open_psa(source))
    return Model(request, source if isinstance(source, str) else _decoded(source)[0], "open_psa", [])


def _decoded(content: bytes) -> tuple[str, list[str]]:
    # Imported late, so that other commands don't wait for the file reader.
    from lifetest_server.tables.decoding import decode

    # The reader's own messages offer an option, `encoding`, that model files don't have.
    try:
        text, encoding, guessed = decode(content, None)
    except InvalidInputError:
        raise InvalidInputError("can't be read as text; save it as UTF-8") from None
    note = f"The file is not UTF-8 and was read as {encoding}; if its names look wrong, save it as UTF-8."
    return text, [note] if guessed else []


def _parsed(text: str, language: str) -> Any:
    try:
        return tomllib.loads(text) if language == "toml" else yaml.load(text, _PlainLoader)
    except RecursionError:
        raise DEPTH.exceeded("the file is nested too deeply") from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as problem:
        cause = re.sub(r"\s+", " ", str(problem).replace('in "<unicode string>", ', "at "))
        cause = re.sub(r"while scanning .* character '\\t' .* token", "indent with spaces; there is a tab", cause)
        raise InvalidInputError(f"can't be read as {language.upper()}: {cause}") from None


class _Reader:
    """Walks the file beside the message's descriptor, so that an error can name its place."""

    def __init__(self) -> None:
        self._values = 0

    def message(self, descriptor: Any, content: Any, depth: int = 0) -> Message:
        if depth > 3 * DEPTH.most:
            raise DEPTH.exceeded("the model is nested too deeply")
        content = _spelled_out(descriptor.name, content)
        if not isinstance(content, dict):
            raise InvalidInputError(f"expected names with values, such as {descriptor.fields[0].name}")
        fields = {}
        for name, value in content.items():
            if str(name).isdigit() and not value:
                raise InvalidInputError(f"has a stray {name}; write numbers with a decimal point and no commas")
            if name not in descriptor.fields_by_name and str(name).lower() in descriptor.fields_by_name:
                raise InvalidInputError(f"is unknown here; write {name.lower()}, in lower case", name)
            if name not in descriptor.fields_by_name:
                raise InvalidInputError(
                    f"is unknown here; expected one of {', '.join(descriptor.fields_by_name)}", str(name)
                )
            fields[name] = self._field(descriptor.fields_by_name[name], value, depth)
        try:
            return build(GetMessageClass(descriptor), fields)
        except LifetestError as problem:
            raise InvalidInputError(problem.message.partition(": ")[2], problem.field) from None

    def _field(self, field: Any, value: Any, depth: int) -> Any:
        if is_map(field):
            return value
        if not field.is_repeated:
            with within(field.name):
                return self._one(field, value, depth)
        if isinstance(value, dict) and field.message_type and "name" in field.message_type.fields_by_name:
            value = [_named(field.message_type.name, name, own) for name, own in value.items()]
        items = []
        for number, item in enumerate(value if isinstance(value, list) else [value], start=1):
            name = item.get("name") if isinstance(item, dict) else None
            with within(f"{field.name}[{name if isinstance(name, str) else number}]"):
                items.append(self._one(field, item, depth))
        return items

    def _one(self, field: Any, value: Any, depth: int) -> Any:
        # Counted here because YAML's aliases can make a small file stand for a huge model.
        self._values += 1
        limits.MODEL_VALUES.check(self._values)
        if field.message_type is not None:
            return self.message(field.message_type, value, depth + 1)
        if isinstance(value, dict | list) or value is None:
            raise InvalidInputError("must be a single value")
        if field.type == field.TYPE_BOOL:
            return {"true": True, "yes": True, "false": False, "no": False}.get(str(value).lower(), value)
        if field.type in (field.TYPE_STRING, field.TYPE_ENUM):
            return str(value)
        try:
            return float(str(value))
        except ValueError:
            raise InvalidInputError(f"{value!r} is not a number{_advice_on(str(value))}") from None


def _advice_on(text: str) -> str:
    if text.endswith("%"):
        return "; write a fraction, such as 0.99 for 99%"
    if re.fullmatch(r"[\d.]+ ?[^\W\d]+", text):
        return "; leave out the unit, and give all times in the model's one unit"
    return ""


def _named(kind: str, name: str, content: Any) -> Any:
    if kind == "BasicEvent" and not isinstance(content, dict | list):
        content = {"probability": content}
    return {"name": name, **content} if isinstance(content, dict) else content


def _spelled_out(kind: str, content: Any) -> Any:
    """A short form as the message's own fields."""
    if kind in ("Block", "Component", "State", "WeightedPart") and isinstance(content, str | int):
        content = {"name": content}
    if kind == "Block" and isinstance(content, dict) and not any(group in content for group in (*_GROUPS, "component")):
        return {key: content[key] for key in content if key == "count"} | {
            "component": {k: v for k, v in content.items() if k != "count"}
        }
    if kind == "Blocks" and isinstance(content, list):
        return {"blocks": content}
    if kind in ("Link", "Transition") and isinstance(content, list) and len(content) == 3:
        return dict(zip(("start", "end", "block" if kind == "Link" else "rate"), content, strict=True))
    if kind == "Gate" and isinstance(content, dict):
        # Gates are drawn, and often written, in capitals.
        lowered = {key.lower() if str(key).lower() in _GATES else key: value for key, value in content.items()}
        content = lowered if len(lowered) == len(content) else content
    if kind == "Gate" and isinstance(content, dict) and len(kinds := content.keys() & _GATES) == 1:
        (word,) = kinds
        return {key: value for key, value in content.items() if key != word} | {"kind": word, "inputs": content[word]}
    if kind == "LifeData" and isinstance(content, dict) and content.keys() & {"failures", "suspensions"}:
        failed, left = (_as_list(content.get(key, [])) for key in ("failures", "suspensions"))
        others = {key: value for key, value in content.items() if key not in ("failures", "suspensions")}
        return {"lower": failed + left, "upper": failed + ["inf"] * len(left), **others}
    return _life_spelled_out(dict(content)) if kind == "LifeModel" and isinstance(content, dict) else content


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _life_spelled_out(content: dict[str, Any]) -> dict[str, Any]:
    """A form's name holds its parts, and any key that is no field is a parameter."""
    for form in content.keys() & _FORMS:
        content |= {"form": form, "parts": content.pop(form)}
    if content.get("distribution") == "uniform":
        content["form"] = content.pop("distribution")
    if "parameters" in content:
        return content
    fields = common_pb2.LifeModel.DESCRIPTOR.fields_by_name
    parameters = {name: content.pop(name) for name in list(content) if name not in fields}
    return content | {"parameters": parameters}
