// Searches the saved studies.

import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { moment, number } from "../shared/format.js";
import { action, eventually, table } from "../shared/widgets.js";
import { studyAddress } from "./banner.js";

const FILTERS = [
  { name: "name_contains", label: "Name contains", width: "wide" },
  {
    name: "starts_runs",
    label: "Kind",
    width: "wide",
    options: [
      ["", "any"],
      ["true", "plans that a run can follow"],
      ["false", "other studies"],
    ],
    parse: (text) => text === "true",
  },
];

/** `actionsFor` gives the buttons of a study's row. */
export function studyFinder(actionsFor) {
  const list = h("div.stack");
  const form = new Form(() => {});
  form.lay(form.fields(FILTERS));
  const columns = [
    ["Study", (it) => [h("a", { href: studyAddress(it) }, it.name), h("small", it.kind_name)], "text"],
    ["Answer", (it) => it.headline, "text.long"],
    ["Revision", (it) => number(it.revision)],
    ["Saved", (it) => [moment(it.saved_at), h("small", it.saved_by)]],
    ["Use it", actionsFor, "text"],
  ];
  let work;

  function load() {
    work?.abort();
    work = new AbortController();
    eventually("Loading…", page(form.values(), [], work.signal), list);
  }

  async function page(request, earlier, signal) {
    const { studies, next_page_token } = await call("StudyService/ListStudies", request, signal);
    const all = [...earlier, ...studies];
    const none = Object.keys(request).length
      ? "No study matches."
      : "Nothing is saved yet. Choose “Save” over any result.";
    if (!all.length) return h("p.empty", none);
    const more = async () => fill(list, await page({ ...request, page_token: next_page_token }, all, signal));
    return [table("Studies", columns, all), next_page_token && h("div.row", action("Show more", more))];
  }

  form.element.addEventListener("input", load);
  load();
  return [form.element, list];
}
