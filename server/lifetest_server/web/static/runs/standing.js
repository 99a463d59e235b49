// What a run has shown, where it stands, and what is on record about it.

import { excessWarning } from "../plan/describe.js";
import { h } from "../shared/dom.js";
import { capital, exactness, inFull, moment, number, sentence, withUnit } from "../shared/format.js";
import { facts, notes, readings } from "../shared/widgets.js";
import { clockName, countsTrials, isDated, onMeters } from "./clocks.js";
import { numbered } from "./event_numbers.js";
import { local } from "./moments.js";
import { tone } from "./verdict.js";

const MOST_NAMED = 30;
const OWN_LABELS = ["product", "lot", "customer"];

export function standing(run) {
  const timed = !countsTrials(run);
  const decided = run.decision && local(run.decision.at, run);
  const headline = h(`p.callout.headline.${tone(run.verdict)}`, sentence(run.conclusion || run.summary));
  return [
    headline,
    run.conclusion && h("p", run.summary),
    run.plan && excessWarning(run.plan),
    readingsNeeded(run),
    run.shown && h("div.findings", finding(run.shown), run.all_data && finding(run.all_data)),
    readings([
      [
        "Failures",
        inFull(run.failure_count),
        run.non_relevant_count > 0 && `and ${run.non_relevant_count} not relevant`,
      ],
      timed
        ? ["Time on test", withUnit(run.time_on_test, run.time_unit, 7), "all units together"]
        : ["Trials", inFull(run.trials)],
      ["Test clock", timed && !isDated(run) && withUnit(run.time, run.time_unit, 7)],
      ["Units running", timed && !run.closed && number(run.running_units)],
      ["Decided", decided?.slice(0, 10), onMeters(run) ? "estimated from the readings" : decided?.slice(11)],
    ]),
    notes(run.notes.map((note) => numbered(run, note))),
    run.assumptions.length > 0 && h("div", h("h3", "Assumptions"), notes(run.assumptions)),
  ];
}

/** The server's sentence holds the bound, rounded towards claiming less. */
function finding({ quantity, summary, exactness: how }) {
  return h("div", h("h3", quantity), h("p", summary), h("p.quiet", `A one-sided bound. ${exactness(how)}`));
}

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
  return facts([
    ["Id", run.id],
    ...Object.entries(run.labels).filter(([name]) => !OWN_LABELS.includes(name)),
    ["The test began", local(run.started_at, run)],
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
