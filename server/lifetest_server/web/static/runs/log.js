// The end of a run's log, newest first, with the ways to correct it.

import { call } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { capital, inFull, moment, number, words } from "../shared/format.js";
import { table } from "../shared/widgets.js";
import { countsTrials, onCalendar, timeName } from "./clocks.js";
import { askToReclassify, askToVoid } from "./corrections.js";
import { rememberNumbers } from "./event_numbers.js";
import { local } from "./moments.js";

/** The last `count` events up to the run's state, and the server's notes on them. Their corrections are among them. */
export async function lastEvents(run, count, signal) {
  const [events, notes] = [[], []];
  for (let after = Math.max(0, run.sequence - count); after < run.sequence; after = events.at(-1).sequence) {
    const page = await call("RunService/ListEvents", { run_id: run.id, after_sequence: after }, signal);
    events.push(...page.events);
    notes.push(...page.notes);
    // Rows may have been deleted from the database.
    if (!page.events.length) break;
  }
  rememberNumbers(run, events);
  return { events: events.filter((event) => event.sequence <= run.sequence), notes };
}

const isFailure = (event) => event.kind === "EVENT_KIND_FAILURE" || event.passed === false;

export function eventName(event) {
  const kind = words(event.kind, "EVENT_KIND_");
  let name = { clock: "All good", trial: event.passed ? "Passed" : "Failed" }[kind] ?? capital(kind);
  if (["pause", "resume"].includes(kind) && !event.unit) name += " of the stand";
  if (event.relevant === false) name += ", not relevant";
  return event.replacement ? `${name}, replaced by ${event.replacement}` : name;
}

/** What happened, where and when. `ruling` gives the reclassification that holds for a failure. */
export function eventColumns(run, events, ruling = () => null) {
  const places = new Map(events.map((event) => [event.event_id, event.sequence]));
  const other = (id) => (places.get(id) ? `no. ${places.get(id)}` : "an earlier event");

  function what(event) {
    if (event.voids) return `Voids ${other(event.voids)}`;
    if (event.reclassifies)
      return `Reclassifies ${other(event.reclassifies)} as ${event.relevant ? "" : "not "}relevant`;
    const latest = ruling(event);
    const name = latest
      ? `${eventName({ ...event, relevant: latest.relevant })} (by no. ${latest.sequence})`
      : eventName(event);
    return isFailure(event) && (latest ?? event).relevant !== false ? h("strong", name) : name;
  }

  return [
    events.some((event) => event.at) && [
      "Date",
      (event) => h("time", { title: event.at }, local(event.at, run)),
      "text",
    ],
    ["Event", what, "text"],
    ["Unit", (event) => event.unit, "text.serial"],
    !onCalendar(run) && [timeName(run), (event) => event.time != null && inFull(event.time)],
    ["Mode and note", (event) => [event.mode, event.note].filter(Boolean).join(". "), "text"],
  ];
}

export function logTable(run, events, onCorrected) {
  if (!events.length) return h("p.quiet", "Nothing has been logged.");
  const voided = new Set(events.map((event) => event.voids));
  const rulings = new Map(
    events.filter((event) => !voided.has(event.event_id)).map((event) => [event.reclassifies, event]),
  );

  function corrections(event) {
    if (voided.has(event.event_id)) return "void";
    if (run.closed || event.voids) return "";
    const time =
      event.time != null && `${countsTrials(run) ? "trial" : "at"} ${inFull(event.time)} ${run.time_unit}`.trim();
    const name = event.reclassifies ? "Reclassification" : eventName({ ...event, relevant: null, replacement: "" });
    const about = `${[name, event.unit && `unit ${event.unit}`, time, local(event.at, run)].filter(Boolean).join(", ")}.`;
    const counts = (rulings.get(event.event_id) ?? event).relevant !== false;
    const link = (text, asking) => {
      const onclick = async () => (await asking()) && onCorrected();
      return h("button.link", { type: "button", onclick, "aria-label": `${text} event ${event.sequence}` }, text);
    };
    return [
      isFailure(event) && link("Reclassify", () => askToReclassify(run, event, about, !counts)),
      link("Void", () => askToVoid(run, event, about)),
    ];
  }

  const by = (event) => (event.operator ? `${event.operator} (${event.recorded_by})` : event.recorded_by);
  const columns = [
    ["No.", (event) => number(event.sequence)],
    ...eventColumns(run, events, (event) => rulings.get(event.event_id)),
    [
      "Recorded",
      (event) => h("span.quiet", h("time", moment(event.recorded_at, run.time_zone)), ` by ${by(event)}`),
      "text",
    ],
    ["Correction", corrections],
  ];
  return table("Log", columns, events.toReversed(), (event) => (voided.has(event.event_id) ? "void" : ""));
}
