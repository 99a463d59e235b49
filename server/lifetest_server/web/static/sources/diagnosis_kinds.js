// The tables of failure modes, of faults against tests and of screened units, as kinds.js describes them.

import { capital, words } from "../shared/format.js";
import { MEASUREMENTS, cell, stated, supplying } from "./kinds.js";
import { roleOf } from "./roles.js";

const SCORES = ["severity", "occurrence", "detection"];
const OF_A_MODE = [
  ...["name", "mode", "cause", "effect", ...SCORES, "category", "frequency", "rate", "share", "effect_probability"],
  ...["count", "time", "action", ...SCORES.map((score) => `${score}_after`)],
];
const FIELDS = { name: "item", count: "quantity", time: "operating_time" };
// Reading converts these, so the user's headers, with their units, would no longer be true.
const CONVERTED = {
  category: "Category (highest is worst)",
  rate: "Failure rate",
  share: "Mode share",
  effect_probability: "Effect probability",
  time: "Operating time",
};

// Without the noise that converting a unit leaves in the last digits.
const tidy = (value) => cell(typeof value === "number" ? Number(value.toPrecision(13)) : value);

export const WORKSHEET = {
  ...supplying("modes"),
  heading: "FMEA worksheet",
  method: "TableService/ReadWorksheet",
  roles: OF_A_MODE,
  own: ["worst_first", "multiplier"],
  templates: ["WORKSHEET"],
  empty: "Give the worksheet as your team keeps it: a row for each failure mode or cause, with its scores.",
  asTable(read) {
    const columns = worksheetColumns(read ?? {});
    const others = columns.flatMap(({ role }, at) => (role ? [] : at + 1));
    const named = columns.flatMap(({ role }, at) => (role ? [[`${role}_column`, String(at + 1)]] : []));
    return {
      headers: columns.map(({ header }) => header),
      rows: (read?.modes ?? []).map((_, row) => columns.map(({ cells }) => cells[row])),
      options: stated([], { ...Object.fromEntries(named), other_columns: others.join(", "), worst_first: "false", multiplier: "1" }),
    };
  },
};

/** The user's own columns in their order, used or not, and then an empty one for each role that none of them has. */
function worksheetColumns({ modes = [], preview, extra_columns = [] }) {
  const ofRole = (role, name) => {
    const field = FIELDS[role] ?? role;
    return { role, header: CONVERTED[role] ?? name ?? capital(words(field)), cells: modes.map((mode) => tidy(mode[field])) };
  };
  const extras = [...extra_columns];
  const own = (preview?.columns ?? []).flatMap((column) => {
    if (roleOf(column) !== "other") return ofRole(roleOf(column), column.name);
    return extras[0]?.name === column.name ? { header: column.name, cells: extras.shift().texts } : [];
  });
  return [...own, ...OF_A_MODE.filter((role) => !own.some((it) => it.role === role)).map((role) => ofRole(role))];
}

export const FAULTS = {
  ...supplying("faults", "tests", "links"),
  heading: "Faults and tests",
  method: "TableService/ReadFaults",
  roles: ["name", "weight", "rate", "probability", "cost", "end", "start"],
  own: ["failure_values", "multiplier"],
  templates: ["FAULTS", "BLOCKS"],
  empty:
    "Give a row for each fault and a column for each test, with an x where it fails. Or list pairs of a fault and a test that finds it, or blocks with those that they feed or are fed from.",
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
  asked: { one_unit: true },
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
