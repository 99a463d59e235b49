// The card with the ways into the log: a read-out, a sheet, or one event.

import { h } from "../shared/dom.js";
import { watchDrops } from "../shared/files.js";
import { card } from "../shared/widgets.js";
import { onMeters } from "./clocks.js";
import { eventForm } from "./event_form.js";
import { askToImport } from "./import.js";
import { askForReadOut } from "./read_out.js";

/** `latest` resolves to the run as it is now. */
export function entries(first, latest, signal) {
  const form = eventForm(first, latest);
  const status = h("p.quiet", { role: "status" });

  async function open(dialog, ...more) {
    const run = await latest();
    if (run.closed || document.querySelector("dialog")) return;
    status.textContent = "";
    status.textContent = (await dialog(run, ...more)) ?? "";
    await latest();
  }

  const opener = (text, dialog) => h("button", { type: "button", onclick: () => open(dialog) }, text);
  const many = h(
    "div.row",
    onMeters(first) && opener("Enter a read-out", askForReadOut),
    opener("Import a sheet", askToImport),
  );
  const element = h("div.stack", card("Log many at once", many, status), card("Log an event", form.element));
  // An open dialog takes its own drops.
  watchDrops(element, (files) => document.querySelector("dialog") || open(askToImport, files), signal);
  return { element, update: form.update };
}
