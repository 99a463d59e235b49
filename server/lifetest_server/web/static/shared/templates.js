// Example workbooks to fill in.

import { call } from "./api.js";
import { cancelButton, modal } from "./dialog.js";
import { h } from "./dom.js";
import { capital } from "./format.js";
import { fileOf, save } from "./outputs.js";
import { action, table } from "./widgets.js";

// Each kind's name, what it holds, and what reads it.
const KINDS = {
  LIFE_DATA: ["times", "A time and a status for each unit", "Analyse"],
  INTERVALS: ["intervals", "Failures between two checks", "Analyse"],
  READ_OUTS: ["read-outs", "A sample size and failures at each time", "Analyse"],
  DATES: ["dates", "A start and an end date for each unit", "Analyse"],
  EVENTS: ["events", "A row for each event", "A run's import"],
  READINGS: ["readings", "A column for each unit's meter", "A run's import"],
  BOUNDARIES: ["contract's table", "Limits that reject and accept", "Plan"],
  ACCELERATED: ["accelerated test", "Lives at several stresses", "lifetest accelerated"],
  HISTORIES: ["repair histories", "Failures of repairable units", "lifetest repairs"],
  MEASUREMENTS: ["measurements", "Wear or drift over time", "lifetest degradation"],
  PARTS: ["parts list", "Quantities and failure rates", "lifetest system"],
};

/** A line that offers these kinds, and leads to the rest. */
export function examples(kinds) {
  return h(
    "p.quiet",
    { role: "group", "aria-label": "Example workbooks" },
    "Example workbooks: ",
    kinds.map((kind) => [download(kind, KINDS[kind][0]), " "]),
    h("button.link", { type: "button", onclick: listAll }, "all kinds…"),
  );
}

function download(kind, text) {
  const work = async () => {
    const workbook = await call("TableService/GetTemplate", { kind: `TEMPLATE_KIND_${kind}` });
    save(fileOf(workbook), workbook.file_name);
  };
  return action(text, work, "link");
}

function listAll() {
  const columns = [
    ["Workbook", ([kind, [name]]) => download(kind, capital(name)), "text"],
    ["Holds", ([, [, holds]]) => holds, "text"],
    ["Read by", ([, [, , reader]]) => (reader.startsWith("lifetest") ? h("code", reader) : reader), "text"],
  ];
  const content = [
    h("p.quiet", "Each has a few rows to replace with your own, and a second sheet that explains its columns."),
    table("Example workbooks", columns, Object.entries(KINDS)),
    h("div.row", cancelButton("Close")),
  ];
  modal("Example workbooks", content, "medium");
}
