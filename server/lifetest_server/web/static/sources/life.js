// Life data: a table, and what only the user knows of how the test was run.

import { h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { headed } from "../shared/format.js";
import { written } from "../shared/parse.js";
import { fieldSpec, propertiesOf } from "../shared/schema.js";
import { cell, stated } from "./kinds.js";
import { stackButton } from "./stacking.js";
import { tableSource } from "./table_source.js";

const LIFE_DATA = {
  heading: "Life data",
  supplies: ["data", "groups", "modes"],
  method: "TableService/ReadLifeData",
  roles: [
    ...["time", "status", "count", "lower", "upper", "entry", "failures", "suspensions", "survivors"],
    ...["sample_size", "start", "end", "seen_until", "mode", "group"],
  ],
  own: [
    ...["failure_values", "suspension_values", "left_values", "suspension_mark", "cumulative", "separate_samples"],
    ...["time_unit", "total_units", "date_order", "date_unit", "end_date", "failed_only", "sample_columns"],
  ],
  datasets: "LIFE_DATA",
  templates: ["LIFE_DATA", "INTERVALS", "READ_OUTS", "DATES", "ACCELERATED", "PROFILE"],
  empty: "Give a time and a status for each unit. You will see how it was read before anything is calculated.",
  hold,
  asTable,
};

const of = (message, name, more, unset) => ({ ...fieldSpec(name, propertiesOf(message)[name], unset), ...more });
const hybrid = { required: true, when: (texts) => texts.rule === "STOP_RULE_TIME_OR_FAILURES" };
const STOPPING = [
  of("Stopping", "rule", { label: "The test was stopped by" }, "As the rows suggest"),
  of("Stopping", "time", { label: "Time limit", ...hybrid }),
  of("Stopping", "failures", { label: "Failure limit", ...hybrid }),
  of("Stopping", "inspection_times", { when: (texts) => texts.rule === "STOP_RULE_INSPECTIONS" }),
  of("Stopping", "positions", { label: "Test positions" }),
];
const ROUNDING = of(
  "LifeData",
  "rounding",
  { label: "Failure times are rounded", hint: "“Not at all” is a resolution of 0." },
  "As their ties suggest",
);
const RECORDING = [
  { ...ROUNDING, options: [...ROUNDING.options, ["exact", "Not at all"]] },
  {
    name: "resolution",
    label: "Resolution",
    hint: "The step in which they were recorded.",
    type: "number",
    required: true,
    when: ({ rounding }) => rounding.startsWith("ROUNDING_"),
  },
];

export function lifeSource() {
  const form = new Form(() => source.onSubmit());
  form.lay(h("details", h("summary", "How the test was run"), form.fields([...STOPPING, ...RECORDING], "listed")));
  // Enter submits a form only if it has a button.
  form.element.append(Object.assign(form.button("Calculate"), { hidden: true }));
  const stacking = stackButton(() => source);
  // How one test stopped, or was recorded, says nothing about the next.
  const source = tableSource(LIFE_DATA, { onNew: () => form.setTexts({}), tools: stacking });
  const { input, state, restore, holding, refused } = source;
  form.refresh();
  form.element.addEventListener("input", () => {
    form.refresh();
    source.onChange();
  });
  return Object.assign(source, {
    input: [input, form.element],
    state: () => ({ ...state(), observed: form.changedTexts() }),
    async restore(wanted) {
      await restore(wanted);
      form.setTexts(wanted.observed ?? {});
      form.element.querySelector("details").open = Object.keys(form.changedTexts()).length > 0;
    },
    holding: (request, ...more) => ({
      ...holding(request, ...more),
      observed: observedIn(request.data ?? request.groups[0].data),
    }),
    part() {
      const values = form.values();
      const { data, groups = [] } = source.read;
      return (
        values && {
          data: asObserved(data, values),
          groups: groups.map((it) => ({ name: it.name || "(empty)", data: asObserved(it.data, values) })),
        }
      );
    },
    refused(refusal) {
      if (/\bdata\./.test(refusal.field) && form.fieldOf(refusal)) form.showError(refusal);
      const asLabel = (whole, name) => (form.labelOf(name) ? `“${form.labelOf(name)}”` : whole);
      const message = refusal.message.replace(/^data\.seen_until: /, "").replace(/^data\.(?:stopping\.)?(\w+)/, asLabel);
      return refused({ ...refusal, message });
    },
    setRounding(rounding, step) {
      form.setTexts({ ...form.texts(true), rounding, resolution: String(step) });
      form.element.querySelector("details").open = true;
      source.onChange();
    },
  });
}

function asObserved(data, { rounding, resolution, ...stopping }) {
  return {
    ...data,
    stopping: Object.keys(stopping).length ? stopping : undefined,
    resolution: rounding === "exact" ? 0 : resolution,
    rounding: rounding === "exact" ? undefined : rounding,
  };
}

function observedIn(data) {
  const texts = Object.fromEntries(STOPPING.map((spec) => [spec.name, written(data.stopping?.[spec.name], spec)]));
  const rounding = data.resolution === 0 ? "exact" : written(data.rounding, ROUNDING);
  return { ...texts, rounding, resolution: cell(data.resolution || null) };
}

function hold({ data, groups = [], modes, stresses = [], factors = [], unit_profiles = [] }) {
  const joined = (name, usual) => groups.flatMap((it) => it.data.lower.map((_, row) => it.data[name][row] ?? usual));
  const column = (name, texts, numbers = []) => ({ name, texts: texts.map(String), numbers });
  const pooled = () => ({
    lower: joined("lower"),
    upper: joined("upper"),
    count: joined("count", 1),
    entry: joined("entry", 0),
    time_unit: groups[0].data.time_unit,
  });
  const extra_columns = [
    groups.length > 0 &&
      column(
        "Group",
        groups.flatMap((it) => it.data.lower.map(() => it.name)),
      ),
    modes && column("Mode", modes),
    ...stresses.map(({ name, values }, at) => values?.length && column(name || `Stress ${at + 1}`, values, values)),
    ...factors.map(({ name, values }) => column(name, values)),
    unit_profiles.length && column("Profile", unit_profiles),
  ];
  return { data: data ?? pooled(), groups, extra_columns: extra_columns.filter(Boolean) };
}

function asTable(read) {
  const { lower = [], upper = [], count = [], entry = [], seen_until = [], time_unit = "" } = read?.data ?? {};
  const suspended = (row) => upper[row] === "Infinity";
  const exact = lower.every((time, row) => time === upper[row] || suspended(row));
  const own = [
    exact
      ? ["time", headed("Time", time_unit), (row) => lower[row]]
      : ["lower", headed("From", time_unit), (row) => lower[row]],
    exact
      ? ["status", "Status (F or S)", (row) => (suspended(row) ? "S" : "F")]
      : ["upper", headed("To", time_unit), (row) => upper[row]],
    read && ["count", "Count", (row) => count[row] ?? 1],
    entry.some((age) => age > 0) && ["entry", headed("Entry", time_unit), (row) => entry[row]],
    seen_until.length > 0 && ["seen_until", headed("Seen until", time_unit), (row) => seen_until[row]],
  ].filter(Boolean);
  const extras = read?.extra_columns ?? [];
  const roleOf = ({ name }) =>
    read.preview?.columns.find((it) => it.name === name)?.role ?? (name === "Group" && "COLUMN_ROLE_GROUP");
  const places = (wanted) =>
    extras.flatMap((it, at) => (wanted(roleOf(it) === "COLUMN_ROLE_GROUP") ? own.length + at + 1 : [])).join(", ");
  return {
    headers: [...own.map(([, header]) => header), ...extras.map(({ name }) => name)],
    rows: lower.map((_, row) => [
      ...own.map(([, , value]) => cell(value(row))),
      ...extras.map(({ texts, numbers }) => cell(numbers[row] ?? texts[row])),
    ]),
    options: stated(
      own.map(([role]) => role),
      { time_unit, group_column: places((isGroup) => isGroup), other_columns: places((isGroup) => !isGroup) },
    ),
  };
}
