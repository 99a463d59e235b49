// A calculation's fields, from its request's schema: texts become the request, and a request becomes texts.

import { isBlank, rowsOfText, textOfRows } from "../shared/cells.js";
import { capital, words } from "../shared/format.js";
import { parsed, written } from "../shared/parse.js";
import { choicesOf, fieldSpec, holdsMessage, propertiesOf, typeName } from "../shared/schema.js";
import { ANY_LAW } from "./laws.js";

const TIMES = /^duration$|_time$|mtbf$|_life$/;
const OF_TESTS = ["form", "total_time", "failures", "known_shape", "test", "fitted_as"];
const TITLE = { name: "title", label: "Title", hint: "Heads the report and the plot.", attributes: { maxlength: 200 } };

export const subjectsOf = (calculation) => [calculation.subject].flat();

/** Each field of a message, and of the messages in it, as a spec with its `path`. */
function leaves(message, left, path = [], optional = false) {
  const all = Object.entries(propertiesOf(message));
  const several = all.filter(([, property]) => typeName(property) === "LifeModel").length > 1;
  return all.flatMap(([name, property]) => {
    const [here, unneeded] = [[...path, name], optional || !property["x-required"]];
    // ".crews" leaves out the request's own field, but not one of that name further in.
    const isLeft = left.includes(name) || left.includes(`.${here.join(".")}`);
    if (isLeft || property.description.startsWith("Result:")) return [];
    if (!holdsMessage(property)) return { ...fieldSpec(name, property), path: here, required: !unneeded };
    if (typeName(property) === "LifeModel") return lifeModel(name, property, here, unneeded, several || name === "repair");
    return property.items ? gridSpec(name, property, here, left) : leaves(typeName(property), left, here, unneeded);
  });
}

/** A family, and a field for each of its parameters. Of a list of models, the rest go in a grid. */
function lifeModel(name, property, path, optional, several) {
  const [own, chooser] = several ? [name, name] : ["model", "distribution"];
  const first = property.items ? [...path, 0] : path;
  const families = choicesOf("Distribution");
  const family = fieldSpec("distribution", propertiesOf("LifeModel").distribution);
  const whole = `${own}_law`;
  const parameter = (parameter) => ({
    name: `${own}_${parameter}`,
    label: capital(words(several ? `${name}_${parameter}` : parameter)).replace(/\bsd$/i, "SD"),
    type: "number",
    path: [...first, "parameters", parameter],
    follows: chooser,
    answersFor: [parameter],
    when: (texts) => !texts[whole] && families.find(({ value }) => value === texts[chooser])?.parameters.includes(parameter),
  });
  const threshold = {
    ...parameter("threshold"),
    hint: "The age before which nothing fails.",
    ...(several && { label: `${property.title} threshold` }),
    follows: null,
    when: (texts) => !texts[whole] && texts[chooser],
  };
  return [
    {
      ...family,
      ...(several && { name, label: property.title }),
      hint: property["x-help"],
      explained: null,
      required: !optional,
      when: (texts) => !texts[whole],
      path: [...first, "distribution"],
      answersFor: [name, "parameters"],
    },
    ...[...new Set(families.flatMap((it) => it.parameters))].map(parameter),
    threshold,
    {
      ...ANY_LAW,
      name: whole,
      path: first,
      ...(several ? { label: `${property.title}, as any law` } : { answersFor: [name, "parameters", "parts"] }),
    },
    ...(property.items ? [{ ...gridSpec(`more_${name}`, property, path, OF_TESTS.map((it) => `more_${name}.${it}`)), after: 1 }] : []),
  ];
}

function gridSpec(name, property, path, left) {
  const columns = Object.entries(propertiesOf(typeName(property)))
    .filter(([column, it]) => !holdsMessage(it) && !left.includes(`${name}.${column}`))
    .map(([column, it]) => fieldSpec(column, it));
  return { name, label: property.title, type: "grid", width: "whole", path, columns };
}

/** Of a menu, `unset` is what to call the choice of nothing, and `only` says which values to offer. */
function adjusted(spec, { unset, only = () => true, ...own } = {}) {
  const options = spec.options
    ?.filter(([value]) => only(value))
    .map(([value, text]) => [value, (!value && unset) || text]);
  return { ...spec, options, ...own };
}

/** Its `parse` and `written` go by its columns as the calculation has adjusted them. */
function withRows(spec) {
  const columns = spec.columns.map((column) => adjusted(column, spec.columnsAre?.[column.name]));
  const item = (cells, row) =>
    columns.flatMap((column, at) => {
      const text = cells[at]?.trim();
      try {
        if (!text && column.required) throw new Error("Required.");
        if (text && column.options?.every(([value]) => value !== text))
          throw new Error(`“${text}” is not one of its choices.`);
        return text ? [[column.name, parsed(text, column)]] : [];
      } catch (problem) {
        throw new Error(`Row ${row + 1}, “${column.label}”: ${problem.message}`);
      }
    });
  const textOf = (items) =>
    textOfRows(items.slice(spec.after ?? 0).map((it) => columns.map((column) => written(it[column.name], column))));
  return {
    ...spec,
    columns,
    parse: (text) =>
      rowsOfText(text).flatMap((cells, row) => (isBlank(cells) ? [] : Object.fromEntries(item(cells, row)))),
    written: textOf,
    /** With `reads`, which gives a file's `items` and what to say of them, the rows can come from a file. */
    load:
      spec.reads &&
      (async (chosen) => {
        const { items, remarks } = await spec.reads(chosen);
        return { text: textOf(items), remarks };
      }),
    /** The server names an item, or counts the items, which leaves out empty rows. */
    placed({ field }, problem, text) {
      const [, key, name] = /\[(.*)\](?:\.(\w+))?/.exec(field) ?? [];
      const filled = rowsOfText(text).flatMap((cells, row) => (isBlank(cells) ? [] : { cells, row }));
      const found =
        filled.find(({ cells }) => columns[0].name === "name" && cells[0].trim() === key) ?? filled[key - 1];
      const column = columns.find((it) => it.name === name);
      const place = [found ? `Row ${found.row + 1}` : key, column && `“${column.label}”`].filter(Boolean).join(", ");
      // Beside a list in the item, the row is one of the data's.
      return place ? `${place}: ${column ? problem.replace(/^row \d+: /, "") : problem}` : problem;
    },
  };
}

/** `main` and `more` are the specs of the form. `supplied` are the fields that its source fills. */
export function fieldsOf(calculation, supplied = []) {
  const left = [...supplied, ...(calculation.omit ?? [])];
  const ofRequests = subjectsOf(calculation).map((subject) => [
    subject,
    leaves(typeName(propertiesOf("Subject")[subject]), left),
  ]);
  const specs = new Map(ofRequests.flatMap(([, all]) => all).map((spec) => [spec.name, spec]));
  for (const [name, own] of Object.entries(calculation.fields ?? {}))
    specs.set(name, adjusted({ name, ...specs.get(name) }, own));
  for (const [name, spec] of specs) {
    if (spec.type === "grid") specs.set(name, withRows(spec));
    else if (specs.has("time_unit") && spec.type === "number" && TIMES.test(name)) spec.type = "time";
  }
  const all = [...specs.values()].map((spec) => ({
    width: spec.options || spec.list || spec.type === "pairs" ? "stacked" : "",
    ...spec,
  }));
  const main = calculation.main.flatMap((name) => [
    all.find((it) => it.name === name),
    ...all.filter((it) => it.follows === name),
  ]);

  /** The request of one subject, laid over what the source gave. */
  function requestOf(subject, values, given = {}) {
    const taken = Object.keys(propertiesOf(typeName(propertiesOf("Subject")[subject])));
    const request = structuredClone(Object.fromEntries(Object.entries(given).filter(([name]) => taken.includes(name))));
    for (const { name, path, after } of new Map(ofRequests).get(subject)) {
      if (values[name] == null) continue;
      const parent = path.slice(0, -1).reduce((part, key, at) => (part[key] ??= path[at + 1] === 0 ? [] : {}), request);
      parent[path.at(-1)] = after ? [...(parent[path.at(-1)] ?? []), ...values[name]] : values[name];
    }
    return request;
  }

  /** For a request that was not made here. A field of the page's own works out its text from the others. */
  function textsOf(request) {
    const valueOf = ({ path }) => path.reduce((part, key) => part?.[key], request);
    const texts = Object.fromEntries(all.filter(({ path }) => path).map((it) => [it.name, written(valueOf(it), it)]));
    return {
      ...texts,
      ...Object.fromEntries(all.filter((spec) => spec.infer).map((spec) => [spec.name, spec.infer(texts, request)])),
    };
  }

  return {
    main: [...main, { ...TITLE, width: "stacked" }],
    more: all.filter((spec) => !main.includes(spec)),
    requestOf,
    textsOf,
  };
}
