// The first page: the jobs, each with its questions.

import { JOBS, addressOf, twinsOf } from "./jobs/index.js";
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
  const all = [...links, ...asked.map((it) => [it.question, addressOf(it), twinsOf(it)?.[1]])];
  const fromData = (twin) => [" · ", h("a", { href: addressOf(twin), "aria-label": twin.name }, "from data")];
  const list = (some) =>
    h(
      "ul",
      some.map(([text, href, twin]) => h("li", h("a", { href }, text), twin && fromData(twin))),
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
