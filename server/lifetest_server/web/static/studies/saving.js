// Saves the work in hand as a study, with all that the page needs to open it for editing.

import { call } from "../shared/api.js";
import { ask } from "../shared/dialog.js";
import { h, newId } from "../shared/dom.js";
import { studyBanner } from "./banner.js";

/** `study` is the one that the work came from, if any. `onSaved` gets the one that it now is, and its banner. */
export function askToSave({ subject, name, study, saved, source }, onSaved) {
  // The id is made before the click, so that repeating a click whose answer was lost makes no second study.
  const fresh = newId();
  let base = study?.revision;
  const ways = study && [
    ["revision", `A new revision of “${study.name}”`, "The earlier ones are kept."],
    ["study", "A separate study", "It gets a link of its own."],
  ];
  // The file is stored once, beside the form and not in it.
  const form = JSON.stringify({
    ...saved,
    source: saved.source && { ...saved.source, file: saved.source.file && true },
  });

  async function submit(values) {
    const file = await source?.file?.();
    const place = values.way === "revision" ? { study_id: study.id, base_revision: base } : { study_id: fresh };
    const request = {
      ...place,
      name: values.name,
      subject,
      form,
      file_name: file?.name.slice(-200),
      file_content: file?.content,
    };
    const { study: stored } = await call("StudyService/SaveStudy", request).catch(overtaken(place.study_id));
    onSaved({ id: stored.id, name: stored.name, revision: stored.revision }, studyBanner(stored));
  }

  const overtaken = (study_id) => async (refusal) => {
    if (refusal.reason !== "STUDY_CHANGED" || study_id === fresh) throw refusal;
    const { study: latest } = await call("StudyService/GetStudy", { study_id });
    base = latest.revision;
    const message = `${latest.saved_by} has saved revision ${base} since you opened this. Save again to add yours after it; theirs is kept.`;
    throw Object.assign(refusal, { message, field: "" });
  };

  return ask({
    title: "Save as a study",
    text: "The inputs, the data and the answer are kept on the server, under a link that you can send.",
    fields: [
      { name: "name", label: "Name", value: name, required: true, attributes: { maxlength: 200 } },
      ways && { name: "way", label: "Save it as", type: "radios", options: ways },
    ].filter(Boolean),
    action: "Save",
    submit,
  });
}

/** What `askToSave` kept, or null for a study that something else saved. */
export function savedForm({ form, file_name, file_content }) {
  try {
    const saved = JSON.parse(form);
    if (saved.source?.file) saved.source.file = { name: file_name, content: file_content };
    return saved;
  } catch {
    return null;
  }
}

export function studyInHand({ id, name }) {
  const link = h("a", { href: `#/studies/${encodeURIComponent(id)}` }, name);
  return h("p.quiet.on-screen", "This work began as the study ", link, ". Changes are kept there only when you save.");
}
