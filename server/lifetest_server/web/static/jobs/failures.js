// What a sample of lives says.

import { roleOf } from "../sources/roles.js";
import { fitsOf, groupField } from "./fitting.js";
import { TOLERANCE } from "./margins.js";

const BEARINGS = { dataset: "ball_bearings" };
const FANS = { dataset: "genfan" };

const MODE = {
  label: "Column of failure modes",
  required: true,
  answersFor: ["modes"],
  options: [["", "Choose…"]],
  follow({ extra_columns, preview }, form, texts) {
    const names = extra_columns.map(({ name }) => name);
    form.setOptions("mode", [["", "Choose…"], ...names.map((name) => [name, name])]);
    const known =
      preview?.columns.find((it) => roleOf(it) === "mode")?.name ?? names.find((name) => /\bmode\b/i.test(name));
    return { mode: [texts.mode, known].find((name) => names.includes(name)) ?? "" };
  },
};

export const FAILURES = {
  id: "failures",
  name: "Analyse failures",
  about: "Weibull analysis and its relatives, from your own sheet.",
  calculations: [
    {
      id: "fit",
      name: "Fit and B-lives",
      question: "What is the B10 life, and is this wear-out?",
      subject: "fit",
      source: "life",
      main: ["distribution", "by", "confidence", "quantiles", "times"],
      fields: {
        distribution: { unset: "As recommended", hint: "The Weibull is recommended unless the data rule it out." },
        by: groupField("Fit by", "Pool all rows"),
        quantiles: { attributes: { placeholder: "1 5 10 50" } },
      },
      refine: fitsOf,
      example: { story: "Ball bearings were run to failure, in millions of revolutions.", data: BEARINGS },
    },
    {
      id: "families",
      name: "Which distribution",
      question: "Which distribution suits my data?",
      subject: "rank_distributions",
      source: "life",
      main: ["quantiles", "confidence"],
      meanwhile: ({ rank_distributions: asked }) =>
        !asked.skip_tests && {
          subject: { rank_distributions: { quantiles: [0.1], ...asked, skip_tests: true } },
          awaited: "Running the fit tests, which may yet reject these families…",
        },
      example: { story: "Nine families are tried on the lives of ball bearings.", data: BEARINGS },
    },
    {
      id: "modes",
      name: "Failure modes",
      question: "Which failure mode limits life?",
      subject: "fit_modes",
      source: "life",
      main: ["mode", "distribution", "confidence", "quantiles", "times"],
      fields: { mode: MODE },
      refine: ({ fit_modes }, { values, read }) => ({
        subject: {
          fit_modes: { ...fit_modes, modes: read.extra_columns.find(({ name }) => name === values.mode).texts },
        },
      }),
      example: { story: "40 dampers fail by wear or by a seal.", data: { dataset: "two_modes" } },
    },
    {
      id: "survival",
      name: "Kaplan–Meier",
      question: "What is the reliability, with no distribution assumed?",
      subject: "estimate_survival",
      source: "life",
      main: ["times", "quantiles", "confidence"],
      example: {
        story: "Of 70 generator fans, 12 have failed. How many last 5,000 h?",
        data: FANS,
        texts: { times: "5000" },
      },
    },
    {
      id: "goodness",
      name: "Fit tests",
      question: "Do my data follow this distribution?",
      subject: "goodness_of_fit",
      source: "life",
      main: ["distribution", "significance"],
      example: {
        story: "Are the lives of ball bearings exponential?",
        data: BEARINGS,
        texts: { distribution: "DISTRIBUTION_EXPONENTIAL" },
      },
    },
    {
      id: "life-table",
      name: "Life table",
      question: "How many survive each period, and at what failure rate?",
      subject: "build_life_table",
      source: "life",
      main: ["width", "confidence"],
      example: { story: "50 units were inspected every 100 h.", data: { dataset: "grouped_inspections" } },
    },
    {
      id: "regression",
      name: "Rank regression",
      question: "What does rank regression give, as in other tools?",
      subject: "estimate_parameters",
      source: "life",
      main: ["distribution", "estimator", "quantiles"],
      fields: { estimator: { value: "ESTIMATOR_RANK_REGRESSION_X" } },
      example: { story: "A Weibull line is drawn through the median ranks of ball bearings.", data: BEARINGS },
    },
    {
      id: "points",
      name: "Plot points",
      question: "Where do my failures fall on probability paper?",
      subject: "get_plot_points",
      source: "life",
      main: ["distribution", "plotting_position"],
      example: { story: "The median ranks of 12 fan failures among 58 suspensions.", data: FANS },
    },
    {
      id: "moments",
      name: "Mean and SD",
      question: "What are the mean and the scatter of a complete sample?",
      subject: "estimate_moments",
      source: "life",
      main: ["confidence", "sides"],
      example: { story: "Ball bearings were all run to failure.", data: BEARINGS },
    },
    ...TOLERANCE,
    {
      id: "distribution",
      name: "Given parameters",
      question: "What do given parameters mean for life?",
      subject: "evaluate_distribution",
      main: ["distribution", "times", "quantiles", "units"],
      fields: { distribution: { value: "DISTRIBUTION_WEIBULL" } },
      example: {
        story:
          "A data sheet gives a Weibull shape of 1.8 and a scale of 12,000 h. How many of 500 units fail in a year?",
        texts: { model_shape: "1.8", model_scale: "12000", times: "8760", quantiles: "10", units: "500" },
      },
    },
  ],
};
