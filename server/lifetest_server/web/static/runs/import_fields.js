// The fields of an import.

export const EVENTS = {
  roles: ["unit", "time", "status", "date", "mode", "note"],
  own: ["failure_values", "suspension_values", "date_order", "time_unit"],
};

export const SOURCES = [
  { name: "file", label: "Choose or drop a file", type: "file", width: "wide", hint: "CSV, text, xlsx, xls or ods" },
  {
    name: "cells",
    label: "Or paste cells",
    type: "lines",
    width: "wide",
    hint: "With their headers: a row per event, or a column per unit",
    attributes: { rows: 2, spellcheck: "false" },
  },
];

export const OPERATOR = { name: "operator", label: "Operator", width: "wide", hint: "For rows that name nobody" };

// The server's advice speaks of these choices by the words that they begin with.
export const OPENING_READINGS = {
  name: "opening_readings",
  label: "Opening readings",
  width: "wide",
  hint: "Is each unit's first reading what its meter came with?",
  options: [
    ["", "automatic"],
    ["true", "true: the meters did not start at 0"],
    ["false", "false: the meters started at 0"],
  ],
};

export const CHANGED_ROWS = {
  name: "changed_rows",
  label: "Changed rows",
  width: "wide",
  options: [
    ["", "Choose…"],
    ["CHANGED_ROWS_CORRECT", "correct the log: the sheet is right"],
    ["CHANGED_ROWS_IGNORE", "ignore them: the log is right"],
    ["CHANGED_ROWS_ADD", "add them: they are other events"],
  ],
};
