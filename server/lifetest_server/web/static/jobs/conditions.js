// Stress profiles, and the columns beside life data that hold stresses, factors and the names of profiles.

import { Refusal } from "../shared/api.js";
import { readAsking } from "../shared/asking.js";
import { labelled } from "../shared/option_names.js";
import { parsed } from "../shared/parse.js";

const CHOOSE = ["", "Choose…"];
const NAME = { label: "Column", hint: null, required: true };
const choices = (columns) => columns.map(({ name }) => [name, name]);

const isNumber = (text) => /^[-−+]?[\d.,' ]*\d$/.test(text);
// One with a spoilt cell is offered too, so that the cell can be named.
const mayBeStress = ({ numbers, texts }) => numbers.length || 2 * texts.filter(isNumber).length > texts.length;

export const STRESSES = {
  required: true,
  hint: "A row for each column of the data that holds a stress.",
  columnsAre: {
    name: { ...NAME, options: [CHOOSE] },
    law: { hint: "Arrhenius for a temperature, power for a voltage or a load, exponential for humidity." },
    use_value: { label: "Value in use" },
    temperature_unit: { hint: "If the column's name does not say: Celsius.", unset: "As named" },
  },
  follow({ extra_columns }, form, _, { columns: [column] }) {
    column.options = [CHOOSE, ...choices(extra_columns.filter(mayBeStress))];
  },
};

export const FACTORS = {
  hint: "A row for each column that names a supplier, a lot or a design.",
  columnsAre: {
    name: { ...NAME, label: "Factor", options: [CHOOSE] },
    reference: { label: "Compared with", hint: "A level. If empty: the first by name." },
    use_value: { label: "Level in use", hint: "For which life is reported. If empty: the same." },
  },
  follow({ extra_columns }, form, _, { columns: [column] }) {
    column.options = [CHOOSE, ...choices(extra_columns)];
  },
};

const amountAndUnit = (text) => /^(.*?\d\.?)\s*(\p{L}(?![-+]?\d).*)$/u.exec(text)?.slice(1) ?? [text];

const PROFILE_FILE = {
  method: "TableService/ReadProfile",
  roles: ["time", "lower", "name"],
  own: ["times_between", "ramps", "time_unit"],
};

/** Each time keeps the file's unit, which need not be that of the lives. */
async function readProfile(chosen) {
  const { profile, time_unit, summary, notes } = await readAsking(PROFILE_FILE, chosen);
  const withUnit = (end) => (time_unit && end !== "Infinity" ? `${end} ${time_unit}` : end);
  return {
    items: profile.map((step) => ({ ...step, end: withUnit(step.end) })),
    remarks: [`${chosen.file.name}: ${summary}.`, ...notes.map((note) => labelled(note))].map((remark) => [remark]),
  };
}

export const PROFILE = {
  label: "Stress profile",
  required: true,
  hint: "A row for each step or ramp, in order. Type or paste them, or read them from a file.",
  reads: readProfile,
  columnsAre: {
    end: {
      label: "Until",
      hint: "The time on test at the step's end: in the data's unit, or such as 30 min.",
      parse: (text) => text,
    },
    value: { label: "Stress" },
    start_value: { label: "Ramp from" },
    stress: { label: "Of the stress" },
  },
};

/** Lives that have no unit are taken to be in the profile's. */
function inUnitOfLives(profile, unitOfLives) {
  const time_unit = unitOfLives || profile.map(({ end = "" }) => amountAndUnit(end)[1]).find(Boolean);
  return profile.map((step, at) => {
    if (!step.end) return step;
    const [amount, unit = time_unit] = amountAndUnit(step.end);
    const alike = unit?.toLowerCase() === time_unit?.toLowerCase();
    try {
      return { ...step, end: parsed(alike ? amount : step.end, { type: "time" }, { time_unit }) };
    } catch (problem) {
      const unlike = `this is in ${unit}, but the lives are in ${time_unit}. Convert them to one unit or, if those are the same, give the lives that “Unit of time” under “Reading options”`;
      throw new Refusal({ field: `profile[${at + 1}].end`, message: alike ? problem.message : unlike });
    }
  });
}

export const PROFILE_COLUMN = {
  label: "Column of profiles",
  hint: "Where units follow different ones.",
  list: false,
  options: [["", "One for all"]],
  written: (names) => (names.length ? "Profile" : ""),
  follow({ extra_columns }, form, texts) {
    form.setOptions("unit_profiles", [["", "One for all"], ...choices(extra_columns)]);
    const names = extra_columns.map(({ name }) => name);
    return { unit_profiles: names.find((name) => name === texts.unit_profiles || /^profil/i.test(name)) ?? "" };
  },
};

/** A row with no name is for the next stress of the profile that has no row. */
function namedAsIn(profile, stresses) {
  const left = [...new Set(profile.map(({ stress }) => stress))].filter(
    (named) => named && !stresses.some(({ name }) => name === named),
  );
  return stresses.map((stress) => ({ ...stress, name: stress.name ?? left.shift() }));
}

/** Steps that name no stress are those of the first. */
export function withColumns({ fit_accelerated: request }, { read }) {
  const { factors = [], unit_profiles } = request;
  const profile = inUnitOfLives(request.profile ?? [], read.data.time_unit);
  const stresses = namedAsIn(profile, request.stresses ?? []);
  const columnOf = (name) => read.extra_columns.find((column) => column.name === name);
  const changes = ({ name }, at) => profile.some(({ stress }) => (stress ? stress === name : at === 0));
  const valuesOf = ({ name }) => {
    if (columnOf(name)?.numbers.length) return columnOf(name).numbers;
    const spoilt = columnOf(name)?.texts.findIndex((text) => !isNumber(text));
    if (spoilt >= 0 && read.data.file_rows?.[spoilt] > 0) {
      const [row, text] = [read.data.file_rows[spoilt], columnOf(name).texts[spoilt]];
      const cell = `${text ? `"${text}"` : "the empty cell"} in column "${name}"`;
      const message = `content, row ${row}: ${cell} is not a number; mend it, or leave the row out with \`skip_rows\``;
      throw new Refusal({ field: "content", row, message });
    }
    const columns = read.extra_columns.filter(({ numbers }) => numbers.length).map((column) => column.name);
    const known = [...new Set([...profile.map(({ stress }) => stress), ...columns])].filter(Boolean);
    const problem = name ? `“${name}” is neither in the profile nor a column of numbers` : "A row has no name";
    const advice = known.length ? `; there is “${known.join("”, “")}”` : "";
    throw new Refusal({ field: "stresses", message: problem + advice });
  };
  const filled = {
    profile,
    stresses: stresses.map((stress, at) => (changes(stress, at) ? stress : { ...stress, values: valuesOf(stress) })),
    factors: factors.map((factor) => ({ ...factor, values: columnOf(factor.name).texts })),
    unit_profiles: unit_profiles && columnOf(unit_profiles).texts,
  };
  return { subject: { fit_accelerated: { ...request, ...filled } } };
}
