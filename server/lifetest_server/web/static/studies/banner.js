// What is on record about the study that is open: its link, its file and its revisions.

import { summaryView } from "../shared/document.js";
import { h } from "../shared/dom.js";
import { bytesOf } from "../shared/files.js";
import { counted, moment } from "../shared/format.js";
import { save } from "../shared/outputs.js";
import { linkButton, table } from "../shared/widgets.js";

export const studyAddress = ({ id }, revision) =>
  `#/studies/${encodeURIComponent(id)}${revision ? `/${revision}` : ""}`;

export function studyBanner(study) {
  const isLatest = study.revision === study.latest_revision;
  const address = new URL(studyAddress(study, !isLatest && study.revision), location.href).href;
  const link = h("input", { readonly: "", value: address, onfocus: ({ target }) => target.select() });
  const columns = [
    ["Revision", (it) => h("a", { href: studyAddress(it, it.revision) }, `Revision ${it.revision}`), "text.serial"],
    ["Name", (it) => it.name, "text"],
    ["Answer", (it) => it.headline, "text"],
    ["Saved", (it) => `${moment(it.saved_at)} by ${it.saved_by}`, "text"],
  ];
  const file =
    study.file_name &&
    linkButton(study.file_name, () => save(new Blob([bytesOf(study.file_content)]), study.file_name));
  return h(
    "section.card.study.on-screen",
    { "aria-label": "Study" },
    h(
      "div.row.spread",
      h(
        "div",
        h(
          "div.row",
          h("h2", study.name),
          h("span.badge.caution.unsaved", { hidden: "" }, "Changed since it was saved"),
        ),
        h(
          "p.quiet",
          `Revision ${study.revision}, saved ${moment(study.saved_at)} by ${study.saved_by} with Lifetest ${study.version}. `,
          file && ["Its file: ", file],
        ),
      ),
      h("label.link-box", "Link", link),
    ),
    !isLatest &&
      h(
        "p.callout.caution",
        "This is an earlier revision. ",
        h("a", { href: studyAddress(study) }, "Open the latest"),
        ".",
      ),
    h(
      "div.folders",
      h(
        "details",
        h("summary", counted(study.revisions.length, "revision")),
        table("Revisions", columns, study.revisions, (it) => (it.revision === study.revision ? "chosen" : "")),
      ),
      h("details", h("summary", "The answer as it was saved"), h("div.stack", summaryView(study.document))),
    ),
  );
}
