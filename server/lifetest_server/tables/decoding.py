"""From bytes to text."""

import codecs
import re

from lifetest_server.errors import InvalidInputError
from lifetest_server.tables import words
from lifetest_server.tables.grid import quoted, refusal

# UTF-32 comes first, because its mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = ("windows-1251", "windows-1252", "koi8-u", "cp866")
# Python also has codecs for escapes and host names. They are no file encodings, and some take quadratic time.
_FILE_CODECS = re.compile(r"utf-(8|16|32)|ascii|cp\d|iso8859|koi8|mac-|gb|big5|shift_jis|euc_")
_KNOWN = {*words.HEADERS, *words.TIME_WORDS, *words.FAILURE_WORDS, *words.SUSPENSION_WORDS, *words.COVARIATES}
_SAMPLE = 20_000


def decode(content: bytes, encoding: str | None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a note if that was a guess."""
    notes = []
    chosen = _checked(encoding) if encoding else _evident(content)
    if chosen is None:
        chosen = _code_page(content[:_SAMPLE])
        notes.append(f"The text is not UTF-8 and was read as {chosen}; if its words look wrong, set `encoding`.")
    try:
        text = content.decode(chosen)
    except UnicodeDecodeError as problem:
        row = content[: problem.start].decode(chosen, "replace").count("\n") + 1
        raise refusal(f"is not valid {chosen} text; set `encoding`", row) from None
    # DOS ended its files with Ctrl-Z.
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise refusal("is neither text nor an xlsx, xls or ods workbook; if it is text, set `encoding`")
    return text, chosen, notes


def _checked(encoding: str) -> str:
    try:
        if _FILE_CODECS.match(codecs.lookup(encoding).name):
            return encoding
    except (LookupError, ValueError):
        pass
    raise InvalidInputError(f"{quoted(encoding)} is not known; try utf-8, utf-16 or windows-1251", "encoding")


def _evident(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits and separators in UTF-16 have a zero in every other byte.
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(sample: bytes) -> str:
    """A table has too little prose for statistics alone, so the words that the reader knows decide first."""

    def known_words(encoding: str) -> int:
        found = set(words.plain(sample.decode(encoding, "replace")).split())
        return sum(len(word) > 2 and not word.isascii() for word in found & _KNOWN)

    best = max(_CODE_PAGES, key=known_words)
    if known_words(best):
        return best
    # Cyrillic words are runs of high bytes; Western ones have an accent here and there.
    if not re.search(rb"[\xc0-\xff]{3}", sample):
        return "windows-1252"
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=["cp1251", "cp1252"]).best()
    return "windows-1252" if guess and guess.encoding == "cp1252" else "windows-1251"
