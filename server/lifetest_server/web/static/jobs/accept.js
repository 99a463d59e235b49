// Plans that tell a good product from a bad one, with a risk on each side.

import { countsTrials } from "../sources/kinds.js";
import { basisIs, FAILED, HOURS, schemeOf, STOP, UNSEEN } from "./common.js";
import { STANDARDS } from "./standards.js";

const RISKS = {
  producer_risk: { value: "10", hint: "The chance that a good product is rejected." },
  consumer_risk: { value: "10", hint: "The chance that a bad product is accepted." },
};
export const LEVELS = ["mtbf", "rate", "reliability", "life"];
const levels = (name, when, required = true) => ({
  [`acceptable_${name}`]: { when, required, hint: "A good product, which should pass." },
  [`rejectable_${name}`]: { when, hint: "A bad product, which should fail." },
});

export const REQUIREMENT = {
  basis: {
    label: "Requirement stated as",
    options: [
      ["mtbf", "MTBF or mean life"],
      ["rate", "Failure rate"],
      ["reliability", "Reliability at a mission time"],
      ["life", "B-life"],
    ],
    infer: (texts) => LEVELS.find((name) => texts[`acceptable_${name}`]),
  },
  ...Object.assign({}, ...LEVELS.map((name) => levels(name, basisIs(name)))),
  mission_time: { when: basisIs("reliability"), required: true },
  life_fraction: { label: "Failed by that life, %", when: basisIs("life"), required: true, value: "10" },
  ...RISKS,
  units: { label: "Units on test", hint: null },
  time_unit: HOURS,
  shape: { label: "Weibull shape" },
  shape_range: {
    label: "Range of shapes",
    hint: "The least and the greatest Weibull shape. The risks then hold for all between, with failed units left out.",
    attributes: { placeholder: "0.8 2.5" },
  },
  scheme: UNSEEN,
  failed: FAILED,
};
const timed = (story, more, ...main) => ({
  shares: "time",
  main: [
    "basis",
    ...LEVELS.flatMap((name) => [`acceptable_${name}`, `rejectable_${name}`]),
    ...["mission_time", "life_fraction", "producer_risk", "consumer_risk", "units", "time_unit", "failed"],
    ...main,
  ],
  fields: { ...REQUIREMENT, ...more },
  derive: schemeOf,
  example: {
    story: `An MTBF of 2,000 h should pass and 1,000 h should fail, with 10 units on test. ${story}`,
    texts: { acceptable_mtbf: "2000", rejectable_mtbf: "1000", units: "10" },
  },
});
const byFraction = (story, ...main) => ({
  shares: "fraction",
  main: ["acceptable_fraction", "rejectable_fraction", "producer_risk", "consumer_risk", ...main],
  fields: { ...levels("fraction"), ...RISKS },
  example: {
    story: `A lot with 1% defective should pass, and one with 6% should fail. ${story}`,
    texts: { acceptable_fraction: "1", rejectable_fraction: "6" },
  },
});

const NOMINAL = {
  requested_producer_risk: { label: "Nominal producer's risk, %", hint: "As the contract states it." },
  requested_consumer_risk: { label: "Nominal consumer's risk, %", hint: "As the contract states it." },
};
const ofTrials = (_, read) => Boolean(read && countsTrials(read.plan));
const ofTimes = (texts, read) => !ofTrials(texts, read);
const byAttributes = (texts) => texts.kind.endsWith("ATTRIBUTE");
const byFit = (texts) => texts.kind.endsWith("UNKNOWN_SHAPE");
const byTime = (texts) => !byAttributes(texts) && !byFit(texts);
const OF_A_FIT = ["failures", "k", "distribution", "planning_shape"];

const contract = {
  id: "contract",
  name: "A contract's table",
  question: "What are the true risks of a contract's table?",
  subject: "evaluate_plan",
  source: "boundaries",
  suits: ({ plan }) => plan.boundaries.length > 0,
  omit: ["failures_per_unit", "sampling", "lot_size", "accept_failures", "standard", "keeps_lives", ...OF_A_FIT],
  main: [
    "acceptable_mtbf",
    "rejectable_mtbf",
    "acceptable_fraction",
    "rejectable_fraction",
    "units",
    "time_unit",
    "failed",
  ],
  fields: {
    ...levels("mtbf", ofTimes, false),
    ...levels("fraction", ofTrials, false),
    ...NOMINAL,
    units: { label: "Units on test", hint: null, when: ofTimes },
    time_unit: { ...HOURS, when: ofTimes, follow: ({ plan }) => plan.time_unit && { time_unit: plan.time_unit } },
    scheme: UNSEEN,
    // A table of one duration for every unit brings its own scheme.
    failed: { ...FAILED, when: (texts, read) => ofTimes(texts, read) && !read?.plan.scheme },
  },
  derive: ({ failed }) => ({ scheme: failed }),
  example: {
    story: "A contract gives limits in hours for each number of failures, to tell an MTBF of 3,000 h from 1,000 h.",
    texts: { acceptable_mtbf: "3000", rejectable_mtbf: "1000", units: "10" },
    data: { cells: "Failures\tReject (h)\tAccept (h)\n0\t\t3100\n1\t\t4700\n2\t600\t6300\n3\t2200\t6900\n4\t6900\t" },
  },
};

const given = {
  id: "given",
  name: "A given plan",
  question: "What are the true risks of a plan that I was given?",
  subject: "evaluate_plan",
  omit: ["boundaries"],
  main: [
    "kind",
    "units",
    "duration",
    "reject_failures",
    ...OF_A_FIT,
    "acceptable_mtbf",
    "rejectable_mtbf",
    "acceptable_fraction",
    "rejectable_fraction",
    "time_unit",
    "failed",
    "stop",
    "stages",
  ],
  fields: {
    kind: { label: "Kind of plan", value: "PLAN_KIND_FIXED", only: (value) => value && !value.includes("SEQUENTIAL") },
    ...levels("mtbf", byTime, false),
    ...levels("fraction", (texts) => !byTime(texts), false),
    ...Object.fromEntries(OF_A_FIT.map((name) => [name, { when: byFit }])),
    keeps_lives: { when: byFit },
    ...NOMINAL,
    reject_failures: { label: "Failures that reject", when: (texts) => !byFit(texts) },
    duration: { when: (texts) => texts.kind === "PLAN_KIND_FIXED" },
    time_unit: { ...HOURS, when: (texts) => !byAttributes(texts) },
    scheme: UNSEEN,
    failed: { ...FAILED, when: byTime },
    stop: { ...STOP, when: (texts) => texts.kind === "PLAN_KIND_FIXED" },
    stages: { hint: "Only for a plan in two stages.", when: (texts) => /STAGE|ATTRIBUTE/.test(texts.kind) },
  },
  derive: (values) => (values.stop ? schemeOf(values) : { scheme: values.failed }),
  example: {
    story:
      "A customer wants 20 units run for 500 h, with rejection at the 7th failure. Does that tell 2,500 h from 1,000 h?",
    texts: { units: "20", duration: "500", reject_failures: "7", acceptable_mtbf: "2500", rejectable_mtbf: "1000" },
  },
};

const unknownShape = {
  id: "unknown-shape",
  name: "Unknown shape",
  question: "Which test holds its risks however the product ages?",
  subject: "plan_unknown_shape",
  main: [
    ...["basis", "acceptable_reliability", "rejectable_reliability", "mission_time", "rejectable_life"],
    ...["life_fraction", "producer_risk", "consumer_risk", "failed_share", "planning_shape", "time_unit"],
  ],
  fields: {
    basis: {
      label: REQUIREMENT.basis.label,
      options: REQUIREMENT.basis.options.slice(2),
      infer: (texts) => (texts.rejectable_life ? "life" : "reliability"),
    },
    rejectable_reliability: { ...REQUIREMENT.rejectable_reliability, required: true },
    mission_time: REQUIREMENT.mission_time,
    rejectable_life: { ...REQUIREMENT.rejectable_life, required: true },
    acceptable_life: { when: basisIs("life") },
    life_fraction: REQUIREMENT.life_fraction,
    ...RISKS,
    failed_share: { label: "Run to failure, %", hint: "More failures take fewer units, and longer." },
    time_unit: HOURS,
  },
  example: {
    story: "99% at 1,000 h should pass and 90% should fail, and nobody knows whether the product wears out.",
    texts: { acceptable_reliability: "99", rejectable_reliability: "90", mission_time: "1000" },
  },
};

export const ACCEPT = {
  id: "accept",
  name: "Accept or reject a lot",
  about: "Plans that are fair to both producer and consumer.",
  calculations: [
    {
      id: "timed",
      name: "Fixed or sequential",
      question: "Which life test decides sooner, fixed or sequential?",
      subject: ["plan_fixed", "plan_sequential"],
      names: ["Fixed plan", "Sequential plan"],
      ...timed("Which plan is shorter?", { stop: STOP }),
    },
    {
      id: "sample",
      name: "Sample of a lot",
      question: "How many units of a lot must I inspect?",
      subject: "plan_attribute",
      ...byFraction("How large is the sample?", "lot_size", "stages"),
    },
    ...STANDARDS,
    contract,
    given,
    unknownShape,
    {
      id: "fixed",
      name: "Fixed",
      question: "How long must a life test of fixed length run?",
      subject: "plan_fixed",
      ...timed("How long do they run?", { stop: STOP }, "shape_range"),
    },
    {
      id: "two-stage",
      name: "Two stages",
      question: "Can a life test decide halfway, in two stages?",
      subject: "plan_two_stage",
      ...timed("When is the first decision?"),
    },
    {
      id: "sequential",
      name: "Sequential",
      question: "When can a sequential life test stop?",
      subject: "plan_sequential",
      ...timed("Where are the boundaries?"),
    },
    {
      id: "trials",
      name: "Sequential trials",
      question: "When can pass/fail trials stop, taken one by one?",
      subject: "plan_sequential_attribute",
      ...byFraction("Where are the boundaries?"),
    },
    {
      id: "pass-fail",
      name: "Sample or sequential",
      question: "Which takes fewer trials, one sample or one by one?",
      subject: ["plan_attribute", "plan_sequential_attribute"],
      names: ["Single sample", "Sequential plan"],
      omit: ["stages", "second_stage_ratio"],
      ...byFraction("Which plan is shorter?"),
    },
    {
      id: "variables",
      name: "By measurement",
      question: "How few units will do if I measure them?",
      subject: "plan_variables",
      ...byFraction("How many units must be measured?", "known_sd"),
    },
  ],
};
