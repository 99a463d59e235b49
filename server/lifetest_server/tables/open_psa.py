"""Reads a fault tree in the Open-PSA Model Exchange Format, as the fields of a request."""

import math
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError, within
from lifetest_server.distributions.model import LifeModel
from lifetest_server.systems.limits import DEPTH

_REFERENCES = ("gate", "basic-event", "house-event", "event")
_KINDS = {"and": "and", "or": "or", "not": "not", "xor": "xor", "atleast": "k_of_n"}
_NEGATED = {"nand": "and", "nor": "or", "iff": "xor"}
_REMARKS = ("label", "attributes")
_CONTAINERS = ("opsa-mef", "define-fault-tree", "define-component", "model-data")
_ARITHMETIC = {
    "add": math.fsum,
    "mul": math.prod,
    "sub": lambda x: x[0] - math.fsum(x[1:]),
    "div": lambda x: x[0] / math.prod(x[1:]),
}


def read_open_psa(source: bytes | str) -> dict[str, Any]:
    try:
        root = fromstring(source)
    except DefusedXmlException:
        raise InvalidInputError("declares XML entities, which are not read; write out what they stand for") from None
    except (ParseError, LookupError, ValueError) as problem:
        raise InvalidInputError(f"can't be read as XML: {problem}") from None
    if root.tag != "opsa-mef":
        raise InvalidInputError(f"is XML, but no Open-PSA model: it opens with <{root.tag[:60]}> and not <opsa-mef>")
    return _Reader(root).fields()


def _content(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in _REMARKS]


def _only(element: Element) -> Element:
    if len(content := _content(element)) != 1:
        raise InvalidInputError(f"<{element.tag}> must hold one formula or value, not {len(content)}")
    return content[0]


def _truth(constant: Element) -> bool:
    value = constant.get("value", "").strip().lower()
    if value not in ("true", "1", "false", "0"):
        raise InvalidInputError(f'<{constant.tag}> must have the value "true" or "false"')
    return value in ("true", "1")


def _definitions(element: Element, depth: int = 0) -> Iterator[Element]:
    DEPTH.check(depth)
    for child in _content(element):
        yield from _definitions(child, depth + 1) if child.tag in _CONTAINERS else [child]


class _Reader:
    def __init__(self, root: Element) -> None:
        self._root, self._defined = root, list(_definitions(root))
        self._parameters = {it.get("name"): it for it in self._defined if it.tag == "define-parameter"}
        self._values: dict[str | None, float] = {}
        self._model: dict[str, list[dict[str, Any]]] = {"gates": [], "events": [], "common_causes": []}

    def fields(self) -> dict[str, Any]:
        for element in self._defined:
            named = {"name": element.get("name", ""), "label": " ".join((element.findtext("label") or "").split())}
            with within(f"{element.tag}[{named['name']}]"):
                self._define(element, named)
        tree = self._root.find("define-fault-tree")
        return {**self._model, "name": self._root.get("name") or ("" if tree is None else tree.get("name", ""))}

    def _define(self, element: Element, named: dict[str, str]) -> None:
        if element.tag == "define-gate":
            self._gate(_only(element), named, 0)
        elif element.tag == "define-basic-event":
            self._model["events"].append(named | self._life(_only(element)))
        elif element.tag == "define-house-event":
            occurs = bool(_content(element)) and _truth(_only(element))
            self._model["events"].append({**named, "probability": float(occurs)})
        elif element.tag == "define-CCF-group":
            self._common_cause(element, named["name"])
        elif element.tag != "define-parameter":
            raise InvalidInputError("is not read; Lifetest takes gates, events, parameters and beta-factor groups")

    def _gate(self, formula: Element, named: dict[str, str], depth: int) -> None:
        """A formula within a formula becomes a gate of its own, named after its place."""
        DEPTH.check(depth)
        tag, name = formula.tag, named["name"]
        if tag == "constant":
            self._model["events"].append({**named, "probability": float(_truth(formula))})
            return
        if tag not in (*_KINDS, *_NEGATED, *_REFERENCES) or (tag == "iff" and len(formula) != 2):
            raise InvalidInputError(f"<{tag}> is not read; use {', '.join([*_KINDS, 'nand', 'nor'])}")
        inputs = []
        for number, part in enumerate([formula] if tag in _REFERENCES else list(formula), start=1):
            inputs.append(part.get("name", "") if part.tag in _REFERENCES else f"{name}/{number}")
            if part.tag not in _REFERENCES:
                self._gate(part, {"name": inputs[-1]}, depth + 1)
        gate = {"kind": _KINDS.get(tag) or _NEGATED.get(tag, "or"), "inputs": inputs}
        gate |= {"k": formula.get("min", "")} if tag == "atleast" else {}
        if tag in _NEGATED:
            self._model["gates"].append({"name": f"{name}/not", **gate})
            gate = {"kind": "not", "inputs": [f"{name}/not"]}
        self._model["gates"].append({**named, **gate})

    def _life(self, expression: Element) -> dict[str, Any]:
        """A law of the mission time stays a law. With a time of its own it is a chance."""
        if expression.tag not in ("exponential", "Weibull"):
            return {"probability": self._number(expression)}
        if len(expression) != (2 if expression.tag == "exponential" else 4):
            raise InvalidInputError(f"<{expression.tag}> has the wrong number of arguments")
        *given, time = expression
        numbers = [self._number(it) for it in given]
        if time.tag == "system-mission-time":
            law = {"distribution": "weibull", **dict(zip(("scale", "shape", "threshold"), numbers, strict=False))}
            return {"model": law} if numbers[1:] else {"rate": numbers[0]} if numbers[0] else {"probability": 0.0}
        age = checks.non_negative(self._number(time), "time")
        if not numbers[1:]:
            return {"probability": -math.expm1(-checks.non_negative(numbers[0], "rate") * age)}
        life = LifeModel.named("weibull", dict(zip(("scale", "shape", "threshold"), numbers, strict=True)), "")
        return {"probability": abs(float(life.unreliability(age)))}

    def _number(self, expression: Element, depth: int = 0) -> float:
        DEPTH.check(depth, "", "Does a parameter refer to itself?")
        name = expression.get("name")
        if expression.tag == "parameter" and name in self._parameters:
            if name not in self._values:
                self._values[name] = self._number(_only(self._parameters[name]), depth + 1)
            return self._values[name]
        if expression.tag in _ARITHMETIC and len(expression):
            operands = [self._number(it, depth + 1) for it in expression]
            try:
                return float(_ARITHMETIC[expression.tag](operands))  # type: ignore[operator]
            except (ArithmeticError, ValueError):
                raise InvalidInputError(f"<{expression.tag}> gives no finite number") from None
        if expression.tag not in ("float", "int"):
            what = (
                f"there is no parameter {name!r}"
                if expression.tag == "parameter"
                else f"<{expression.tag}> is not read"
            )
            raise InvalidInputError(f"{what}; give a number, or an exponential or Weibull law")
        try:
            return float(expression.get("value", ""))
        except ValueError:
            raise InvalidInputError(f"{expression.get('value')!r} is not a number") from None

    def _common_cause(self, group: Element, name: str) -> None:
        members, distribution, factor = (group.find(path) for path in ("members", "distribution", ".//factor"))
        if group.get("model") != "beta-factor" or members is None or distribution is None or factor is None:
            raise InvalidInputError("only a beta-factor group is read, with its members, distribution and factor")
        events = [member.get("name", "") for member in members]
        self._model["events"] += [{"name": event} | self._life(_only(distribution)) for event in events]
        self._model["common_causes"].append({"name": name, "events": events, "beta": self._number(_only(factor))})
