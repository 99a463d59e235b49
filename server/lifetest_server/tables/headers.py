"""What a header says about its column."""

import re
from dataclasses import dataclass, replace

from lifetest_server.tables import words
from lifetest_server.tables.words import plain

_REMARK = re.compile(r"([^(\[,]*)[(\[,](.*)", re.DOTALL)
_LONGEST = 200


@dataclass(frozen=True)
class Header:
    meaning: str = ""  # a value of words.HEADERS, "covariate", or nothing known
    remark: str = ""  # what follows the name: a unit, or a legend such as "1 = failed"
    topic: str = ""  # a value of words.TOPICS


def understand(text: str) -> Header:
    if len(text) > _LONGEST:
        return Header()
    parts = _REMARK.fullmatch(text)
    return replace(_meaning(text), topic=words.TOPICS.get(plain(parts[1] if parts else text), ""))


def _meaning(text: str) -> Header:
    if text in ("#", "№"):
        return Header("unit")
    parts = _REMARK.fullmatch(text)
    name, remark = (plain(parts[1]), parts[2].strip(" )]")) if parts else (plain(text), "")
    if name in words.HEADERS:
        return Header(words.HEADERS[name], remark)
    tokens = name.split()
    # "Час" is an hour in Russian, but at the head of a Ukrainian header it is time itself.
    tokens[:1] = ["time"] if tokens[:1] == ["час"] else tokens[:1]
    units = [token for token in tokens if token in words.UNITS]
    unit = remark or "".join(units[-1:])
    if units and (rest := " ".join(tokens[:-1]).removesuffix(" in")) in words.HEADERS and tokens[-1] in units:
        return Header(words.HEADERS[rest], unit)
    core = [token for token in tokens if token not in words.TIME_FILLERS]
    # A lone letter, such as S or d, means too many things to be taken for a unit.
    timed = any(token in words.TIME_WORDS or len(token) > 1 for token in core)
    if timed and all(token in words.TIME_WORDS or token in words.UNITS for token in core):
        return Header("time", unit)
    return Header("covariate" if words.COVARIATES.intersection(tokens) else "", remark)


def is_unit(text: str) -> bool:
    """Whether the text is a unit of time, perhaps with a multiplier before it."""
    tokens = plain(text[:_LONGEST]).split()
    return 0 < len(tokens) <= 2 and tokens[-1] in words.UNITS


def standard_unit(label: str) -> str:
    return " ".join(words.UNITS.get(token, token) for token in plain(label).split())
