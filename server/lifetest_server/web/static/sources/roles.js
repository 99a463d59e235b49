// The menu over each column of a preview, and the reading options that a choice in it sets.

import { options } from "../shared/controls.js";
import { h } from "../shared/dom.js";
import { words } from "../shared/format.js";
import { cellsTable } from "../shared/reading_options.js";

export const roleOf = (column) => column.role.replace("COLUMN_ROLE_", "").toLowerCase();
export const namesColumns = (option) => /_columns?$/.test(option);

export function letter(number) {
  return number ? letter(Math.floor((number - 1) / 26)) + String.fromCharCode(65 + ((number - 1) % 26)) : "";
}

/** Whether an option's value means this column. As on the server, a header outranks a number or a letter. */
function refersTo(value, column, columns) {
  const key = value.toLowerCase();
  if (columns.some(({ name }) => name.toLowerCase() === key)) return column.name.toLowerCase() === key;
  return column.number > 0 && [String(column.number), letter(column.number).toLowerCase()].includes(key);
}

/** By its header, unless that is shared or would split in a list. */
export function reference(column, columns) {
  const shared = columns.filter(({ name }) => name.toLowerCase() === column.name.toLowerCase()).length > 1;
  return column.number && (shared || /[,;]/.test(column.name)) ? letter(column.number) : column.name;
}

/** The role that the options give a column, or "" if they leave it to the reader. */
export function statedRole(column, columns, given) {
  const naming = ([option, value]) => namesColumns(option) && [value].flat().some((v) => refersTo(v, column, columns));
  return (
    Object.entries(given)
      .find(naming)?.[0]
      .replace(/_columns?$/, "") ?? ""
  );
}

/** Writes the role into the fields, where it can be seen and undone. The column that had it is then not used. */
export function assignRole({ form, doubts, roles }, columns, column, role) {
  const displaced = roles.includes(role) ? columns.filter((other) => other !== column && roleOf(other) === role) : [];
  const means = (value) => [column, ...displaced].some((one) => refersTo(value.trim(), one, columns));
  doubts.withdraw((option, value) => namesColumns(option) && [value].flat().some(means));
  for (const control of roles.map((name) => form.control(`${name}_column`))) {
    if (means(control.value)) control.value = "";
  }
  const others = form.control("other_columns");
  const kept = others.value.split(/\s*[,;]\s*/).filter((value) => value && !means(value));
  const unused = role === "other" ? [column] : displaced;
  others.value = [...kept, ...unused.map((one) => reference(one, columns))].join(", ");
  if (roles.includes(role)) form.control(`${role}_column`).value = reference(column, columns);
  // Words of one status column say nothing about another.
  if (role === "status" || roleOf(column) === "status") {
    for (const name of ["failure_values", "suspension_values", "left_values"]) form.control(name).value = "";
    doubts.withdraw((option) => option.endsWith("_values"));
  }
}

/** `doubtful` holds the numbers of the columns in doubt. `onChoose` gets a column and its new role. */
export function rolesTable(preview, roles, doubtful, onChoose) {
  const heading = (column) => {
    const current = roleOf(column);
    const inDoubt = doubtful.includes(column.number);
    const named = (role) => ({ "": "automatic", other: "not used" })[role] ?? words(role);
    const offered = [...new Set([...roles, "other", "", current])].map((role) => [role, named(role)]);
    // A guess is an entry of its own, so that choosing the same role confirms it.
    const guess = inDoubt ? [["guess", `${named(current)}?`]] : [];
    const attributes = {
      "aria-label": `Role of ${column.name}`,
      onchange: ({ target }) => target.value === "guess" || onChoose(column, target.value),
      onkeydown: openOnArrows,
    };
    const menu = h("select", attributes, options([...guess, ...offered]));
    menu.value = inDoubt ? "guess" : current;
    return [inDoubt && h("small.doubtful", "In doubt"), column.name, menu];
  };
  return cellsTable("Preview", preview, heading);
}

/** On a closed menu each arrow would choose the next role, and take it from the column that has it. */
function openOnArrows(event) {
  if (!event.key.startsWith("Arrow") || event.altKey || !event.target.showPicker) return;
  event.preventDefault();
  event.target.showPicker();
}
