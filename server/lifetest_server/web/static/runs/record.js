// What is on record about a run.

import { h } from "../shared/dom.js";
import { capital, moment, number } from "../shared/format.js";
import { facts } from "../shared/widgets.js";
import { clockName, onMeters } from "./clocks.js";
import { local } from "./moments.js";

const MOST_NAMED = 30;
const OWN_LABELS = ["product", "lot", "customer"];

export function readingsNeeded({ readings_needed: units }) {
  const more = units.length > MOST_NAMED ? ` and ${number(units.length - MOST_NAMED)} more` : "";
  return (
    units.length > 0 &&
    h(
      "p.callout.caution",
      h("strong", `Readings needed: ${units.slice(0, MOST_NAMED).join(", ")}${more}.`),
      " These meters have not been read since a failure, and the verdict may depend on them.",
    )
  );
}

/** What is on test, in a line under the run's name. */
export function subjectLine(run) {
  const parts = [...OWN_LABELS.map((name) => [capital(name), run.labels[name]]), ["Clock", clockName(run)]];
  const given = parts.filter(([, value]) => value).map(([name, value]) => h("div", h("dt", name), h("dd", value)));
  return given.length > 0 && h("dl.byline", given);
}

export function recordFacts(run) {
  const decided = run.decision && local(run.decision.at, run);
  return facts([
    ["Id", run.id],
    ...Object.entries(run.labels).filter(([name]) => !OWN_LABELS.includes(name)),
    ["The test began", local(run.started_at, run)],
    ["Decided", decided && (onMeters(run) ? `${decided.slice(0, 10)}, estimated from the readings` : decided)],
    ["Time zone", run.time_zone],
    ["A failed unit is", { U: "left out (U)", R: "replaced (R)", M: "repaired (M)" }[run.scheme]],
    ["Its place earns time", run.await_restart && "once its restart is logged"],
    ["Run opened", `${moment(run.created_at, run.time_zone)} by ${run.created_by}`],
    ["Closed", run.closed && `${moment(run.closed_at, run.time_zone)} by ${run.closed_by}`],
    ["Closing note", run.closing_note],
    ["Hash", h("span.hash", run.log_hash)],
    ["Seal", run.closed && run.seal && h("span.hash", run.seal)],
  ]);
}
