"""The scale that a header gives its numbers, as in (1000 h), kh or million hours."""

import re

from lifetest_server.tables import words

_POWER = re.compile(r"(?<![\d.,])(?:10 ?(?:\^|\*\*) ?(\d)|1e\+?0?(\d)|10([²³⁴⁵⁶⁹]))(?!\d)")
_ZEROS = re.compile(r"(?<![\d.,])(?:1((?:[ ,.']?000)+|0{1,6})|['’](000))(?![\d.,])")
_PREFIXED = re.compile(r"\b([kKM]) ?(?:h|hrs?|hours?)\b", re.ASCII)
_SUPERSCRIPTS = str.maketrans("²³⁴⁵⁶⁹", "234569")


def scale_in(header: str) -> float:
    """1 if it states none."""
    if power := _POWER.search(header.casefold()):
        return 10.0 ** int("".join(power.groups("")).translate(_SUPERSCRIPTS))
    if zeros := _ZEROS.search(header):
        return 10.0 ** "".join(zeros.groups("")).count("0")
    if prefix := _PREFIXED.search(header):
        return 1e6 if prefix[1] == "M" else 1e3
    return next((float(words.SCALES[word]) for word in words.plain(header).split() if word in words.SCALES), 1.0)
