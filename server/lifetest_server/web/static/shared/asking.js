// Reads a file that has no preview on the page. What the reader can't settle is asked in a dialog.

import { call, Refusal } from "./api.js";
import { ask } from "./dialog.js";
import { Doubts, questionOf } from "./doubts.js";
import { base64 } from "./files.js";
import { capital, sentence } from "./format.js";
import { labelled } from "./option_names.js";

const sheetsIn = (message) => Array.from(message.matchAll(/"(.*?)"(?=[, ]|$)/g), ([, name]) => name);

/** Resolves to the answer of `method`, once each doubt is settled. */
export async function readAsking(method, file) {
  const [content, doubts] = [await base64(file), new Doubts(() => {})];
  for (let sheet; ; ) {
    let read;
    try {
      read = await call(method, { content, options: doubts.options({ sheet }) });
    } catch (refusal) {
      const sheets = !sheet && refusal.field?.endsWith("sheet") ? sheetsIn(refusal.message) : [];
      if (!sheets.length) throw new Refusal({ message: withoutOptions(refusal.message) });
      sheet = sheets[await chosen(file, "Which sheet is meant?", sheets.map((name) => [name]))];
      continue;
    }
    const [doubt] = doubts.unsettled(read.doubts);
    if (!doubt) return read;
    const choices = doubt.choices.map(({ meaning, outcome }) => [capital(meaning), outcome && sentence(labelled(outcome))]);
    doubts.pick(doubt, doubt.choices[await chosen(file, labelled(questionOf(doubt)), choices)]);
  }
}

/** There are no fields for the reading options here, so advice to set one would lead nowhere. */
function withoutOptions(message) {
  const said = message.replace(/^content(: |, )/, "");
  return said.replace(/(; |, or )[^;]*?`.*$/, ". Mend the file, or paste its cells below");
}

/** Resolves to the place of the choice. Each is a text, and perhaps its explanation. */
async function chosen(file, text, choices) {
  let place;
  const options = choices.map((choice, at) => [String(at), ...choice]);
  const fields = [{ name: "choice", label: "Choose one", type: "radios", options }];
  await ask({ title: file.name, text, fields, action: "Read it so", submit: ({ choice }) => void (place = choice) });
  if (place == null) throw new Refusal({ message: `“${file.name}” was not read.` });
  return Number(place);
}
