// Times that stand in a column for each group, as one column of times and one of groups.

import { call } from "../shared/api.js";
import { rowsOfText, textOfRows } from "../shared/cells.js";
import { ask } from "../shared/dialog.js";
import { headed } from "../shared/format.js";
import { linkButton } from "../shared/widgets.js";
import { glimpse } from "./glimpse.js";
import { namesColumns, reference } from "./roles.js";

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
    const [unit, other] = new Set(names.flatMap((name) => /[([](.+)[)\]]\s*$/.exec(name)?.[1] ?? []));
    if (other) throw new Error(`The names give two units, ${unit} and ${other}. Convert to one, or drop the brackets.`);
    const stacked = names.flatMap((name, at) => rows.flatMap((row) => (row[at]?.trim() ? [[name, row[at]]] : [])));
    return [["Group", headed("Time", unit)], ...stacked];
  },
};

const MARK = "Write + after a time at which the unit still worked.";

/** `current` gives the source. */
export function stackButton(current) {
  return linkButton("A column for each group?", async () => {
    const source = current();
    const columns = source.state().file && (await columnsOfFile(source));
    const how = columns?.length > 1 ? ofFile(source, columns) : ofCells(source);
    await ask({ title: "A column of times for each group", action: "Stack them", ...how });
  });
}

function ofCells(source) {
  return {
    text: `They are stacked into a column of groups and a column of times. ${MARK}`,
    fields: [{ ...FIELD, value: source.state().cells }],
    submit: ({ rows }) => source.restore({ cells: textOfRows(rows), options: { group_column: "Group" } }),
  };
}

/** Roles that were given to the columns make way for the samples. */
const layoutOf = ({ options }) => Object.fromEntries(Object.entries(options).filter(([name]) => !namesColumns(name)));

/** Such a file is often refused as it stands, since its columns are of different lengths. */
async function columnsOfFile(source) {
  const { file, options } = source.state();
  const send = (options) => call("TableService/ReadLifeData", { content: file.content, options });
  const seen = await glimpse(send, { sheet: options.sheet, header_row: options.header_row }, { message: "" }, "time");
  return seen?.preview.columns;
}

function ofFile(source, columns) {
  const options = columns.map((column) => [reference(column, columns), column.name]);
  const state = source.state();
  return {
    text: `Each ticked column of “${state.file.name}” becomes a group, named by its header. ${MARK}`,
    fields: [{ name: "sample_columns", label: "Columns", type: "ticks", required: true, options }],
    submit: (ticked) => source.restore({ ...state, options: { ...layoutOf(state), ...ticked }, picked: [] }),
  };
}
