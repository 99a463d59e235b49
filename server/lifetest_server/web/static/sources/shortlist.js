// The plans, or the fits, that have been put side by side.

import { call } from "../shared/api.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { fill, h } from "../shared/dom.js";
import { action, linkButton } from "../shared/widgets.js";
import { studyFinder } from "../studies/finder.js";

export function shortlistSource() {
  const list = h("div.stack", { tabindex: -1 });
  // Each has a `name`, a `subject` and perhaps a `headline`.
  let members = [];

  function changed() {
    source.read = members.length > 1 ? members : null;
    source.onChange();
  }

  function draw() {
    const item = (member, at) => {
      const oninput = ({ target }) => {
        member.name = target.value;
        changed();
      };
      const remove = () => {
        members.splice(at, 1);
        draw();
        list.focus();
      };
      const name = h("input", { "aria-label": `Name ${at + 1}`, value: member.name, maxlength: 60, oninput });
      return h(
        "li",
        name,
        h("span.quiet", member.headline),
        h("button.link", { type: "button", "aria-label": `Remove number ${at + 1}`, onclick: remove }, "Remove"),
      );
    };
    const advice = "Calculate a plan or a fit, and choose “Add to comparison” over its result. It takes two or more.";
    fill(list, members.length > 0 && h("ol.members", members.map(item)), members.length < 2 && h("p.empty", advice));
    changed();
  }

  function pickStudy() {
    const adding = (listing) =>
      action(
        "Add",
        async () => {
          const { study } = await call("StudyService/GetStudy", { study_id: listing.id });
          source.add({ name: study.name, subject: study.subject, headline: study.document.headline });
          dialog.finish();
        },
        "link",
      );
    const finder = studyFinder((listing) => (listing.starts_runs || listing.kind === "fit") && adding(listing));
    const dialog = modal("Add a saved study", [finder, h("div.row", cancelButton())], "large");
  }

  const source = {
    heading: "Side by side",
    supplies: ["subjects", "names"],
    input: [
      list,
      h(
        "div.row",
        h("button", { type: "button", onclick: pickStudy }, "Add a saved study"),
        linkButton("Remove all", () => source.restore({})),
      ),
    ],
    read: null,
    onChange() {},
    part: () => ({ subjects: members.map((it) => it.subject), names: members.map((it) => it.name) }),
    state: () => structuredClone({ members }),
    isEmpty: (state) => !state.members?.length,
    restore(state) {
      members = structuredClone(state.members ?? []);
      draw();
    },
    holding: ({ subjects, names }) => ({
      members: subjects.map((subject, at) => ({ subject, name: names[at] ?? "" })),
    }),
    origin: () => "",
    point: () => list.focus(),
    /** Returns how many there then are. */
    add(member) {
      const same = ({ subject }) => JSON.stringify(subject) === JSON.stringify(member.subject);
      if (!members.some(same)) members.push({ ...member, name: member.name.slice(0, 60) });
      draw();
      return members.length;
    },
  };
  return source;
}
