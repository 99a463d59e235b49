// The server's messages name options in backticks, as `header_row`. People know them by their fields' labels.

import { h } from "./dom.js";
import { capital, sentence, words } from "./format.js";

const NAMED = /`([a-z_]+)`/g;
// Where the page does a command's job.
const PLACES = [
  [/^lifetest run import/, "#/runs", "“Import a sheet” on a run's page"],
  [/--run-id/, "#/runs", "“Analyse its lives” on a run's page"],
  [/^lifetest plan evaluate --boundaries/, "#/accept/contract", "“A contract's table”"],
  [/^lifetest repairs/, "#/field/repairs", "“Repairs of a fleet”"],
  [/^lifetest warranty/, "#/field/warranty", "“Warranty”"],
  [/^lifetest degradation/, "#/accelerate/degradation", "“Wear and drift”"],
  [/^lifetest system/, "#/systems/parts", "“Parts list”"],
];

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
    .split(/`([^`]+)`/)
    .map((part, index) => {
      if (index % 2 === 0) return part;
      if (!/^[a-z_]+$/.test(part)) return command(part);
      if (!form.labelOf(part)) return labelled(`\`${part}\``);
      return h("button.link.inline", { type: "button", onclick: () => form.reveal(part) }, `“${form.labelOf(part)}”`);
    });
}

function command(text) {
  const [, href, place] = PLACES.find(([pattern]) => pattern.test(text)) ?? [];
  return href ? h("a", { href }, place) : h("code", text);
}

/** A refusal of a file as a sentence, with the option at fault named as the others are. */
export function aboutFile({ message, field }, form) {
  const option = field?.split(".").pop();
  const said = message.replace(/^content(: |, )/, "");
  return sentence(form.labelOf(option) ? said.replace(`${field}:`, `\`${option}\`:`) : said);
}
