// A plan that a contract has already fixed, as a table. It is not designed, only evaluated.

import { tableReader } from "../shared/reader.js";
import { examples } from "../shared/templates.js";
import { countsTrials } from "./describe.js";

const BOUNDARIES = {
  method: "TableService/ReadBoundaries",
  roles: ["accept", "reject", "failures"],
  own: ["multiplier"],
};

export function contractReader(onChange) {
  return tableReader({
    kind: BOUNDARIES,
    below: examples(["BOUNDARIES"]),
    empty: "Give the contract's table: a row for each number of failures, with the limits that reject and accept.",
    onChange,
  });
}

/** A table of one duration for every unit brings its own scheme. */
export function tableKind(plan) {
  return countsTrials(plan) ? "trials" : plan.scheme ? "duration" : "times";
}

/** As one of `designs`. */
export function contractDesign(table, { basis, failed, ...levels }) {
  const request = { plan: { ...table, scheme: failed ?? table.scheme, ...levels } };
  return { title: "Contract plan", method: "EvaluatePlan", request, subject: { evaluate_plan: request } };
}
