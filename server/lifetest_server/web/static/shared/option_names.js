// The server's messages name options in backticks, as `header_row`. People know them by their fields' labels.

import { h } from "./dom.js";
import { capital, words } from "./format.js";

const NAMED = /`([a-z_]+)`/g;

// The values that a menu spells with a space.
const spelled = (text) => text.replace(/\b(day|month)_first\b/g, "$1 first");

export function namedOptions(text) {
  return Array.from(text.matchAll(NAMED), ([, name]) => name);
}

/** As plain text. `form` knows the labels; without one, a name is spelled out in words. */
export function labelled(text, form) {
  return spelled(text).replace(NAMED, (_, name) => `“${form?.labelOf(name) ?? capital(words(name))}”`);
}

/** As children of an element, where each label is a link to its field in `form`. */
export function linked(text, form) {
  return spelled(text)
    .split(NAMED)
    .map((part, index) => {
      if (index % 2 === 0) return part;
      if (!form.labelOf(part)) return labelled(`\`${part}\``);
      return h("button.link.inline", { type: "button", onclick: () => form.reveal(part) }, `“${form.labelOf(part)}”`);
    });
}
