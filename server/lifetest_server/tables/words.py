"""The words that the reader knows, from one file a language in `languages/`, in the form that `plain` gives."""

import re
import tomllib
from pathlib import Path

_LANGUAGES = [
    tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted(Path(__file__).parent.glob("languages/*.toml"))
]


def plain(text: str) -> str:
    """Lower-case words with single spaces and no punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).casefold().replace("ё", "е")
    return " ".join(re.findall(r"[^\W_]+", spaced))


def _words(key: str) -> frozenset[str]:
    return frozenset(plain(word) for language in _LANGUAGES for word in language.get(key, ()))


def _meanings(table: str) -> dict[str, str]:
    entries = (entry for language in _LANGUAGES for entry in language.get(table, {}).items())
    return {plain(phrase): meaning for meaning, phrases in entries for phrase in phrases}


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
TELLING_STEMS = re.compile(rf"\b({'|'.join(sorted(_words('telling_stems')))}|counts?\b|відмов\b)")
# In a header: the counts are running totals; the times are gaps between failures.
CUMULATIVE, GAPS = _words("cumulative"), _words("gaps")

FAILURE_WORDS, SUSPENSION_WORDS = _words("failure"), _words("suspension")
# A status that says how a time is censored: left, right or interval.
CENSORING = _meanings("censoring")
# What stands for the failure mode of a unit that did not fail.
NO_MODE = _words("no_mode")
YES, NO = _words("yes"), _words("no")
# What happened, in a run's log; "non_relevant" is a failure that does not count. And a trial that passed.
EVENTS, PASSED = _meanings("events"), _words("passed")

# The labels of rows that sum a table up, and of other results that stand below or beside one.
TOTALS, SUMMARIES = _words("totals"), _words("summaries")
# The first letters of each month's name, from January. A month may have several, with spaces between them.
MONTHS = {
    stem: month
    for language in _LANGUAGES
    for month, stems in enumerate(language.get("months", ()), start=1)
    for stem in stems.split()
}
MISSING = frozenset(["", "-", "–", "—", "*", ".", "na", "n/a", "nan", "null", "none", "н/д"])
