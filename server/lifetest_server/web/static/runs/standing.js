// Where a run stands, and what is on record about it.

import { excessWarning, hasShape, totalName } from "../plan/describe.js";
import { h } from "../shared/dom.js";
import { exactness, inFull, moment, number, percent, withUnit } from "../shared/format.js";
import { facts, notes, readings } from "../shared/widgets.js";
import { tone } from "./verdict.js";

export function standing(run) {
  const timed = run.trials == null;
  const estimate = run.mtbf ?? run.fraction;
  const show = timed ? (value) => number(value, 4) : (value) => percent(value, 3);
  const name = timed ? (hasShape(run.plan) ? "Mean life" : "MTBF") : "Fraction defective";
  const atDecision = run.decision && run.plan.boundaries.length + run.plan.stages.length > 0;
  return [
    run.plan && excessWarning(run.plan),
    h(`p.callout.${tone(run.verdict)}`, run.summary),
    readings([
      ["Failures", inFull(run.failure_count)],
      timed
        ? [totalName(run.plan), withUnit(run.total_time, hasShape(run.plan) ? "" : run.time_unit, 7)]
        : ["Trials", inFull(run.trials)],
      ["Test clock", timed && withUnit(run.time, run.time_unit, 7), `${number(run.running_units)} running`],
      [
        atDecision ? `${name} at the decision` : name,
        estimate && `${show(estimate.value)} ${timed && estimate.value !== "Infinity" ? run.time_unit : ""}`,
        estimate && `${show(estimate.lower)} to ${show(estimate.upper)}`,
      ],
    ]),
    estimate && h("p.quiet", `${percent(run.confidence)} two-sided bounds. ${exactness(run.exactness)}`),
    notes(run.notes),
  ];
}

export function record(run) {
  return facts([
    ["Id", run.id],
    ...Object.entries(run.labels),
    ["Started", `${moment(run.created_at)} by ${run.created_by}`],
    ["Closed", run.closed && `${moment(run.closed_at)} by ${run.closed_by}`],
    ["Closing note", run.closing_note],
    ["Hash", h("span.hash", run.log_hash)],
  ]);
}
