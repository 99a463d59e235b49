// What the file reader guessed or set aside. The user settles each doubt by picking one of its choices.

import { h } from "./dom.js";
import { capital, sentence } from "./format.js";
import { labelled } from "./option_names.js";

export class Doubts {
  #picked = [];
  #onChange;
  #explain;

  /** `onChange` reads the file again. `explain` turns a message into children, as `linked` does. */
  constructor(onChange, explain = labelled) {
    this.#onChange = onChange;
    this.#explain = explain;
  }

  /** The request's reading options, with those of every choice made. */
  options(given) {
    return this.#picked.reduce((options, { choice }) => merged(options, choice.options), given);
  }

  /** Choices that suited one file would misread the next. */
  clear() {
    this.#picked = [];
  }

  /** The choices made, as JSON. Setting them reads nothing. */
  get picked() {
    return this.#picked;
  }

  set picked(picked) {
    this.#picked = picked;
  }

  /** Settles a question that the page itself has asked. */
  pick(doubt, choice) {
    this.#change([...this.#picked, { doubt, choice }]);
  }

  /** What the user says later outranks a choice. `clashes` gets each option that a choice sets, and its value. */
  withdraw(clashes) {
    const sets = ({ choice }) => Object.entries(merged({}, choice.options)).some((option) => clashes(...option));
    this.#picked = this.#picked.filter((pick) => !sets(pick));
  }

  unsettled(doubts) {
    return doubts.filter((doubt) => !this.#picked.some((pick) => pick.doubt.message === doubt.message));
  }

  /** Show this beside a refusal too, with no doubts, so that the choice that caused it can be undone. */
  list(doubts = []) {
    return [
      this.unsettled(doubts).map((doubt) => this.#question(doubt)),
      this.#picked.map((pick) => this.#answer(pick)),
    ];
  }

  #question(doubt) {
    const option = (choice) => {
      const onclick = () => this.pick(doubt, choice);
      const outcome = [choice.used && "As it is read now", choice.outcome].filter(Boolean).join(": ");
      return h(
        "div.row",
        h("button", { type: "button", onclick }, capital(choice.meaning)),
        outcome && h("span.quiet", this.#explain(sentence(outcome))),
      );
    };
    const question = h("p", this.#explain(questionOf(doubt)));
    return h(
      "div.callout.caution.doubt",
      { role: "group", "aria-label": "Doubt" },
      question,
      doubt.choices.map(option),
    );
  }

  #answer(pick) {
    const onclick = () => this.#change(this.#picked.filter((other) => other !== pick));
    const about = pick.doubt.column ? `Column “${pick.doubt.column}”` : "Settled";
    return h("p.quiet", `${about}: ${pick.choice.meaning}. `, h("button.link", { type: "button", onclick }, "Undo"));
  }

  #change(picked) {
    this.#picked = picked;
    this.#onChange();
  }
}

/** The message goes on to say which options each choice sets, which the page does for the user. */
export function questionOf({ message, choices }) {
  const ends = choices.map(({ meaning }) => message.indexOf(` If ${meaning}`)).filter((end) => end > 0);
  return message.slice(0, Math.min(...ends));
}

/**
 * Lists are joined. JSON spells out the texts, lists and enums that a choice leaves unset, and those must replace
 * nothing. It omits an optional boolean that is unset, so false is an answer.
 */
function merged(options, more) {
  const all = { ...options };
  for (const [name, value] of Object.entries(more)) {
    if (value === null || value.length === 0 || /^[A-Z_]+_UNSPECIFIED$/.test(value)) continue;
    all[name] = Array.isArray(value) ? [...new Set([...(all[name] ?? []), ...value])] : value;
  }
  return all;
}
