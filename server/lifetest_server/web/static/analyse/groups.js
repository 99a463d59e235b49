// A fit for each group of a file, side by side.

import { call } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { number, percent, words } from "../shared/format.js";
import { quantities } from "./results.js";

export const groupName = (group) => group.name || "(empty)";

/** Each group with its `request`, and its `fit` or `refusal`. One at a time, so as not to crowd out other users. */
export async function fitGroups(groups, requestFor, signal, onProgress) {
  const fitted = [];
  for (const group of groups) {
    onProgress(`Fitting group ${fitted.length + 1} of ${groups.length}…`);
    const request = requestFor(group.data);
    fitted.push({ ...group, ...(await attempt(request, signal)) });
  }
  return fitted;
}

export async function attempt(request, signal) {
  try {
    return { request, fit: await call("AnalysisService/Fit", request, signal) };
  } catch (refusal) {
    signal.throwIfAborted();
    return { request, refusal };
  }
}

/** `reason` turns a refusal into children. `onPick` gets a group. */
export function groupsTable(column, groups, reason, onPick) {
  const shown = (fit) => new Map(fit ? quantities({ ...fit, mean: null }) : []);
  const names = [...new Set(groups.flatMap(({ fit }) => [...shown(fit).keys()]))];
  const head = h(
    "tr",
    h("th.text", { scope: "col" }, column),
    ["Units", "Failures", ...names].map((name) => h("th", { scope: "col" }, name)),
  );
  const rows = groups.map((group) => {
    const found = shown(group.fit);
    const results = group.fit
      ? names.map((name) => h("td", estimate(found.get(name))))
      : h("td.text", { colspan: names.length || 1 }, "No fit. ", reason(group.refusal));
    const button = h("button.link", { type: "button", onclick: () => pick(group) }, groupName(group));
    const counts = tally(group.data).map((count) => h("td", number(count)));
    return h("tr", h("td.text", button), counts, results);
  });

  function pick(group) {
    rows.forEach((row, index) => {
      row.classList.toggle("chosen", groups[index] === group);
      row.querySelector("button").ariaCurrent = groups[index] === group ? "true" : null;
    });
    onPick(group);
  }

  const bounds = groups.find(({ fit }) => fit)?.fit.bounds;
  const sides = bounds && `${percent(bounds.confidence, 8)} ${words(bounds.sides, "SIDES_").replace(" ", "-")}`;
  const element = [
    h("div.scroll", h("table", { "aria-label": "Groups" }, h("thead", head), h("tbody", rows))),
    h(
      "p.quiet",
      bounds && `Under each estimate are its ${sides} bounds. `,
      "Choose a group for its plot, tests and report, and for how its bounds were found.",
    ),
  ];
  return { element, pick };
}

function estimate(it) {
  if (!it) return "–";
  const [lower, upper] = [it.lower, it.upper].map((limit) => limit != null && number(limit, 4));
  const bounds = lower && upper ? `${lower} to\u00a0${upper}` : lower ? `≥ ${lower}` : upper && `≤ ${upper}`;
  return [number(it.value, 4), bounds && h("small", bounds)];
}

/** Units and failures. They are counted here because a group with no fit has them too. */
function tally({ upper, count }) {
  const sum = (counts) => upper.reduce((total, end, row) => total + (counts(end) ? (count[row] ?? 1) : 0), 0);
  return [sum(() => true), sum((end) => Number(end) !== Infinity)];
}
