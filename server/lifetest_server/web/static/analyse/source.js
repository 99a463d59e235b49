// Where life data come from: a file, pasted cells or a bundled set, and the options for reading them.

import { call, Refusal } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { sentence } from "../shared/format.js";
import { READING_FIELDS } from "./fields.js";

// In base 64 a larger file would not fit in one request.
const MOST_BYTES = 47 * 2 ** 20;
const TYPING_MILLISECONDS = 500;
const NO_DATASET = ["", "Choose…"];
const SOURCES = [
  { name: "file", label: "Choose or drop a file", type: "file", width: "wide", hint: "CSV, text, xlsx, xls or ods" },
  {
    name: "cells",
    label: "Or paste cells",
    type: "lines",
    width: "wide",
    attributes: { rows: 3, spellcheck: "false" },
  },
  { name: "dataset", label: "Or pick a bundled data set", width: "wide", options: [NO_DATASET] },
];

/** `onChange` is called when what was read no longer holds. `onRead` gets a function that reads it anew. */
export function sourcePanel({ onChange, onRead }) {
  const form = new Form(() => read());
  const columns = h("datalist", { id: "columns" });
  const about = h("p.quiet");
  const help = h("p.hint", "Give a column by its header, number or letter.");
  const options = h("div.stack", help, form.fields(READING_FIELDS), form.button("Read again", ""));
  form.lay(
    h("h1", "Analyse life data"),
    form.fields(SOURCES),
    about,
    h("details", h("summary", "Reading options"), options),
    columns,
  );
  const element = h("div.card", form.element);
  let descriptions = new Map();
  let chosen = null;
  let typing;

  function choose(name) {
    clearTimeout(typing);
    for (const spec of SOURCES) if (spec.name !== name) form.control(spec.name).value = "";
    // Options that suited one file would misread the next.
    if (name !== "cells" || chosen !== "cells") for (const spec of READING_FIELDS) form.control(spec.name).value = "";
    chosen = name;
    about.textContent = descriptions.get(form.control("dataset").value) ?? "";
  }

  function read() {
    const values = form.values();
    if (!values) return;
    const { file, cells, dataset, ...options } = values;
    const [blob] = cells ? [new Blob([form.control("cells").value])] : form.control("file").files;
    if (blob || dataset) onRead((signal) => readTable(blob, dataset, options, signal));
  }

  async function readTable(blob, dataset, options, signal) {
    try {
      const content = blob && (await base64(blob));
      const answer = await call("TableService/ReadLifeData", { content, dataset, options }, signal);
      fill(
        columns,
        answer.preview.columns.map(({ name }) => h("option", { value: name })),
      );
      return { ...answer, name: dataset ?? blob.name ?? "pasted cells" };
    } catch (refusal) {
      if (form.fieldOf(refusal) && document.activeElement !== form.control("cells")) form.showError(refusal);
      throw refusal;
    }
  }

  form.element.addEventListener("input", ({ target }) => {
    onChange();
    if (SOURCES.some((spec) => spec.name === target.name)) choose(target.name);
    if (target.name === "cells") typing = setTimeout(read, TYPING_MILLISECONDS);
  });
  form.element.addEventListener("change", ({ target }) => target.name === "cells" || read());
  watchDrops(element, (files) => {
    form.control("file").files = files;
    onChange();
    choose("file");
    read();
  });
  call("TableService/ListDatasets", {}).then(
    ({ datasets }) => {
      const usable = datasets.filter(({ kind }) => kind === "DATASET_KIND_LIFE_DATA");
      descriptions = new Map(usable.map(({ name, description }) => [name, sentence(description)]));
      form.setOptions("dataset", [NO_DATASET, ...usable.map(({ name }) => [name, name])]);
    },
    (refusal) => form.showError(refusal),
  );
  return { element, clear: () => choose(null) };
}

/** A file may be dropped anywhere while the panel is shown: a near miss would otherwise leave the page. */
function watchDrops(element, onDrop) {
  for (const kind of ["dragover", "dragleave", "drop"]) {
    addEventListener(kind, (event) => {
      if (!element.isConnected || !event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      element.classList.toggle("dragging", kind === "dragover");
      if (kind === "drop") onDrop(event.dataTransfer.files);
    });
  }
}

function base64(blob) {
  return new Promise((resolve, reject) => {
    if (blob.size > MOST_BYTES) throw new Refusal({ message: "The file is over 47 MB. Use the command line for it." });
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.onerror = () =>
      reject(new Refusal({ message: "The file can't be read. If it has changed, choose it again." }));
    reader.readAsDataURL(blob);
  });
}
