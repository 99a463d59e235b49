"""A workbook's cells. A number is stored whole and shown as a report prints it, and text is only ever text."""

import re
from functools import lru_cache
from typing import Any

from lifetest_server.presentation.formats.office import BLUE, BOX, INK, MUTED, RULE, TONES, writable
from lifetest_server.presentation.wording import Number

LONGEST_TEXT = 32_767
_LARGEST_NUMBER = 1e308
# Excel refuses a workbook with much more than 200 number formats.
_MOST_NUMBER_FORMATS = 180

_WRAPPED = {"text_wrap": True, "valign": "top"}
_RULED = {"bottom": 1, "bottom_color": f"#{RULE}", "valign": "top"}
_HEADER = {"bold": True, "text_wrap": True, "bottom": 1, "bottom_color": f"#{MUTED}", "valign": "bottom"}
_BOXED = {"border": 1, "border_color": f"#{BOX}", "valign": "vcenter", "text_wrap": True}
_LEFT, _RIGHT = {"align": "left", "indent": 1}, {"align": "right"}
LOOKS: dict[str, dict[str, Any]] = {
    "title": _WRAPPED | {"font_size": 18, "bold": True, "bottom": 2, "bottom_color": f"#{BLUE}"},
    "heading": _WRAPPED | {"font_size": 12, "bold": True, "font_color": f"#{BLUE}"},
    "paragraph": _WRAPPED,
    "caption": _WRAPPED | {"font_size": 9, "font_color": f"#{MUTED}"},
    "sheet heading": {"font_size": 12, "bold": True, "font_color": f"#{BLUE}"},
    "sheet caption": {"font_size": 9, "font_color": f"#{MUTED}"},
    "link": {"font_color": f"#{BLUE}", "underline": 1},
    "label": _RULED | _LEFT | {"text_wrap": True, "font_color": f"#{MUTED}"},
    "figure": _RULED | _LEFT | {"text_wrap": True, "bold": True},
    "text": _RULED | _LEFT | {"text_wrap": True},
    "number": _RULED | _RIGHT,
    "text header": _HEADER | _LEFT,
    "number header": _HEADER | _RIGHT,
    "box": _BOXED | _LEFT,
    **{
        tone + part: {"text_wrap": True, "valign": "vcenter", "font_size": 11, "bg_color": f"#{ground}"}
        | {"left": 5, "left_color": f"#{edge}", **_LEFT, **more}
        for tone, (edge, ground) in TONES.items()
        for part, more in (("", {}), (" heading", {"bold": True, "font_color": f"#{edge}"}))
    },
}
_PRINTED = re.compile(r"(?P<below>< )?-?[\d,]+(?:\.(?P<decimals>\d+))?(?P<power> × 10\S+?)?(?P<rest>%| .*)?")
_FIT_FOR_A_FORMAT = re.compile(r"[\w /·°.%-]{0,32}")
_DIGITS_AS_ONES = str.maketrans("023456789", "1" * 9)


class Cells:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._formats: dict[tuple[str, str, bool], Any] = {}
        self._number_formats: set[str] = set()

    def write(self, sheet: Any, row: int, column: int, cell: str, look: str) -> None:
        """Never the library's own `write`, which makes formulas and links of text that looks like them."""
        if isinstance(cell, Number) and abs(cell.value) < _LARGEST_NUMBER and (shown := _number_format(cell)):
            sheet.write_number(row, column, cell.value, self.format(look, self._if_room(shown)))
            return
        text = writable(cell if len(cell) <= LONGEST_TEXT else cell[: LONGEST_TEXT - 1] + "…")
        # The prefix keeps it text even after someone edits the cell.
        style = self.format(look, quoted=text.lstrip().startswith(("=", "+", "-", "@")))
        if not text:
            sheet.write_blank(row, column, None, style)
        elif text.startswith("<r>"):
            # XlsxWriter would take this for its own markup of rich text, and not escape it.
            sheet.write_rich_string(row, column, *text[:2], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)

    def format(self, look: str, number_format: str = "General", quoted: bool = False) -> Any:
        key = (look, number_format, quoted)
        if key not in self._formats:
            stated = {"font_color": f"#{INK}", "num_format": number_format, "quote_prefix": quoted}
            self._formats[key] = self._workbook.add_format(stated | LOOKS[look])
        return self._formats[key]

    def _if_room(self, number_format: str) -> str:
        if len(self._number_formats) < _MOST_NUMBER_FORMATS:
            self._number_formats.add(number_format)
        return number_format if number_format in self._number_formats else "General"


def _number_format(number: Number) -> str | None:
    """Numbers of one pattern share a format, which spares a long table the parsing of each."""
    plain = " " not in number
    return _format_like(number.translate(_DIGITS_AS_ONES) if plain else str(number))


@lru_cache(1024)
def _format_like(text: str) -> str | None:
    """None where no format can show it, as with a unit that holds a format's own signs."""
    printed = _PRINTED.fullmatch(text)
    if not printed:
        return None
    decimals = "." + "0" * len(printed["decimals"]) if printed["decimals"] else ""
    digits, rest = f"0{decimals}E+00" if printed["power"] else f"#,##0{decimals}", printed["rest"] or ""
    if rest == "%":
        # Excel does not scale a power of ten to a percentage reliably, so that stays a fraction.
        return digits + "%" * (not printed["power"])
    if not _FIT_FOR_A_FORMAT.fullmatch(rest):
        return None
    if printed["below"]:
        return None if rest or printed["power"] else f'[<{text[2:]}]"{text}";{digits}'
    return digits + f'"{rest}"' * bool(rest)
