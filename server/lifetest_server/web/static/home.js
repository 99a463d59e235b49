// The first page: the jobs, each with its questions.

import { JOBS, addressOf } from "./jobs/index.js";
import { h } from "./shared/dom.js";

const SHOWN_AT_FIRST = 4;

export function homeView(warning) {
  return h(
    "div.stack",
    warning && h("p.callout.caution", warning),
    h("h1", "What do you need to do?"),
    h("div.jobs", JOBS.map(jobCard)),
  );
}

function jobCard({ name, about, links = [], calculations }) {
  const asked = calculations.filter(({ sameAs }) => !sameAs);
  const all = [...links, ...asked.map((it) => [it.question, addressOf(it)])];
  const list = (some) =>
    h(
      "ul",
      some.map(([text, href]) => h("li", h("a", { href }, text))),
    );
  // One question alone is not worth folding away.
  const shown = all.length > SHOWN_AT_FIRST + 1 ? SHOWN_AT_FIRST : all.length;
  const rest = all.slice(shown);
  return h(
    "section.card.job",
    { "aria-label": name },
    h("div", h("h2", name), h("p.quiet", about)),
    list(all.slice(0, shown)),
    rest.length > 0 && h("details", h("summary", `${rest.length} more questions`), list(rest)),
  );
}
