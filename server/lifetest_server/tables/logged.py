"""An event as a sheet gives it, and what the reader must know of the run to understand it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lifetest_server.tables import words
from lifetest_server.tables.headers import is_unit, understand
from lifetest_server.tables.options import ReadOptions
from lifetest_server.tables.status import status_key

_KINDS = ("failure", "withdrawal", "restart", "clock", "trial", "void", "reading", "pause", "resume", "start")
_WITH_UNIT = re.compile(r"(.+?) ?[(\[,](.*?)[)\]]?")
_LABELLED = re.compile(r"(\D+?)[ #№.:_-]*(\w[\w./-]*)")


@dataclass(frozen=True)
class SheetEvent:
    """The fields are those of an event. `at` is as ISO 8601 writes it, with no more than the sheet says."""

    row: int
    kind: str
    unit: str = ""
    time: float | None = None
    at: str = ""
    mode: str = ""
    note: str = ""
    operator: str = ""
    passed: bool | None = None
    relevant: bool | None = None
    replacement: str = ""
    event_id: str = ""
    voids: str = ""
    reclassifies: str = ""
    # A failure whose date is that of the read-out at which it was found.
    found: bool = False


@dataclass(frozen=True)
class Lab:
    serials: Sequence[str]
    clock: str  # shared, meters or calendar; empty for trials
    time_unit: str

    def serial(self, text: str) -> str | None:
        """The unit that a cell or header names, such as "a1", "Unit A1" or "A1 (h)". A sheet drops leading zeros."""
        with_unit = _WITH_UNIT.fullmatch(text[:300])
        bare = with_unit[1] if with_unit and is_unit(with_unit[2]) else text[:300]
        label, _, rest = bare.rpartition(" ")
        labelled = [(label, rest.lstrip("#№")), *([parts.groups()] if (parts := _LABELLED.fullmatch(bare)) else [])]
        names = [text, bare, *(name for label, name in labelled if understand(label).meaning == "unit")]
        found = (self._spellings.get(form) for name in names for form in (name, _loosely(name)))
        return next(filter(None, found), None)

    def kind(self, cell: str, options: ReadOptions) -> str | None:
        """What a status word means here; "non_relevant" is a failure that does not count."""
        key, unfailed = status_key(cell), "reading" if self.clock == "meters" else "withdrawal"
        for values, kind in ((options.failure_values, "failure"), (options.suspension_values, unfailed)):
            if key in map(status_key, values or ()):
                return kind
        if key in (*_KINDS, "reclassify") or key in words.EVENTS:
            return words.EVENTS.get(key, key)
        if key in words.FAILURE_WORDS or key in words.SUSPENSION_WORDS:
            return "failure" if key in words.FAILURE_WORDS else unfailed
        return None

    @cached_property
    def _spellings(self) -> dict[str, str]:
        """A loose spelling that two units share names neither."""
        loose: dict[str, str] = {}
        for serial in self.serials:
            loose[_loosely(serial)] = "" if _loosely(serial) in loose else serial
        return loose | {serial: serial for serial in self.serials}


def _loosely(name: str) -> str:
    text = name.strip().casefold()
    return text.lstrip("0") or text if text.isdigit() else text
