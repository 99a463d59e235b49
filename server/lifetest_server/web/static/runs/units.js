// Each unit of a run, with its state and its time.

import { h } from "../shared/dom.js";
import { capital, headed, inFull, number, words } from "../shared/format.js";
import { table } from "../shared/widgets.js";
import { onMeters } from "./clocks.js";

// The table is drawn again at every event.
const MOST_SHOWN = 1000;

export function unitsTable(run) {
  const units = run.unit_records.slice(0, MOST_SHOWN);
  const needed = new Set(run.readings_needed);
  const state = (unit) => [
    capital(words(unit.state, "UNIT_STATE_")),
    needed.has(unit.unit) && [" ", h("span.badge.caution", "reading needed")],
  ];
  const columns = [
    ["Unit", (unit) => unit.unit, "text.serial"],
    ["State", state, "text"],
    [headed("Time on test", run.time_unit), (unit) => number(unit.time_on_test, 7)],
    onMeters(run) && [headed("Last reading", run.time_unit), (unit) => inFull(unit.meter)],
    ["Failures", (unit) => number(unit.failure_count)],
    run.non_relevant_count > 0 && ["Not relevant", (unit) => number(unit.non_relevant_count)],
    units.some((unit) => unit.replaces) && ["Replaces", (unit) => unit.replaces, "text.serial"],
  ];
  return [
    table("Units", columns, units),
    units.length < run.unit_records.length && h("p.quiet", `The first ${number(MOST_SHOWN)} units.`),
  ];
}
