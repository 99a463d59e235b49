// The form that takes a table: a file or pasted cells, and the options for reading them.

import { h } from "../shared/dom.js";
import { watchDrops } from "../shared/files.js";
import { Form } from "../shared/form.js";

const TYPING_MILLISECONDS = 500;
const SOURCES = [
  { name: "file", label: "Choose or drop a file", type: "file", width: "whole", hint: "CSV, text, xlsx, xls or ods" },
  {
    name: "cells",
    label: "Or paste cells",
    type: "lines",
    width: "whole",
    attributes: { rows: 3, spellcheck: "false" },
  },
];

/**
 * `others` are the fields of further sources, `beside` those that go with any, and `below` stands under them all.
 * `onEdit` gets the name of a field as it is edited, `onNew` is called when the table is another one, and `onReady`
 * when it should be read.
 */
export function tableForm({ options, others = [], beside = [], below, onEdit, onNew, onReady }) {
  const sources = [...SOURCES, ...others];
  const form = new Form(ready);
  const help = h("p.hint", "Give a column by its header, number or letter, and several values with commas.");
  const fields = h("div.stack", help, form.fields(options, "listed"), h("div.row", form.button("Read again", "")));
  form.lay(form.fields([...sources, ...beside]), below, h("details", h("summary", "Reading options"), fields));
  form.refresh();
  let chosen = null;
  let typing;

  function ready() {
    typing = clearTimeout(typing);
    onReady();
  }

  function choose(name) {
    typing = clearTimeout(typing);
    for (const spec of sources) if (spec.name !== name) form.control(spec.name).value = "";
    // Options that suited one file would misread the next. Cells that are being mended are still the same table.
    if (name !== "cells" || chosen !== "cells") {
      for (const spec of [...options, ...beside]) form.control(spec.name).value = "";
      onNew();
    }
    chosen = name;
  }

  // Cells that take the place of all the others are another table.
  form.control("cells").addEventListener("beforeinput", ({ target }) => {
    if (target.selectionEnd - target.selectionStart === target.value.length) chosen = null;
  });
  form.element.addEventListener("input", ({ target }) => {
    if (sources.some((spec) => spec.name === target.name)) choose(target.name);
    onEdit(target.name);
    typing = clearTimeout(typing);
    if (target.name === "cells") typing = setTimeout(ready, TYPING_MILLISECONDS);
  });
  form.element.addEventListener("change", ({ target }) => target.name === "cells" || ready());
  watchDrops(form.element, (files) => {
    form.control("file").files = files;
    choose("file");
    onEdit("file");
    ready();
  });
  return {
    form,
    /** Cells that were typed a moment ago are read at once. */
    hurry: () => typing && ready(),
    /** Makes way for a table that is put into the field of this name, or for none. */
    begin(name = null) {
      chosen = null;
      choose(name);
    },
  };
}
