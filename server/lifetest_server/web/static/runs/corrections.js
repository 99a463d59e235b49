// The two ways to correct the log: void an event that is wrong, or judge a failure again.

import { ask } from "../shared/dialog.js";
import { newId } from "../shared/dom.js";
import { record } from "./recording.js";

/** `about` says which event it is. */
export function askToVoid(run, event, about) {
  const entry = { event_id: newId(), kind: "EVENT_KIND_VOID", voids: event.event_id };
  return ask({
    title: `Void event ${event.sequence}`,
    text: `${about} It stays in the log but is taken never to have happened, which may change the verdict.`,
    fields: [
      { name: "note", label: "Reason", required: true },
      { name: "operator", label: "Voided by" },
    ],
    action: "Void the event",
    submit: (values) => record(run, [{ ...entry, ...values }]),
  });
}

/** `relevant` is what the failure is to become. */
export function askToReclassify(run, event, about, relevant) {
  const entry = { event_id: newId(), kind: "EVENT_KIND_RECLASSIFY", reclassifies: event.event_id, relevant };
  const effect = relevant ? "It will count against the product." : "It will no longer count against the product.";
  return ask({
    title: `Reclassify event ${event.sequence}`,
    text: `${about} ${effect} The unit stopped either way, and the report lists who decided this and why.`,
    fields: [
      { name: "operator", label: "Decided by", required: true },
      { name: "note", label: "Reason", required: true },
    ],
    action: relevant ? "Mark as relevant" : "Mark as not relevant",
    submit: (values) => record(run, [{ ...entry, ...values }]),
  });
}
