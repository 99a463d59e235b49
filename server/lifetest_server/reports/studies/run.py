"""A stored run."""

from functools import cached_property

from lifetest.results.plan import Plan
from lifetest.results.runs import Event
from lifetest.v1 import acceptance_pb2
from lifetest_server.prose import percent
from lifetest_server.reports import plan_terms as terms
from lifetest_server.reports.charts.boundaries import Staircase, boundary_chart
from lifetest_server.reports.document import (
    Block,
    Callout,
    Chart,
    Column,
    Document,
    Facts,
    Fingerprint,
    Notes,
    Section,
    Table,
)
from lifetest_server.reports.stored_run import StoredRun
from lifetest_server.reports.studies import plan_parts as parts
from lifetest_server.reports.studies.estimates import estimate_table
from lifetest_server.reports.studies.plan import plan_charts, plan_tables
from lifetest_server.reports.studies.study import Ask, Charts, Tables
from lifetest_server.reports.wording import exactness, headed, in_full, label, moment, with_unit

_SIGNATORIES = ("Tested by", "For the producer", "For the consumer")
_STILL_OPEN = "The run is still open. Events may yet be added or voided, and they can change what this report says."


class RunStudy:
    def __init__(self, stored: StoredRun, ask: Ask) -> None:
        self._run, self._events, self._failure_times = stored.run, stored.events, stored.failure_times
        self._ask = ask

    @cached_property
    def _plan(self) -> Plan | None:
        """Evaluated again, since a stored plan keeps the notes and trade-offs of whoever started the run."""
        stored = self._run.plan
        return self._ask(acceptance_pb2.EvaluatePlanRequest(plan=stored.to_message())).plan if stored else None

    def charts(self) -> Charts:
        of_plan = plan_charts(self._run.plan) if self._run.plan else {}
        return {"boundaries": self._staircase} | {kind: draw for kind, draw in of_plan.items() if kind != "boundaries"}

    def tables(self) -> Tables:
        return {"estimates": self._estimates, **(plan_tables(self._plan) if self._plan else {})}

    def document(self) -> Document:
        run, plan = self._run, self._plan
        verdict = run.verdict if run.verdict in ("accept", "reject") else None
        heading = f"Verdict: {verdict}" if verdict else "No verdict yet" if plan else "No plan, so no verdict"
        standing = run.summary.removeprefix(f"{label(run.verdict)}: ")
        summary = Callout(standing[:1].upper() + standing[1:], verdict or "plain", heading)
        estimates = self._estimates()
        sections = [
            Section("", [parts.excess_warning(plan), summary, Notes(run.notes + [_STILL_OPEN] * (not run.closed))]),
            Section("Run", [self._facts(), self._staircase()]),
            Section("Estimate", [estimates if estimates.rows else None]),
            Section("Plan and true risks", _about_plan(plan) if plan else []),
            Section("Method and assumptions", [Notes(self._assumptions())]),
            Section("Changes of verdict", [self._history() if run.history else None]),
            Section("Log", [self._log() if self._events else "Nothing has been logged."]),
        ]
        fingerprint = Fingerprint("the log, as a chain", run.log_hash)
        return Document("Test run report", sections, fingerprint, run.name, _SIGNATORIES)

    def _facts(self) -> Facts:
        run, timed = self._run, self._run.trials is None
        total, unit = "Total time on test", run.time_unit
        if run.plan:
            total, unit = terms.total_name(run.plan), "" if terms.has_shape(run.plan) else unit
        return Facts(
            [
                ("Id", run.id),
                ("Name", run.name),
                *((f"Label: {name}", value) for name, value in run.labels.items()),
                ("Started (UTC)", f"{moment(run.created_at)} by {run.created_by}"),
                ("Closed (UTC)", f"{moment(run.closed_at)} by {run.closed_by}" if run.closed else "still open"),
                ("Closing note", run.closing_note),
                ("Units", in_full(len(run.units)) if run.units else None),
                ("Failures that count", in_full(run.failure_count)),
                (total, with_unit(run.total_time, unit, 10)) if timed else ("Trials", with_unit(run.trials, "")),
                ("Test clock", with_unit(run.time, run.time_unit, 10) if timed else None),
                (
                    "Test clock at the decision",
                    with_unit(run.decision.time, run.time_unit, 10) if timed and run.decision else None,
                ),
                ("Events", in_full(run.sequence)),
            ]
        )

    def _staircase(self) -> Chart:
        run, plan, decision = self._run, self._run.plan, self._run.decision
        total = run.total_time if run.trials is None else run.trials
        decided = (decision.total_time, decision.failure_count) if decision else None
        staircase = Staircase(run.failure_totals, total, run.failure_count, decided)
        if plan is None:
            heading = headed("Total time on test", run.time_unit) if run.trials is None else "Trials"
            return boundary_chart(None, heading, staircase)
        limits = terms.limits_of(plan)
        if terms.ends_by_calendar(plan):
            decided = (decision.time, decision.failure_count) if decision else None
            staircase = Staircase(self._failure_times, run.time, run.failure_count, decided)
            # The end comes later than planned where the others must make up for withdrawn units.
            if run.duration_to_accept is not None:
                limits.accept[:] = run.time + run.duration_to_accept
            elif decision and (run.verdict == "accept" or decision.time > limits.accept[0]):
                limits.accept[:] = decision.time
        return boundary_chart(limits, terms.clock_heading(plan), staircase)

    def _estimates(self) -> Table:
        run = self._run
        mean = "Mean life" if run.plan and terms.has_shape(run.plan) else "MTBF"
        rows = [("mtbf", headed(mean, run.time_unit), run.mtbf), ("fraction", "Fraction defective", run.fraction)]
        caption = f"{percent(run.confidence or 0, 8)} two-sided bounds. {exactness(run.exactness)}"
        return estimate_table(rows, caption)

    def _assumptions(self) -> list[str]:
        if self._plan is None:
            timed = self._run.trials is None
            return [
                "The estimate assumes a constant failure rate."
                if timed
                else "Trials are taken to be independent and alike."
            ]
        found = [
            *parts.assumptions(self._plan),
            "The verdict is the first boundary crossed, with events in order of test time and void events left out.",
        ]
        if self._plan.boundaries and self._run.decision:
            found.append("The estimate is that at the decision, and its bounds allow for the stopping rule.")
        return found

    def _history(self) -> Table:
        columns = [
            Column("recorded_at", "Recorded (UTC)", str),
            Column("verdict", "Verdict", str),
            Column("sequence", "After event"),
        ]
        return Table(
            columns,
            [[moment(change.recorded_at), label(change.verdict), change.sequence] for change in self._run.history],
        )

    def _log(self) -> Table:
        run, events = self._run, self._events
        places = {event.event_id: event.sequence for event in events}
        voided = {event.voids for event in events}
        columns = [
            Column("sequence", "No."),
            Column("time", headed("Time", run.time_unit) if run.trials is None else "Trial", in_full),
            *(
                Column(name, heading, str)
                for name, heading in (("kind", "Event"), ("unit", "Unit"), ("note", "Mode and note"))
            ),
            Column("recorded_by", "By", str),
            Column("recorded_at", "Recorded (UTC)", moment),
        ]
        rows = [
            [
                event.sequence,
                event.time,
                _what_happened(event, places) + " (void)" * (event.event_id in voided),
                event.unit,
                ". ".join(filter(None, (event.mode, event.note))),
                f"{event.operator} ({event.recorded_by})" if event.operator else event.recorded_by,
                event.recorded_at,
            ]
            for event in events
        ]
        cut = f"Only the first {len(events):,} of {run.sequence:,} events. A later one may void any; export the log."
        return Table(columns, rows, cut * (len(events) < run.sequence))


def _about_plan(plan: Plan) -> list[Block]:
    return [
        plan.rule,
        parts.plan_facts(plan),
        parts.risk_table(plan),
        Notes(plan.notes),
        parts.printed_boundaries(plan),
    ]


def _what_happened(event: Event, places: dict[str, int]) -> str:
    if event.kind == "void":
        return f"Voids no. {places[event.voids]}" if event.voids in places else f"Voids {event.voids}"
    if event.kind == "trial":
        return "Passed" if event.passed else "Failed"
    return label(event.kind)
