"""What a header says about its column."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

from lifetest_server.tables import words
from lifetest_server.tables.words import is_unspaced, narrow, plain

_REMARK = re.compile(r"([^(\[,]*)[(\[,](.*)", re.DOTALL)
_LONGEST = 200
_PIECES = frozenset([*words.TIME_WORDS, *words.TIME_FILLERS, *words.UNITS, *words.COVARIATES])
_TIME_PIECES = frozenset([*words.TIME_WORDS, *words.UNITS])
_LONGEST_PIECE = max(map(len, _PIECES))
# Shorter words of an alphabet turn up inside longer ones by chance.
_SHORTEST_PIECE = 4
# The word between a name and its unit, as in "lower in hours".
_IN = re.compile(r" (in|en|em|w)$")


@dataclass(frozen=True)
class Header:
    meaning: str = ""  # a value of words.HEADERS, "covariate", or nothing known
    remark: str = ""  # what follows the name: a unit, or a legend such as "1 = failed"
    topic: str = ""  # a value of words.TOPICS


def understand(text: str) -> Header:
    if len(text) > _LONGEST:
        return Header()
    text = narrow(text)
    parts = _REMARK.fullmatch(text)
    return replace(_meaning(text), topic=words.TOPICS.get(plain(parts[1] if parts else text), ""))


def mentions(text: str, vocabulary: Collection[str]) -> bool:
    """Whether the text holds one of these plain words or phrases: whole, or anywhere in a script with no spaces."""
    padded = f" {plain(text)} "
    return any((phrase if is_unspaced(phrase) else f" {phrase} ") in padded for phrase in vocabulary)


def _meaning(text: str) -> Header:
    if text in ("#", "№"):
        return Header("unit")
    # N° may number the rows or count units, and Std is German hours or an English standard deviation.
    if text.casefold().replace(".", "") in ("n°", "nº", "std"):
        return Header()
    parts = _REMARK.fullmatch(text)
    name, remark = (plain(parts[1]), parts[2].strip(" )]")) if parts else (plain(text), "")
    if name in words.HEADERS:
        return Header(words.HEADERS[name], remark)
    tokens = name.split()
    # "Час" is an hour in Russian, but at the head of a Ukrainian header it is time itself.
    tokens[:1] = ["time"] if tokens[:1] == ["час"] else tokens[:1]
    rest = _IN.sub("", " ".join(tokens[:-1]))
    # "Anzahl Lastwechsel" is a number of cycles, not of units.
    counts_time = rest in words.TIME_FILLERS and words.HEADERS.get(rest) in ("count", "number")
    if rest in words.HEADERS and tokens[-1] in words.UNITS and not counts_time:
        return Header(words.HEADERS[rest], remark or tokens[-1])
    if words.HEADERS.get(rest) == "unit" and tokens[-1] in ("id", "no", "nr", "number"):
        return Header("unit", remark)
    # "Current hours" is an age today, and no electric current.
    if tokens[:1] == ["current"] and tokens[1:] and all(len(t) > 1 and t in _TIME_PIECES for t in tokens[1:]):
        return Header("", remark)
    tokens = [piece for token in tokens for piece in _pieces(token)]
    units = [token for token in tokens if token in words.UNITS and token not in words.TIME_WORDS]
    core = [token for token in tokens if token not in words.TIME_FILLERS]
    # A lone letter, such as S or d, means too many things to be taken for a unit.
    timed = any(token in words.TIME_WORDS or len(token) > 1 for token in core)
    if timed and all(token in words.TIME_WORDS or token in words.UNITS for token in core):
        return Header("time", remark or "".join(units[-1:]))
    # Chinese and Japanese name the thing last: 环境温度 is a temperature, but 温度循环失效数 is not.
    ending = name.rpartition(" ")[2]
    stress = is_unspaced(ending) and ending.endswith(tuple(words.COVARIATES))
    return Header("covariate" if stress or words.COVARIATES.intersection(tokens) else "", remark)


def _pieces(token: str) -> list[str]:
    """A compound such as Prüfstunden or 試験時間 as the fewest known words, or whole if any part is unknown."""
    shortest = 1 if is_unspaced(token) else _SHORTEST_PIECE
    splits: dict[int, list[str]] = {0: []}
    for start in range(len(token)):
        if start not in splits:
            continue
        for end in range(start + shortest, min(start + _LONGEST_PIECE, len(token)) + 1):
            if token[start:end] in _PIECES and (end not in splits or len(splits[start]) + 1 < len(splits[end])):
                splits[end] = [*splits[start], token[start:end]]
    pieces = splits.get(len(token), [token])
    # 温度循环失效数 has a stress in it, and is a count all the same.
    return [token] if words.COVARIATES.intersection(pieces[:-1]) else pieces


def is_unit(text: str) -> bool:
    """Whether the text is a unit of time, perhaps with a multiplier before it."""
    tokens = plain(text[:_LONGEST]).split()
    return 0 < len(tokens) <= 2 and tokens[-1] in words.UNITS


def standard_unit(label: str) -> str:
    return " ".join(words.UNITS.get(token, token) for token in plain(label).split())
