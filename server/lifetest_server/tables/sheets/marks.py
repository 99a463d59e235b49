"""Number formats that show a mark which the cell does not store, such as 0"+" for a suspension."""

import re
from collections.abc import Iterable, Mapping

Marks = dict[int, tuple[str, str]]

_MARKED = re.compile(r"([<>≤≥]?) ?(?:[#0?,.]+|General) ?([+*]?)")


def marked_styles(format_ids: Iterable[int], codes: Mapping[int, str]) -> Marks:
    """What each such cell style puts before and after the number."""
    shown = {
        number: _MARKED.fullmatch(re.sub(r'_.|["\\]', "", code.partition(";")[0])) for number, code in codes.items()
    }
    found = ((style, shown.get(number)) for style, number in enumerate(format_ids))
    return {style: (marks[1], marks[2]) for style, marks in found if marks and any(marks.groups())}


def marked_text(number: float, mark: tuple[str, str]) -> str:
    text = f"{number:.15g}"
    # Three decimals could pass for thousands.
    return mark[0] + text + "0" * bool(re.search(r"\.\d{3}$", text)) + mark[1]
