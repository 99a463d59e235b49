// A fit, its tests and the ranking of the families, as tables.

import { h } from "../shared/dom.js";
import { capital, exactness, exactnessesOf, headed, number, percent, withUnit, words } from "../shared/format.js";
import { notes, table } from "../shared/widgets.js";
import { familyName } from "./fields.js";
import { otherNotes } from "./rounding.js";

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
  BINOMIAL: "the binomial law of the number failed (Clopper–Pearson)",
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
    ...lives(fit),
    ...fit.reliability.map((it) => [`Reliability at ${withUnit(it.time, unit, 10)}`, it]),
  ];
}

function lives({ quantiles, sample }) {
  return quantiles.map((it) => [headed(`B${number(100 * it.probability, 8)} life`, sample.time_unit), it]);
}

export function estimates(fit) {
  const { bounds, sample } = fit;
  const method = METHODS[bounds.method.replace("INTERVAL_METHOD_", "")];
  const simulated = bounds.replicates ? `, from ${number(bounds.replicates)} simulated samples` : "";
  const rule = `${words(sample.stop_rule, "STOP_RULE_")}${sample.stop_rule_assumed ? ", assumed from the rows" : ""}`;
  const about = `${level(bounds)} bounds by ${method}${simulated}. Stopping rule: ${rule}.`;
  return [estimateTable("Estimates", quantities(fit), about), notes(otherNotes(fit))];
}

export function level({ confidence, sides = "SIDES_TWO_SIDED" }) {
  return `${percent(confidence, 8)} ${words(sides, "SIDES_").replace(" ", "-")}`;
}

export function exactnessWord(item) {
  return exactnessesOf([item]).map((kind) => words(kind, "EXACTNESS_"));
}

/** The exactness of the rows is said once if they agree, and under each name if not: the card has no room for a column. */
function estimateTable(name, named, about) {
  const kinds = exactnessesOf(named.map(([, it]) => it));
  const columns = [
    ["Quantity", ([quantity, it]) => [quantity, kinds.length > 1 && h("small", exactnessWord(it))], "text"],
    ["Estimate", ([, it]) => number(it.value)],
    ["Lower", ([, it]) => number(it.lower)],
    ["Upper", ([, it]) => number(it.upper)],
  ];
  return [table(name, columns, named), h("p.quiet", [about, ...kinds.map(exactness)].join(" "))];
}

/** A column for the p-values' exactness if they differ, or else a sentence. */
function aboutPValues(items) {
  const kinds = exactnessesOf(items);
  return {
    column: kinds.length > 1 && ["The p-value is", exactnessWord, "text"],
    sentence: kinds.length === 1 ? `The p-values are ${words(kinds[0], "EXACTNESS_")}.` : "",
  };
}

export function fitTests(goodness) {
  const outcome = (test) =>
    test.error?.message ?? (test.rejected ? h("span.badge.reject", "rejected") : "not rejected");
  const { column, sentence } = aboutPValues(goodness.tests);
  const columns = [
    ["Test", (test) => TESTS[test.test.replace("FIT_TEST_", "")], "text"],
    ["Statistic", (test) => number(test.statistic, 3)],
    ["p-value", (test) => number(test.p_value, 3)],
    ["At the 5% level", outcome, "text"],
    column,
  ];
  return [
    h("p", goodness.summary),
    table("Fit tests", columns, goodness.tests),
    h("p.quiet", sentence),
    notes(otherNotes(goodness)),
  ];
}

/** `options` are those of the fit that is shown. */
export function ranking(ranked, options, choose) {
  const fixed = (value) => (value == null ? "–" : Number(value).toFixed(2));
  const family = (fit) =>
    h("button.link", { type: "button", onclick: () => choose(fit.distribution) }, familyName(fit.distribution));
  const standing = (fit) => {
    if (fit.distribution === ranked.recommended) return h("span.badge.accept", "recommended");
    return fit.plausible ? h("span.badge", "plausible") : h("span.quiet", fit.error ? "no fit" : "ruled out");
  };
  const { column, sentence } = aboutPValues(ranked.fits);
  const columns = [
    ["Family", family, "text"],
    ["Standing", standing, "text"],
    ["Log-likelihood", (fit) => fixed(fit.log_likelihood)],
    ["AICc", (fit) => fixed(fit.aicc)],
    ["BIC", (fit) => fixed(fit.bic)],
    ["Weight", (fit) => (fit.weight < 0.001 ? "< 0.1%" : percent(fit.weight, 2))],
    ["Anderson–Darling p", (fit) => number(fit.anderson_darling_p, 2)],
    column,
  ];
  const unfitted = ranked.fits
    .filter((fit) => fit.error)
    .map((fit) => `${familyName(fit.distribution)}: ${fit.error.message}`);
  const spanned = ranked.plausible.length > 1 ? " that span those of every plausible family" : "";
  const about = `${familyName(ranked.recommended)} B-lives, with ${level(options)} bounds${spanned}.`;
  return [
    h("p.callout", ranked.summary),
    estimateTable("Lives across the families", lives(ranked), about),
    table("Ranking", columns, ranked.fits, (fit) => (fit.distribution === options.distribution ? "chosen" : "")),
    h(
      "p.quiet",
      "In order of AICc. A weight is a share of the support, not a probability. ",
      `These tests have a simulation of their own. ${sentence}`,
    ),
    notes([...otherNotes(ranked), ...unfitted]),
  ];
}

/** Nothing, unless the data rule out the family that is shown. */
export function ruledOut(ranked, distribution, choose) {
  const own = ranked.fits.find((fit) => fit.distribution === distribution);
  if (own.plausible || own.error) return null;
  const name = (family) => words(family, "DISTRIBUTION_");
  return h(
    "p.callout.caution",
    { role: "alert" },
    `The data rule out the ${name(distribution)} distribution. `,
    h("button.link", { type: "button", onclick: () => choose(ranked.recommended) }, `Fit the ${name(ranked.recommended)}`),
  );
}
