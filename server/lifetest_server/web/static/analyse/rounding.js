// The question that the service has when failure times look rounded.

import { h } from "../shared/dom.js";
import { withUnit } from "../shared/format.js";

const ANSWERS = [
  ["ROUNDING_UP", "Rounded up", "Each failure was logged at the next check."],
  ["ROUNDING_NEAREST", "To the nearest", "The bounds below assume this until you answer."],
  ["ROUNDING_DOWN", "Rounded down", "Completed hours or cycles were counted."],
  ["exact", "Exact", "The ties are real."],
];

/** Nothing, unless one of the fits had to assume a step. `onAnswer` gets a rounding and that step. */
export function roundingQuestion(fits, onAnswer) {
  const samples = fits.map((fit) => fit?.sample).filter((sample) => sample?.resolution_assumed);
  if (!samples.length) return null;
  // A small group can show a multiple of the true step.
  const step = Math.min(...samples.map((sample) => sample.resolution));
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
      `The failure times fall on steps of ${withUnit(step, samples[0].time_unit, 10)}. `,
      h("strong", "Were they rounded up, to the nearest, or exact?"),
      " Times that were rounded up make life look longer than it is.",
    ),
    ANSWERS.map(answer),
  );
}

/** A result's notes, less the one that the question stands for. */
export function otherNotes({ notes }) {
  return notes.filter((note) => !note.startsWith("The failure times look rounded to steps of"));
}
