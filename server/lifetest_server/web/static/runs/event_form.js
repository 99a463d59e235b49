// The form that logs an event.

import { call } from "../shared/api.js";
import { h, newId } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { headed } from "../shared/format.js";

const MOST_SUGGESTED_UNITS = 1000;
const DETAILS = [
  {
    name: "mode",
    label: "Failure mode",
    when: ({ kind, result }) => kind === "EVENT_KIND_FAILURE" || result === "failed",
  },
  { name: "operator", label: "Operator" },
  { name: "note", label: "Note", width: "wide" },
];

function timedFields(run) {
  const kinds = [
    ["EVENT_KIND_FAILURE", "A unit failed"],
    ["EVENT_KIND_CLOCK", "All running units are good so far"],
    ["EVENT_KIND_WITHDRAWAL", "A working unit was withdrawn"],
    ...(run.scheme === "U" ? [] : [["EVENT_KIND_RESTART", "A unit was restarted"]]),
  ];
  return [
    { name: "kind", label: "What happened", width: "wide", options: kinds },
    { name: "time", label: headed("Test clock", run.time_unit), type: "number", required: true },
    {
      name: "unit",
      label: "Unit",
      required: true,
      attributes: { list: "units" },
      when: ({ kind }) => kind !== "EVENT_KIND_CLOCK",
    },
  ];
}

// The result has no default, so a second click after the first has been answered logs nothing.
const TRIAL_FIELDS = [
  {
    name: "result",
    label: "Result",
    width: "wide",
    required: true,
    options: [
      ["", "Choose…"],
      ["passed", "Passed"],
      ["failed", "Failed"],
    ],
  },
  { name: "time", label: "Trial number", type: "number", required: true },
  { name: "unit", label: "Unit", attributes: { list: "units" } },
];

export function eventForm(run, onLogged) {
  const trials = run.trials != null;
  const status = h("p.quiet", { role: "status" });
  // One id for each entry: sending the entry again, after a double click or a lost answer, can't double it.
  let event_id = newId();
  let suggested = "";

  const form = new Form(async ({ result, ...values }) => {
    const event = { event_id, ...values, ...(trials && { kind: "EVENT_KIND_TRIAL", passed: result === "passed" }) };
    const { receipts } = await call("RunService/RecordEvents", { run_id: run.id, events: [event] }).catch(explain);
    event_id = newId();
    form.setTexts({ kind: values.kind, operator: values.operator });
    if (trials) form.control("time").value = suggested = String(Math.floor(values.time) + 1);
    form.control(trials ? "result" : "time").focus();
    onLogged();
    status.textContent = `Logged as event ${receipts[0].sequence}.`;
  });

  function explain(refusal) {
    if (refusal.reason === "ID_CONFLICT") {
      event_id = newId();
      form.setTexts({});
      refusal.message =
        "This entry was already logged, as it was before you changed it. Check the log, and void it if it is wrong.";
    }
    refusal.message = refusal.message.replace(` (event '${event_id}')`, "");
    throw refusal;
  }

  const units = h(
    "datalist",
    { id: "units" },
    run.units.slice(0, MOST_SUGGESTED_UNITS).map((value) => h("option", { value })),
  );
  form.lay(
    form.fields([...(trials ? TRIAL_FIELDS : timedFields(run)), ...DETAILS]),
    units,
    form.button("Log event"),
    status,
  );
  form.element.addEventListener("input", () => {
    status.textContent = "";
    form.refresh();
  });
  form.refresh();
  return {
    element: form.element,
    /** Offer the next trial's number, but leave alone an entry that has been begun. */
    update({ time }) {
      const control = form.control("time");
      if (!trials) return;
      const untouched = control.value === suggested && !form.control("result").value;
      if (!control.value || untouched) control.value = suggested = String(Math.floor(time) + 1);
    },
  };
}
