"""A row of an FMEA worksheet, and a mode that was seen."""

from dataclasses import dataclass

from lifetest_server.diagnosis.matrix import key_of
from lifetest_server.distributions.composed import Life


@dataclass(frozen=True)
class FailureMode:
    item: str = ""
    mode: str = ""
    severity: int | None = None
    occurrence: int | None = None
    detection: int | None = None
    cause: str = ""
    effect: str = ""
    category: int | None = None
    frequency: str = ""
    rate: float | None = None
    share: float | None = None
    effect_probability: float = 1.0
    action: str = ""
    severity_after: int | None = None
    occurrence_after: int | None = None
    detection_after: int | None = None
    row: int = 0
    quantity: float = 1.0
    operating_time: float | None = None

    @property
    def name(self) -> str:
        return f"{self.item}: {self.mode}" if self.item else self.mode

    @property
    def identity(self) -> tuple[str, str, float | None, float | None]:
        """What the rows of one mode have in common."""
        return key_of(self.item), key_of(self.mode), self.share, None if self.share else self.rate

    @property
    def keys(self) -> tuple[str, str, str]:
        """The names by which a run may know it: with its item, or without."""
        return key_of(self.name), key_of(f"{self.item} {self.mode}"), key_of(self.mode)


@dataclass(frozen=True)
class ObservedMode:
    mode: str = ""
    failures: int = 0
    model: Life | None = None
