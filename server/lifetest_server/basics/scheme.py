"""Test schemes as two choices: what becomes of a failed unit, and what stops the test."""

import re
from dataclasses import dataclass
from enum import Enum
from typing import Self

from lifetest_server.basics.errors import InvalidInputError


class Failed(Enum):
    LEFT_OUT = "U"
    REPLACED = "R"
    REPAIRED = "M"


class Stop(Enum):
    TIME = "T"
    FAILURES = "r"
    TIME_OR_FAILURES = "(r,T)"
    ALL_FAILED = "N"
    TOTAL_TIME = "TΣ"
    TOTAL_TIME_OR_FAILURES = "(r,TΣ)"


_STOPS = {
    "t": Stop.TIME,
    "r": Stop.FAILURES,
    "rs": Stop.FAILURES,
    "rt": Stop.TIME_OR_FAILURES,
    "tr": Stop.TIME_OR_FAILURES,
    "n": Stop.ALL_FAILED,
    "ts": Stop.TOTAL_TIME,
    **dict.fromkeys(("rts", "rsts", "tsr"), Stop.TOTAL_TIME_OR_FAILURES),
}
# Russian texts set М and Т in Cyrillic, and the sum sign comes in several forms.
_LOOK_ALIKES = str.maketrans("мтσς∑", "mtsss")


@dataclass(frozen=True)
class Scheme:
    failed: Failed = Failed.REPLACED
    stop: Stop = Stop.TIME

    @classmethod
    def parse(cls, code: str, field: str = "scheme") -> Self:
        """A code as people type it: `[NUr]`, `nrt`, `N,M,r`, `NR(r,T)`, `NRTsum`. Empty is NRT."""
        letters = _letters(code) if code.strip() else "nrt"
        if letters[:1] != "n" or letters[1:2] not in ("u", "r", "m") or letters[2:] not in _STOPS:
            raise InvalidInputError(
                f"{code!r} is not a scheme. Write N, then U, R or M, then T, r, (r,T), N, Ts or (r,Ts); "
                "for example NRT, NUr or NM(r,T)",
                field,
            )
        scheme = cls(Failed(letters[1].upper()), _STOPS[letters[2:]])
        if scheme.stop is Stop.ALL_FAILED and scheme.renews:
            raise InvalidInputError("replaced or repaired units never all fail; use NUN, NRr or NMr", field)
        return scheme

    @classmethod
    def on_total_time(cls, code: str, field: str = "scheme") -> Self:
        """The scheme of a staged or sequential plan, from a whole code or from the letter U, R or M."""
        letters = _letters(code).removeprefix("n")
        failed = Failed(letters.upper()) if letters in ("u", "r", "m") else cls.parse(code, field).failed
        return cls(failed, Stop.TOTAL_TIME_OR_FAILURES)

    @property
    def code(self) -> str:
        return f"N{self.failed.value}{self.stop.value}"

    @property
    def renews(self) -> bool:
        """Whether the number of units at work stays the same."""
        return self.failed is not Failed.LEFT_OUT

    @property
    def by_calendar(self) -> bool:
        return self.stop in (Stop.TIME, Stop.TIME_OR_FAILURES)

    @property
    def by_failures_alone(self) -> bool:
        return self.stop in (Stop.FAILURES, Stop.ALL_FAILED)

    @property
    def stops_at_last_failure(self) -> bool:
        return self.stop not in (Stop.TIME, Stop.TOTAL_TIME)

    @property
    def binomial(self) -> bool:
        """Under NUT each unit fails by the end or not. All other schemes count failures in total time."""
        return self.by_calendar and not self.renews


def _letters(code: str) -> str:
    lowered = re.sub("sigma|sum|total", "s", code.lower().translate(_LOOK_ALIKES))
    return re.sub(r"[\W_]", "", lowered)
