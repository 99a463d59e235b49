// The tables of failure modes, of faults against tests and of screened units, as kinds.js describes them.

import { capital, words } from "../shared/format.js";
import { MEASUREMENTS, cell, stated, supplying } from "./kinds.js";

const SCORES = ["severity", "occurrence", "detection"];
const OF_A_MODE = [
  ...["mode", "cause", "effect", ...SCORES, "category", "frequency", "rate", "share", "effect_probability", "action"],
  ...SCORES.map((score) => `${score}_after`),
];
const HEADERS = { category: "Category (highest is worst)" };

export const WORKSHEET = {
  ...supplying("modes"),
  heading: "FMEA worksheet",
  method: "TableService/ReadWorksheet",
  roles: ["name", ...OF_A_MODE],
  own: ["worst_first", "multiplier"],
  templates: ["WORKSHEET"],
  empty: "Give the worksheet as your team keeps it: a row for each failure mode or cause, with its scores.",
  asTable: (read) => ({
    headers: ["Item", ...OF_A_MODE.map((name) => HEADERS[name] ?? capital(words(name)))],
    rows: (read?.modes ?? []).map((mode) => ["item", ...OF_A_MODE].map((name) => cell(mode[name]))),
    options: stated(["name", ...OF_A_MODE], { worst_first: "false", multiplier: "1" }),
  }),
};

export const FAULTS = {
  ...supplying("faults", "tests", "links"),
  heading: "Faults and tests",
  method: "TableService/ReadFaults",
  roles: ["name", "weight", "rate", "probability", "cost", "end"],
  own: ["failure_values", "multiplier"],
  templates: ["FAULTS", "BLOCKS"],
  empty:
    "Give a row for each fault and a column for each test, with an x where it fails. Or give a row for each block, with those that it feeds.",
  asTable(read) {
    const { faults = [], tests = ["A", "B", "C"].map((name) => ({ name: `Test ${name}`, faults: [] })), links = [] } = read ?? {};
    const measure = ["rate", "probability"].find((name) => faults.some((it) => it[name] != null)) ?? "weight";
    const named = tests.flatMap((test) => test.faults).concat(links.flatMap(({ start, end }) => [start, end]));
    const all = faults.length ? faults : [...new Set(named)].map((name) => ({ name }));
    const [own, more] = links.length ? asBlocks(all, tests, links) : asMarks(all, tests);
    const costs = !links.length && tests.some(({ cost }) => cost) ? [["Cost", "", ...tests.map(({ cost }) => cell(cost))]] : [];
    return {
      headers: [links.length ? "Block" : "Fault", capital(measure), ...own],
      rows: [...all.map((it, at) => [it.name, cell(it[measure]), ...more[at]]), ...costs],
      options: stated(["name", measure, ...(links.length ? ["end", "cost"] : [])], { multiplier: "1" }),
    };
  },
};

const asMarks = (faults, tests) => [
  tests.map(({ name }) => name),
  faults.map(({ name }) => tests.map((test) => (test.faults.includes(name) ? "x" : ""))),
];

function asBlocks(blocks, probes, links) {
  const fed = (name) => links.flatMap(({ start, end }) => (start === name ? end : [])).join(", ");
  const cost = (name) => probes.flatMap((probe) => (probe.name === name ? cell(probe.cost ?? 1) : [])).join("");
  return [["Feeds", "Cost"], blocks.map(({ name }) => [fed(name), cost(name)])];
}

/** As the measurements of many units, with a parameter in the place of each. */
export const ONE_UNIT = {
  ...MEASUREMENTS,
  heading: "Readings of one unit",
  datasets: null,
  templates: ["ONE_UNIT"],
  empty: "Give a column of the unit's ages, and a column of readings for each parameter.",
  reworded: (summary) => summary.replace(/^([\d,]+) unit/, "$1 parameter"),
  asTable(read) {
    const table = MEASUREMENTS.asTable(read);
    return { ...table, headers: table.headers.with(0, "Parameter") };
  },
};

export const SCREENING = {
  ...supplying("features", "units"),
  heading: "Early measurements",
  method: "TableService/ReadScreening",
  roles: ["status", "unit"],
  own: ["failure_values", "feature_columns"],
  templates: ["SCREENING"],
  empty: "Give a row for each unit: its measurements, and its fate as good or bad. Leave that empty for a new unit.",
  asTable: (read) => ({
    headers: ["Unit", "Fate (good or bad)", ...(read?.features?.length ? read.features : ["Measurement A", "Measurement B"])],
    rows: (read?.units ?? []).map(({ name, bad, values }) => [name, bad == null ? "" : bad ? "bad" : "good", ...values.map(cell)]),
    options: stated(["unit", "status"]),
  }),
};
