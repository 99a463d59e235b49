// The form that logs an event.

import { h, newId } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { inFull } from "../shared/format.js";
import { suggestions } from "../shared/widgets.js";
import { countsTrials, onMeters, timeName } from "./clocks.js";
import { eventFields, eventOf } from "./event_fields.js";
import { eventName } from "./log.js";
import { now } from "./moments.js";
import { record } from "./recording.js";

const MOST_SUGGESTED_UNITS = 1000;

export function eventForm(run, onLogged) {
  const trials = countsTrials(run);
  const fields = eventFields(run);
  const status = h("p.quiet", { role: "status" });
  const units = suggestions("units", []);
  // One id for each entry: sending the entry again, after a double click or a lost answer, can't double it.
  let event_id = newId();
  let suggested = "";
  // Whether the date still follows the time of day. Once typed or sent it must stay, or a retry would differ.
  let ticking = onMeters(run);

  const form = new Form(async (values) => {
    const event = { event_id, ...eventOf(values) };
    const wasTicking = ticking;
    ticking = false;
    const answer = await record(run, [event], saidBack(event)).catch((refusal) => {
      if (refusal.reason === "ID_CONFLICT") begin({});
      throw refusal;
    });
    if (!answer) {
      ticking = wasTicking;
      status.textContent = "Nothing was logged.";
      return focusOn("time", "at");
    }
    // On meters the stand's pause needs nothing typed, so a second click would log it again.
    begin({ kind: values.kind?.endsWith("_STAND") ? undefined : values.kind, operator: values.operator });
    if (trials) form.control("time").value = suggested = String(Math.floor(values.time) + 1);
    focusOn("result", "unit", "time", "at");
    onLogged();
    status.textContent = `Logged as event ${answer.receipts[0].sequence}. ${answer.summary}`;
  });

  function saidBack(event) {
    const time = event.time != null && `${timeName(run)}: ${inFull(event.time)}`;
    return `${[eventName(event), event.unit && `Unit ${event.unit}`, time, event.at].filter(Boolean).join(". ")}.`;
  }

  function begin(texts) {
    event_id = newId();
    form.setTexts(texts);
    ticking = onMeters(run);
    tick();
  }

  function tick() {
    if (ticking && document.activeElement !== form.control("at")) form.control("at").value = now(run.time_zone);
  }

  function focusOn(...names) {
    const shown = form.texts();
    form.control(names.find((name) => name in shown)).focus();
  }

  form.lay(form.fields(fields), units, form.button("Log event"), status);
  form.element.addEventListener("input", ({ target }) => {
    if (target.name === "at") ticking = false;
    status.textContent = "";
    form.refresh();
  });
  // The page may have been open since the morning.
  form.element.addEventListener("focusin", tick);
  begin({});
  return {
    element: form.element,
    update(latest) {
      const serials = trials ? latest.units : latest.unit_records.map(({ unit }) => unit);
      units.replaceChildren(...suggestions("", serials.slice(0, MOST_SUGGESTED_UNITS)).children);
      if (!trials) return;
      // Offer the next trial's number, but leave alone an entry that has been begun.
      const control = form.control("time");
      const untouched = control.value === suggested && !form.control("result").value;
      if (!control.value || untouched) control.value = suggested = String(Math.floor(latest.time) + 1);
    },
  };
}
