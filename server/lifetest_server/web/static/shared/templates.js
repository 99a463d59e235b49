// Example workbooks to fill in.

import { call } from "./api.js";
import { cancelButton, modal } from "./dialog.js";
import { h } from "./dom.js";
import { fileOf, save } from "./outputs.js";
import { choicesOf } from "./schema.js";
import { action, table } from "./widgets.js";

const KINDS = choicesOf("TemplateKind");

/** A line that offers these kinds, and leads to the rest. */
export function examples(kinds) {
  const offered = KINDS.filter(({ value }) => kinds.includes(value.replace("TEMPLATE_KIND_", "")));
  return h(
    "p.quiet",
    { role: "group", "aria-label": "Example workbooks" },
    "Example workbooks: ",
    offered.map(({ value, label }) => [download(value, label.toLowerCase()), " "]),
    h("button.link", { type: "button", onclick: listAll }, "all kinds…"),
  );
}

function download(kind, text) {
  const work = async () => {
    const workbook = await call("TableService/GetTemplate", { kind });
    save(fileOf(workbook), workbook.file_name);
  };
  return action(text, work, "link");
}

function listAll() {
  const columns = [
    ["Workbook", ({ value, label }) => download(value, label), "text"],
    ["Holds", ({ help }) => help, "text"],
  ];
  const content = [
    h("p.quiet", "Each has a few rows to replace with your own, and a second sheet that explains its columns."),
    table("Example workbooks", columns, KINDS),
    h("div.row", cancelButton("Close")),
  ];
  modal("Example workbooks", content, "medium");
}
