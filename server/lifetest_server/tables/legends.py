"""Legends, such as "0 = failed, 1 = running", in a header or around the table."""

import re

from lifetest_server.tables import words
from lifetest_server.tables.headers import mentions
from lifetest_server.tables.table import Column, Table

_SURE = ("=", "means", "denotes", "indicates")
_CODE = re.compile(
    r"(?<![\d][.,])(?<!\w)(\d|[^\W\d_])[\"']? ?"
    r"(=|:|[–—-](?= )|\b(?:means|denotes|indicates|if|for)\b) ?(?=[\"']?[^\W\d])"
)
_LONGEST = 400
_PROSE = re.compile(r"([^\W\d][^,;:=\d]+?) (?:are |is )?(?:coded|marked|denoted|shown)(?: as| by| with)? ([01])\b")
_CODE_LAST = re.compile(r"([^\W\d][^,;:=\d]+?) ?= ?([01])(?![\w]|[.,]\d)")


def codes_in(text: str) -> dict[str, str]:
    """What each code is said to mean. One colon or dash makes no legend: "Rig 1: failed pumps" is a title."""
    text = text[:_LONGEST]
    found = list(_CODE.finditer(text))
    if len(found) == 1 and found[0][2] not in _SURE:
        found = []
    ends = [*(code.start() for code in found[1:]), len(text)]
    codes = {c[1].casefold(): re.split(r"[,;/.)]", text[c.end() : end])[0] for c, end in zip(found, ends, strict=False)}
    if prose := _PROSE.search(text):
        codes = codes or {prose[2]: prose[1]}
    return codes or {code: meaning for meaning, code in _CODE_LAST.findall(text)}


def legend_of(table: Table, column: Column) -> dict[str, str]:
    """The header's own outranks those around the table, of which one that names another column is not for this."""
    codes: dict[str, str] = {}
    others = [words.plain(other.name) for other in table.columns[:50] if other is not column and other.name]
    beside = ("; ".join(cell[:300] for cell in other.cells[:10] if "=" in cell) for other in table.columns[:50])
    for text in (*("; ".join(cells) for _, cells in table.margins), *beside):
        subject = text.partition(":")[0] if ":" in text else ""
        if mentions(subject, [words.plain(column.name)]) or not mentions(subject, others):
            codes |= codes_in(text)
    return codes | codes_in(column.header.remark)
