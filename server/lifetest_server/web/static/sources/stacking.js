// Times that stand in a column for each group, as one column of times and one of groups.

import { rowsOfText, textOfRows } from "../shared/cells.js";
import { ask } from "../shared/dialog.js";
import { linkButton } from "../shared/widgets.js";

const FIELD = {
  name: "rows",
  label: "Cells, with each group's name at the top",
  type: "lines",
  required: true,
  attributes: { rows: 8, spellcheck: "false" },
  parse(text) {
    const [names, ...rows] = rowsOfText(text);
    if (names.length < 2) throw new Error("Copy two or more columns from a spreadsheet, so that tabs part them.");
    if (names.some((name) => !name.trim()) || rows.some((row) => row.length > names.length))
      throw new Error("Each column needs its group's name in the first row.");
    return names.flatMap((name, at) => rows.flatMap((row) => (row[at]?.trim() ? [[name, row[at]]] : [])));
  },
};

/** `current` gives the source. */
export function stackButton(current) {
  return linkButton("A column for each group?", () =>
    ask({
      title: "A column of times for each group",
      text: "They are stacked into a column of groups and a column of times. Write + after a time at which the unit still worked.",
      fields: [{ ...FIELD, value: current().state().cells }],
      action: "Stack them",
      submit: ({ rows }) =>
        current().restore({ cells: textOfRows([["Group", "Time"], ...rows]), options: { group_column: "Group" } }),
    }),
  );
}
