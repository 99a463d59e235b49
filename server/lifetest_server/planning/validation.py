"""Checks a plan's definition, and completes the fields that follow from it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from lifetest_server.basics import checks
from lifetest_server.basics.errors import InvalidInputError
from lifetest_server.basics.prose import figure
from lifetest_server.basics.scheme import Failed, Scheme, Stop
from lifetest_server.planning import limits
from lifetest_server.planning.plan import Boundary, Plan, PlanKind, Sampling, Stage, Terms
from lifetest_server.planning.requirement import checked_ageing
from lifetest_server.planning.sequential.walk import Table
from lifetest_server.planning.shapes import unknown
from lifetest_server.planning.shapes.levels import checked_range, checked_shape


def completed(plan: Plan) -> Plan:
    plan = replace(plan, kind=plan.kind or _apparent_kind(plan))
    _check_levels(plan)
    limits.SENSITIVITY_SHAPES.check(len(plan.sensitivity_shapes), "sensitivity_shapes")
    checks.each(checked_shape, plan.sensitivity_shapes, "sensitivity_shapes")
    if plan.kind == PlanKind.UNKNOWN_SHAPE:
        return unknown.completed(plan)
    own = {name: getattr(plan, name) for name in ("distribution", "failures", "planning_shape", "k")}
    checks.unused("unless the plan is for an unknown shape", **own)
    _check_terms(plan)
    _check_range(plan)
    if plan.accept_failures is not None and not (
        plan.counts_trials and 0 <= plan.accept_failures < (plan.reject_failures or 0)
    ):
        raise InvalidInputError("belongs to a single sample, and must be below its reject_failures", "accept_failures")
    if plan.units is not None:
        limits.UNITS.check(checks.positive(plan.units, "units"), "units")
    if plan.kind in (PlanKind.SEQUENTIAL, PlanKind.SEQUENTIAL_ATTRIBUTE):
        checks.unused("to a sequential plan", stages=plan.stages or None)
        plan = _with_table(plan, _checked_table(plan.boundaries, plan.counts_trials))
    elif plan.stages or plan.kind == PlanKind.TWO_STAGE:
        if plan.kind == PlanKind.FIXED:
            checks.unused("to a fixed plan", stages=plan.stages)
        _check_stages(plan.stages, plan.counts_trials)
        plan = _with_table(plan, Table.of_stages(plan.stages, plan.counts_trials))
    else:
        checks.unused("to a single-stage plan", boundaries=plan.boundaries or None)
        limits.FAILURES.check(checks.positive(plan.reject_failures, "reject_failures"), "reject_failures")
    return _completed_trials(plan) if plan.counts_trials else _completed_timed(plan)


def checked_sampling(sampling: Sampling | None, lot_size: int | None) -> Sampling:
    if lot_size is not None or sampling == Sampling.HYPERGEOMETRIC:
        limits.UNITS.check(checks.at_least(lot_size, 2, "lot_size"), "lot_size")
    return sampling or (Sampling.BINOMIAL if lot_size is None else Sampling.HYPERGEOMETRIC)


def _apparent_kind(plan: Plan) -> PlanKind:
    if plan.k is not None:
        return PlanKind.UNKNOWN_SHAPE
    if plan.boundaries:
        return PlanKind.SEQUENTIAL_ATTRIBUTE if plan.boundaries[0].accept_trials else PlanKind.SEQUENTIAL
    if plan.stages:
        return PlanKind.TWO_STAGE if plan.stages[0].units is None else PlanKind.ATTRIBUTE
    timed = plan.scheme or any((plan.duration, plan.total_time, plan.acceptable_mtbf, plan.rejectable_mtbf))
    return PlanKind.FIXED if timed else PlanKind.ATTRIBUTE


def _check_levels(plan: Plan) -> None:
    form, other = ("fraction", "mtbf") if plan.has_fractions else ("mtbf", "fraction")
    names = [f"acceptable_{other}", f"rejectable_{other}"]
    names += (
        ["duration", "total_time", "shape", "acceleration_factor"] if plan.counts_trials else ["lot_size", "sampling"]
    )
    checks.unused(f"to a {plan.kind} plan".replace("_", " "), **{name: getattr(plan, name) for name in names})
    good, bad = plan.levels
    for level, field in ((good, f"acceptable_{form}"), (bad, f"rejectable_{form}")):
        if level is not None:
            # Defects per unit may be more than one.
            (checks.fraction if plan.has_fractions and plan.sampling != Sampling.POISSON else checks.positive)(
                level, field
            )
    if good is not None and bad is not None and not (good < bad if plan.has_fractions else good > bad):
        problem = f"{figure(good)} must be better than rejectable_{form} {figure(bad)}. Swap them"
        raise InvalidInputError(problem, f"acceptable_{form}")
    for field in ("requested_producer_risk", "requested_consumer_risk"):
        if getattr(plan, field) is not None:
            checks.fraction(getattr(plan, field), field)


def _check_terms(plan: Plan) -> None:
    if plan.counts_trials and plan.stated_as not in (None, Terms.RELIABILITY):
        raise InvalidInputError(f"pass/fail trials show no {plan.stated_as}", "stated_as")
    if plan.stated_as == Terms.RELIABILITY and not plan.counts_trials:
        checks.positive(plan.mission_time, "mission_time")
    else:
        checks.unused("unless a timed plan is stated as a reliability", mission_time=plan.mission_time)
    if plan.stated_as == Terms.LIFE:
        checks.fraction(plan.life_fraction, "life_fraction")
    else:
        checks.unused("unless the plan is stated as a life", life_fraction=plan.life_fraction)


def _check_range(plan: Plan) -> None:
    if plan.shape_range:
        checked_range(plan.shape_range)
        if plan.kind != PlanKind.FIXED or not plan.parsed_scheme.binomial or plan.stated_as == Terms.RATE:
            raise InvalidInputError("needs a fixed plan of the scheme NUT, whose levels are not rates", "shape_range")


def _with_table(plan: Plan, table: Table) -> Plan:
    longest = float(table.accept[-1])
    for field, implied in (
        ("units" if table.trials else "total_time", longest),
        ("reject_failures", len(table.accept)),
    ):
        if not math.isclose(getattr(plan, field) or implied, implied, rel_tol=1e-9):
            raise InvalidInputError(f"differs from the table's {figure(implied, 10)}; change the table itself", field)
    checks.unused("to a plan on total time", duration=plan.duration)
    boundaries = () if plan.kind == PlanKind.ATTRIBUTE else table.boundaries()
    plan = replace(plan, boundaries=boundaries, reject_failures=len(table.accept))
    return replace(plan, units=int(longest)) if table.trials else replace(plan, total_time=longest)


def _checked_table(rows: Sequence[Boundary], trials: bool) -> Table:
    limits.BOUNDARY_ROWS.check(len(rows), "boundaries")
    clock, other = ("trials", "time") if trials else ("time", "trials")
    if not rows:
        raise InvalidInputError("a sequential plan needs a table", "boundaries")
    longest = 0.0
    for failures, row in enumerate(rows):
        accept, reject = (getattr(row, f"{verdict}_{clock}") or 0 for verdict in ("accept", "reject"))
        problem = _row_problem(failures, accept, reject, longest, last=failures == len(rows) - 1)
        if getattr(row, f"accept_{other}") or getattr(row, f"reject_{other}"):
            problem = "mixes times and trials"
        if row.failures not in (0, failures):
            problem = f"is labelled {row.failures}; give every row, from 0 failures up"
        if problem:
            raise InvalidInputError(f"the row for {failures} failures {problem}", "boundaries", failures + 1)
        longest = accept or longest
    return Table.of_boundaries(rows, trials)


def _row_problem(failures: int, accept: float, reject: float, longest: float, last: bool) -> str:
    if accept < 0 or reject < 0 or math.isinf(accept):
        return "has a negative or infinite limit"
    if failures == 0 and reject:
        return "can't reject, since nothing has failed"
    if not accept:
        if not last or failures == 0:
            return "has no accept limit; only the last row may lack one"
        return (
            ""
            if reject == 0 or reject >= longest
            else f"must reject up to {figure(longest)}, or the test may never end"
        )
    if accept < longest:
        return f"accepts at {figure(accept)}, sooner than the row before it"
    return f"rejects up to {figure(reject)}, beyond its accept limit {figure(accept)}" if reject > accept else ""


def _check_stages(stages: Sequence[Stage], trials: bool) -> None:
    if len(stages) != 2:
        raise InvalidInputError(f"give two stages, not {len(stages)}; for more, use a boundary table", "stages")
    field = "stages.units" if trials else "stages.total_time"
    ends: list[float | None] = [stage.units if trials else stage.total_time for stage in stages]
    lengths = [checks.positive(end, field) for end in ends]
    first, second = stages
    limits.BOUNDARY_ROWS.check(second.reject_failures, "stages")
    numbers = (0, first.accept_failures, first.reject_failures - 1, second.accept_failures)
    if not lengths[0] < lengths[1]:
        raise InvalidInputError("counts from the start of the test, so the second must be the larger", field)
    if any(low > high for low, high in pairwise(numbers)) or second.reject_failures != second.accept_failures + 1:
        raise InvalidInputError(
            "need 0 <= accept_failures < reject_failures, no smaller a reject_failures in the second stage, "
            "and there reject_failures = accept_failures + 1",
            "stages",
        )


def _completed_trials(plan: Plan) -> Plan:
    units = checks.given(plan.units, "units")
    if plan.kind == PlanKind.SEQUENTIAL_ATTRIBUTE:
        if plan.lot_size is not None or plan.sampling not in (None, Sampling.BINOMIAL):
            raise InvalidInputError("a sequential plan of trials is binomial, and has no lot", "sampling")
        return replace(plan, sampling=Sampling.BINOMIAL, scheme="")
    sampling = checked_sampling(plan.sampling, plan.lot_size)
    if plan.lot_size is not None and units > plan.lot_size:
        raise InvalidInputError(f"{units:,} is more than the lot of {plan.lot_size:,}", "units")
    if sampling != Sampling.POISSON and (plan.reject_failures or 0) > units:
        raise InvalidInputError(f"can't be reached in {units:,} trials", "reject_failures")
    return replace(plan, sampling=sampling, scheme="")


def _completed_timed(plan: Plan) -> Plan:
    scheme = Scheme.parse(plan.scheme) if plan.kind == PlanKind.FIXED else Scheme.on_total_time(plan.scheme)
    ageing = checked_ageing(plan.shape, plan.acceleration_factor, scheme)
    plan = replace(plan, scheme=scheme.code)
    failures = checks.given(plan.reject_failures, "reject_failures")
    if scheme.stop is Stop.ALL_FAILED and plan.units != failures:
        raise InvalidInputError("must equal reject_failures under NUN, where every unit fails", "units")
    if not scheme.renews and (plan.units or 0) < failures:
        raise InvalidInputError(
            f"must be at least {failures:,} under {scheme.code}: with fewer, all could fail before a verdict", "units"
        )
    if plan.failures_per_unit is not None and (
        scheme != Scheme(Failed.REPAIRED, Stop.FAILURES) or plan.failures_per_unit * (plan.units or 0) != failures
    ):
        raise InvalidInputError(
            "needs the scheme NMr, and times the units it must be reject_failures", "failures_per_unit"
        )
    if scheme.binomial:
        clock = ageing.clock(checks.positive(plan.duration, "duration"))
        return _with_total_time(plan, (plan.units or 0) * clock)
    if plan.kind != PlanKind.FIXED or not scheme.renews or scheme.by_failures_alone:
        checks.unused(f"to {scheme.code}; give total_time", duration=plan.duration)
        checks.positive(plan.total_time, "total_time")
        return plan
    if plan.duration is not None:
        return _with_total_time(plan, checks.given(plan.units, "units") * checks.positive(plan.duration, "duration"))
    total = checks.positive(plan.total_time, "total_time")
    return replace(plan, duration=total / plan.units if plan.units else None)


def _with_total_time(plan: Plan, total: float) -> Plan:
    if plan.total_time is not None and not math.isclose(plan.total_time, total, rel_tol=1e-6):
        problem = f"is {figure(plan.total_time, 8)}, but units times duration is {figure(total, 8)}"
        raise InvalidInputError(problem, "total_time")
    return replace(plan, total_time=total)
