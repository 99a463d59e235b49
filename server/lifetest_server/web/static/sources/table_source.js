// A source whose data come from a table: a file, pasted cells, a bundled set, or a grid.

import { rowsOfText, textOfRows } from "../shared/cells.js";
import { fill, h } from "../shared/dom.js";
import { base64 } from "../shared/files.js";
import { examples } from "../shared/templates.js";
import { card } from "../shared/widgets.js";
import { askToCorrect } from "./correction.js";
import { DATASET, offerDatasets } from "./datasets.js";
import { tableReader } from "./reader.js";
import { letter } from "./roles.js";

// A table that was given in the wrong place, while the user follows the link to the right one.
let passedOn = null;

/** `kind` is one of kinds.js. `onNew` is called when the table is another one, and `tools` stand beside its own. */
export function tableSource(kind, { onNew = () => {}, tools } = {}) {
  const [about, heldCard] = [h("p.quiet"), h("div.stack")];
  const gridButton = h("button", { type: "button", onclick: correct });
  // Data that came without a table, from a run or a study. And the table that the cells are a correction of.
  let held, corrects;
  const reader = tableReader({
    kind,
    others: kind.datasets ? [DATASET] : [],
    below: [about, h("div.row", gridButton, tools), examples(kind.templates)],
    empty: kind.empty,
    onNew() {
      held = corrects = undefined;
      onNew();
    },
    onChange: take,
  });
  const descriptions = kind.datasets ? offerDatasets(reader.form, kind.datasets) : Promise.resolve(new Map());

  function take(read) {
    source.read = held ?? read;
    reader.element.hidden = Boolean(held);
    fill(heldCard, held && card("The data", h("p.callout", held.summary)));
    gridButton.textContent = source.read || unreadCells() ? "Correct in a grid" : "Type in a grid";
    descriptions.then((all) => (about.textContent = all.get(reader.form.texts().dataset) ?? ""));
    source.onChange();
  }

  /** Cells that can't be read yet are shown as they stand. */
  function correct() {
    const { read } = source;
    const unread = !read && unreadCells();
    if (unread) {
      const rows = rowsOfText(unread);
      const letters = Array.from({ length: rows.reduce((most, row) => Math.max(most, row.length), 0) }, (_, at) =>
        letter(at + 1),
      );
      return askToCorrect("Correct the cells", letters, rows, (all) =>
        source.restore({ ...source.state(), cells: textOfRows(all) }),
      );
    }
    const { headers, rows, options } = kind.asTable(read);
    askToCorrect(read ? "Correct the data, as they were understood" : "Type the data", headers, rows, (all) => {
      const table = { cells: textOfRows([headers, ...all]), options, corrects: read && (corrects ?? read.name) };
      source.restore({ observed: source.state().observed, ...table });
    });
  }

  function unreadCells() {
    const { cells } = reader.state();
    return cells?.includes("\t") && cells;
  }

  reader.element.addEventListener("click", ({ target }) => {
    const { cells, file } = reader.state();
    if (target.matches("a[href]") && !target.hash.startsWith("#/runs")) passedOn = { cells, file };
  });

  const source = {
    heading: kind.heading,
    supplies: kind.supplies,
    input: reader.form.element,
    findings: [reader.element, heldCard],
    read: null,
    onChange() {},
    part: () => kind.part(source.read),
    state: () => ({ ...reader.state(), held, corrects }),
    isEmpty: ({ cells, dataset, file, held }) => !(cells || dataset || file || held),
    async restore(state) {
      await descriptions;
      const reading = reader.restore(state);
      ({ held, corrects } = state);
      if (held) take();
      await reading;
    },
    /** The state in which it has these parts of a request. */
    holding: (request, name, summary) => ({ held: { ...kind.hold(request), name, summary } }),
    passedOn() {
      const table = passedOn;
      passedOn = null;
      return table;
    },
    async file() {
      const { cells, file } = reader.state();
      return file ?? (cells && { name: "cells.txt", content: await base64(new Blob([cells])) });
    },
    origin() {
      const { name, sha256 } = source.read;
      return [corrects ? `${corrects}, as corrected on the page` : name, sha256 && `SHA-256 ${sha256}`]
        .filter(Boolean)
        .join(", ");
    },
    refused: (refusal) => !held && reader.refused(refusal),
    settle: reader.settle,
    assign: reader.assign,
    fold: reader.fold,
    point: reader.point,
  };
  take(null);
  return source;
}
