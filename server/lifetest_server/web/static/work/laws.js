// A life law that is more than a family, written as in a model file.

import { call } from "../shared/api.js";

class LawText {
  constructor(text) {
    this.text = text;
  }
}

export const ANY_LAW = {
  label: "Any life law",
  hint:
    "In place of a family, as in a model file: “{total_time: 9000, failures: 2}” for a test, or “mixture:” with a " +
    "line such as “- {share: 0.03, distribution: exponential, mean: 200}” for each part. A fit brings its “data” " +
    "or its “fit_error”, which give the answer its bounds.",
  type: "lines",
  width: "whole",
  attributes: { rows: 4, spellcheck: "false", class: "code" },
  parse: (text) => new LawText(text),
  placed({ field }, problem) {
    const part = /parts\[(\d+)\]/.exec(field)?.[1];
    return part ? `Part ${part}: ${problem}` : problem;
  },
  written(law) {
    const plain = Object.keys(JSON.parse(asText(law))).every((key) => ["distribution", "parameters"].includes(key));
    return plain ? "" : lawText(law);
  },
};

/** JSON is YAML too. */
export function asText(model, indent) {
  const isBlank = (value) => value === "" || value?.length === 0 || /^[A-Z_]+_UNSPECIFIED$/.test(value);
  return JSON.stringify(model, (_, value) => (isBlank(value) ? undefined : value), indent);
}

/** In the short form of a model file, with a line for each part. */
export function lawText(law) {
  const lower = (choice) => choice.replace(/^(DISTRIBUTION|LIFE_FORM|FITTED_AS)_/, "").toLowerCase();
  const flow = (value) => {
    if (Array.isArray(value)) return `[${value.map(flow).join(", ")}]`;
    if (typeof value !== "object") return JSON.stringify(value);
    const fields = Object.entries(value).filter(([key]) => key !== "file_rows");
    return `{${fields.map(([key, it]) => `${key}: ${flow(it)}`).join(", ")}}`;
  };
  const entries = ({ distribution, fitted_as, form, parts, parameters, ...rest }, listed) => [
    ...(distribution ? [`distribution: ${lower(distribution)}`] : []),
    ...(fitted_as ? [`fitted_as: ${lower(fitted_as)}`] : []),
    ...Object.entries({ ...parameters, ...rest }).map(([key, value]) => `${key}: ${flow(value)}`),
    ...(form ? [parts ? `${lower(form)}:${listed(parts.map(inLine))}` : `form: ${lower(form)}`] : []),
  ];
  const inLine = (part) => `{${entries(part, (all) => ` [${all.join(", ")}]`).join(", ")}}`;
  return entries(JSON.parse(asText(law)), (all) => all.map((part) => `\n- ${part}`).join("")).join("\n");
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
      // The server counts the line and the indent that were added here.
      const inBox = (_, line, column) => `line ${line - 1}, column ${Math.max(column - 2, 1)}`;
      const said = refusal.message.replace(/^(text: |model[.:] ?)/, "").replace(/line (\d+), column (\d+)/g, inBox);
      const message = `${name}: ${said}`;
      throw Object.assign(refusal, refusal.field && { field: name, message });
    }
  }
  return Object.fromEntries(await Promise.all(Object.entries(values).map(read)));
}
