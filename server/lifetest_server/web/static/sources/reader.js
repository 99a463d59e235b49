// Reads a table and shows how, until the user has settled every doubt. Its page gets only what is settled.

import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Doubts } from "../shared/doubts.js";
import { base64, bytesOf } from "../shared/files.js";
import { counted } from "../shared/format.js";
import { aboutFile, linked, namedOptions } from "../shared/option_names.js";
import { readingFields } from "../shared/reading_options.js";
import { card, notes, progress, suggestions } from "../shared/widgets.js";
import { glimpse } from "./glimpse.js";
import { assignRole, rolesTable, statedRole } from "./roles.js";
import { tableForm } from "./table_form.js";
import { failureTicks, remedies, withTicks } from "./ways_on.js";

/**
 * `kind` has the reader's `method`, its `roles` with the required one first, its `own` options, and perhaps the
 * field of a `second` file. `others` and `below` are those of `tableForm`.
 * `onChange` gets the answer, with the source's `name`, or null when it no longer
 * holds. `onNew` is called when the table is another one. `empty` is said while there is no table.
 */
export function tableReader({ kind, others, below, empty, onChange, onNew }) {
  const named = new Set();
  const doubts = new Doubts(
    () => read(true),
    (message) => explain(withTicks(message)),
  );
  const [findings, lists] = [h("div.stack", { tabindex: -1 }, h("p.empty", empty)), h("div", { hidden: "" })];
  const element = h("div.stack", findings, lists);
  const { form, begin, hurry } = tableForm({
    options: readingFields(kind, named),
    others,
    beside: kind.second && [{ ...kind.second, type: "file", width: "whole" }],
    below,
    onEdit(edited) {
      doubts.withdraw((name, value) => name === edited && !Array.isArray(value));
      withdraw();
    },
    onNew() {
      doubts.clear();
      chosenFile = secondFile = null;
      onNew();
      fill(findings, h("p.empty", empty));
    },
    onReady: read,
  });
  let work = new AbortController();
  let columns = [];
  let reading;
  // The file's name and content, as last read.
  let chosenFile = null;
  let secondFile = null;

  function explain(message) {
    for (const name of namedOptions(message)) named.add(name);
    form.refresh();
    return linked(message, form);
  }

  /** The old reading stays in view, dimmed, so that the page does not jump under the user's hand. */
  function withdraw() {
    work.abort();
    work = new AbortController();
    element.classList.toggle("stale", Boolean(findings.querySelector(".card")));
    onChange(null);
  }

  function read(answered) {
    return (reading = attempt(answered));
  }

  /** `answered` says that the button that asked for this is about to vanish, with the focus on it. */
  async function attempt(answered = false) {
    withdraw();
    const { signal } = work;
    const values = form.values();
    if (!values) return;
    const { file, cells, dataset, [kind.second?.name]: _, ...typed } = values;
    const [blob] = cells ? [new Blob([form.control("cells").value])] : form.control("file").files;
    if (!blob && !dataset) return show(h("p.empty", empty));
    if (!findings.querySelector(".card")) fill(findings, progress("Reading…"));
    const options = doubts.options(typed);
    let send;
    try {
      const content = blob && (await base64(blob));
      if (blob?.name && !signal.aborted) chosenFile = { name: blob.name, content };
      const [other] = kind.second ? form.control(kind.second.name).files : [];
      const second = other && { name: other.name, content: await base64(other) };
      if (!signal.aborted) secondFile = second;
      const beside = second && { [kind.second.name]: second.content };
      send = (options) => call(kind.method, { content, dataset, options, ...beside }, signal);
      const answer = await send(options);
      const open = doubts.unsettled(answer.doubts);
      show(readCard(answer, open), answered);
      const name = (dataset ?? blob.name ?? "pasted cells") + (second ? ` (with ${second.name})` : "");
      onChange(open.length ? null : { ...answer, options, name });
    } catch (refusal) {
      // No role makes life data of a file that another command reads, unless the refusal offers one.
      const elsewhere = refusal.message.includes("`lifetest ") && !namedOptions(refusal.message).length;
      const worthIt = send && refusal.field && !refusal.field.endsWith("sheet") && !elsewhere;
      const seen = worthIt ? await glimpse(send, options, refusal, kind.roles[0]).catch(() => null) : null;
      if (signal.aborted) return;
      show(refusedCard(refusal, seen, options), answered);
      onChange(null);
    }
  }

  function show(content, answered) {
    const menu = findings.contains(document.activeElement) && document.activeElement.ariaLabel;
    fill(findings, content);
    element.classList.remove("stale");
    const same = [...findings.querySelectorAll("select")].find(({ ariaLabel }) => ariaLabel === menu);
    if (same) same.focus();
    else if (answered) findings.focus();
  }

  function readCard(answer, open) {
    const doubtful = open.map((doubt) => doubt.column_number);
    return card(
      "How it was read",
      h("p.callout", { role: "status" }, kind.reworded?.(answer.summary) ?? answer.summary),
      notes(answer.notes.map(explain)),
      open.length > 0 && h("h3", `${counted(open.length, "doubt")} to settle before anything is calculated`),
      doubts.list(answer.doubts),
      rowsAndColumns(answer.preview, doubtful),
    );
  }

  function refusedCard(refusal, seen, options) {
    const ticks = failureTicks(refusal, seen, (column, choice) => {
      for (const name of ["failure_values", "suspension_values"]) form.control(name).value = "";
      doubts.pick({ column }, choice);
    });
    // The boxes do what the advice to list the values asks for.
    const message = ticks ? refusal.message.replace(/; list the values in .*/, "") : refusal.message;
    // The roles of a glimpse are the page's own tries, so only those that the user gave are shown.
    const stated = seen?.preview.columns.map((it, _, all) => ({ ...it, role: statedRole(it, all, options) }));
    return card(
      "It could not be read",
      refused({ ...refusal, message }),
      ticks,
      doubts.list(),
      seen && rowsAndColumns({ ...seen.preview, columns: stated }, []),
    );
  }

  /** Also for a later refusal of what was read, which may name a row or an option. */
  function refused(refusal) {
    const set = (name, text) => {
      form.control(name).value = text;
      read(true);
    };
    return [h("p.callout.problem", { role: "alert" }, explain(aboutFile(refusal, form))), remedies(refusal, form, set)];
  }

  function rowsAndColumns(preview, doubtful) {
    columns = preview.columns;
    const headers = columns.map(({ name }) => name);
    fill(lists, suggestions("columns", headers), suggestions("sheets", preview.sheet_names ?? []));
    const table = rolesTable(preview, kind.roles, doubtful, assign);
    return h("details", { open: "" }, h("summary", "Rows and columns"), h("div.stack", table));
  }

  function assign(column, role) {
    assignRole({ form, doubts, roles: kind.roles }, columns, column, role);
    return read();
  }

  return {
    form,
    element,
    explain,
    refused,
    assign,
    /** Resolves when what was last entered has been read. */
    settle() {
      hurry();
      return reading;
    },
    /** Makes room for the results. */
    fold: () => findings.querySelector("details")?.removeAttribute("open"),
    /** Goes to what stands in the way of a result. */
    point() {
      if (findings.querySelector(".card")) (findings.querySelector(".doubt button") ?? findings).focus();
      else form.showError({ message: "Give a table.", field: "file" });
    },
    /** The table and all that was said about it, as JSON. */
    state() {
      const { file, cells, dataset, [kind.second?.name]: _, ...options } = form.changedTexts(true);
      const table = { cells: cells && form.control("cells").value, dataset, file: chosenFile ?? undefined };
      return { ...table, second: secondFile ?? undefined, options, picked: doubts.picked };
    },
    restore({ cells, dataset, file, second, options = {}, picked = [] }) {
      begin(cells ? "cells" : dataset ? "dataset" : null);
      for (const name of Object.keys(options)) named.add(name);
      form.setTexts({ ...options, cells, dataset });
      doubts.picked = picked;
      if (file) putInto(form.control("file"), (chosenFile = file));
      if (second) putInto(form.control(kind.second.name), (secondFile = second));
      return read();
    },
  };
}

function putInto(control, { name, content }) {
  const files = new DataTransfer();
  files.items.add(new File([bytesOf(content)], name));
  control.files = files.files;
}
