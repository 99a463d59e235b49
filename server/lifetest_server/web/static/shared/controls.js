// The control of each kind of field, and what it holds as text.

import { h } from "./dom.js";
import { grid } from "./grid.js";

export function controlOf(spec, attributes) {
  if (spec.type === "radios") return radios(spec, attributes);
  if (spec.type === "ticks") return ticks(spec, attributes);
  if (spec.type === "grid") return grid(spec, ofGroup(attributes));
  if (spec.options) return h("select", attributes, options(spec.options));
  return h(spec.type === "lines" ? "textarea" : "input", {
    ...attributes,
    type: ["password", "file", "date", "checkbox"].includes(spec.type) && spec.type,
    inputmode: !spec.list && { number: "decimal", percent: "decimal", whole: "numeric" }[spec.type],
    ...spec.attributes,
  });
}

export function options(pairs) {
  return pairs.map(([value, text]) => h("option", { value }, text));
}

/** Each option has a line of explanation after its value and its text. The first is chosen. */
function radios(spec, { name, ...attributes }) {
  const option = ([value, text, explanation], index) =>
    h(
      "label.option",
      h("input", { type: "radio", name, value, checked: index === 0 && "" }),
      h("span", h("strong", text), " ", h("span.hint", explanation)),
    );
  const group = { ...attributes, role: "radiogroup", "aria-labelledby": `${attributes.id}-label`, tabindex: -1 };
  return h("div", group, spec.options.map(option));
}

/** Its value is that of each ticked option, between commas. */
function ticks(spec, attributes) {
  const boxes = spec.options.map(([value]) => h("input", { type: "checkbox", value }));
  const labels = spec.options.map(([, text], index) => h("label.option", boxes[index], text));
  return Object.defineProperty(
    h("div.ticks", { ...ofGroup(attributes), role: "group", tabindex: -1 }, labels),
    "value",
    {
      get: () => boxes.flatMap((box) => (box.checked ? box.value : [])).join(", "),
      set: (text) => boxes.forEach((box) => (box.checked = text.split(", ").includes(box.value))),
    },
  );
}

function ofGroup({ id, "aria-describedby": description }) {
  return { id, "aria-labelledby": `${id}-label`, "aria-describedby": description };
}

export function textOf(control) {
  // A tab at its start stands for an empty cell.
  if (control.matches(".grid")) return control.value;
  if (control.type === "checkbox") return control.checked ? "yes" : "";
  return (control.matches("[role=radiogroup]") ? control.querySelector(":checked") : control).value.trim();
}

export function setText(control, text) {
  if (control.type === "checkbox") control.checked = Boolean(text);
  else if (!control.matches("[role=radiogroup]")) control.value = text;
  else for (const radio of control.querySelectorAll("input")) radio.checked = radio.value === text;
  // A link may name a choice that the menu does not have.
  if (control.selectedIndex === -1) control.selectedIndex = 0;
}
