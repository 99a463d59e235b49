// A model as text, beside its drawing.

import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { base64, watchDrops } from "../shared/files.js";
import { Form } from "../shared/form.js";
import { figure } from "../shared/outputs.js";
import { action, card, facts, notes, problem } from "../shared/widgets.js";
import { asText } from "../work/laws.js";
import { askForTest } from "./tested_part.js";

const TYPING_MILLISECONDS = 500;
const NONE = ["", "Choose…"];
const FIELDS = [
  {
    name: "text",
    label: "The model, in YAML or TOML",
    type: "lines",
    width: "whole",
    attributes: { rows: 17, spellcheck: "false", class: "code" },
  },
  { name: "file", label: "Or choose or drop its file", type: "file", width: "wide" },
  { name: "bundled", label: "Or pick a bundled model", width: "wide", options: [NONE] },
];

/** The kind of chart, if there is one, and the subject to draw it from. */
function drawingOf(kind, { [kind]: request }) {
  const { system, components, events, mission_time } = request;
  if (kind === "evaluate_system") return ["block_diagram", { evaluate_system: request }];
  if (system) return ["block_diagram", { evaluate_system: { system, components } }];
  if (kind !== "evaluate_fault_tree") return [];
  // The time may be left to the form, and the drawing is the same at any.
  const needsTime = mission_time == null && events?.some((it) => (it.rate || it.mtbf || it.model) && !it.mttr);
  return ["fault_tree", { [kind]: needsTime ? { ...request, mission_time: 1 } : request }];
}

/** `kind` is one of model_kinds.js. */
export function modelSource({ heading, subject: own, supplies, grammar: phrases, empty, constantRates }) {
  const form = new Form(() => {});
  const grammar = h(
    "details",
    h("summary", "How to write it"),
    facts(phrases.map(([what, how]) => [what, h("code", how)])),
  );
  const add = action("Add a tested part", () => askForTest(source));
  const added = h("div", { role: "status" });
  form.lay(form.fields(FIELDS.slice(0, 1)), h("div.row", add), added, form.fields(FIELDS.slice(1)), grammar);
  const [trouble, drawing] = [h("div.stack"), h("div.chart", h("p.empty", empty))];
  const editor = form.control("text");
  let work = new AbortController();
  let typing, name;

  call("ModelService/ListModels", {}).then(
    ({ models }) =>
      form.setOptions("bundled", [NONE, ...models.map((model) => [model.name, model.name.replaceAll("_", " ")])]),
    (refusal) => form.showError(refusal),
  );

  function withdraw() {
    clearTimeout(typing);
    work.abort();
    work = new AbortController();
    source.read = null;
    source.onChange();
  }

  /** While the text is wrong, the last drawing stays, dimmed. */
  async function read(request = { text: editor.value }) {
    withdraw();
    const { signal } = work;
    if (request.text?.trim() === "") return void [fill(trouble), fill(drawing, h("p.empty", empty))];
    drawing.ariaBusy = "true";
    try {
      const answer = await call("ModelService/ReadModel", await request, signal);
      if (request.text == null) editor.value = answer.text;
      source.read = answer;
      source.onChange();
      fill(trouble, notes(answer.notes));
      draw(answer, signal);
    } catch (refusal) {
      if (!signal.aborted)
        fill(trouble, problem({ message: refusal.message.replace(/^(text|file|content): /, "The model ") }));
    }
  }

  async function draw({ kind, subject }, signal) {
    try {
      const [chart, drawn] = drawingOf(kind, subject);
      const about = { subject: drawn, name: "system" };
      fill(
        drawing,
        chart ? await figure(about, chart, signal) : h("p.empty", "This kind of model has no drawing."),
      );
      drawing.ariaBusy = null;
    } catch (refusal) {
      if (!signal.aborted) fill(trouble, problem(refusal));
    }
  }

  function open([file]) {
    name = file?.name;
    if (file) read(base64(file).then((content) => ({ content })));
  }

  form.element.addEventListener("input", ({ target }) => {
    fill(added);
    for (const other of ["file", "bundled"]) if (other !== target.name) form.control(other).value = "";
    if (target.name === "file") return open(target.files);
    if (target.name === "bundled") return void (target.value && read({ example: (name = target.value) }));
    withdraw();
    typing = setTimeout(read, TYPING_MILLISECONDS);
  });
  watchDrops(form.element, open);

  const source = {
    heading,
    supplies,
    evenHalves: true,
    input: form.element,
    findings: card("Drawing", trouble, drawing),
    read: null,
    onChange() {},
    /** What was typed a moment ago is read at once. */
    settle: () => source.read ?? read(),
    part: () => source.read.subject[own] ?? {},
    state: () => ({ text: editor.value, name }),
    isEmpty: ({ text }) => !text?.trim(),
    restore(state) {
      form.setTexts({ text: state.text });
      name = state.name;
      fill(added, notes(state.notes ?? []));
      return read();
    },
    constantRates,
    isTree: own === "evaluate_fault_tree",
    /** `test` is an AddTestedPartRequest, but for the text. */
    async add(test) {
      const request = { ...test, text: editor.value, fault_tree: source.isTree };
      await source.restore({ name, ...(await call("ModelService/AddTestedPart", request)) });
    },
    holding: (request) => ({
      text: request.content
        ? new TextDecoder().decode(Uint8Array.from(atob(request.content), (letter) => letter.charCodeAt(0)))
        : asText(Object.fromEntries(supplies.map((field) => [field, request[field]])), 2),
    }),
    file: async () => ({
      name: `model.${{ MODEL_FORMAT_TOML: "toml", MODEL_FORMAT_OPEN_PSA: "xml" }[source.read.format] ?? "yaml"}`,
      content: await base64(new Blob([editor.value])),
    }),
    origin: () => "",
    point: () => (editor.value.trim() ? editor.focus() : form.showError({ message: "Write a model.", field: "text" })),
  };
  return source;
}
