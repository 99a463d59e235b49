// The columns beside life data that hold stresses, factors and the names of profiles.

import { Refusal } from "../shared/api.js";

const CHOOSE = ["", "Choose…"];
const NAME = { label: "Column", hint: null, required: true };
const choices = (columns) => columns.map(({ name }) => [name, name]);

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
    column.options = [CHOOSE, ...choices(extra_columns.filter(({ numbers }) => numbers.length))];
  },
};

export const FACTORS = {
  hint: "A row for each column that names a supplier, a lot or a design.",
  columnsAre: {
    name: { ...NAME, options: [CHOOSE] },
    reference: { label: "Compared with", hint: "A level. If empty: the first by name." },
    use_value: { label: "Level in use", hint: "For which life is reported. If empty: the same." },
  },
  follow({ extra_columns }, form, _, { columns: [column] }) {
    column.options = [CHOOSE, ...choices(extra_columns)];
  },
};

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

/** Steps that name no stress are those of the first. */
export function withColumns({ fit_accelerated: request }, { read }) {
  const { stresses = [], factors = [], profile = [], unit_profiles } = request;
  const columnOf = (name) => read.extra_columns.find((column) => column.name === name);
  const changes = ({ name }, at) => profile.some(({ stress }) => (stress ? stress === name : at === 0));
  const valuesOf = ({ name }) => {
    if (columnOf(name)?.numbers.length) return columnOf(name).numbers;
    throw new Refusal({ field: "stresses", message: `“${name ?? ""}” is neither in the profile nor a column of numbers.` });
  };
  const filled = {
    stresses: stresses.map((stress, at) => (changes(stress, at) ? stress : { ...stress, values: valuesOf(stress) })),
    factors: factors.map((factor) => ({ ...factor, values: columnOf(factor.name).texts })),
    unit_profiles: unit_profiles && columnOf(unit_profiles).texts,
  };
  return { subject: { fit_accelerated: { ...request, ...filled } } };
}
