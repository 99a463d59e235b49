// The dialog that imports a sheet. It records only what its preview has shown.

import { call, Refusal } from "../shared/api.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { fill, h } from "../shared/dom.js";
import { Doubts } from "../shared/doubts.js";
import { base64, watchDrops } from "../shared/files.js";
import { Form } from "../shared/form.js";
import { aboutFile, linked, namedOptions } from "../shared/option_names.js";
import { readingFields } from "../shared/reading_options.js";
import { examples } from "../shared/templates.js";
import { progress, suggestions } from "../shared/widgets.js";
import { onMeters } from "./clocks.js";
import { numbered } from "./event_numbers.js";
import { CHANGED_ROWS, EVENTS, OPENING_READINGS, OPERATOR, SOURCES } from "./import_fields.js";
import { contents, outcome } from "./import_preview.js";
import { agreed } from "./recording.js";

const TYPING_MILLISECONDS = 500;

/** Resolves to what was imported, in words, or to nothing. `dropped` are the files that opened it, if any. */
export async function askToImport(run, dropped) {
  const form = new Form(store);
  const doubts = new Doubts(() => preview().then(() => findings.focus()), explain);
  const [findings, details, lists] = [h("div.stack", { tabindex: -1 }), h("div.stack"), h("div", { hidden: "" })];
  const named = new Set();
  const reading = readingFields(EVENTS, named);
  let work = new AbortController();
  let typing, source, imported;
  // The request that was previewed, and its answer. Any change withdraws it.
  let shown = null;

  function explain(message) {
    for (const name of namedOptions(message)) named.add(name);
    form.refresh();
    return linked(numbered(run, message), form);
  }

  function withdraw() {
    clearTimeout(typing);
    work.abort();
    work = new AbortController();
    shown = null;
  }

  /** Options that suited one file would misread the next. */
  function choose(name) {
    for (const spec of SOURCES) if (spec.name !== name) form.control(spec.name).value = "";
    if (source && (name === "file" || source === "file")) {
      for (const spec of [...reading, OPENING_READINGS, CHANGED_ROWS]) form.control(spec.name).value = "";
      doubts.clear();
    }
    source = name;
  }

  async function preview() {
    withdraw();
    const { signal } = work;
    const { file, cells, operator, changed_rows, opening_readings, ...options } = form.values() ?? {};
    const [blob] = cells ? [new Blob([form.control("cells").value])] : file ? form.control("file").files : [];
    if (!blob) return [findings, details].forEach((box) => fill(box));
    if (!findings.hasChildNodes()) fill(findings, progress("Reading…"));
    form.element.classList.add("stale");
    try {
      const request = { run_id: run.id, content: await base64(blob), options: doubts.options(options), operator };
      Object.assign(request, { changed_rows, opening_readings: opening_readings && opening_readings === "true" });
      show(request, await tried(request, signal));
    } catch (refusal) {
      if (!signal.aborted) showRefusal(refusal);
    }
  }

  const tried = (request, signal) => call("RunService/ImportEvents", { ...request, validate_only: true }, signal);

  function show(request, answer) {
    shown = { request, answer };
    if (answer.changed.length) named.add(CHANGED_ROWS.name);
    else named.delete(CHANGED_ROWS.name);
    form.refresh();
    const { columns, sheet_names } = answer.preview;
    const headers = columns.map(({ name }) => name);
    fill(lists, suggestions("columns", headers), suggestions("sheets", sheet_names));
    fill(findings, outcome(answer, explain), doubts.list(answer.doubts));
    fill(details, contents(run, answer));
    form.element.classList.remove("stale");
  }

  function showRefusal(refusal) {
    fill(findings, h("p.callout.problem", { role: "alert" }, explain(aboutFile(refusal, form))), doubts.list());
    fill(details);
    form.element.classList.remove("stale");
  }

  async function store() {
    if (!shown) return source ? preview() : form.showError(new Refusal({ message: "Give a sheet.", field: "file" }));
    const { request, answer } = shown;
    if (doubts.unsettled(answer.doubts).length) throw new Refusal({ message: "Settle each doubt first." });
    if (answer.changed.length && !request.changed_rows)
      throw new Refusal({ message: "Say whether the sheet or the log is right.", field: CHANGED_ROWS.name });
    // A rig or a colleague may have logged since the preview, or an import's answer may have been lost.
    const fresh = await tried(request, work.signal);
    if (fresh.summary !== answer.summary) {
      show(request, fresh);
      throw new Refusal({ message: "The log has changed since the preview. Check it again." });
    }
    if (!(await agreed(run, fresh.recorded))) return;
    imported = (await call("RunService/ImportEvents", request)).summary;
    dialog.finish();
  }

  function take(files) {
    form.control("file").files = files;
    choose("file");
    preview();
  }

  const help = h("p.hint", "Give a column by its header, number or letter, and several values with commas.");
  form.lay(
    form.fields(SOURCES),
    examples(onMeters(run) ? ["EVENTS", "READINGS"] : ["EVENTS"]),
    findings,
    form.fields([
      { ...CHANGED_ROWS, when: () => named.has(CHANGED_ROWS.name) },
      { ...OPENING_READINGS, when: () => onMeters(run) },
      OPERATOR,
    ]),
    h("details", h("summary", "Reading options"), h("div.stack", help, form.fields(reading, "listed"))),
    details,
    lists,
    h("div.row.buttons", form.button("Import"), cancelButton()),
  );
  form.refresh();
  form.element.addEventListener("input", ({ target }) => {
    // The operator changes nothing that the preview shows.
    if (target.name === OPERATOR.name && shown) return void (shown.request.operator = target.value.trim());
    if (SOURCES.some((spec) => spec.name === target.name)) choose(target.name);
    doubts.withdraw((name, value) => name === target.name && !Array.isArray(value));
    withdraw();
    typing = setTimeout(preview, target.matches("select, [type=file]") ? 0 : TYPING_MILLISECONDS);
  });
  // Enter in an option means "read it again", never "import".
  form.element.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("input:not([type=file]), select")) return;
    event.preventDefault();
    preview();
  });

  const dialog = modal("Import a sheet", form.element, "large");
  const open = new AbortController();
  watchDrops(form.element, take, open.signal);
  if (dropped) take(dropped);
  await dialog.done;
  withdraw();
  open.abort();
  return imported;
}
