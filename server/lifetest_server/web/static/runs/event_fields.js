// What can be logged by hand on each clock, and the fields that each kind of event takes.

import { countsTrials, isDated, onCalendar, onMeters, timeName } from "./clocks.js";
import { atField } from "./moments.js";

const is =
  (...kinds) =>
  ({ kind }) =>
    kinds.includes(kind);
const failed = ({ kind, result }) => kind === "FAILURE" || result === "failed";
const ofStand = is("PAUSE_STAND", "RESUME_STAND");
const UNIT = { name: "unit", label: "Unit", attributes: { list: "units" } };

// The result has no default, so a second click after the first has been answered logs nothing.
const RESULT = {
  name: "result",
  label: "Result",
  width: "wide",
  required: true,
  options: [
    ["", "Choose…"],
    ["passed", "Passed"],
    ["failed", "Failed"],
  ],
};
const DETAILS = [
  { name: "mode", label: "Failure mode", width: "wide", when: failed },
  {
    name: "not_relevant",
    label: "Not relevant: it does not count against the product",
    type: "checkbox",
    width: "wide",
    when: failed,
  },
  { name: "operator", label: "Operator" },
  { name: "note", label: "Note" },
];

export function eventFields(run) {
  const trial = [RESULT, { name: "time", label: timeName(run), type: "number", required: true }, UNIT];
  return [...(countsTrials(run) ? trial : timedFields(run)), ...DETAILS];
}

function timedFields(run) {
  const renewed = run.scheme !== "U";
  const kinds = [
    onMeters(run) && ["READING", "A meter was read"],
    ["FAILURE", "A unit failed"],
    !onMeters(run) && ["CLOCK", "All running units are good so far"],
    ["WITHDRAWAL", "A working unit was withdrawn"],
    renewed && ["RESTART", "A unit was restarted"],
    ["START", "A late unit was started"],
    ["PAUSE_STAND", "The stand was paused"],
    ["RESUME_STAND", "The stand was resumed"],
    ["PAUSE", "One unit was paused"],
    ["RESUME", "One unit was resumed"],
  ];
  return [
    { name: "kind", label: "What happened", width: "wide", options: kinds.filter(Boolean) },
    { ...UNIT, required: true, when: (texts) => texts.kind !== "CLOCK" && !ofStand(texts) },
    !onCalendar(run) && {
      name: "time",
      label: timeName(run),
      type: "number",
      required: !onMeters(run) || is("READING", "FAILURE", "WITHDRAWAL"),
      when: (texts) => !(onMeters(run) && ofStand(texts)),
    },
    isDated(run) && atField(run),
    renewed && {
      name: "replacement",
      label: "Replacement's serial number",
      width: "wide",
      hint: `If another unit takes its place${onMeters(run) ? ". Its meter starts at 0, or at a restart's reading" : ""}`,
      when: run.await_restart ? is("RESTART") : is("FAILURE", "RESTART"),
    },
  ].filter(Boolean);
}

/** The event that the fields' values stand for, without its id. */
export function eventOf({ kind, result, not_relevant, ...values }) {
  const what = result
    ? { kind: "EVENT_KIND_TRIAL", passed: result === "passed" }
    : { kind: `EVENT_KIND_${kind.replace("_STAND", "")}` };
  return { ...values, ...what, ...(not_relevant && { relevant: false }) };
}
