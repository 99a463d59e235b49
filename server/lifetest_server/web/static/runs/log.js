// The end of a run's log, newest first, with a way to void an event.

import { call } from "../shared/api.js";
import { ask } from "../shared/dialog.js";
import { h, newId } from "../shared/dom.js";
import { capital, headed, inFull, moment, number, words } from "../shared/format.js";
import { table } from "../shared/widgets.js";

/** The last `count` events up to the run's state. Any void of one of them is among them. */
export async function lastEvents(run, count, signal) {
  const events = [];
  for (let after = Math.max(0, run.sequence - count); after < run.sequence; after = events.at(-1).sequence) {
    events.push(...(await call("RunService/ListEvents", { run_id: run.id, after_sequence: after }, signal)).events);
  }
  return events.filter((event) => event.sequence <= run.sequence);
}

export function logTable(run, events, onVoided) {
  if (!events.length) return h("p.quiet", "Nothing has been logged.");
  const places = new Map(events.map((event) => [event.event_id, event.sequence]));
  const voided = new Set(events.map((event) => event.voids));

  function what(event) {
    if (event.kind === "EVENT_KIND_VOID")
      return places.has(event.voids) ? `Voids no. ${places.get(event.voids)}` : "Voids an earlier event";
    if (event.kind === "EVENT_KIND_TRIAL") return event.passed ? "Passed" : "Failed";
    return capital(words(event.kind, "EVENT_KIND_"));
  }

  function voiding(event) {
    if (voided.has(event.event_id)) return "void";
    if (run.closed || event.kind === "EVENT_KIND_VOID") return "";
    const onclick = async () => (await askToVoid(run, event)) && onVoided();
    return h("button.link", { type: "button", onclick, "aria-label": `Void event ${event.sequence}` }, "Void");
  }

  const columns = [
    ["No.", (event) => number(event.sequence)],
    [run.trials == null ? headed("Test clock", run.time_unit) : "Trial", (event) => inFull(event.time)],
    ["Event", what, "text"],
    ["Unit", (event) => event.unit, "text"],
    ["Mode and note", (event) => [event.mode, event.note].filter(Boolean).join(". "), "text"],
    ["By", (event) => (event.operator ? `${event.operator} (${event.recorded_by})` : event.recorded_by), "text"],
    ["Recorded", (event) => moment(event.recorded_at), "text"],
    ["Correction", voiding],
  ];
  return table("Log", columns, events.toReversed(), (event) => (voided.has(event.event_id) ? "void" : ""));
}

function askToVoid(run, event) {
  const entry = { event_id: newId(), kind: "EVENT_KIND_VOID", voids: event.event_id };
  return ask({
    title: `Void event ${event.sequence}`,
    text: "It stays in the log but no longer counts, which may change the verdict.",
    field: { name: "note", label: "Reason", required: true },
    action: "Void the event",
    submit: ({ note }) => call("RunService/RecordEvents", { run_id: run.id, events: [{ ...entry, note }] }),
  });
}
