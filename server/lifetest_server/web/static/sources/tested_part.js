// Asks for a test and for the parts that it was of, and has it written into a model's text.

import { fitFields } from "../jobs/upkeep_data.js";
import { call } from "../shared/api.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { counted } from "../shared/format.js";
import { lifeSource } from "./life.js";

// More than these are not looked through, and any can be typed.
const MOST_OFFERED = 60;
const MOST_RUNS = 1000;
const EXPONENTIAL = "DISTRIBUTION_EXPONENTIAL";
const KINDS = [
  ["table", "A spreadsheet", "of failure times and suspensions"],
  ["run", "A stored run", "which the model then follows"],
  ["totals", "Totals", "of time and failures, at a constant rate"],
  ["trials", "Pass/fail trials", ""],
];

const from =
  (...kinds) =>
  (texts) =>
    kinds.includes(texts.kind);

/** `model` is a source from model.js. */
export async function askForTest(model) {
  const [names, { runs }] = await Promise.all([partsOf(model), call("RunService/ListRuns", { page_size: MOST_RUNS })]);
  const table = lifeSource();
  const form = new Form(submit);
  const tableBox = h("div.stack", table.input, table.findings);
  const fitting = (model.constantRates ? [] : fitFields()).map((spec) => ({
    ...spec,
    when: (texts) => from("table", "run")(texts) && (spec.when?.(texts) ?? true),
  }));
  const group = { name: "group", label: "Rows", options: [], when: (texts) => from("table")(texts) && groups()[1] };
  const groups = () => table.read?.groups ?? [];
  const kinds = new Form(() => {});
  const options = KINDS.filter(([kind]) => kind !== "trials" || !model.constantRates);
  kinds.lay(
    kinds.field({ name: "kind", label: "The test's results are", type: "radios", options }),
    model.constantRates && h("p.hint", "This model needs constant rates, so a constant rate is fitted."),
  );
  // The table's own forms stand between the two, so the choice is copied to where the fields can see it.
  const kind = { name: "kind", when: () => false };
  form.lay(
    form.fields([kind, group, ...testFields(runs), ...fitting], "listed"),
    form.fields(nameFields(names, model), "listed"),
    h("div.row.buttons", form.button("Add to the model"), cancelButton()),
  );

  function follow() {
    form.setTexts({ ...form.texts(true), ...kinds.texts() });
    tableBox.hidden = !from("table")(kinds.texts());
  }

  async function testOf({ group, run, total_time, trials, failures, time_unit, distribution, fitted_as, known_shape }) {
    const { kind } = kinds.texts();
    if (kind === "trials") return { trials, failures };
    if (kind === "totals") return { model: { total_time, failures }, time_unit };
    const fit = model.constantRates ? { distribution: EXPONENTIAL } : { distribution, fitted_as, known_shape };
    if (kind === "run") {
      const { data } = await call("RunService/GetRunData", { run_id: run });
      return { model: { ...fit, data }, run_id: run };
    }
    await table.settle();
    const part = table.read ? table.part() : void table.point();
    return part && { model: { ...fit, data: (part.groups[group - 1] ?? part).data } };
  }

  async function submit(values) {
    const test = await testOf(values);
    if (test) await added(model, test, values, names, dialog);
  }

  kinds.element.addEventListener("input", follow);
  form.element.addEventListener("input", () => form.refresh());
  table.onSubmit = () => form.element.requestSubmit();
  table.onChange = () => {
    const each = groups().map(({ name }, at) => [at + 1, `Only ${name || "those of no group"}`]);
    form.setOptions("group", [["", "All groups together"], ...each]);
    form.clearErrors();
    follow();
  };
  follow();
  const dialog = modal("Add a tested part", [kinds.element, tableBox, form.element], "large");
}

/** The same, for a `test` that is in hand. Resolves to whether it was added. */
export async function askForParts(model, test) {
  const names = await partsOf(model);
  const form = new Form((values) => added(model, test, values, names, dialog));
  const isNew = model.isEmpty(model.state());
  form.lay(
    h("p", `${isNew ? "This begins a" : "The life is written into your"} ${model.heading.toLowerCase()}.`),
    form.fields(nameFields(names, model), "listed"),
    h("div.row.buttons", form.button("Add to the model"), cancelButton()),
  );
  const dialog = modal("Which part has this life?", form.element, "medium");
  return dialog.done;
}

async function added(model, test, { ticked = [], name }, names, dialog) {
  try {
    await model.add({ ...test, names: [...ticked.map((at) => names[at]), ...(name ? [name] : [])] });
    dialog.finish();
  } catch (refusal) {
    const message = refusal.message.replace(/^text: /, "The model ").replace(/^model(\.data|\.|(?=:))(: )?/, "");
    const field = refusal.field?.replace(/^model\./, "");
    throw Object.assign(refusal, { field, message: field === "time_unit" ? message.replace(/^\w+: /, "") : message });
  }
}

function testFields(runs) {
  const run = ({ id, name, failure_count }) => [id, `${name || id} (${counted(failure_count, "failure")})`];
  const options = [["", runs.length ? "Choose…" : "No run is stored"], ...runs.map(run)];
  return [
    { name: "run", label: "Run", options, required: true, when: from("run") },
    { name: "total_time", label: "Total time on test", type: "number", required: true, when: from("totals") },
    { name: "time_unit", label: "Unit of time", hint: "If empty: the model's.", when: from("totals") },
    { name: "trials", label: "Trials", type: "whole", required: true, when: from("trials") },
    { name: "failures", label: "Failures", type: "whole", required: true, when: from("totals", "trials") },
  ];
}

function nameFields(names, { isTree }) {
  const part = isTree ? "event" : "part";
  const ticks = {
    name: "ticked",
    label: `It is the life of these ${part}s`,
    hint: "It takes the place of the life that they have. They share the test's error.",
    type: "ticks",
    width: "whole",
    options: names.map((name, at) => [at, name]),
    parse: (text) => text.split(", "),
  };
  const name = {
    name: "name",
    label: names.length ? `Or of a new ${part}, named` : `The ${part}'s name`,
    answersFor: ["names"],
    required: (texts) => !texts.ticked,
    width: "wide",
  };
  return names.length ? [ticks, name] : [name];
}

/** The names of the components or the basic events, as far as the model can be read. */
async function partsOf(model) {
  await model.settle();
  const within = (value, key) => {
    if (!value || typeof value !== "object" || key === "model") return [];
    if (Array.isArray(value)) return value.flatMap((item) => within(item, key));
    if (["component", "components", "units", "events", "voter"].includes(key) && value.name) return [value.name];
    return Object.entries(value).flatMap(([name, item]) => within(item, name));
  };
  const gates = model.read?.subject.evaluate_fault_tree?.gates ?? [];
  const inputs = gates.flatMap((gate) => gate.inputs).filter((name) => !gates.some((gate) => gate.name === name));
  const names = [...new Set([...within(model.read?.subject), ...inputs])];
  return names.length > MOST_OFFERED ? [] : names;
}
