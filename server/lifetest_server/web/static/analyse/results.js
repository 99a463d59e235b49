// A fit, its tests and the ranking of the families, as tables.

import { h } from "../shared/dom.js";
import { capital, exactness, headed, number, percent, withUnit, words } from "../shared/format.js";
import { notes, table } from "../shared/widgets.js";
import { familyName } from "./fields.js";

const TIMES = ["scale", "mean", "median", "sd", "location"];
const TESTS = {
  ANDERSON_DARLING: "Anderson–Darling",
  KOLMOGOROV: "Kolmogorov",
  CRAMER_VON_MISES: "Cramér–von Mises",
  CHI_SQUARE: "Chi-square",
};
const METHODS = {
  WALD: "Wald's method",
  LIKELIHOOD: "the profile likelihood ratio",
  CHI_SQUARE: "chi-square on the total time on test",
  PIVOTAL: "simulated pivots",
  BOOTSTRAP: "a likelihood ratio calibrated by bootstrap",
};

/** Pairs of a quantity's name and its estimate. */
export function quantities(fit) {
  const unit = fit.sample.time_unit;
  return [
    ...Object.entries(fit.parameters).map(([name, it]) => [
      headed(capital(words(name)), TIMES.includes(name) && unit),
      it,
    ]),
    ...(fit.mean && !fit.parameters.mean ? [[headed("Mean life", unit), fit.mean]] : []),
    ...fit.quantiles.map((it) => [headed(`B${number(100 * it.probability, 8)} life`, unit), it]),
    ...fit.reliability.map((it) => [`Reliability at ${withUnit(it.time, unit, 10)}`, it]),
  ];
}

export function estimates(fit) {
  const columns = [
    ["Quantity", ([name]) => name, "text"],
    ["Estimate", ([, it]) => number(it.value)],
    ["Lower", ([, it]) => number(it.lower)],
    ["Upper", ([, it]) => number(it.upper)],
  ];
  return [table("Estimates", columns, quantities(fit)), h("p.quiet", aboutBounds(fit)), notes(fit.notes)];
}

function aboutBounds({ bounds, sample }) {
  const sides = words(bounds.sides, "SIDES_").replace(" ", "-");
  const method = METHODS[bounds.method.replace("INTERVAL_METHOD_", "")];
  const simulated = bounds.replicates ? `, from ${number(bounds.replicates)} simulated samples` : "";
  const rule = `${words(sample.stop_rule, "STOP_RULE_")}${sample.stop_rule_assumed ? ", assumed from the rows" : ""}`;
  return `${percent(bounds.confidence, 8)} ${sides} bounds by ${method}${simulated}. ${exactness(bounds.exactness)} Stopping rule: ${rule}.`;
}

export function fitTests(goodness) {
  const outcome = (test) =>
    test.error?.message ?? (test.rejected ? h("span.badge.reject", "rejected") : "not rejected");
  const columns = [
    ["Test", (test) => TESTS[test.test.replace("FIT_TEST_", "")], "text"],
    ["Statistic", (test) => number(test.statistic, 3)],
    ["p-value", (test) => number(test.p_value, 3)],
    ["At the 5% level", outcome, "text"],
    ["The p-value is", (test) => (test.error ? "" : words(test.exactness, "EXACTNESS_")), "text"],
  ];
  return [h("p", goodness.summary), table("Fit tests", columns, goodness.tests), notes(goodness.notes)];
}

export function ranking(ranked, current, choose) {
  const fixed = (value) => (value == null ? "–" : Number(value).toFixed(2));
  const family = (fit) =>
    h("button.link", { type: "button", onclick: () => choose(fit.distribution) }, familyName(fit.distribution));
  const columns = [
    ["Family", family, "text"],
    ["Log-likelihood", (fit) => fixed(fit.log_likelihood)],
    ["AICc", (fit) => fixed(fit.aicc)],
    ["BIC", (fit) => fixed(fit.bic)],
    ["Weight", (fit) => (fit.weight < 0.001 ? "< 0.1%" : percent(fit.weight, 2))],
    ["Anderson–Darling p", (fit) => number(fit.anderson_darling_p, 2)],
  ];
  const unfitted = ranked.fits
    .filter((fit) => fit.error)
    .map((fit) => `${familyName(fit.distribution)}: ${fit.error.message}`);
  return [
    h("p", ranked.summary),
    table("Ranking", columns, ranked.fits, (fit) => (fit.distribution === current ? "chosen" : "")),
    h(
      "p.quiet",
      "Best first, by AICc. A weight is a share of the support, not a probability. These p-values come from a simulation of their own.",
    ),
    notes([...ranked.notes, ...unfitted]),
  ];
}
