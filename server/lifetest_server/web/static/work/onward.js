// Takes a fitted law that is more than a family to the questions about costs.

import { call } from "../shared/api.js";
import { action } from "../shared/widgets.js";
import { lawText } from "./laws.js";

const FITS = { fit_field_model: "AnalysisService/FitFieldModel", fit_modes: "AnalysisService/FitModes" };
const QUESTIONS = { "Plan burn-in": "burn-in", "Plan replacement": "maintenance" };

export function onwardButtons(subject, signal) {
  const kind = Object.keys(FITS).find((name) => subject[name]);
  async function go(question) {
    const { model } = await call(FITS[kind], subject[kind], signal);
    if (!model) throw new Error("A failure mode has no fit, so there is no law of the whole to plan with.");
    const texts = { model_law: lawText(model), time_unit: subject[kind].data?.time_unit ?? "" };
    location.hash = `#/upkeep/${question}?${new URLSearchParams(texts)}`;
  }
  return kind && Object.entries(QUESTIONS).map(([text, question]) => action(text, () => go(question)));
}
