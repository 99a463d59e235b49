// Reads a file that has no preview on the page. What the reader can't settle is asked in a dialog.

import { call, Refusal } from "./api.js";
import { ask } from "./dialog.js";
import { Doubts, questionOf } from "./doubts.js";
import { base64 } from "./files.js";
import { capital, sentence } from "./format.js";
import { aboutFile, labelled } from "./option_names.js";
import { readingFields } from "./reading_options.js";

const NO_FORM = { labelOf: () => null };
const unread = (file) => new Refusal({ message: `“${file.name}” was not read.` });
const sheetsIn = (message) => Array.from(message.matchAll(/"(.*?)"(?=[, ]|$)/g), ([, name]) => name);

/** `kind` has the reader's `method`, `roles` and `own` options. Resolves to its answer, once each doubt is settled. */
export async function readAsking(kind, { file, withOptions }) {
  const [content, doubts] = [await base64(file), new Doubts(() => {})];
  const typed = withOptions ? await optionsFor(kind, file) : {};
  for (let { sheet } = typed; ; ) {
    let read;
    try {
      read = await call(kind.method, { content, options: doubts.options({ ...typed, sheet }) });
    } catch (refusal) {
      const sheets = !sheet && refusal.field?.endsWith("sheet") ? sheetsIn(refusal.message) : [];
      if (!sheets.length) throw new Refusal({ message: labelled(aboutFile(refusal, NO_FORM)) });
      sheet = sheets[await chosen(file, "Which sheet is meant?", sheets.map((name) => [name]))];
      continue;
    }
    const [doubt] = doubts.unsettled(read.doubts);
    if (!doubt) return read;
    const choices = doubt.choices.map(({ meaning, outcome }) => [capital(meaning), outcome && sentence(labelled(outcome))]);
    doubts.pick(doubt, doubt.choices[await chosen(file, labelled(questionOf(doubt)), choices)]);
  }
}

async function optionsFor(kind, file) {
  let typed;
  const fields = readingFields(kind, new Set()).filter(({ when }) => when());
  const text = "Give a column by its header, number or letter.";
  await ask({ title: file.name, text, fields, action: "Read it so", submit: (values) => void (typed = values) });
  if (!typed) throw unread(file);
  return typed;
}

/** Resolves to the place of the choice. Each is a text, and perhaps its explanation. */
async function chosen(file, text, choices) {
  let place;
  const options = choices.map((choice, at) => [String(at), ...choice]);
  const fields = [{ name: "choice", label: "Choose one", type: "radios", options }];
  await ask({ title: file.name, text, fields, action: "Read it so", submit: ({ choice }) => void (place = choice) });
  if (place == null) throw unread(file);
  return Number(place);
}
