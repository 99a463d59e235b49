"""What is fixed when a run starts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lifetest_server import checks
from lifetest_server.errors import InvalidInputError
from lifetest_server.planning.plan import Ageing, Plan
from lifetest_server.runs import limits
from lifetest_server.scheme import Failed, Scheme


@dataclass(frozen=True)
class Setup:
    """`failed` is what becomes of a failed unit; None for a run of pass/fail trials."""

    plan: Plan | None
    units: tuple[str, ...]
    failed: Failed | None

    @cached_property
    def known_units(self) -> frozenset[str]:
        return frozenset(self.units)

    @cached_property
    def ageing(self) -> Ageing:
        return self.plan.ageing if self.plan else Ageing()


def set_up(plan: Plan | None, units: int | None, serial_numbers: Sequence[str], scheme: str, pass_fail: bool) -> Setup:
    """`plan` has been evaluated."""
    failed: Failed | None = Scheme.on_total_time(scheme or "U").failed
    if plan is not None:
        checks.unused("beside a plan, which settles it", scheme=scheme or None, pass_fail=pass_fail or None)
        failed = None if plan.counts_trials else plan.parsed_scheme.failed
    elif pass_fail:
        checks.unused("to pass/fail trials", scheme=scheme or None)
        failed = None
    if units is None and not serial_numbers and failed is not None:
        units = checks.given(plan.units if plan else None, "units")
    serials = _serials(units, serial_numbers)
    if plan is not None and failed is Failed.LEFT_OUT:
        if plan.parsed_scheme.binomial and len(serials) != plan.units:
            raise InvalidInputError(f"the risks of this {plan.scheme} plan hold for exactly {plan.units:,}", "units")
        if len(serials) < (plan.reject_failures or 0):
            problem = f"must be at least {plan.reject_failures:,}: with fewer, all could fail before a verdict"
            raise InvalidInputError(problem, "units")
    return Setup(plan, serials, failed)


def checked_name(text: str, field: str) -> str:
    limits.NAME_LENGTH.check(len(text), field)
    if not text.strip():
        raise InvalidInputError("must not be empty", field)
    return text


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
