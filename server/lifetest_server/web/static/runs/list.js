// The list of runs.

import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { moment, number, withUnit } from "../shared/format.js";
import { action, eventually, table } from "../shared/widgets.js";
import { askToStart } from "./start.js";
import { verdictBadge } from "./verdict.js";

const FILTERS = [
  { name: "name_contains", label: "Name contains", width: "wide" },
  {
    name: "verdict",
    label: "Verdict",
    options: [
      ["", "any"],
      ["VERDICT_CONTINUE", "none yet"],
      ["VERDICT_ACCEPT", "accept"],
      ["VERDICT_REJECT", "reject"],
    ],
  },
  {
    name: "state",
    label: "State",
    options: [
      ["", "any"],
      ["open", "open"],
      ["closed", "closed"],
    ],
  },
];
const labels = (run) =>
  Object.entries(run.labels)
    .map(([name, value]) => `${name}: ${value}`)
    .join(", ");
const COLUMNS = [
  ["Run", (run) => [h("a", { href: `#/runs/${run.id}` }, run.name || run.id), h("p.quiet", labels(run))], "text"],
  ["Verdict", verdictBadge, "text"],
  ["State", (run) => (run.closed ? "closed" : "open"), "text"],
  ["Time on test", (run) => withUnit(run.time_on_test, run.time_unit, 7) ?? "–"],
  ["Failures", (run) => number(run.failure_count)],
  ["Events", (run) => number(run.sequence)],
  ["Started", (run) => moment(run.created_at)],
];

export function listView(leaving) {
  const list = h("div.stack");
  const form = new Form(() => {});
  form.lay(form.fields(FILTERS));
  let work;

  function load() {
    work?.abort();
    work = new AbortController();
    const { state, ...filters } = form.values();
    const request = { ...filters, closed: state && state === "closed" };
    eventually("Loading…", page(request, [], AbortSignal.any([leaving, work.signal])), list);
  }

  async function page(request, earlier, signal) {
    const { runs, next_page_token } = await call("RunService/ListRuns", request, signal);
    const all = [...earlier, ...runs];
    if (!all.length)
      return h("p.empty", "No run is listed. Start one from a ", h("a", { href: "#/show/demonstration" }, "plan"), ".");
    const more = async () => fill(list, await page({ ...request, page_token: next_page_token }, all, signal));
    return [table("Runs", COLUMNS, all), next_page_token && h("div.row", action("Show more", more))];
  }

  form.element.addEventListener("input", load);
  load();
  const start = h("button", { type: "button", onclick: () => askToStart() }, "Start a run without a plan");
  return h("div.card", h("div.row.spread", h("h1", "Runs"), start), form.element, list);
}
