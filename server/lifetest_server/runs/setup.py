"""What is fixed when a run starts."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, tzinfo
from enum import StrEnum, auto
from functools import cached_property

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.scheme import Failed, Scheme
from lifetest_server.planning.plan import Ageing, Plan
from lifetest_server.runs import limits
from lifetest_server.runs.moments import SECONDS, is_date_alone, read_moment, zone_named

# Above this AQL, a standard's plan counts defects and not defective units.
_MOST_DEFECTIVE = 0.1


class Clock(StrEnum):
    SHARED = auto()
    METERS = auto()
    CALENDAR = auto()


@dataclass(frozen=True)
class Timekeeping:
    """How a run's time is kept. The names are those of StartRunRequest, and part of the stored format."""

    clock: Clock = Clock.SHARED
    started_at: str = ""
    time_zone: str = ""
    await_restart: bool = False
    late_units: Sequence[str] = ()
    meter_starts: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def zone(self) -> tzinfo | None:
        return zone_named(self.time_zone)

    @cached_property
    def start(self) -> datetime | None:
        return datetime.fromisoformat(self.started_at) if self.started_at else None

    def moment(self, text: str, now: datetime | None = None) -> str:
        """An event's `at` as it is stored: with its offset, or as a date alone."""
        if is_date_alone(text) and self.clock == Clock.CALENDAR:
            raise InvalidInputError(f"{text.strip()} needs its time of day, since the hours follow from it", "at")
        moment = read_moment(text, self.zone, "at", now)
        return text.strip() if is_date_alone(text) else moment.isoformat()

    def seconds(self, stored: str) -> float:
        """Since 1970. A date alone stands for the start of its day, or of the test if that began on it."""
        moment = datetime.fromisoformat(stored)
        if moment.tzinfo is None:
            on_first_day = self.start is not None and moment.date() == self.start.date()
            moment = self.start if self.start and on_first_day else moment.replace(tzinfo=self._zone_or_offset)
        return moment.timestamp()

    @property
    def _zone_or_offset(self) -> tzinfo | None:
        return self.zone or (self.start.tzinfo if self.start else UTC)

    def local(self, seconds: float) -> datetime:
        return datetime.fromtimestamp(round(seconds), self._zone_or_offset)


@dataclass(frozen=True)
class Setup:
    """`failed` is what becomes of a failed unit; None for a run of pass/fail trials."""

    plan: Plan | None
    units: tuple[str, ...]
    failed: Failed | None
    time_unit: str = ""
    keeping: Timekeeping = field(default_factory=Timekeeping)

    @cached_property
    def known_units(self) -> frozenset[str]:
        return frozenset(self.units)

    @cached_property
    def ageing(self) -> Ageing:
        return self.plan.ageing if self.plan else Ageing()

    @property
    def on_meters(self) -> bool:
        return self.keeping.clock == Clock.METERS

    @property
    def on_calendar(self) -> bool:
        return self.keeping.clock == Clock.CALENDAR

    @cached_property
    def unit_seconds(self) -> int | None:
        """The length of the unit of time, unless it is one such as cycles."""
        return SECONDS.get(self.time_unit.strip(" .").casefold())

    @cached_property
    def runs_on_after_failure(self) -> bool:
        """A meter stands still during a repair, so there it takes no restart to leave the repair out."""
        renewed = self.failed is Failed.REPLACED or (self.failed is Failed.REPAIRED and self.on_meters)
        return renewed and not self.keeping.await_restart


def set_up(plan: Plan | None, units: int | None, serial_numbers: Sequence[str], scheme: str, pass_fail: bool) -> Setup:
    """`plan` has been evaluated."""
    failed: Failed | None = Scheme.on_total_time(scheme or "U").failed
    if plan is not None:
        checks.unused("beside a plan, which settles it", scheme=scheme or None, pass_fail=pass_fail or None)
        failed = None if plan.counts_trials else plan.parsed_scheme.failed
        if plan.standard and (plan.acceptable_fraction or 0) > _MOST_DEFECTIVE:
            raise InvalidInputError(
                "counts defects, of which a unit may have several; a run counts failed trials", "plan"
            )
    elif pass_fail:
        checks.unused("to pass/fail trials", scheme=scheme or None)
        failed = None
    if units is None and not serial_numbers and failed is not None:
        units = checks.given(plan.units if plan else None, "units")
    serials = _serials(units, serial_numbers)
    if plan is not None and failed is Failed.LEFT_OUT:
        if (plan.parsed_scheme.binomial or plan.k is not None) and len(serials) != plan.units:
            raise InvalidInputError(f"the risks of this {plan.scheme} plan hold for exactly {plan.units:,}", "units")
        if len(serials) < (plan.reject_failures or 0):
            problem = f"must be at least {plan.reject_failures:,}: with fewer, all could fail before a verdict"
            raise InvalidInputError(problem, "units")
    return Setup(plan, serials, failed, plan.time_unit if plan else "")


def with_timekeeping(setup: Setup, keeping: Timekeeping, time_unit: str, now: datetime) -> Setup:
    if keeping.started_at:
        if is_date_alone(keeping.started_at) and keeping.clock == Clock.CALENDAR:
            raise InvalidInputError("needs its time of day, since the hours follow from it", "started_at")
        keeping = replace(
            keeping, started_at=read_moment(keeping.started_at, keeping.zone, "started_at", now).isoformat()
        )
    zone_named(keeping.time_zone)
    calendar = keeping.clock == Clock.CALENDAR
    setup = replace(setup, keeping=keeping, time_unit=time_unit or setup.time_unit or "h" * calendar)
    if setup.failed is None:
        clock = None if keeping.clock == Clock.SHARED else keeping.clock
        checks.unused("to pass/fail trials", clock=clock, late_units=keeping.late_units or None)
    if setup.failed in (None, Failed.LEFT_OUT):
        checks.unused("where no failed unit is restarted", await_restart=keeping.await_restart or None)
    if calendar and not keeping.started_at:
        raise InvalidInputError("is required on a calendar, whose hours count from it", "started_at")
    if calendar and setup.unit_seconds is None:
        problem = f"a calendar counts in h, min, s, days or weeks, not in {setup.time_unit!r}; for those use meters"
        raise InvalidInputError(problem, "time_unit")
    _check_same_unit(setup)
    if setup.on_meters:
        limits.METERED_UNITS.check(len(setup.units), "units")
    else:
        checks.unused("unless the clock is meters", meter_starts=keeping.meter_starts or None)
    for name, serials in (("late_units", keeping.late_units), ("meter_starts", keeping.meter_starts)):
        for serial in serials:
            if serial not in setup.known_units:
                raise InvalidInputError(f"{serial!r} is not one of the units", name)
    for serial, reading in keeping.meter_starts.items():
        checks.non_negative(reading, f"meter_starts.{serial}")
    return setup


def checked_name(text: str, field: str) -> str:
    limits.NAME_LENGTH.check(len(text), field)
    if not text.strip():
        raise InvalidInputError("must not be empty", field)
    return text


def _check_same_unit(setup: Setup) -> None:
    """Times are compared with the plan's as they are. A shared clock may have a label that Lifetest doesn't know."""
    planned = setup.plan.time_unit if setup.plan else ""
    seconds = SECONDS.get(planned.strip(" .").casefold())
    known = [length is not None for length in (seconds, setup.unit_seconds)]
    telling = all(known) if setup.keeping.clock == Clock.SHARED else any(known)
    if planned and telling and seconds != setup.unit_seconds:
        raise InvalidInputError(f"is {setup.time_unit!r}, but the plan's times are in {planned!r}", "time_unit")


def _serials(units: int | None, serial_numbers: Sequence[str]) -> tuple[str, ...]:
    if units is not None:
        checks.unused("beside a number of units", serial_numbers=serial_numbers or None)
        limits.UNITS.check(checks.positive(units, "units"), "units")
        return tuple(str(number) for number in range(1, units + 1))
    limits.UNITS.check(len(serial_numbers), "serial_numbers")
    for serial, count in Counter(checks.each(checked_name, serial_numbers, "serial_numbers")).items():
        if count > 1:
            raise InvalidInputError(f"{serial!r} is given {count} times", "serial_numbers")
    return tuple(serial_numbers)
