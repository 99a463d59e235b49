// Dates and times in a run's zone. They are typed as text, since a browser's picker takes neither an offset nor a
// date alone. The server reads them, and knows about daylight saving.

import { isZone, moment } from "../shared/format.js";

const TWO_SPELLINGS = /write (\S+ \S+) for the first or (\S+ \S+) for the second/;

export const browserZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

/** As 2026-03-30 09:15. Without a zone that this browser knows, it is the browser's time with its offset. */
export function now(zone) {
  if (isZone(zone)) return moment(Date.now(), zone);
  const east = -new Date().getTimezoneOffset();
  const offset = new Date(Math.abs(east) * 60_000).toISOString().slice(11, 16);
  return `${moment(Date.now())}${east < 0 ? "-" : "+"}${offset}`;
}

/** A stored moment, as the lab's wall clock showed it. On meters, midnight stands for a date alone. */
export function local(at, run) {
  if (!at) return "";
  if (run.clock === "RUN_CLOCK_METERS" && at.includes("T00:00:00")) return at.slice(0, 10);
  return at.slice(0, 16).replace("T", " ") + (run.time_zone ? "" : at.slice(-6));
}

export function momentField(spec) {
  return {
    width: "wide",
    attributes: { placeholder: "YYYY-MM-DD HH:MM", spellcheck: "false" },
    remedies(message) {
      const [, first, second] = TWO_SPELLINGS.exec(message) ?? [];
      return first ? Object.entries({ "Use the first": first, "Use the second": second }) : [];
    },
    ...spec,
  };
}

/** When an event of this run happened. */
export function atField(run) {
  const required = run.clock === "RUN_CLOCK_CALENDAR";
  const zone = run.time_zone ? `In ${run.time_zone}` : "With its offset, such as +01:00";
  const hint = required ? zone : `${zone}. A date alone will do; clear it if not known`;
  return momentField({ name: "at", label: "Date and time", required, hint });
}
