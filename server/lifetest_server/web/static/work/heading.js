// The top of a calculation's page: its question, and the way to the job's other questions.

import { addressOf, jobOf, twinsOf } from "../jobs/index.js";
import { h } from "../shared/dom.js";

export function headingOf(calculation, onExample) {
  const job = jobOf(calculation);
  const twins = twinsOf(calculation);
  const link = (other, text) => h("a", { href: addressOf(other), "aria-current": other === calculation && "page" }, text);
  const entry = (other) => link(other === twins?.[0] ? calculation : other, other.name);
  const entries = job.calculations.filter(({ sameAs }) => !sameAs).map(entry);
  return h(
    "div.heading.on-screen",
    h("nav.questions", { "aria-label": job.name }, h("strong", job.name), entries),
    h("div.row.spread", h("h1", calculation.question), h("button", { type: "button", onclick: onExample }, "Example")),
    twins &&
      h(
        "nav.questions",
        { "aria-label": "The life" },
        h("strong", "The life is"),
        link(twins[0], "given"),
        link(twins[1], "fitted to my data"),
      ),
  );
}
