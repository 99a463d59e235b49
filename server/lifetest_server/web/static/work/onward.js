// Takes a fitted life, with its error, to the questions about costs or into a system.

import { CALCULATIONS, addressOf, twinsOf } from "../jobs/index.js";
import { call } from "../shared/api.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { action } from "../shared/widgets.js";
import { sourceOf } from "../sources/index.js";
import { askForParts } from "../sources/tested_part.js";
import { lawText } from "./laws.js";

// Each kind of fit: its method, and why it may have no life to offer.
const FITS = {
  fit: ["Fit"],
  fit_field_model: ["FitFieldModel"],
  fit_modes: ["FitModes", "A failure mode has no fit, so there is no life of the whole to go on with."],
  fit_accelerated: ["FitAccelerated", "Give each stress its value in use: the life in use is what goes on."],
  analyze_warranty: ["AnalyzeWarranty", "The returns have no fit to go on with."],
};
const COSTS = ["maintenance", "burn-in", "inspections", "renewals", "stock"];
const SYSTEMS = ["diagram", "fault-tree"];
// A larger sample is slow to write out, and its fit's model holds its error.
const MOST_ROWS = 20000;

const named = (id) => CALCULATIONS.find((it) => it.id === id);

// The form's texts and what to say of them, while the user is on the way to the next question.
let sent = null;

export function sentOn() {
  const work = sent;
  sent = null;
  return work;
}

/** `isWhole` says that the fit is of all the life data in hand, and not of one group or of something compared. */
export function onwardButton({ subject }, isWhole, signal) {
  const kind = Object.keys(FITS).find((name) => subject[name]);
  if (!kind) return null;
  const request = subject[kind];
  const time_unit = request.data ? request.data.time_unit : request.time_unit || "periods";

  function toCosts(calculation, law) {
    const { data, ...fit } = law;
    const inHand = isWhole && data;
    const texts = inHand ? fit : { model_law: lawText(law), time_unit };
    const whence = inHand ? "The life is fitted to your data as before." : "“Any life law” holds your fit, with its error.";
    sent = {
      texts: Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, String(text ?? "")])),
      notice: `${whence} Give the rest${time_unit ? `, with times in ${time_unit}` : ""}.`,
    };
    location.hash = addressOf(inHand ? twinsOf(calculation)[1] : calculation);
  }

  async function toSystem(calculation, model) {
    if (await askForParts(await sourceOf(calculation.source), { model, time_unit }))
      location.hash = addressOf(calculation);
  }

  return action("Use this life", async () => {
    const law = await lawOf(kind, request, signal);
    const choice = (go) => (id) => {
      const onclick = () => [dialog.finish(), go(named(id), law)];
      return h("button", { type: "button", onclick }, named(id).name);
    };
    const dialog = modal("Use this life", [
      h("p", "The error of the fit goes with it, and gives the answers their bounds."),
      h("h3", "For upkeep and costs"),
      h("div.row", COSTS.map(choice(toCosts))),
      h("h3", "As a part of a system"),
      h("div.row", SYSTEMS.map(choice(toSystem))),
      h("div.row", cancelButton()),
    ]);
  });
}

/** The sample and what is fitted to it or, where that would not give the same fit, the model with its `fit_error`. */
async function lawOf(kind, request, signal) {
  const { data, options, field_model, negative_threshold, known_threshold } = request;
  const small = data?.lower?.length <= MOST_ROWS || data?.run_id;
  if (kind === "fit" && small)
    return { distribution: given(options?.distribution), known_shape: options?.known_shape, data };
  if (kind === "fit_field_model" && known_threshold == null) {
    const fitted_as = negative_threshold ? "FITTED_AS_ANY_THRESHOLD" : field_model.replace("FIELD_MODEL", "FITTED_AS");
    return { distribution: given(request.distribution), fitted_as, data };
  }
  const [method, missing = "These data have no fit to go on with."] = FITS[kind];
  const answer = await call(`AnalysisService/${method}`, request, signal);
  const { model } = answer.fit ?? answer;
  if (!model) throw new Error(missing);
  return model;
}

const given = (choice) => (/UNSPECIFIED$/.test(choice) ? undefined : choice);
