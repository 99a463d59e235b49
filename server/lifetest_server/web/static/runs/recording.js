// Every entry is tried first, so that none decides a run or moves its clock far by accident.

import { call } from "../shared/api.js";
import { confirmed } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { notes } from "../shared/widgets.js";
import { numbered } from "./event_numbers.js";

const BLAMED = / \(event '([^']+)'\)$/;
const CHANGED_AFTER_LOGGING =
  "This entry was already logged, as it was before you changed it. Check the log, and void it if it is wrong.";

/**
 * Resolves to the server's answer, or to false if the user cancelled. `entered` says back what was typed.
 * A refusal gets the `event_id` of the event at fault.
 */
export async function record(run, events, entered) {
  const request = { run_id: run.id, events };
  const asking = document.querySelector("dialog[open]");
  try {
    const effect = await call("RunService/RecordEvents", { ...request, validate_only: true });
    // The user may have cancelled while the server was answering.
    if (asking && !asking.open) return false;
    return (await agreed(run, effect, entered)) && (await call("RunService/RecordEvents", request));
  } catch (refusal) {
    refusal.event_id = BLAMED.exec(refusal.message)?.[1];
    refusal.message = numbered(run, refusal.message.replace(BLAMED, ""));
    if (refusal.reason === "ID_CONFLICT") Object.assign(refusal, { message: CHANGED_AFTER_LOGGING, field: "" });
    throw refusal;
  }
}

export async function agreed(run, effect, entered) {
  if (!effect.needs_confirmation) return true;
  const content = [
    entered && h("p", entered),
    h("p.callout.caution.headline", effect.summary),
    notes(effect.notes.map((note) => numbered(run, note))),
    h("p.quiet", "Nothing has been stored yet."),
  ];
  return confirmed({ title: "Is this right?", content, action: "Yes, record it" });
}
