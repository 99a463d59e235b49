"""The parts of a report that describe a plan, in its own report or in a run's."""

from collections.abc import Sequence

from lifetest.results.plan import OperatingPoint, Plan
from lifetest_server.basics.prose import counted, ordinal
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.operation import length_to_verdict
from lifetest_server.presentation.document import Callout, Column, Facts, KeyFigure, Table
from lifetest_server.presentation.wording import chance, chance_if_any, headed, label, number, with_unit, words

SIGNATORIES = ("Prepared by", "For the producer", "For the consumer")


def excess_warning(plan: Plan | None, name: str = "") -> Callout | None:
    if plan is None or not plan.exceeds_risks:
        return None
    risks = (
        ("producer's", plan.producer_risk, plan.requested_producer_risk),
        ("consumer's", plan.consumer_risk, plan.requested_consumer_risk),
    )
    text = " ".join(
        f"The true {party} risk is {chance(true)}; {chance(asked)} was asked for."
        for party, true, asked in risks
        if true is not None and asked is not None
    )
    return Callout(text, "warning", f"{f'“{name}”' if name else 'This plan'} exceeds the risks that were asked for")


def plan_figures(plan: Plan) -> list[KeyFigure]:
    staged, unit = bool(plan.boundaries or plan.stages), plan.time_unit
    good = length_to_verdict(plan.at_acceptable) if plan.at_acceptable else None
    if terms.rests_on_a_fit(plan):
        shape = f"if good, with a {terms.shape_name(plan)} of {number(plan.planning_shape or 0)}"
        stop = f"until the {ordinal(plan.failures or 0)} failure"
        size = [KeyFigure("Units on test", with_unit(plan.units, ""), stop)]
        size.append(KeyFigure("Mean duration", with_unit(plan.expected_duration, unit, 3), shape))
    elif terms.counts_trials(plan):
        mean = f"{with_unit(good, '', 3)} on average, if good" * bool(staged and good)
        size = [KeyFigure("Trials, at most" if staged else "Trials", with_unit(plan.units, ""), mean)]
    elif plan.duration and not staged:
        size = [KeyFigure("Duration", terms.limit_with_unit(plan, plan.duration, unit), _on(plan.units))]
    elif staged and not terms.has_shape(plan):
        most = f"at most {terms.limit_with_unit(plan, plan.total_time, unit)}"
        size = [KeyFigure("Mean total time, if good", with_unit(good, unit), most)]
    else:
        total = None if terms.has_shape(plan) else terms.limit_with_unit(plan, plan.total_time, unit)
        size = [KeyFigure("Total time that accepts", total, _on(plan.units))]
    last = (
        "Stops at failure"
        if plan.mtbf_threshold
        else "Failures that always reject"
        if staged
        else "Failures that reject"
    )
    true_risk = "Highest" if plan.shape_range else "True"
    risks = [
        KeyFigure(f"{true_risk} {party}'s risk", chance_if_any(true), f"{chance(asked, 8)} asked for" if asked else "")
        for party, true, asked in (
            ("producer", plan.producer_risk, plan.requested_producer_risk),
            ("consumer", plan.consumer_risk, plan.requested_consumer_risk),
        )
    ]
    return [*size, KeyFigure(last, with_unit(plan.reject_failures, "")), *risks]


def _on(units: int | None) -> str:
    return f"on {counted(units, 'unit')}" if units else ""


def risk_table(plan: Plan) -> Table | None:
    trials = terms.counts_trials(plan) or terms.rests_on_a_fit(plan)
    sides = (
        ("Producer's: rejecting a good product", plan.at_acceptable, plan.requested_producer_risk, plan.producer_risk),
        ("Consumer's: accepting a bad product", plan.at_rejectable, plan.requested_consumer_risk, plan.consumer_risk),
    )
    rows = [[name, at.fraction if trials else at.mtbf, asked, true] for name, at, asked, true in sides if at]
    columns = [
        Column("risk", "Risk", str),
        Column("level", terms.level_heading(plan).replace("True", "At"), chance if trials else terms.limit),
        Column("requested", "Asked for", chance),
        Column("true", "True risk", chance),
    ]
    return Table(columns, rows) if rows else None


def plan_facts(plan: Plan) -> Facts:
    unit, total_unit, total = plan.time_unit, terms.total_unit(plan), terms.total_name(plan)
    staged = bool(plan.boundaries or plan.stages)
    units = ("Trials, at most" if staged else "Trials") if terms.counts_trials(plan) else "Units on test"
    total_label = (
        f"{total} that accepts"
        if plan.mtbf_threshold
        else f"{total}, at most"
        if staged or terms.ends_by_calendar(plan)
        else total
    )
    # Under NUT it plays no part in the rule.
    only_a_sum = terms.has_shape(plan) and terms.ends_by_calendar(plan)
    outgoing, bad = plan.average_outgoing_quality_limit, plan.at_rejectable
    return Facts(
        [
            ("An acceptance shows", plan.requirement),
            ("Standard", plan.standard),
            ("Kind", terms.plan_name(plan)),
            ("Scheme", plan.scheme),
            ("Sampling", words(plan.sampling)),
            ("Lot size", with_unit(plan.lot_size, "")),
            (units, with_unit(plan.units, "")),
            ("Duration", terms.limit_with_unit(plan, plan.duration, unit)),
            (total_label, None if only_a_sum else terms.limit_with_unit(plan, plan.total_time, total_unit)),
            ("Failures that always reject" if staged else "Failures that reject", with_unit(plan.reject_failures, "")),
            ("Acceptance number", with_unit(plan.accept_failures, "")),
            ("Stops at failure", with_unit(plan.failures, "")),
            ("Family", label(plan.distribution)),
            ("Acceptance constant k", with_unit(plan.k, "", 10)),
            ("Failures per unit", with_unit(plan.failures_per_unit, "")),
            ("Least observed MTBF that accepts", with_unit(plan.mtbf_threshold, unit, terms.LIMIT_DIGITS)),
            ("Known Weibull shape", None if plan.shape_range else with_unit(plan.shape, "", 10)),
            ("Weibull shapes allowed for", " to ".join(number(shape, 10) for shape in plan.shape_range)),
            ("Acceleration factor", with_unit(plan.acceleration_factor, "", 10)),
            ("Expected duration, if good", with_unit(plan.expected_duration, unit)),
            ("Expected duration, if bad", with_unit(bad.expected_duration if bad else None, unit)),
            ("Outgoing quality limit (AOQL)", None if outgoing is None else chance(outgoing)),
        ]
    )


def boundary_table(plan: Plan) -> Table:
    trials = terms.counts_trials(plan)
    clock = "trials" if trials else "duration" if terms.ends_by_calendar(plan) else "time"
    rows = [
        [row.failures, *((row.reject_trials, row.accept_trials) if trials else (row.reject_time, row.accept_time))]
        for row in plan.boundaries or terms.limits_of(plan).boundaries()
    ]
    columns = [
        Column("failures", "Failures"),
        Column(f"reject_{clock}", "Reject if this failure comes at or before", terms.limit),
        Column(f"accept_{clock}", "Accept on reaching", terms.limit),
    ]
    return Table(columns, rows, f"{terms.clock_heading(plan)}. A dash means no such decision.")


def printed_boundaries(plan: Plan) -> Table | None:
    """The rule of any other plan already holds all its limits."""
    if plan.kind not in ("sequential", "sequential_attribute"):
        return None
    table, shape, units = boundary_table(plan), plan.shape, plan.units
    if not (terms.has_shape(plan) and shape and units):
        return table
    columns = [Column(side, headed(f"{side}: as time on each unit", plan.time_unit)) for side in ("Reject", "Accept")]
    rows = [[*row, *(total and (total / units) ** (1 / shape) for total in row[1:])] for row in table.rows]
    return Table([*table.columns, *columns], rows, f"{table.caption} A sum is not a time; the last columns give one.")


def operating_table(points: Sequence[OperatingPoint], plan: Plan | None = None, caption: str = "") -> Table:
    unit = plan.time_unit if plan else ""
    total = terms.total_heading(plan) if plan else ""
    columns = [
        Column("mtbf", terms.level_heading(plan) if plan else ""),
        Column("fraction", terms.level_heading(plan) if plan else "True fraction defective", chance),
        Column("accept_probability", "Chance of acceptance", chance),
        Column("expected_total_time", f"Expected {total[:1].lower()}{total[1:]}"),
        Column("expected_duration", headed("Expected duration", unit)),
        Column("expected_trials", "Expected trials"),
        Column("expected_failures", "Expected failures"),
        Column("average_outgoing_quality", "Outgoing quality", chance),
        Column("average_total_inspection", "Inspected per lot"),
        Column("expected_time_to_verdict", f"{total} to the verdict"),
        Column("expected_trials_to_verdict", "Trials to the verdict"),
    ]
    return Table.of(points, columns, caption)


def trade_off_table(plan: Plan) -> Table:
    columns = [
        Column("units", "Units"),
        Column("duration", headed("Duration", plan.time_unit), terms.limit),
        Column("reject_failures", "Failures that reject"),
        Column("producer_risk", "Producer's risk", chance),
        Column("consumer_risk", "Consumer's risk", chance),
        Column("cost", "Cost"),
        Column("chosen", "This plan" * any(row.chosen for row in plan.trade_offs), lambda chosen: "yes" * chosen),
    ]
    return Table.of(
        plan.trade_offs, columns, "Where the scheme makes the duration random, its mean for a good product."
    )


def method(plan: Plan) -> str:
    if terms.rests_on_a_fit(plan):
        return (
            "The law of the estimate does not depend on the true shape. It is integrated exactly given a sample's "
            "standardised residuals, and only those are simulated, which leaves each risk a standard error of at most "
            f"{chance(max(plan.risk_error or 0, 1e-5), 1)}. A design holds its risks with that error allowed for."
        )
    rounding = (
        "The rule's time is rounded so that each risk that was asked for and held is still held."
        if plan.kind == "fixed"
        else "Times are printed to six digits; a run and the exported table use all of them."
    )
    return (
        "The true risks are computed from the decision rule itself under this model, with no simulation and no "
        f"large-sample approximation. {rounding * (not terms.counts_trials(plan))}"
    ).rstrip()
