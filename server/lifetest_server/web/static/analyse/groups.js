// A fit for each group of a file, side by side.

import { call } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { exactness, exactnessesOf, number } from "../shared/format.js";
import { familyName } from "./fields.js";
import { exactnessWord, level, quantities } from "./results.js";

const WEIBULL = "DISTRIBUTION_WEIBULL";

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

/** The request that comes back names its family, so that the plot, the tests and the report are of the same. */
export async function attempt({ data, options }, signal) {
  const distribution = options.distribution ?? (options.known_shape ? WEIBULL : await recommended(data, signal));
  const request = { data, options: { ...options, distribution } };
  try {
    return { request, fit: await call("AnalysisService/Fit", request, signal) };
  } catch (refusal) {
    signal.throwIfAborted();
    return { request, refusal };
  }
}

/** Data that have no Weibull fit get its refusal, which says what to do, and not whichever family is left. */
async function recommended(data, signal) {
  try {
    const ranked = await call("AnalysisService/RankDistributions", { data, skip_tests: true }, signal);
    return ranked.fits.some((fit) => fit.distribution === WEIBULL && fit.error) ? WEIBULL : ranked.recommended;
  } catch {
    signal.throwIfAborted();
    return WEIBULL;
  }
}

/** The family of all the groups, or null if they differ. */
export function sharedFamily(groups) {
  const families = new Set(groups.map(({ request }) => request.options.distribution));
  return families.size === 1 ? familyName([...families][0]) : null;
}

/** `reason` turns a refusal into children. `onPick` gets a group. */
export function groupsTable(column, groups, reason, onPick) {
  const shown = (fit) => new Map(fit ? quantities({ ...fit, mean: null }) : []);
  const names = [...new Set(groups.flatMap(({ fit }) => [...shown(fit).keys()]))];
  const kinds = exactnessesOf(groups.flatMap(({ fit }) => [...shown(fit).values()]));
  const mixed = !sharedFamily(groups);
  const head = h(
    "tr",
    h("th.text", { scope: "col" }, column),
    ["Units", "Failures", ...names].map((name) => h("th", { scope: "col" }, name)),
  );
  const rows = groups.map((group) => {
    const found = shown(group.fit);
    const results = group.fit
      ? names.map((name) => h("td", estimate(found.get(name), kinds.length > 1)))
      : h("td.text", { colspan: names.length || 1 }, "No fit. ", reason(group.refusal));
    const button = h("button.link", { type: "button", onclick: () => pick(group) }, groupName(group));
    const family = mixed && h("small", familyName(group.request.options.distribution));
    const counts = tally(group.data).map((count) => h("td", number(count)));
    return h("tr", h("td.text", button, family), counts, results);
  });

  function pick(group) {
    rows.forEach((row, index) => {
      row.classList.toggle("chosen", groups[index] === group);
      row.querySelector("button").ariaCurrent = groups[index] === group ? "true" : null;
    });
    onPick(group);
  }

  const bounds = groups.find(({ fit }) => fit)?.fit.bounds;
  const element = [
    h("div.scroll", h("table", { "aria-label": "Groups" }, h("thead", head), h("tbody", rows))),
    h(
      "p.quiet",
      bounds && `Under each estimate are its ${level(bounds)} bounds. `,
      kinds.map((kind) => `${exactness(kind)} `),
      "Choose a group for its plot, tests and report, and for how its bounds were found.",
    ),
  ];
  return { element, pick };
}

function estimate(it, labelled) {
  if (!it) return "–";
  const [lower, upper] = [it.lower, it.upper].map((limit) => limit != null && number(limit, 4));
  const bounds = lower && upper ? `${lower} to\u00a0${upper}` : lower ? `≥ ${lower}` : upper && `≤ ${upper}`;
  return [number(it.value, 4), bounds && h("small", bounds), labelled && h("small", exactnessWord(it))];
}

/** Units and failures. They are counted here because a group with no fit has them too. */
function tally({ upper, count }) {
  const sum = (counts) => upper.reduce((total, end, row) => total + (counts(end) ? (count[row] ?? 1) : 0), 0);
  return [sum(() => true), sum((end) => Number(end) !== Infinity)];
}
