// The ways that a run keeps time.

import { headed } from "../shared/format.js";

export const [METERS, CALENDAR, SHARED] = ["RUN_CLOCK_METERS", "RUN_CLOCK_CALENDAR", "RUN_CLOCK_SHARED"];

/** Each is a value, a name and an explanation. */
export const CLOCKS = [
  [METERS, "Meters", "Each unit earns what its own meter shows, in hours, cycles or km."],
  [CALENDAR, "Calendar", "You log dates and times. Units earn every hour of the day, except while paused."],
  [SHARED, "One test clock", "The stand has one counter, from 0, and all units run together on it."],
];

export const countsTrials = (run) => run.trials != null;
export const onMeters = (run) => run.clock === METERS;
export const onCalendar = (run) => run.clock === CALENDAR;
export const isDated = (run) => onMeters(run) || onCalendar(run);
export const clockName = (run) => CLOCKS.find(([clock]) => clock === run.clock)?.[1];

/** What an event's `time` is called. */
export function timeName(run) {
  return countsTrials(run) ? "Trial number" : headed(onMeters(run) ? "Meter" : "Test clock", run.time_unit);
}
