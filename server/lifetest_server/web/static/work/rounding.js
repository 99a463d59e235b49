// The question that the service has when failure times look rounded.

import { h } from "../shared/dom.js";
import { inFull } from "../shared/format.js";

const ANSWERS = [
  ["ROUNDING_UP", "Rounded up", "Each failure was logged at the next check."],
  ["ROUNDING_NEAREST", "To the nearest", "The bounds below assume this until you answer."],
  ["ROUNDING_DOWN", "Rounded down", "Completed hours or cycles were counted."],
  ["exact", "Exact", "The ties are real."],
];

/** `onAnswer` gets a rounding and the step. */
export function roundingQuestion(step, onAnswer) {
  const answer = ([rounding, text, meaning]) =>
    h(
      "div.row",
      h("button", { type: "button", onclick: () => onAnswer(rounding, step) }, text),
      h("span.quiet", meaning),
    );
  return h(
    "div.callout.caution.doubt",
    { role: "group", "aria-label": "Rounding" },
    h(
      "p",
      `The failure times fall on steps of ${inFull(step)}. `,
      h("strong", "Were they rounded up, to the nearest, or exact?"),
      " Times that were rounded up make life look longer than it is.",
    ),
    ANSWERS.map(answer),
  );
}
