// Tolerance limits, and stress against strength: each from a sheet, or from figures.

import { rows } from "./common.js";
import { groupField } from "./fitting.js";

const NORMAL = "DISTRIBUTION_NORMAL";
const LIMITS = {
  content: { label: "Share of all units, %", hint: null },
  distribution: { only: (family) => /^$|NORMAL/.test(family) },
  sides: { label: "Limits", hint: null, unset: "Default: two-sided" },
};

export const TOLERANCE = [
  {
    id: "tolerance",
    name: "Tolerance limits",
    question: "Between which limits do nearly all units lie?",
    subject: "estimate_tolerance",
    source: "life",
    omit: ["units", "mean", "sd"],
    main: ["content", "confidence", "sides", "distribution"],
    fields: LIMITS,
    example: {
      story: "Between which lives do 90% of ball bearings fail?",
      data: { dataset: "ball_bearings" },
      texts: { content: "90", confidence: "95", distribution: "DISTRIBUTION_LOGNORMAL" },
    },
  },
  {
    id: "tolerance-factor",
    name: "Tolerance factor",
    question: "Which tolerance limits do a mean and an SD give?",
    subject: "estimate_tolerance",
    suits: ({ data }) => !data,
    omit: ["data"],
    main: ["units", "mean", "sd", "content", "confidence", "sides"],
    fields: { ...LIMITS, units: { required: true } },
    example: {
      story: "20 seals broke at a mean of 412 N, with a standard deviation of 18 N.",
      texts: { units: "20", mean: "412", sd: "18", content: "95", confidence: "95" },
    },
  },
];

const LOADS = [212, 247, 231, 268, 225, 254, 239, 281, 219, 243];
const STRENGTHS = [342, 318, 365, 297, 351, 329, 376, 334];
const measured = (kind, values) => values.map((value) => [kind, value]);

/** A “breaking load” is a strength. Of two samples, one that is known tells the other. */
function likeliest(side, names) {
  const strength = names.find((name) => /strength|break|ultimate|yield|burst/i.test(name));
  const stress = names.find((name) => name !== strength && /stress|load/i.test(name));
  const [own, other] = side === "stress" ? [stress, strength] : [strength, stress];
  return own ?? (other && names.length === 2 ? names.find((name) => name !== other) : "");
}

/** A side that has no sample takes a given law. */
function sampleOf(side) {
  const name = `${side}_group`;
  return {
    label: `Sample of the ${side}`,
    hint: null,
    options: [["", "Choose…"]],
    follow({ groups }, form, texts) {
      const names = groups.length ? groups.map((group) => group.name) : ["All rows"];
      form.setOptions(name, [["", "None: its law is given"], ...names.map((it) => [it, it])]);
      if (names.includes(texts[name])) return {};
      return { [name]: texts[side] ? "" : likeliest(side, names) };
    },
  };
}

/** The groups are not pooled here, so the usual caution is left out. */
function withSample({ analyze_stress_strength: request }, { given }) {
  const all = request.groups.length ? request.groups : [{ name: "All rows", data: given.data }];
  const groups = all.filter(({ name }) => [request.stress_group, request.strength_group].includes(name));
  return { subject: { analyze_stress_strength: { ...request, groups } }, preface: null };
}

const unlessSampled = (side) => ({
  label: `Given law of the ${side}`,
  hint: "Or choose its sample.",
  unset: "Choose…",
  required: true,
  when: (texts) => !texts[`${side}_group`],
});
const ifSampled = (side) => ({ label: `Family of the ${side}`, hint: null, when: (texts) => texts[`${side}_group`] });
const bothSides = (suffix, field) =>
  Object.fromEntries(["stress", "strength"].map((side) => [side + suffix, field(side)]));

export const STRESS_STRENGTH = [
  {
    id: "stress-strength",
    name: "Stress and strength",
    question: "How often will a measured load exceed a measured strength?",
    subject: "analyze_stress_strength",
    source: "life",
    advice: "Give a column of values and one that names their samples. For a column of each, choose “A column for each group?”.",
    main: [
      ...["by", "stress_group", "stress_distribution", "stress"],
      ...["strength_group", "strength_distribution", "strength", "confidence"],
    ],
    fields: {
      by: groupField("Samples are named in", "No column"),
      ...bothSides("_group", sampleOf),
      ...bothSides("_distribution", ifSampled),
      ...bothSides("", unlessSampled),
    },
    refine: withSample,
    example: {
      story: "Ten peak loads and eight breaking strengths of a bracket, in MPa. The figures are made up.",
      data: {
        cells: rows(["Kind", "Value (MPa)"], ...measured("Stress", LOADS), ...measured("Strength", STRENGTHS)),
        options: { group_column: "Kind", time_column: "Value (MPa)" },
      },
    },
  },
  {
    id: "interference",
    name: "Given stress and strength",
    question: "How often does one given distribution exceed another?",
    subject: "analyze_stress_strength",
    suits: ({ groups }) => !groups?.length,
    omit: ["groups", "stress_group", "strength_group", "stress_distribution", "strength_distribution", "confidence", "sides"],
    main: ["stress", "strength"],
    fields: bothSides("", () => ({ hint: null, value: NORMAL, required: true })),
    example: {
      story: "The load is 20 kN with an SD of 6, and the strength 40 kN with an SD of 7.",
      texts: { stress_mean: "20", stress_sd: "6", strength_mean: "40", strength_sd: "7" },
    },
  },
];
