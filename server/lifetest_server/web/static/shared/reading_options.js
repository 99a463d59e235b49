// A field for each option of the file reader, and the table that shows how a file was read.

import { h } from "./dom.js";
import { capital, number, words } from "./format.js";
import { table } from "./widgets.js";

const choices = (prefix, ...names) => [["", "automatic"], ...names.map((name) => [prefix + name, words(name)])];
const ROLES = [
  ...["unit", "time", "status", "date", "mode", "note", "count", "lower", "upper", "entry"],
  ...["failures", "suspensions", "survivors", "start", "end", "value"],
];

/** Fields suggest from the datalists "columns" and "sheets", where the view has them. */
export const READING_OPTIONS = [
  { name: "sheet", label: "Sheet", attributes: { list: "sheets" } },
  { name: "header_row", label: "Header row", type: "whole", hint: "0 for none" },
  { name: "last_row", label: "Last row", type: "whole" },
  { name: "skip_rows", label: "Skip rows", type: "whole", list: true },
  ...ROLES.map((role) => ({
    name: `${role}_column`,
    label: `${capital(role)} column`,
    attributes: { list: "columns" },
  })),
  { name: "other_columns", label: "Other columns", list: true, hint: "Not to be used" },
  { name: "failure_values", label: "Failure values", list: true },
  { name: "suspension_values", label: "Suspension values", list: true },
  { name: "date_order", label: "Date order", options: choices("DATE_ORDER_", "DAY_FIRST", "MONTH_FIRST") },
  { name: "decimal_mark", label: "Decimal mark", options: choices("DECIMAL_MARK_", "POINT", "COMMA") },
  {
    name: "delimiter",
    label: "Delimiter",
    options: choices("DELIMITER_", "COMMA", "SEMICOLON", "TAB", "PIPE", "SPACE", "NONE"),
  },
  { name: "encoding", label: "Encoding" },
  { name: "time_unit", label: "Unit of time" },
  { name: "total_units", label: "Total units", type: "whole" },
  {
    name: "date_unit",
    label: "Date unit",
    options: choices("DATE_UNIT_", "SECONDS", "MINUTES", "HOURS", "DAYS", "WEEKS", "MONTHS", "YEARS"),
  },
  { name: "end_date", label: "End date", type: "date" },
];

/** `roleNames` may call a role what the view's readers call it. */
export function columnsTable({ columns, rows, row_count, sheet }, roleNames = {}) {
  const role = (column) => {
    const name = words(column.role, "COLUMN_ROLE_");
    return name === "other" ? "not used" : `read as ${roleNames[name] ?? name}`;
  };
  const shown = columns.map((column) => [[column.name, h("small", role(column))], (index) => column.cells[index]]);
  const extent = rows.length < row_count ? `The first ${rows.length} of ${number(row_count)} rows` : "All rows";
  return [
    table("Columns", [["Row", (index) => number(rows[index])], ...shown], [...rows.keys()]),
    h("p.quiet", `${extent}${sheet && ` of the sheet “${sheet}”`}.`),
  ];
}
