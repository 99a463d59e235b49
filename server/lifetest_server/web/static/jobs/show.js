// Tests that show a reliability, or measure one.

import { LEVELS, REQUIREMENT } from "./accept.js";
import { basisIs, FAILED, HOURS } from "./common.js";
import { whetherEnough } from "./enough.js";

const timed = basisIs("mtbf", "reliability", "life");

const demonstration = {
  id: "demonstration",
  name: "Demonstration test",
  question: "How many units, and for how long, to show a reliability?",
  subject: "plan_demonstration",
  advice:
    "Leave one of target, confidence, units and time empty to have it worked out. Give all four to learn if they are enough.",
  main: [
    "basis",
    "mtbf",
    "reliability",
    "mission_time",
    "life",
    "life_fraction",
    "confidence",
    "units",
    "duration",
    "time_unit",
    "failures",
    "shape",
    "shape_range",
  ],
  fields: {
    basis: {
      label: "To be shown",
      options: [
        ["mtbf", "An MTBF or mean life"],
        ["reliability", "A reliability at a mission time"],
        ["life", "A B-life"],
        ["trials", "A reliability in pass/fail trials"],
      ],
      infer: (it) => (it.mission_time ? "reliability" : it.mtbf || it.duration || it.total_time ? "mtbf" : "trials"),
    },
    mtbf: { when: basisIs("mtbf") },
    reliability: { when: basisIs("reliability", "trials") },
    mission_time: { when: basisIs("reliability"), required: true },
    life: { label: "B-life", type: "time", hint: "The life to demonstrate.", when: basisIs("life"), required: true },
    life_fraction: {
      label: "Failed by then, %",
      type: "percent",
      hint: "10 for B10.",
      value: "10",
      when: basisIs("life"),
      required: true,
    },
    confidence: { value: "90" },
    duration: { label: "Time for each unit", hint: "A number, or such as “6 weeks”.", when: timed },
    time_unit: { ...HOURS, when: timed },
    failures: { label: "Failures allowed", hint: null, attributes: { placeholder: "0" } },
    shape: { label: "Weibull shape", hint: "If it is known. Empty means a constant failure rate.", when: timed },
    shape_range: { ...REQUIREMENT.shape_range, when: timed },
  },
  derive: ({ life, life_fraction }) =>
    life && { mission_time: life, reliability: Number((1 - life_fraction).toPrecision(15)) },
  refine: whetherEnough,
  example: {
    story: "12 units and six weeks are at hand. Is that enough to show an MTBF of 5,000 h with 90% confidence?",
    texts: { mtbf: "5000", units: "12", duration: "6 weeks" },
  },
};

const estimation = {
  id: "estimation",
  name: "Test to measure life",
  question: "How large a test will measure life closely enough?",
  subject: "plan_estimation",
  main: ["distribution", "quantile", "relative_error", "confidence", "units", "duration"],
  fields: {
    distribution: {
      label: "Life is expected to be",
      unset: "Exponential, with an unknown MTBF",
      hint: "Your planning values.",
    },
    relative_error: { range: { exclusiveMaximum: 100 } },
  },
  example: {
    story: "The mean life is thought to be near 2,000 h. How many units, run for 1,000 h, measure it to within 30%?",
    texts: { distribution: "DISTRIBUTION_EXPONENTIAL", model_mean: "2000", relative_error: "30", duration: "1000" },
  },
};

const atHand = {
  id: "at-hand",
  name: "With what I have",
  question: "What can I show with the units and weeks that I have?",
  subject: "suggest_plans",
  advice: "For plans that protect the producer too, give the level of a good product and that risk.",
  main: [
    ...["units", "weeks", "hours_per_week", "basis"],
    ...LEVELS.flatMap((name) => [`rejectable_${name}`, `acceptable_${name}`]),
    ...["mission_time", "life_fraction", "confidence", "producer_risk", "failed"],
  ],
  fields: {
    ...REQUIREMENT,
    ...Object.fromEntries(
      LEVELS.flatMap((name) => {
        const [when, unit] = [basisIs(name), name === "reliability" ? ", %" : ""];
        return [
          [`rejectable_${name}`, { when, required: true, label: `To be shown${unit}`, hint: null }],
          [`acceptable_${name}`, { when, label: `A good product has${unit}`, hint: "Optional." }],
        ];
      }),
    ),
    basis: { ...REQUIREMENT.basis, infer: (texts) => LEVELS.find((name) => texts[`rejectable_${name}`]) },
    units: { label: "Units at hand", hint: null },
    weeks: { hint: "Or give a duration under “More options”." },
    confidence: { value: "90", hint: null },
    producer_risk: { required: false, hint: "The chance that this good product is rejected." },
    consumer_risk: { required: false, hint: "In place of the confidence." },
    failed: { ...FAILED, infer: (_, { scheme }) => scheme || "R" },
  },
  derive: ({ failed, shape, shape_range }) => ({ scheme: shape || shape_range ? "U" : failed }),
  example: {
    story: "40 units and six weeks are at hand, to show an MTBF of 5,000 h with 90% confidence. Which test is best?",
    texts: { units: "40", weeks: "6", rejectable_mtbf: "5000" },
  },
};

export const SHOW = {
  id: "show",
  name: "Show a reliability",
  about: "Size the test that proves a requirement.",
  calculations: [demonstration, atHand, estimation],
};
