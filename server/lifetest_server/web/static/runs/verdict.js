// A verdict as a word and a colour.

import { h } from "../shared/dom.js";
import { capital, words } from "../shared/format.js";

const tone = (verdict) => words(verdict, "VERDICT_");

/** A closed run can't continue. */
export function verdictBadge({ verdict, closed }) {
  const undecided = verdict === "VERDICT_CONTINUE";
  return h(`span.badge.${tone(verdict)}`, undecided && closed ? "No verdict" : capital(tone(verdict)));
}
