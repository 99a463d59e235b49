// The bundled data sets, as one more source of life data.

import { call } from "../shared/api.js";
import { sentence } from "../shared/format.js";

const NONE = ["", "Choose…"];

export const DATASET = { name: "dataset", label: "Or pick a bundled data set", width: "wide", options: [NONE] };

/** Fills the form's menu. Returns a function that describes the set that is chosen, if any. */
export function offerDatasets(form) {
  let descriptions = new Map();
  call("TableService/ListDatasets", {}).then(
    ({ datasets }) => {
      const usable = datasets.filter(({ kind }) => kind === "DATASET_KIND_LIFE_DATA");
      descriptions = new Map(usable.map(({ name, description }) => [name, sentence(description)]));
      form.setOptions(DATASET.name, [NONE, ...usable.map(({ name }) => [name, name])]);
    },
    (refusal) => form.showError(refusal),
  );
  return () => descriptions.get(form.control(DATASET.name).value) ?? "";
}
