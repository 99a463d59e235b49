"""A stored run."""

from functools import cached_property, partial

from lifetest.results.plan import Plan
from lifetest.results.runs import Finding
from lifetest.v1 import acceptance_pb2
from lifetest_server.basics.prose import percent
from lifetest_server.presentation import plan_terms as terms
from lifetest_server.presentation.charts.staircase import staircase_chart
from lifetest_server.presentation.document import (
    Block,
    Callout,
    Chart,
    Column,
    Facts,
    Fingerprint,
    KeyFigure,
    Notes,
    Section,
    Summary,
    Table,
)
from lifetest_server.presentation.stored_run import StoredRun
from lifetest_server.presentation.subjects import exposure, run_log
from lifetest_server.presentation.subjects import plan_parts as parts
from lifetest_server.presentation.subjects.estimates import Confidence, estimate_table
from lifetest_server.presentation.subjects.plan import plan_charts, plan_tables
from lifetest_server.presentation.subjects.presenter import Ask, Charts, Presenter, Tables
from lifetest_server.presentation.wording import chance, headed, in_full, label, moment, number, with_unit

_STILL_OPEN = "The run is still open. Events may yet be added or voided, and they can change what is said here."
_MOST_NAMED = 30
_IDENTITY = ("product", "lot", "customer")
_CLOCKS = {"shared": "one test clock", "meters": "each unit's own meter", "calendar": "date and time"}
_TIMEKEEPING = {
    "meters": "A unit is credited only up to its own latest reading. To place a failure, the other units' time is "
    "spread evenly between their readings, leaving out pauses.",
    "calendar": "Time on test is the time that really passed between the logged moments, leaving out pauses.",
}


class StoredTestRun(Presenter):
    kind = "Test run report"
    signatories = ("Tested by", "For the producer", "For the consumer")

    def __init__(self, stored: StoredRun, ask: Ask) -> None:
        super().__init__(stored, ask)
        self._run, self._events, self._judgements = stored.run, stored.events, stored.judgements

    @cached_property
    def _plan(self) -> Plan | None:
        """Evaluated again, since a stored plan keeps the notes and trade-offs of whoever started the run."""
        stored = self._run.plan
        return self.ask(acceptance_pb2.EvaluatePlanRequest(plan=stored.to_message())).plan if stored else None

    def charts(self) -> Charts:
        of_plan = plan_charts(self._run.plan) if self._run.plan else {}
        others = {kind: partial(self._plan_chart, kind) for kind in of_plan if kind != "boundaries"}
        return {"boundaries": lambda: staircase_chart(self._run), **others}

    def _plan_chart(self, kind: str) -> Chart:
        assert self._plan
        return plan_charts(self._plan)[kind]()

    def tables(self) -> Tables:
        return {"estimates": self._estimates, **(plan_tables(self._plan) if self._plan else {})}

    def summary(self) -> Summary:
        run, timed = self._run, self._run.trials is None
        aside = f"and {run.non_relevant_count:,} not relevant" * bool(run.non_relevant_count)
        figures = [
            KeyFigure("Failures that count", in_full(run.failure_count), aside),
            KeyFigure("Total time on test", with_unit(run.time_on_test, run.time_unit, 7), "all units together"),
            KeyFigure("Trials", with_unit(run.trials, "")),
            KeyFigure("Test clock", with_unit(run.time, run.time_unit, 7) if timed and run.clock == "shared" else None),
            KeyFigure("Units running", in_full(run.running_units or 0) if timed and not run.closed else None),
        ]
        return Summary(
            self._headline(),
            figures,
            [finding.summary for finding in (run.shown, run.all_data) if finding],
            run.notes + [_STILL_OPEN] * (not run.closed),
            run.assumptions,
            [parts.excess_warning(run.plan), self._readings_needed()],
            run.name,
        )

    def details(self) -> list[Section]:
        run, plan = self._run, self._plan
        # Beside a requirement, a two-sided bound would seem to deny what was shown.
        two_sided = None if plan and plan.requirement else self._estimates()
        return [
            Section("Run", [self._facts()]),
            Section("What the data show", [*self._findings(), two_sided]),
            Section("Units", [run_log.unit_table(run)]),
            Section("Failures judged not relevant", [run_log.judgement_table(run, self._judgements)]),
            Section("Void events", [run_log.void_table(run, self._judgements)]),
            Section("Plan and true risks", _about_plan(plan) if plan else []),
            Section("Method", [Notes(self._method())]),
            Section("Changes of verdict", [run_log.history_table(run)]),
            Section("Log", [self._log()]),
        ]

    def fingerprint(self) -> Fingerprint:
        return Fingerprint("the log, as a chain", self._run.log_hash, self._run.seal if self._run.closed else "")

    def _readings_needed(self) -> Callout | None:
        units = self._run.readings_needed
        more = f" and {len(units) - _MOST_NAMED:,} more" * (len(units) > _MOST_NAMED)
        reason = "These meters have not been read since a failure, and the verdict may depend on them."
        return Callout(reason, "warning", f"Readings needed: {', '.join(units[:_MOST_NAMED])}{more}") if units else None

    def _headline(self) -> Callout:
        run = self._run
        verdict = run.verdict if run.verdict in ("accept", "reject") else None
        ruling = f"Verdict: {verdict}" if verdict else "No verdict yet" if run.plan else "No plan, so no verdict"
        standing, conclusion = run.summary.removeprefix(f"{label(run.verdict)}: "), run.conclusion.removesuffix(".")
        if run.closed and run.plan and not verdict:
            ruling, standing = "No verdict", "The run was closed before it reached a boundary."
            conclusion = conclusion.replace("Not shown yet:", "Not shown:")
        standing = standing[:1].upper() + standing[1:]
        if not conclusion:
            return Callout(standing, verdict or "plain", ruling)
        return Callout(f"{ruling}. {standing}", verdict or "plain", conclusion)

    def _facts(self) -> Facts:
        run, decision, labels = self._run, self._run.decision, self._run.labels
        by_age = bool(run.plan and _by_age(run.plan))
        zone = f" ({run.time_zone})" * bool(run.time_zone)
        clock_at_decision = decision.time if decision and run.clock == "shared" and not by_age else None
        return Facts(
            [
                *((label(name), labels.get(name)) for name in _IDENTITY),
                ("Id", run.id),
                ("Name", run.name),
                *((f"Label: {name}", value) for name, value in labels.items() if name not in _IDENTITY),
                ("Time kept by", _CLOCKS.get(run.clock or "")),
                (f"Test began{zone}", run_log.local_moment(run.started_at)),
                (f"Decided{zone}", run_log.local_moment(decision.at) if decision else None),
                ("Run opened (UTC)", f"{moment(run.created_at)} by {run.created_by}"),
                ("Closed (UTC)", f"{moment(run.closed_at)} by {run.closed_by}" if run.closed else "still open"),
                ("Closing note", run.closing_note),
                ("Units", in_full(len(run.units)) if run.units else None),
                ("Test clock at the decision", with_unit(clock_at_decision, run.time_unit, 7)),
                ("Events", in_full(run.sequence)),
            ]
        )

    def _findings(self) -> list[Block]:
        run, shown = self._run, self._run.shown
        if shown is None or shown.estimate is None:
            return []
        whose = "the plan's" if run.plan else "a"
        upper = shown.sides == "upper"
        show = chance if run.trials is not None or shown.estimate.time is not None else number
        columns = [
            Column("data", "Data", str),
            Column("failures", "Failures"),
            Column("value", "Estimate", show),
            Column("bound", f"{percent(shown.confidence, 4)} {'upper' if upper else 'lower'} bound", show),
            Column("exactness", "The bound is", str),
        ]
        named = (("At the decision" if run.decision else "So far", shown), ("From all the data", run.all_data))
        rows = [
            [name, f.failure_count, f.estimate.value, f.estimate.upper if upper else f.estimate.lower, f.exactness]
            for name, f in named
            if f and f.estimate
        ]
        return [Table(columns, rows, f"{shown.quantity}, with {whose} one-sided bound.")]

    def _estimates(self) -> Table:
        run = self._run
        if run.plan and terms.rests_on_a_fit(run.plan):
            rows = [("reliability", run.shown.quantity, run.shown.estimate)] if run.shown else []
            return estimate_table(rows, Confidence(run.shown.confidence if run.shown else 0, "lower"))
        mean = headed("Mean life" if run.plan and terms.has_shape(run.plan) else "MTBF", run.time_unit)
        sources: list[tuple[str, str, Finding | None]] = [("", "", None)]
        if run.all_data and run.plan:
            # The run's own estimate is one of the two.
            staged = bool(run.plan.boundaries or run.plan.stages)
            decided, everything = ", at the decision", ", from all the data"
            other = ("_all_data", everything, run.all_data) if staged else ("_at_decision", decided, run.shown)
            sources = [("", decided if staged else everything, None), other]
        rows = [
            (name + suffix, heading + remark, getattr(source or run, name))
            for suffix, remark, source in sources
            for name, heading in (("mtbf", mean), ("fraction", "Fraction defective"))
        ]
        caption = f"{percent(run.confidence or 0, 8)} two-sided bounds, which leave half that risk on each side."
        return estimate_table(
            rows, Confidence(run.confidence or 0), caption, None, run.exactness if len(sources) == 1 else None
        )

    def _method(self) -> list[str]:
        run = self._run
        keeping = [_TIMEKEEPING[run.clock]] if run.clock in _TIMEKEEPING else []
        keeping += ["A failed unit's place earns nothing until its restart is logged."] * run.await_restart
        if self._plan is None:
            return keeping
        order = "the units' own ages" if _by_age(self._plan) else "test time"
        ruling = "rests on a fit up to the plan's last failure"
        ruling = ruling if terms.rests_on_a_fit(self._plan) else "is the first boundary crossed"
        found = [
            *(claim for claim in self._plan.assumptions if claim not in run.assumptions),
            parts.method(self._plan),
            *keeping,
            f"The verdict {ruling}, with events in order of {order} and void events left out.",
        ]
        if self._plan.boundaries and run.decision:
            found.append("The bounds at the decision allow for the stopping rule.")
        return found

    def _log(self) -> Block:
        events = self._events
        return run_log.log_table(self._run, events, self._judgements) if events else "Nothing has been logged."


def _by_age(plan: Plan) -> bool:
    return terms.ends_by_calendar(plan) or terms.rests_on_a_fit(plan)


def _about_plan(plan: Plan) -> list[Block]:
    return [
        plan.rule,
        parts.plan_facts(plan),
        parts.risk_table(plan),
        Notes(plan.notes),
        exposure.sensitivity_table(plan),
        parts.printed_boundaries(plan),
    ]
