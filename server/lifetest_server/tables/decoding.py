"""From bytes to text."""

import codecs
import re
import unicodedata
from functools import cache

from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.tables.grid import quoted, refusal

# UTF-32 comes first, because its mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Python also has codecs for escapes and host names. They are no file encodings, and some take quadratic time.
_FILE_CODECS = re.compile(r"utf-(8|16|32)|ascii|cp\d|iso8859|koi8|mac-|gb|big5|shift_jis|euc_")
_SAMPLE = 20_000
# Of code pages that fit equally well, the first of these is taken. Any other comes after them.
_COMMONEST = ("windows-1252", "windows-1251", "windows-1250", "iso-8859-2", "koi8-u", "cp866", "mac-roman", "cp850")
# Each national standard has its punctuation and its few thousand everyday characters in blocks of their own.
_JAPANESE = ("euc-jp", ((0xA1A1, 0xA5F6), (0xB0A1, 0xCFD3), (0x8EA1, 0x8EDF)))
_TRADITIONAL = ("big5", ((0xA140, 0xA2FE), (0xA440, 0xC67E)))
_EVERYDAY = {
    "gb18030": ("gb2312", ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9))),
    "big5": _TRADITIONAL,
    "cp950": _TRADITIONAL,
    "cp932": _JAPANESE,
    "euc-jp": _JAPANESE,
}
_WORD = re.compile(r"[^\W\d_]+")
# The wrong Cyrillic page still gives letters, but more of the rarer ones.
_RARER_CYRILLIC = re.compile("[бгжзйфхцчшщъыьэюя]", re.IGNORECASE)
# A sign, or a letter such as µ, that may touch a word; and one that may stand apart.
_TOUCHING = "°ºªµ’‘“”„«»–—…®™€¿¡´·№\xa0"
_APART = _TOUCHING + "±×÷§©£¥‰•²³½¼¾"


def decode(content: bytes, encoding: str | None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a note if that was a guess."""
    notes = []
    chosen = _checked(encoding) if encoding else _evident(content)
    if chosen is None:
        chosen = _code_page(_telling_lines(content))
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


def _telling_lines(content: bytes) -> bytes:
    """The head of the file, and the first other lines that are not ASCII, however far down they are."""
    # Lines stay whole, since a cut could fall inside a character of two bytes.
    lines = content.splitlines()
    sample = b"\n".join([*lines[:20], *dict.fromkeys(line for line in lines[20:] if not line.isascii())])
    return sample if len(sample) <= _SAMPLE else sample[:_SAMPLE].rpartition(b"\n")[0] or sample[:_SAMPLE]


def _code_page(sample: bytes) -> str:
    """A table has too little prose for statistics alone, so the words that the reader knows decide first."""
    vocabularies = _vocabularies()
    texts = {page: sample.decode(page, "replace") for page in vocabularies}
    found = {page: _known_words(text, page) for page, text in texts.items()}
    # Only words beyond ASCII prove a code page. The others show the language, which settles ê against Polish ę.
    proofs = {page: sum(not word.isascii() for word in known) for page, known in found.items()}
    most = max(proofs.values())
    ranks = {
        page: (_oddity(text, page), -len(found[page]), page in _EVERYDAY, len(_RARER_CYRILLIC.findall(text)))
        for page, text in texts.items()
        if proofs[page] == most
    }
    least = min(ranks.values())
    best = [page for page, rank in ranks.items() if rank == least]
    if best[0] not in _EVERYDAY or len({texts[page] for page in best}) == 1:
        return best[0]
    # Chinese and Japanese pages share their everyday blocks, and only the frequencies of characters tell them apart.
    from charset_normalizer import from_bytes

    names = {codecs.lookup(page).name: page for page in best}
    guess = from_bytes(sample, cp_isolation=[*names]).best()
    return names.get(codecs.lookup(guess.encoding).name, best[0]) if guess else best[0]


@cache
def _vocabularies() -> dict[str, set[str]]:
    """The words that speak for each code page, with the likelier pages first."""
    # Imported late, so that a model file in UTF-8 does not wait for the words.
    from lifetest_server.tables.words import words_by_code_page

    pages = words_by_code_page()
    order = [*(page for page in _COMMONEST if page in pages), *sorted(pages.keys() - {*_COMMONEST, *_EVERYDAY})]
    order += [page for page in _EVERYDAY if page in pages]
    # Short words arise by chance, and Chinese and Japanese tables have Latin words in them too.
    shortest = {page: 2 if page in _EVERYDAY else 3 for page in order}
    return {
        page: {
            word for word in pages[page] if len(word) >= shortest[page] and not (page in _EVERYDAY and word.isascii())
        }
        for page in order
    }


def _known_words(text: str, page: str) -> set[str]:
    known = _vocabularies()[page]
    if page in _EVERYDAY:
        text = unicodedata.normalize("NFKC", text)
        return {word for word in known if word in text}
    # A wrong page may give the right letter in the wrong case.
    return known.intersection(word.casefold() for word in _WORD.findall(text) if not _changes_case(word))


def _changes_case(word: str) -> bool:
    return not (word.isupper() or word[1:].islower() or len(word) == 1)


def _oddity(text: str, page: str) -> float:
    """How many of the bytes give something that nobody would write."""
    oddity = 0.0
    for run in re.finditer(r"[^\x00-\x7f]+", text):
        before, after = text[max(run.start() - 1, 0) : run.start()], text[run.end() : run.end() + 1]
        oddity += 10 * sum(unicodedata.category(sign) in ("Cc", "Co", "Cn") or sign == "\ufffd" for sign in run[0])
        if page in _EVERYDAY:
            oddity += 2 * sum(not _is_everyday(sign, page) for sign in run[0])
            # An accent and the letter after it make one Chinese character, alone or inside a Latin word.
            oddity += 2 * (len(run[0]) == 1 and run[0].isalpha()) + (before.islower() and after.islower())
            # Any byte from A1 to DF is a half-width kana.
            oddity += 0.6 * len(re.findall("[\uff61-\uff9f]", run[0]))
        else:
            oddity += _oddity_in_alphabet(before, run[0], after)
    return oddity


def _is_everyday(sign: str, page: str) -> bool:
    standard, blocks = _EVERYDAY[page]
    code = int.from_bytes(sign.encode(standard, "ignore"), "big")
    return any(first <= code <= last for first, last in blocks)


def _oddity_in_alphabet(before: str, run: str, after: str) -> float:
    """`run` is a stretch of characters beyond ASCII, between the two others."""
    oddity = 0.0
    for left, sign, right in zip([before, *run[:-1]], run, [*run[1:], after], strict=True):
        beside = [other for other in (left, right) if other.isalpha()]
        if sign in _TOUCHING:
            # Only an apostrophe or a dash is at home inside a word.
            oddity += len(beside) == 2 and sign not in "’´–—·\xa0"
        elif not sign.isalpha():
            power = sign in "²³" and (left in "mnst" or not left.isalpha()) and not right.isalpha()
            oddity += not power and (bool(beside) or sign not in _APART)
        elif sign.isupper() and (left.islower() or (left.isupper() and right.islower())):
            oddity += 1
        elif "\u0400" <= sign <= "\u04ff":
            # Cyrillic words have no Latin letters, and no language here has those of Serbian or Belarusian.
            oddity += any(map(str.isascii, beside)) if beside else 0.2
            oddity += sign.casefold() in "ђѓљњќћџјѕў"
        else:
            # Latin words have an accent here and there.
            oddity += bool(beside) and not any(map(str.isascii, beside))
            # This is how N° and Nº come out of a DOS file.
            oddity += left == "N" and sign in "ßø" and not right.isalpha()
    return oddity
