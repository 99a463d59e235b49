// A field for each option of the file reader, and the table that shows how a file was read.

import { h } from "./dom.js";
import { capital, number, words } from "./format.js";
import { table } from "./widgets.js";

const choices = (prefix, ...names) => [["", "automatic"], ...names.map((name) => [prefix + name, words(name)])];
const column = (role) => ({
  name: `${role}_column`,
  label: `${capital(words(role))} column`,
  attributes: { list: "columns" },
});
// The server's advice speaks of true and false, so the choices begin with those words.
const either = (name, label, yes, no) => ({
  name,
  label,
  width: "wide",
  options: [
    ["", "automatic"],
    ["true", `true: ${yes}`],
    ["false", `false: ${no}`],
  ],
  parse: (text) => text === "true",
});
const ROLES = [
  ...["unit", "time", "status", "date", "mode", "note", "count", "lower", "upper", "entry", "failures"],
  ...["suspensions", "survivors", "sample_size", "start", "end", "group", "value", "accept", "reject"],
];
const OF_ANY_FILE = [
  ...["sheet", "header_row", "last_row", "skip_rows", "keep_rows", "hidden_rows", "other_columns"],
  ...["decimal_mark", "delimiter", "encoding"],
];

/** Fields suggest from the datalists "columns" and "sheets", where the view has them. */
const READING_OPTIONS = [
  { name: "multiplier", label: "Multiplier", type: "number", width: "wide", hint: "For times in multiples of an MTBF" },
  { name: "sheet", label: "Sheet", attributes: { list: "sheets" } },
  { name: "header_row", label: "Header row", type: "whole", hint: "0 for none" },
  { name: "last_row", label: "Last row", type: "whole" },
  { name: "skip_rows", label: "Skip rows", type: "whole", list: true },
  { name: "keep_rows", label: "Keep rows", type: "whole", list: true, hint: "Read as data" },
  { name: "total_units", label: "Total units", type: "whole", hint: "With those not in the file" },
  either("hidden_rows", "Hidden rows", "they are data", "they are left out"),
  ...ROLES.map(column),
  { name: "other_columns", label: "Other columns", list: true, width: "wide", hint: "Not to be used" },
  { name: "failure_values", label: "Failure values", list: true },
  { name: "suspension_values", label: "Suspension values", list: true },
  { name: "left_values", label: "Left values", list: true, hint: "Failed before the row's time" },
  { name: "suspension_mark", label: "Suspension mark", hint: "As in 655* or -655" },
  either("cumulative", "Cumulative", "failures are running totals", "each row has its own failures"),
  either("separate_samples", "Separate samples", "each read-out has its own units", "the rows follow the same units"),
  { name: "date_order", label: "Date order", options: choices("DATE_ORDER_", "DAY_FIRST", "MONTH_FIRST") },
  { name: "decimal_mark", label: "Decimal mark", options: choices("DECIMAL_MARK_", "POINT", "COMMA") },
  {
    name: "delimiter",
    label: "Delimiter",
    options: choices("DELIMITER_", "COMMA", "SEMICOLON", "TAB", "PIPE", "SPACE", "NONE"),
  },
  { name: "encoding", label: "Encoding" },
  { name: "time_unit", label: "Unit of time" },
  {
    name: "date_unit",
    label: "Date unit",
    options: choices("DATE_UNIT_", "SECONDS", "MINUTES", "HOURS", "DAYS", "WEEKS", "MONTHS", "YEARS"),
  },
  { name: "end_date", label: "End date", type: "date" },
];

/** One kind of table shows the options of any file, those of its `roles`, its `own`, and those in the set `named`. */
export function readingFields({ roles, own }, named) {
  const usual = [...OF_ANY_FILE, ...roles.map((role) => `${role}_column`), ...own];
  return READING_OPTIONS.map((spec) => ({ ...spec, when: () => usual.includes(spec.name) || named.has(spec.name) }));
}

/** `roleNames` may call a role what the view's readers call it. */
export function columnsTable(preview, roleNames = {}) {
  return cellsTable("Columns", preview, (column) => {
    const name = words(column.role, "COLUMN_ROLE_");
    return [column.name, h("small", name === "other" ? "not used" : `read as ${roleNames[name] ?? name}`)];
  });
}

/** The first rows of a file, under the `heading` of each column. */
export function cellsTable(name, { columns, rows, row_count, sheet }, heading) {
  const shown = columns.map((column) => [heading(column), (index) => column.cells[index]]);
  const extent = rows.length < row_count ? `The first ${rows.length} of ${number(row_count)} rows` : "All rows";
  return [
    table(name, [["Row", (index) => number(rows[index])], ...shown], [...rows.keys()]),
    rows.length > 0 && h("p.quiet", `${extent}${sheet && ` of the sheet “${sheet}”`}.`),
  ];
}
