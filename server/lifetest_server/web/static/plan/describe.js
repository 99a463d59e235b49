// A plan's rule, risks and limits, on the Plan page and on a run's.

import { h } from "../shared/dom.js";
import { headed, inFull, percent, withUnit, words } from "../shared/format.js";
import { facts, notes, readings, table } from "../shared/widgets.js";

export const countsTrials = (plan) => plan.kind.endsWith("ATTRIBUTE");
const hasShape = (plan) => (plan.shape ?? 1) !== 1;
const trialsToVerdict = (point) => point?.expected_trials_to_verdict ?? point?.expected_trials;
const sumName = (plan) => `sum of time^${plan.shape}`;

export function excessWarning(plan) {
  return (
    plan.exceeds_risks && h("p.callout.warning", { role: "alert" }, "This plan exceeds the risks that were asked for.")
  );
}

export function describePlan(plan) {
  const risk = (party) => {
    const asked = plan[`requested_${party}_risk`];
    const actual = plan[`${party}_risk`];
    return [`True ${party}'s risk`, actual != null && percent(actual), asked && `${percent(asked)} asked for`];
  };
  return [
    plan.requirement && h("p", "Passing it shows: ", h("strong", plan.requirement), "."),
    readings([risk("producer"), risk("consumer")]),
    facts(current(plan, countsTrials(plan) ? trialFacts(plan) : timedFacts(plan))),
    h("p.callout", plan.rule),
    notes(plan.notes),
    plan.assumptions.length > 0 && h("details", h("summary", "What this plan assumes"), notes(plan.assumptions)),
  ];
}

/** A fixed plan that was stored with no assumptions has expected lengths that ignore the stop at a rejection. */
function current(plan, pairs) {
  const outdated = plan.kind === "PLAN_KIND_FIXED" && plan.assumptions.length === 0;
  return pairs.filter(([label]) => !(outdated && label.startsWith("Expected")));
}

function timedFacts(plan) {
  const staged = plan.boundaries.length > 0;
  return [
    ["Scheme", plan.scheme],
    ["Units", withUnit(plan.units)],
    ...totals(plan, staged),
    ["Duration", withUnit(plan.duration, plan.time_unit, 10)],
    ["Expected duration, good product", withUnit(plan.expected_duration, plan.time_unit)],
    [staged ? "Failures that always reject" : "Failures that reject", inFull(plan.reject_failures)],
  ];
}

/** Under a Weibull shape a total is a sum of time^shape, and no time. Where it plays a part, the rule gives it. */
function totals(plan, staged) {
  if (hasShape(plan)) return [];
  const bounded = staged || /^NU(T|\(r,T\))$/.test(plan.scheme);
  const limit = plan.mtbf_threshold ? " that accepts" : bounded ? ", at most" : "";
  return [
    [`Total time on test${limit}`, withUnit(plan.total_time, plan.time_unit, 10)],
    ["Expected total, good product", withUnit(plan.at_acceptable?.expected_total_time, plan.time_unit)],
    ["Expected total, bad product", withUnit(plan.at_rejectable?.expected_total_time, plan.time_unit)],
    ["To the verdict, good product", withUnit(plan.at_acceptable?.expected_time_to_verdict, plan.time_unit)],
    ["To the verdict, bad product", withUnit(plan.at_rejectable?.expected_time_to_verdict, plan.time_unit)],
  ];
}

function trialFacts(plan) {
  const staged = plan.boundaries.length + plan.stages.length > 0;
  return [
    ["Sampling", words(plan.sampling, "SAMPLING_")],
    [staged ? "Trials, at most" : "Trials", inFull(plan.units)],
    ["Expected trials, good product", withUnit(trialsToVerdict(plan.at_acceptable))],
    ["Expected trials, bad product", withUnit(trialsToVerdict(plan.at_rejectable))],
    [staged ? "Failures that always reject" : "Failures that reject", inFull(plan.reject_failures)],
  ];
}

export function boundaryTable(plan) {
  const [clock, unit] = countsTrials(plan)
    ? ["trials", "trial"]
    : ["time", hasShape(plan) ? sumName(plan) : plan.time_unit];
  const columns = [
    ["Failures", (row) => inFull(row.failures)],
    [headed("Reject at or before", unit), (row) => inFull(row[`reject_${clock}`] || null)],
    [headed("Accept on reaching", unit), (row) => inFull(row[`accept_${clock}`] || null)],
  ];
  const caution =
    `These limits are not times. Each unit's time is raised to the power ${plan.shape}, and the results ` +
    `are added up. A run does that for you, and says how long its units must still run.`;
  return [hasShape(plan) && h("p.quiet", caution), table("Boundary table", columns, plan.boundaries)];
}
