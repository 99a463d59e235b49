"""The words that the reader knows, from one file a language in `languages/`, in the form that `plain` gives."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_LANGUAGES = [
    tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(Path(__file__).parent.glob("languages/*.toml"))
]

# The letters of scripts that put no spaces between words: kana and Chinese characters.
_UNSPACED = "々\u3041-\u3096\u30a1-\u30fa\u30fc\u3400-\u9fff"
_WORD = re.compile(r"[^\W_]+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_ELISION = re.compile(r"\b([dl])['’](?=[^\W\d_])")
_LATIN_ACCENTS = re.compile(r"(?<=[a-z])[\u0300-\u036f]+")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_LETTERS = str.maketrans({"ё": "е", "ł": "l", "œ": "oe"})
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans("【】〔〕、\u3000", "[][], ")


def plain(text: str) -> str:
    """Lower-case words with single spaces and no punctuation, and with no accents on Latin letters."""
    folded = _CAMEL.sub(" ", text).casefold() if text.isascii() else _folded(text)
    # The d of "durée d'essai" is not a unit of days.
    return " ".join(_WORD.findall(_ELISION.sub(r"\1e ", folded)))


def narrow(text: str) -> str:
    """With full-width letters, digits and brackets as the ordinary ones, and each accent joined to its letter."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_NARROW)


def is_unspaced(text: str) -> bool:
    """Whether it begins in a script whose words run together."""
    return "々" <= text[:1] <= "\u9fff"


def _folded(text: str) -> str:
    # NFKC would spell these two signs out as letters.
    text = _CAMEL.sub(" ", unicodedata.normalize("NFKC", text.replace("№", " ").replace("™", " "))).casefold()
    # N° is not the count n, and Stück is not the English "stuck".
    text = re.sub(r"\bn\.?°", "no ", text).replace("stück", "stueck").translate(_LETTERS)
    # The marks of й, ї and が make other letters, so only Latin ones are dropped.
    text = unicodedata.normalize("NFC", _LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", text)))
    # Spaces between Chinese characters only pad a cell, while a change of script ends a word.
    runs = re.sub(rf"(?<=[{_UNSPACED}]) +(?=[{_UNSPACED}])", "", text)
    return re.sub(rf"[{_UNSPACED}]+", r" \g<0> ", runs)


def _spellings(word: str) -> set[str]:
    """German without its umlauts writes ae, oe and ue. Doing the reverse to a file's text would spoil other words."""
    return {plain(form) for form in {word, word.translate(_UMLAUTS)}}


def _words(key: str) -> frozenset[str]:
    return frozenset(form for language in _LANGUAGES for word in language.get(key, ()) for form in _spellings(word))


def _meanings(table: str) -> dict[str, str]:
    entries = (entry for language in _LANGUAGES for entry in language.get(table, {}).items())
    return {form: meaning for meaning, phrases in entries for phrase in phrases for form in _spellings(phrase)}


def _by_meaning(table: str) -> dict[str, frozenset[str]]:
    meanings = _meanings(table)
    return {kind: frozenset(word for word, own in meanings.items() if own == kind) for kind in set(meanings.values())}


def _phrases(table: dict[str, Any]) -> Iterator[str]:
    for key, entry in table.items():
        if key not in ("code_pages", "months", "telling_stems"):
            yield from _phrases(entry) if isinstance(entry, dict) else entry


def words_by_code_page() -> dict[str, set[str]]:
    """The single words of the languages that each code page serves, in lower case but with their accents."""
    pages: dict[str, set[str]] = {}
    for language in _LANGUAGES:
        found = _WORD.findall(" ".join(_phrases(language)).casefold())
        for page in language["code_pages"]:
            pages.setdefault(page, set()).update(found)
    return pages


def month_number(name: str) -> int:
    """By the longest stem that fits, since three letters don't tell juin from juillet. 0 if none does."""
    key = plain(name)
    return next((MONTHS[key[:size]] for size in range(len(key), 1, -1) if key[:size] in MONTHS), 0)


# Units of time, under the name that tells whether two spellings are the same unit.
UNITS = _meanings("units")
TIME_WORDS = _words("time_words")
# Words that may stand beside a time word without changing what it means.
TIME_FILLERS = _words("time_fillers")
# What a header says. Where its role depends on the other columns, the name here is not yet a role.
HEADERS = _meanings("headers")
# What a header is about, where that is no role of life data: the columns of logs, read-outs, contracts and parts lists.
TOPICS = _meanings("topics")
# A column whose header has one of these words is a stress or a group, whatever its cells look like.
COVARIATES = _words("covariates")
# An unknown header with a word that begins so probably changes what its rows mean.
_STEMS = (stem if is_unspaced(stem) else rf"\b{stem}" for stem in sorted(_words("telling_stems")))
TELLING_STEMS = re.compile(rf"({'|'.join(_STEMS)}|\bcounts?\b|\bвідмов\b)")
# In a header: the counts are running totals; the times are gaps between failures.
CUMULATIVE, GAPS = _words("cumulative"), _words("gaps")

FAILURE_WORDS, SUSPENSION_WORDS = _words("failure"), _words("suspension")
# A status that says how a time is censored: left, right or interval.
CENSORING = _meanings("censoring")
# What stands for the failure mode of a unit that did not fail.
NO_MODE = _words("no_mode")
# Words of a mode or a remark which suggest, and no more, that its unit did not fail.
SURVIVAL_HINTS = _words("survival_hints")
# In a header: the numbers are shares of the units; they are to be multiplied by so much.
SHARES, SCALES = _words("shares"), _meanings("scales")
YES, NO = _words("yes"), _words("no")
# What happened, in a run's log; "non_relevant" is a failure that does not count. And a trial that passed.
EVENTS, PASSED = _meanings("events"), _words("passed")
# In the header of a column or the name of a sheet: it holds returns under warranty.
RETURNS = _words("returns")
# For a history of lots: the words of its headers and of its verdicts, by their meaning.
LOTS = _by_meaning("lots")
# The same for the headers of a stress profile.
PROFILES = _by_meaning("profiles")
# For the headers and categories of an FMEA worksheet; for tables of faults, and the fates of screened units.
WORKSHEETS, FAULTS = _by_meaning("worksheets"), _by_meaning("faults")
# In the header of a part's rate: it is one end of a range.
RANGES = _by_meaning("ranges")

# The labels of rows that sum a table up, and of other results that stand below or beside one.
TOTALS, SUMMARIES = _words("totals"), _words("summaries")
# The first letters of each month's name, from January. A month may have several, with spaces between them.
MONTHS = {
    form: month
    for language in _LANGUAGES
    for month, stems in enumerate(language.get("months", ()), start=1)
    for stem in stems.split()
    for form in _spellings(stem)
}
MISSING = frozenset(["", "-", "–", "—", "*", ".", "na", "n/a", "nan", "null", "none", "н/д"])
