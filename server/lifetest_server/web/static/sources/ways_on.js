// What a refusal of a file can be answered with, without typing.

import { h } from "../shared/dom.js";
import { quotedIn } from "./glimpse.js";
import { namedOptions } from "../shared/option_names.js";
import { reference } from "./roles.js";

const UNKNOWN_WORD = / in column "(.*)" could mean a failure or a suspension/;
// A column with more different values than this is hardly a status.
const MOST_VALUES = 100;

/** Buttons for the values that a refusal itself proposes. `set` gets an option and its text. */
export function remedies({ message, field, row }, form, set) {
  const button = (text, name, value) => h("button", { type: "button", onclick: () => set(name, value) }, text);
  const named = namedOptions(message);
  const mark = /set `suspension_mark` to "(.+?)"/.exec(message)?.[1];
  const skipped = `${form.control("skip_rows").value} ${row}`.trim();
  const idle = /in column "(.+)" is the same for every/.exec(message)?.[1];
  const unused = [form.control("other_columns")?.value, idle].filter(Boolean).join(", ");
  const buttons = [
    idle && button(`Leave out column “${idle}”`, "other_columns", unused),
    mark && button(`“${mark}” marks a suspension`, "suspension_mark", mark),
    row && named.includes("skip_rows") && button(`Leave out row ${row}`, "skip_rows", skipped),
    ...(field?.endsWith("sheet") ? quotedIn(message).map((name) => button(`Read “${name}”`, "sheet", name)) : []),
  ].filter(Boolean);
  return buttons.length > 0 && h("div.row", buttons);
}

/** The outcome of a choice that leads to the boxes below, in place of its advice to type the values. */
export function withTicks(outcome) {
  return UNKNOWN_WORD.test(outcome) ? "You then tick which of its values are failures." : outcome;
}

/** A box for each value of a status column with unknown words. `seen` is a glimpse of the file. */
export function failureTicks(refusal, seen, onDone) {
  const name = UNKNOWN_WORD.exec(refusal.message)?.[1];
  const values = [...new Set(seen?.extra_columns?.find((column) => column.name === name)?.texts)];
  if (!values.length || values.length > MOST_VALUES) return null;
  const { columns } = seen.preview;
  const boxes = values.map(() => h("input", { type: "checkbox" }));
  const shown = (value) => value || "(empty)";
  const onclick = () => {
    const failure_values = values.filter((_, index) => boxes[index].checked);
    const suspension_values = values.filter((_, index) => !boxes[index].checked);
    const column = columns.find((one) => one.name === name);
    const listed = failure_values.map((value) => `“${shown(value)}”`).join(", ");
    onDone(name, {
      meaning: listed ? `a failure is ${listed}` : "no value is a failure",
      options: { status_column: reference(column, columns), failure_values, suspension_values },
    });
  };
  return h(
    "div.callout.caution.doubt",
    { role: "group", "aria-label": "Values that are failures" },
    h("p", `Tick each value of the column “${name}” that means a failure. The others are then suspensions.`),
    h(
      "div.ticks",
      values.map((value, index) => h("label.option", boxes[index], shown(value))),
    ),
    h("div.row", h("button.primary", { type: "button", onclick }, "Use these")),
  );
}
