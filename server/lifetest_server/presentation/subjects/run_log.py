"""The tables of a run's report that list its units and its events."""

from collections.abc import Mapping, Sequence

from lifetest.results.runs import Event, Run
from lifetest_server.presentation import limits
from lifetest_server.presentation.document import Column, Table
from lifetest_server.presentation.wording import headed, in_full, label, moment, number


def local_moment(text: str) -> str:
    """As the lab's clocks showed it. A moment on meters may be only a date."""
    return text[:16].replace("T", " ")


def unit_table(run: Run) -> Table | None:
    records = run.unit_records
    columns = [
        Column("unit", "Unit", str),
        Column("time_on_test", headed("Time on test", run.time_unit), lambda time: number(time, 7)),
        Column("meter", "Latest reading", in_full),
        Column("failure_count", "Failures that count"),
        Column("non_relevant_count", "Not relevant" * bool(run.non_relevant_count)),
        Column("state", "State", str),
        Column("replaces", "Replaces", str),
    ]
    table = Table.of(records, columns, most_shown=limits.REPORT_EVENTS.most)
    state = [column.name for column in table.columns].index("state")
    rows = [[*row[:state], _state(run, row[state]), *row[state + 1 :]] for row in table.rows]
    return Table(table.columns, rows, most_shown=table.most_shown) if records else None


def history_table(run: Run) -> Table | None:
    columns = [
        Column("recorded_at", "Recorded (UTC)", str),
        Column("verdict", "Verdict", str),
        Column("sequence", "After event"),
    ]
    rows = [[moment(change.recorded_at), label(change.verdict), change.sequence] for change in run.history]
    return Table(columns, rows) if rows else None


def judgement_table(run: Run, events: Sequence[Event]) -> Table | None:
    """Failures that were logged as not relevant, and each reclassification."""
    by_id, voided = {event.event_id: event for event in events}, {event.voids for event in events}
    rows = []
    for event in events:
        failure = by_id.get(event.reclassifies) if event.kind == "reclassify" else event
        if failure and (event.kind == "reclassify" or event.relevant is False):
            ruling = "relevant" if event.relevant else "not relevant"
            how = f"Logged as {ruling}" if event is failure else f"Reclassified as {ruling} by no. {event.sequence}"
            rows.append([_named(run, failure), how + " (void)" * (event.event_id in voided), event.note, _by(event)])
    headings = (("failure", "Failure"), ("ruling", "Ruling"), ("note", "Reason"), ("by", "By"))
    caption = "A failure that is not relevant stops its unit, but does not count. The latest ruling holds."
    return Table([Column(name, heading, str) for name, heading in headings], rows, caption) if rows else None


def void_table(run: Run, events: Sequence[Event]) -> Table | None:
    by_id = {event.event_id: event for event in events}
    rows = [
        [_named(run, by_id[event.voids]), f"No. {event.sequence}", event.note, _by(event)]
        for event in events
        if event.voids in by_id
    ]
    headings = (("event", "Event"), ("void", "Voided by"), ("note", "Reason"), ("by", "By"))
    caption = "A void event was logged in error, and is treated as if it had not happened."
    return Table([Column(name, heading, str) for name, heading in headings], rows, caption) if rows else None


def log_table(run: Run, events: Sequence[Event], judgements: Sequence[Event]) -> Table:
    places = {event.event_id: event.sequence for event in (*events, *judgements)}
    voided = {event.voids for event in judgements}
    clock = "Trial" if run.trials is not None else headed("Meter" if run.clock == "meters" else "Time", run.time_unit)
    columns = [
        Column("sequence", "No."),
        Column("at", "When" * any(event.at for event in events), local_moment),
        Column("time", clock * (run.clock != "calendar"), in_full),
        *(Column(name, heading, str) for name, heading in (("kind", "Event"), ("unit", "Unit"))),
        Column("note", "Mode and note", str),
        Column("recorded_by", "By", str),
        Column("recorded_at", "Recorded (UTC)", moment),
    ]
    rows = [
        [
            *(event.sequence, event.at or None, event.time),
            _what_happened(event, places) + " (void)" * (event.event_id in voided),
            event.unit or "all" * (event.kind in ("pause", "resume")),
            ". ".join(filter(None, (event.mode, event.note))),
            *(_by(event), event.recorded_at),
        ]
        for event in events
    ]
    cut = f"Only the first {len(events):,} of {run.sequence:,} events. Export the log for the rest."
    return Table(columns, rows, cut * (len(events) < run.sequence))


def _state(run: Run, state: str) -> str:
    return "On test to the end" if run.closed and state in ("running", "paused") else label(state)


def _by(event: Event) -> str:
    return f"{event.operator} ({event.recorded_by})" if event.operator else event.recorded_by


def _named(run: Run, event: Event) -> str:
    unit = f" of unit {event.unit}" * bool(event.unit)
    time = "" if event.time is None else f" at {in_full(event.time)} {run.time_unit}".rstrip()
    return f"No. {event.sequence}: {event.kind}{unit}{time}" + f", {local_moment(event.at)}" * bool(event.at)


def _what_happened(event: Event, places: Mapping[str, int]) -> str:
    name = event.voids or event.reclassifies
    target = f"no. {places[name]}" if name in places else name
    if event.kind == "void":
        return f"Voids {target}"
    if event.kind == "reclassify":
        return f"Reclassifies {target} as {'relevant' if event.relevant else 'not relevant'}"
    what = ("Passed" if event.passed else "Failed") if event.kind == "trial" else label(event.kind)
    return (
        what
        + ", not relevant" * (event.relevant is False)
        + f", replaced by {event.replacement}" * bool(event.replacement)
    )
