// The bundled data sets, as one more source of a table.

import { call } from "../shared/api.js";
import { sentence } from "../shared/format.js";

const NONE = ["", "Choose…"];

export const DATASET = { name: "dataset", label: "Or pick a bundled data set", width: "whole", options: [NONE] };

/** Fills the form's menu. Resolves to the description of each set of that kind, by its name. */
export async function offerDatasets(form, kind) {
  try {
    const { datasets } = await call("TableService/ListDatasets", {});
    const usable = datasets.filter((set) => set.kind === `DATASET_KIND_${kind}`);
    form.setOptions(DATASET.name, [NONE, ...usable.map(({ name }) => [name, name.split("/").pop()])]);
    return new Map(usable.map(({ name, description }) => [name, sentence(description)]));
  } catch (refusal) {
    form.showError(refusal);
    return new Map();
  }
}
