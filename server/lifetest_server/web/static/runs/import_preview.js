// What a sheet holds, and what importing it would do.

import { h } from "../shared/dom.js";
import { number } from "../shared/format.js";
import { columnsTable } from "../shared/reading_options.js";
import { notes, table } from "../shared/widgets.js";
import { onMeters } from "./clocks.js";
import { eventColumns } from "./log.js";

/** `explain` turns a message into children. */
export function outcome({ summary, recorded, notes: remarks, changed }, explain) {
  return [
    h(`p.callout.${recorded.needs_confirmation ? "caution" : ""}`, { role: "status" }, summary),
    notes(remarks.map(explain)),
    changed.length > 0 &&
      h("div.callout.caution", h("h3", "Rows that differ from the log"), notes(changed.map(({ message }) => message))),
  ];
}

export function contents(run, { preview, events, added }) {
  const roles = { time: onMeters(run) ? "meter" : "time", status: "event", field: "its header says" };
  return [
    h("h3", "How the sheet was read"),
    columnsTable(preview, roles),
    added > 0 && [
      h("h3", events.length < added ? `The first ${events.length} of ${number(added)} new events` : "New events"),
      table("New events", eventColumns(run, events), events),
    ],
  ];
}
