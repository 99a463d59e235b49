// A life law that is more than a family, written as in a model file.

import { call } from "../shared/api.js";

class LawText {
  constructor(text) {
    this.text = text;
  }
}

export const ANY_LAW = {
  label: "Or any life law",
  hint: "As in a model file. For example “mixture:” with a line “- {share: 0.03, distribution: exponential, mean: 200}” for each part, or “{total_time: 9000, failures: 2}” for a test.",
  type: "lines",
  width: "whole",
  attributes: { rows: 3, spellcheck: "false", class: "code" },
  parse: (text) => new LawText(text),
  written(law) {
    const plain = Object.keys(JSON.parse(asText(law))).every((key) => ["distribution", "parameters"].includes(key));
    return plain ? "" : asText(law);
  },
};

/** JSON is YAML too. */
export function asText(model, indent) {
  const isBlank = (value) => value === "" || value?.length === 0 || /^[A-Z_]+_UNSPECIFIED$/.test(value);
  return JSON.stringify(model, (_, value) => (isBlank(value) ? undefined : value), indent);
}

/** The form's values, with each law as the server reads it. */
export async function withLaws(values, signal) {
  async function read([name, value]) {
    if (!(value instanceof LawText)) return [name, value];
    try {
      const text = `model:\n${value.text.replace(/^/gm, "  ")}`;
      const { subject } = await call("ModelService/ReadModel", { text }, signal);
      return [name, subject.evaluate_distribution.model];
    } catch (refusal) {
      const message = `${name}: ${refusal.message.replace(/^(text: |model[.:] ?)/, "")}`;
      throw Object.assign(refusal, refusal.field && { field: name, message });
    }
  }
  return Object.fromEntries(await Promise.all(Object.entries(values).map(read)));
}
