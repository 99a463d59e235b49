// The pieces that results are made of.

import { fill, h } from "./dom.js";
import { sentence } from "./format.js";

export function card(title, ...children) {
  return h("section.card", { "aria-label": title }, h("h2", title), children);
}

export function notes(items) {
  return (
    items.length > 0 &&
    h(
      "ul.notes",
      items.map((note) => h("li", note)),
    )
  );
}

/** Pairs of a label and a value. A pair without a value is left out. */
export function facts(pairs) {
  return h(
    "dl.facts",
    pairs.filter(([, value]) => value).map(([name, value]) => h("div", h("dt", name), h("dd", value))),
  );
}

/** A column is a heading, a function from an item to its cell, and "text" to align it left. */
export function table(name, columns, items, rowClass = () => "") {
  const shown = columns.filter(Boolean);
  const head = h(
    "tr",
    shown.map(([heading, , look = ""]) => h(`th.${look}`, { scope: "col" }, heading)),
  );
  const row = (item) =>
    h(
      `tr.${rowClass(item)}`,
      shown.map(([, cell, look = ""]) => h(`td.${look}`, cell(item))),
    );
  // It takes the focus so that the keyboard can scroll it.
  const content = h("table", { "aria-label": name }, h("thead", head), h("tbody", items.map(row)));
  return h("div.scroll", { tabindex: 0 }, content);
}

/** What the fields whose `list` is `id` offer. */
export function suggestions(id, values) {
  return h(
    "datalist",
    { id },
    values.map((value) => h("option", { value })),
  );
}

export function progress(text) {
  return h("p.progress", { role: "status" }, text);
}

/** For work that may be slow: after a moment it counts the seconds. */
export function cancellable(text, onCancel) {
  const [began, seconds] = [Date.now(), h("span.quiet", { "aria-hidden": "true" })];
  const element = h(
    "div.working",
    progress(text),
    seconds,
    h("button", { type: "button", onclick: onCancel }, "Cancel"),
  );
  const timer = setInterval(() => {
    if (element.isConnected) seconds.textContent = `${Math.round((Date.now() - began) / 1000)} s`;
    else clearInterval(timer);
  }, 1000);
  return element;
}

export function linkButton(text, onclick) {
  return h("button.link", { type: "button", onclick }, text);
}

export function problem(refusal) {
  return h("p.callout.problem", { role: "alert" }, sentence(refusal.message));
}

/** A box that shows progress, and then what `work` resolves to or why it failed. */
export function eventually(text, work, box = h("div.stack")) {
  fill(box, progress(text));
  work.then(
    (content) => fill(box, content),
    (refusal) => refusal.name === "AbortError" || fill(box, problem(refusal)),
  );
  return box;
}

/** A button that is busy while it works, and shows a refusal at the end of its row. */
export function action(text, work, look = "") {
  const error = h("span.error", { role: "alert" });
  const button = h(`button.${look}`, { type: "button" }, text);
  button.addEventListener("click", async () => {
    if (button.ariaBusy) return;
    button.ariaBusy = "true";
    error.remove();
    try {
      await work();
    } catch (refusal) {
      button.parentElement?.append(fill(error, sentence(refusal.message)));
    } finally {
      button.ariaBusy = null;
    }
  });
  return button;
}
