// What a file of life data can hold, and the fields that say what is fitted.

import { capital, words } from "../shared/format.js";

const choices = (prefix, ...names) => names.map((name) => [prefix + name, words(name)]);

export const LIFE_DATA = {
  method: "TableService/ReadLifeData",
  roles: [
    ...["time", "status", "count", "lower", "upper", "entry", "failures", "suspensions", "survivors"],
    ...["sample_size", "start", "end", "mode", "group"],
  ],
  own: [
    ...["failure_values", "suspension_values", "left_values", "suspension_mark", "cumulative", "separate_samples"],
    ...["time_unit", "total_units", "date_order", "date_unit", "end_date"],
  ],
};

export const POOLED = ["", "nothing: pool all rows"];

const FAMILIES = [
  ...["WEIBULL", "EXPONENTIAL", "LOGNORMAL", "NORMAL", "LOGLOGISTIC", "LOGISTIC"],
  ...["SMALLEST_EXTREME_VALUE", "RAYLEIGH", "GAMMA"],
];
const hybrid = (texts) => texts.rule === "STOP_RULE_TIME_OR_FAILURES";

export const familyName = (distribution) => capital(words(distribution, "DISTRIBUTION_"));

export const FIT_FIELDS = [
  {
    name: "distribution",
    label: "Family",
    options: FAMILIES.map((name) => [`DISTRIBUTION_${name}`, capital(words(name))]),
  },
  { name: "confidence", label: "Confidence, %", type: "percent", value: "90", required: true },
  { name: "sides", label: "Bounds", options: [["", "two-sided"], ...choices("SIDES_", "LOWER", "UPPER")] },
  { name: "quantiles", label: "B-lives, %", type: "percent", list: true, value: "1 5 10 50", required: true },
  { name: "times", label: "Reliability at times", type: "number", list: true },
  { name: "known_shape", label: "Known shape", type: "number" },
  {
    name: "rule",
    label: "The test stopped",
    width: "wide",
    options: [
      ["", "as the rows suggest"],
      ["STOP_RULE_COMPLETE", "when all had failed"],
      ["STOP_RULE_TIME", "at a set time"],
      ["STOP_RULE_FAILURES", "at a set number of failures"],
      ["STOP_RULE_TIME_OR_FAILURES", "at a time or a number of failures"],
      ["STOP_RULE_INSPECTIONS", "after inspections"],
      ["STOP_RULE_RANDOM", "at various times"],
    ],
  },
  { name: "time", label: "Time limit", type: "number", required: true, when: hybrid },
  { name: "failures", label: "Failure limit", type: "whole", required: true, when: hybrid },
];
