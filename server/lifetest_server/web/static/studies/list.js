// The list of saved studies.

import { askToStart } from "../runs/start.js";
import { call } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action } from "../shared/widgets.js";
import { sourceOf } from "../sources/index.js";
import { studyFinder } from "./finder.js";

export function studiesView() {
  return h("div.card", h("h1", "Saved studies"), studyFinder(actionsFor));
}

function actionsFor(listing) {
  const whole = async () => (await call("StudyService/GetStudy", { study_id: listing.id })).study;
  const start = async () => askToStart((await whole()).document.plan, listing.name);
  const add = action(
    "Add to comparison",
    async () => {
      const { name, subject, document } = await whole();
      const count = (await sourceOf("shortlist")).add({ name, subject, headline: document.headline });
      const link = h("a", { href: "#/compare/plans" }, `In the comparison (${count})`);
      add.replaceWith(link);
      link.focus();
    },
    "link",
  );
  return h(
    "div.uses",
    listing.starts_runs && action("Start a run", start, "link"),
    (listing.starts_runs || listing.kind === "fit") && add,
  );
}
