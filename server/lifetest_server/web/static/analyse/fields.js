// The fields that say how a file is read, and those that say what is fitted.

import { capital, words } from "../shared/format.js";

const AUTOMATIC = ["", "automatic"];
const choices = (prefix, ...names) => names.map((name) => [prefix + name, words(name)]);
const ROLES = [
  "time",
  "status",
  "count",
  "lower",
  "upper",
  "entry",
  "failures",
  "suspensions",
  "survivors",
  "start",
  "end",
];

export const READING_FIELDS = [
  { name: "sheet", label: "Sheet" },
  { name: "time_unit", label: "Unit of time" },
  { name: "header_row", label: "Header row", type: "whole", hint: "0 for none" },
  { name: "last_row", label: "Last row", type: "whole" },
  ...ROLES.map((role) => ({
    name: `${role}_column`,
    label: `${capital(role)} column`,
    attributes: { list: "columns" },
  })),
  { name: "other_columns", label: "Other columns", list: true },
  { name: "failure_values", label: "Failure values", list: true },
  { name: "suspension_values", label: "Suspension values", list: true },
  { name: "skip_rows", label: "Skip rows", type: "whole", list: true },
  { name: "total_units", label: "Total units", type: "whole" },
  { name: "decimal_mark", label: "Decimal mark", options: [AUTOMATIC, ...choices("DECIMAL_MARK_", "POINT", "COMMA")] },
  {
    name: "delimiter",
    label: "Delimiter",
    options: [AUTOMATIC, ...choices("DELIMITER_", "COMMA", "SEMICOLON", "TAB", "PIPE", "SPACE", "NONE")],
  },
  { name: "encoding", label: "Encoding" },
  {
    name: "date_order",
    label: "Date order",
    options: [AUTOMATIC, ...choices("DATE_ORDER_", "DAY_FIRST", "MONTH_FIRST")],
  },
  {
    name: "date_unit",
    label: "Date unit",
    options: [AUTOMATIC, ...choices("DATE_UNIT_", "SECONDS", "MINUTES", "HOURS", "DAYS", "WEEKS", "MONTHS", "YEARS")],
  },
  { name: "end_date", label: "End date", type: "date" },
];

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
