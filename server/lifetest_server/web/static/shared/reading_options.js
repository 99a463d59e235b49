// A field for each option of the file reader, and the table that shows how a file was read.

import { h } from "./dom.js";
import { number, words } from "./format.js";
import { fieldSpec, propertiesOf } from "./schema.js";
import { table } from "./widgets.js";

const OF_ANY_FILE = [
  ...["sheet", "header_row", "last_row", "skip_rows", "keep_rows", "hidden_rows", "other_columns"],
  ...["decimal_mark", "delimiter", "encoding"],
];
// The server's advice speaks of true and false, and an option that is unset means neither.
const EITHER = {
  type: undefined,
  options: [["", "automatic"], ...["true", "false"].map((word) => [word, word])],
  parse: (text) => text === "true",
};

/** Fields suggest from the datalists "columns" and "sheets", where the view has them. */
function optionField([name, property]) {
  const spec = fieldSpec(name, property, "automatic");
  const list = name === "sheet" ? "sheets" : name.endsWith("_column") && "columns";
  const own = spec.type === "checkbox" ? EITHER : /^(start|end)_date$/.test(name) ? { type: "date" } : {};
  return { ...spec, attributes: { list }, ...own };
}

// The page has each doubt settled, which is stricter than `strict`.
const READING_OPTIONS = Object.entries(propertiesOf("ReadOptions"))
  .filter(([name]) => name !== "strict")
  .map(optionField);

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
