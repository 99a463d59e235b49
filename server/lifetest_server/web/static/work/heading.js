// The top of a calculation's page: its question, and the way to the job's other questions.

import { addressOf, jobOf } from "../jobs/index.js";
import { h } from "../shared/dom.js";

export function headingOf(calculation, onExample) {
  const job = jobOf(calculation);
  const link = (other) =>
    h("a", { href: addressOf(other), "aria-current": other === calculation && "page" }, other.name);
  return h(
    "div.heading.on-screen",
    h("nav.questions", { "aria-label": job.name }, h("strong", job.name), job.calculations.map(link)),
    h("div.row.spread", h("h1", calculation.question), h("button", { type: "button", onclick: onExample }, "Example")),
  );
}
