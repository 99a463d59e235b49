// The dialog that starts a run, under a plan or only to collect data.

import { call } from "../shared/api.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { h, newId } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { counted } from "../shared/format.js";
import { suggestions } from "../shared/widgets.js";
import { countsTrials } from "../sources/kinds.js";
import { CALENDAR, CLOCKS, METERS, SHARED } from "./clocks.js";
import { browserZone, momentField, now } from "./moments.js";
import { readBack, readSerials } from "./serials.js";

const TRIALS = "trials";
const SCHEMES = [
  ["U", "Lives; a failed unit is left out (U)"],
  ["R", "Lives; a failed unit is replaced (R)"],
  ["M", "Lives; a failed unit is repaired (M)"],
  [TRIALS, "Pass/fail trials"],
];
const SHORT = { maxlength: 200 };

function startFields(plan, name, onMeters) {
  const scheme = (texts) => (plan ? (countsTrials(plan) ? TRIALS : plan.scheme.replace(/^N/, "")[0]) : texts.scheme);
  const timed = (texts) => scheme(texts) !== TRIALS;
  const dated = (texts) => timed(texts) && texts.clock !== SHARED;
  const main = [
    { name: "name", label: "Name of the run", width: plan ? "whole" : "wide", value: name, attributes: SHORT },
    !plan && { name: "scheme", label: "The run records", width: "wide", options: SCHEMES },
    { name: "clock", label: "How time is kept", type: "radios", width: "whole", options: CLOCKS, when: timed },
    {
      name: "serial_numbers",
      label: "Serial numbers",
      type: "lines",
      width: "wide",
      attributes: { rows: 3, spellcheck: "false" },
      hint: "One a line, or with commas.",
      parse: (text) => readSerials(text, onMeters()),
    },
    {
      name: "units",
      label: "Or number of units",
      type: "whole",
      value: plan?.units,
      required: true,
      hint: "Called 1, 2, 3…",
      when: (texts) => timed(texts) && !texts.serial_numbers,
    },
    !plan?.time_unit && { name: "time_unit", label: "Unit of time", value: plan ? "" : "h", when: timed },
  ];
  const about = [
    { name: "product", label: "Product", width: "wide", attributes: SHORT },
    { name: "lot", label: "Lot", attributes: SHORT },
    { name: "customer", label: "Customer", attributes: SHORT },
    momentField({
      name: "started_at",
      label: "The test began",
      hint: "Required on a calendar, optional on meters",
      required: (texts) => texts.clock === CALENDAR,
      when: dated,
    }),
    {
      name: "time_zone",
      label: "Time zone of the lab",
      width: "wide",
      value: browserZone(),
      required: true,
      attributes: { list: "zones" },
      when: dated,
    },
  ];
  const more = [
    {
      name: "late_units",
      label: "Units that start late",
      width: "whole",
      list: true,
      hint: "Some of the units above, with commas. Each earns nothing until its start is logged",
      when: timed,
    },
    {
      name: "await_restart",
      label: "A replaced unit earns nothing until its restart is logged",
      type: "checkbox",
      width: "whole",
      // Off meters, a repaired unit waits for its restart anyway.
      when: (texts) => scheme(texts) === "R" || (scheme(texts) === "M" && texts.clock === METERS),
    },
  ];
  return { main: main.filter(Boolean), about, more, timed };
}

export function askToStart(plan, name = "") {
  // The id is made before the click, so that repeating a click whose answer was lost starts no second run.
  const run_id = newId();
  const form = new Form(async ({ serial_numbers: serials, scheme, ...values }) => {
    const kind = scheme === TRIALS ? { pass_fail: true } : { scheme };
    await call("RunService/StartRun", { run_id, plan, ...kind, ...values, ...serials }).catch(explain);
    dialog.finish();
    location.hash = `#/runs/${run_id}`;
  });
  const onMeters = () => form.texts().clock === METERS;
  const fields = startFields(plan, name, onMeters);
  const understood = h("p.quiet", { role: "status" });
  const more = h("details", h("summary", "More options"), form.fields(fields.more));
  let prefilled = "";

  function explain(refusal) {
    if (refusal.reason === "ID_CONFLICT")
      refusal.message = "This run was already started, as it was before you changed it. You will find it under Runs.";
    else if (/^(units|meter_starts)\b/.test(refusal.field) && form.texts().serial_numbers)
      Object.assign(refusal, {
        field: "serial_numbers",
        message: refusal.message.replace(/^units: must/, "there must"),
      });
    refusal.message = refusal.message.replace(/^units: /, "");
    throw refusal;
  }

  function describeUnits() {
    const text = form.texts().serial_numbers;
    if (!text) return onMeters() ? "For a meter that does not start at 0, write its line as A1 = 120." : "";
    try {
      const serials = readSerials(text, onMeters());
      const differs = plan?.units && fields.timed({}) && plan.units !== serials.serial_numbers.length;
      return readBack(serials, onMeters()) + (differs ? ` The plan is for ${counted(plan.units, "unit")}.` : "");
    } catch (problem) {
      return problem.message;
    }
  }

  function update(event) {
    form.refresh();
    const { clock, time_zone } = form.texts();
    const began = form.control("started_at");
    // On meters the test often began days ago, and a wrong start would refuse its first readings.
    if (["clock", "time_zone"].includes(event?.target.name) && began.value === prefilled)
      began.value = prefilled = clock === CALENDAR ? now(time_zone) : "";
    more.hidden = !clock;
    understood.textContent = describeUnits();
  }

  form.lay(
    plan?.requirement && h("p.quiet", `To show: ${plan.requirement}.`),
    !plan && h("p.quiet", "Without a plan, a run collects data and gives no verdict."),
    form.fields(fields.main),
    understood,
    form.fields(fields.about),
    more,
    suggestions("zones", Intl.supportedValuesOf("timeZone")),
    h("div.row.buttons", form.button("Start the run"), cancelButton()),
  );
  form.element.addEventListener("input", update);
  update();
  const dialog = modal("Start a run", form.element, "medium");
}
