// The service's own description of its messages, and the form's field for each field of one.

import { sentence } from "./format.js";

const { schemas } = (await (await fetch("openapi.json")).json()).components;
const NUMBERS = { double: "number", int32: "whole" };
// A default in more letters than this does not fit in its box.
const SHORT_DEFAULT = 12;

export const propertiesOf = (message) => schemas[message].properties;

/** The message or enum that a field holds, or a list of which it holds. */
export const typeName = (property) => (property.items ?? property).$ref?.split("/").pop();
export const holdsMessage = (property) => Boolean(schemas[typeName(property)]?.properties);

/** Each has a `value`, a `label` and its `help`. */
export const choicesOf = (name) => schemas[name]["x-choices"];

/** For a field that holds no message. `unset` is what a menu calls the choice of nothing. */
export function fieldSpec(name, property, unset) {
  const one = property.items ?? property;
  const spec = { name, label: property.title, hint: helpOf(property), required: property["x-required"] };
  const usual = property["x-default"];
  if (typeName(property)) {
    const choices = choicesOf(typeName(property));
    const options = choices.map(({ value, label }) => [value, label]);
    if (property.items) return { ...spec, type: "ticks", options, list: true, hint: withDefault(spec.hint, usual) };
    const nothing = unset ?? (usual ? `Default: ${usual}` : spec.required ? "Choose…" : "Default");
    // A family's help is its formula, which is no help in choosing one.
    const explained =
      typeName(property) !== "Distribution" && Object.fromEntries(choices.map(({ value, help }) => [value, help]));
    return { ...spec, options: [["", nothing], ...options], explained };
  }
  if (one.type === "boolean") return { ...spec, type: "checkbox", hint: spec.hint.replace(/^True when/, "Tick if") };
  if (one.type === "object") return { ...spec, type: "pairs", attributes: { placeholder: "shape=2 scale=900" } };
  const type = property["x-percent"] ? "percent" : NUMBERS[one.format];
  const { minimum, maximum, exclusiveMinimum, exclusiveMaximum } = one;
  const isShort = usual && usual.length <= SHORT_DEFAULT;
  return {
    ...spec,
    type,
    list: Boolean(property.items),
    label: type === "percent" ? `${spec.label}, %` : spec.label,
    hint: withDefault(spec.hint, !isShort && usual),
    attributes: isShort ? { placeholder: usual.replace(/%$/, "") } : {},
    range: { minimum, maximum, exclusiveMinimum, exclusiveMaximum },
  };
}

/** Nothing, if it only repeats the label. */
function helpOf({ title, "x-help": help = "" }) {
  const gist = help.toLowerCase().replace(/^(the|its|their) |( level)?\.$/g, "");
  return gist === title.toLowerCase() ? "" : help;
}

function withDefault(help, usual) {
  return usual ? `${help} ${sentence(`If empty: ${usual}`)}`.trim() : help;
}
