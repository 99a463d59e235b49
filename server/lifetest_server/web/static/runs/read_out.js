// A read-out: one date, and the meter of each unit on test, recorded together.

import { Refusal } from "../shared/api.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { h, newId } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { counted, inFull, withUnit } from "../shared/format.js";
import { atField, now } from "./moments.js";
import { record } from "./recording.js";

const ON_TEST = ["UNIT_STATE_RUNNING", "UNIT_STATE_PAUSED"];
const MOST_SAID_BACK = 20;

/** Resolves to what was recorded, in words, or to nothing. */
export async function askForReadOut(run) {
  const needed = new Set(run.readings_needed);
  // Each box has its event's id from the start, so that sending the read-out again can't double it.
  const boxes = run.unit_records
    .filter(({ unit, state }) => ON_TEST.includes(state) || needed.has(unit))
    .map((unit) => ({ ...unit, id: newId() }));
  let outcome;

  const form = new Form(async ({ at, operator, ...meters }) => {
    const read = boxes.filter(({ id }) => id in meters);
    if (!read.length) throw new Refusal({ message: "Enter at least one reading." });
    const shared = { kind: "EVENT_KIND_READING", at, operator };
    const events = read.map(({ id, unit }) => ({ ...shared, event_id: id, unit, time: meters[id] }));
    const answer = await record(run, events, saidBack(events)).catch(atItsBox);
    if (!answer) return;
    outcome = `Logged ${counted(events.length, "reading")}. ${answer.summary}`;
    dialog.finish();
  });

  const box = ({ id, unit, meter }) => {
    const last = meter == null ? "Not read yet" : `Last: ${withUnit(meter, run.time_unit, 10)}`;
    return { name: id, label: unit, type: "number", hint: last + (needed.has(unit) ? " · needed" : "") };
  };
  const inputs = boxes.map(({ id }) => id);
  // As in a spreadsheet, Enter goes to the next box, and does not send half a read-out.
  form.element.addEventListener("keydown", (event) => {
    const next = inputs.includes(event.target.name) && inputs[inputs.indexOf(event.target.name) + 1];
    if (event.key !== "Enter" || !next) return;
    event.preventDefault();
    form.control(next).focus();
  });
  const advice = "Enter what each meter shows, and leave out any that was not read. Log failures first.";
  form.lay(
    form.fields([
      { ...atField(run), value: now(run.time_zone) },
      { name: "operator", label: "Operator", width: "wide" },
    ]),
    h("p", boxes.length ? advice : "No unit is on test."),
    form.fields(boxes.map(box)),
    h("div.row.buttons", form.button("Log the readings"), cancelButton()),
  );
  const dialog = modal("Read out the meters", form.element, "medium");
  await dialog.done;
  return outcome;
}

function saidBack(events) {
  const readings = events.slice(0, MOST_SAID_BACK).map(({ unit, time }) => `${unit} reads ${inFull(time)}`);
  return readings.join("; ") + (events.length > MOST_SAID_BACK ? "; …" : ".");
}

function atItsBox(refusal) {
  if (refusal.field === "time" && refusal.event_id)
    Object.assign(refusal, { field: refusal.event_id, message: refusal.message.replace(/^time: /, "") });
  throw refusal;
}
