// Where a calculation's data come from. There is one source of each kind, so data given once serve every question.
//
// A source has its `heading`, the elements `input` and perhaps `findings`, and `read`, which is null until its data can
// be used. `supplies` names the fields that `part()` fills. It calls `onChange`, `state()` is JSON that `restore` takes,
// and `holding(request)` is the state that gives a request's data. `point()` goes to what stands in the way.
// One that reads as the user types has `settle()`, which resolves when it has caught up.

import { keep, kept } from "../shared/kept.js";
import { FAULTS, ONE_UNIT, SCREENING, WORKSHEET } from "./diagnosis_kinds.js";
import { BOUNDARIES, COUNTS, HISTORIES, LOTS, MEASUREMENTS, PARTS, WARRANTY } from "./kinds.js";
import { lifeSource } from "./life.js";
import { modelSource } from "./model.js";
import { DEPENDENT, DIAGRAM, TREE } from "./model_kinds.js";
import { shortlistSource } from "./shortlist.js";
import { tableSource } from "./table_source.js";

const MAKERS = {
  life: lifeSource,
  histories: () => tableSource(HISTORIES),
  measurements: () => tableSource(MEASUREMENTS),
  parts: () => tableSource(PARTS),
  boundaries: () => tableSource(BOUNDARIES),
  worksheet: () => tableSource(WORKSHEET),
  faults: () => tableSource(FAULTS),
  readings: () => tableSource(ONE_UNIT),
  screening: () => tableSource(SCREENING),
  counts: () => tableSource(COUNTS),
  lots: () => tableSource(LOTS),
  warranty: () => tableSource(WARRANTY),
  model: () => modelSource(DIAGRAM),
  tree: () => modelSource(TREE),
  dependent: () => modelSource(DEPENDENT),
  shortlist: shortlistSource,
};
const made = {};

/** Resolves once it has its data back from before a reload. `listener` is for the view that shows it. */
export function sourceOf(kind) {
  return (made[kind] ??= restored(kind));
}

async function restored(kind) {
  const source = MAKERS[kind]();
  await source.restore(kept(`source.${kind}`) ?? {});
  const remember = () => keep(`source.${kind}`, source.state());
  let waiting;
  source.onChange = () => {
    // A large file is not written out again at every key.
    clearTimeout(waiting);
    waiting = setTimeout(remember, 300);
    source.listener?.();
  };
  addEventListener("pagehide", remember);
  return source;
}
