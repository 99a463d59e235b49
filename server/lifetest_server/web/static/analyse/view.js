// The Analyse page: read the data, confirm the reading, and fit.

import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { aboutFile } from "../shared/option_names.js";
import { chart, csvButton, reportButton } from "../shared/outputs.js";
import { tableReader } from "../shared/reader.js";
import { roleOf } from "../shared/roles.js";
import { examples } from "../shared/templates.js";
import { card, eventually, progress } from "../shared/widgets.js";
import { DATASET, offerDatasets } from "./datasets.js";
import { familyName, FIT_FIELDS, LIFE_DATA, POOLED } from "./fields.js";
import { attempt, fitGroups, groupName, groupsTable } from "./groups.js";
import { estimates, fitTests, ranking } from "./results.js";

export function analyseView() {
  const [ofRun, results, about] = [h("div.stack"), h("div.stack"), h("p.quiet")];
  // What was read: the data, their groups, where they came from, and the rankings so far.
  let sample = null;
  // Which file the fit's options were set for, and which of its groups was last looked at.
  let lastOrigin, lastGroup;
  let sampleWork = new AbortController();
  let fitWork = new AbortController();
  let detailWork = new AbortController();

  const form = new Form((values) => void (sample && analyse(values)));
  const by = { name: "by", label: "Fit by", width: "wide", options: [POOLED], when: () => sample?.columns.length > 0 };
  form.lay(form.fields([...FIT_FIELDS, by]), h("div.row", form.button("Analyse")));
  const options = card("Fit", form.element);
  const reader = tableReader({
    kind: LIFE_DATA,
    others: [DATASET],
    below: [about, examples(["LIFE_DATA", "INTERVALS", "READ_OUTS", "DATES"])],
    empty: "Give a file, cells or a bundled data set. You will see how it was read before anything is fitted.",
    onChange(found) {
      // The address may still name a run.
      if (ofRun.hasChildNodes()) history.replaceState(null, "", "#/analyse");
      about.textContent = describeDataset();
      forget();
      if (found) take(found);
    },
  });
  const describeDataset = offerDatasets(reader.form);

  function withdraw() {
    for (const work of [fitWork, detailWork]) work.abort();
    fitWork = new AbortController();
    fill(results);
  }

  function forget() {
    withdraw();
    sampleWork.abort();
    sampleWork = new AbortController();
    sample = null;
    options.hidden = true;
    reader.element.hidden = false;
    fill(ofRun);
  }

  function take({ data, groups = [], preview, name, sha256 }) {
    const origin = sha256 ? `${name}, SHA-256 ${sha256}` : name;
    const columns = preview?.columns.filter((column) => ["other", "group"].includes(roleOf(column))) ?? [];
    const grouping = columns.find((column) => roleOf(column) === "group");
    sample = { data, groups, columns, grouping, origin, rankings: new Map() };
    form.setOptions("by", [POOLED, ...columns.map((column) => [column.number, column.name])]);
    // How one test stopped says nothing about the next.
    const fresh = origin !== lastOrigin && { rule: "", times: "", known_shape: "" };
    form.setTexts({ ...form.texts(true), ...fresh, by: grouping?.number ?? "" });
    lastOrigin = origin;
    form.clearErrors();
    options.hidden = false;
  }

  async function regroup(number) {
    const column = sample.columns.find((it) => String(it.number) === number);
    await (column ? reader.assign(column, "group") : reader.assign(sample.grouping, "other"));
    if (sample) form.control("by").focus();
    else reader.point();
  }

  function ranked(data, group) {
    const { rankings } = sample;
    const key = JSON.stringify([group, data.stopping]);
    if (!rankings.has(key)) {
      rankings.set(key, call("AnalysisService/RankDistributions", { data }, sampleWork.signal));
      rankings.get(key).catch(() => rankings.delete(key));
    }
    return rankings.get(key);
  }

  function chooseFamily(distribution) {
    form.control("distribution").value = distribution;
    form.control("distribution").focus();
    form.element.requestSubmit();
  }

  async function analyse({ rule, time, failures, by: _, ...fitOptions }) {
    withdraw();
    const { signal } = fitWork;
    const stopping = rule && { stopping: { rule, time, failures } };
    const requestFor = (data) => ({ data: { ...data, ...stopping }, options: fitOptions });
    const busy = progress("Fitting…");
    reader.fold();
    fill(results, busy);
    try {
      if (sample.grouping) showGroups(await fitGroups(sample.groups, requestFor, signal, (text) => fill(busy, text)));
      else showPooled(await attempt(requestFor(sample.data), signal));
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  /** A refusal of a fit names the fit's options bare, as known_shape. */
  function inLabels(refusal) {
    const label = (name) => (form.labelOf(name) ? `“${form.labelOf(name)}”` : name);
    const message = refusal.message
      .replace(/^(?:options|data\.stopping)\.(\w+)/, (_, name) => label(name))
      .replace(/`?\bknown_shape\b`?/g, label("known_shape"));
    return { ...refusal, message };
  }

  function showPooled(outcome) {
    if (outcome.refusal && form.fieldOf(outcome.refusal)) form.showError(outcome.refusal);
    fill(results, details(outcome, sample.origin));
  }

  function showGroups(groups) {
    const column = sample.grouping.name;
    const picked = h("div.stack");
    const reason = (refusal) => reader.explain(aboutFile(inLabels(refusal), form));
    const { element, pick } = groupsTable(column, groups, reason, (group) => {
      lastGroup = group.name;
      const title = `${column}: ${groupName(group)}`;
      fill(picked, h("h2", title), details(group, `${sample.origin}; ${title}`));
    });
    const family = familyName(groups[0].request.options.distribution);
    fill(results, card(`${family} fits by ${column}`, element), picked);
    const again = groups.find(({ name }) => name === lastGroup);
    if (again) pick(again);
  }

  function details(outcome, source) {
    detailWork.abort();
    const { signal } = (detailWork = new AbortController());
    const { request, refusal, name } = outcome;
    const families = ranked(request.data, name).then(
      (found) => [
        ranking(found, request.options.distribution, chooseFamily),
        h("div.row", csvButton("Save as CSV", { fit: request }, "RANKING")),
      ],
      (refused) => (refused.name === "AbortError" ? null : reader.refused(inLabels(refused))),
    );
    return [
      refusal ? card("No fit", reader.refused(inLabels(refusal))) : fitCards(outcome, source, signal),
      card("Families compared", eventually("Fitting and testing each family…", families)),
    ];
  }

  form.element.addEventListener("input", ({ target }) => {
    if (target.name === "by") return void regroup(target.value);
    const refit = target.name === "distribution" && results.hasChildNodes();
    withdraw();
    form.refresh();
    if (refit) form.element.requestSubmit();
  });
  forget();
  const source = h("div.card", h("h1", "Analyse life data"), reader.form.element);
  return {
    element: h("div.workbench", source, h("div.stack", reader.element, ofRun, options, results)),
    open(parameters) {
      const run_id = parameters.get("run");
      if (!run_id) return;
      fill(ofRun);
      reader.clear();
      reader.element.hidden = true;
      const reading = runSample(run_id, sampleWork.signal).then((found) => {
        take(found);
        return card("How it was read", h("p.callout", found.summary));
      });
      fill(ofRun, eventually("Reading…", reading));
    },
  };
}

/** The lives are fetched once, so that every result on the page is of the same moment of the run. */
async function runSample(run_id, signal) {
  const { data } = await call("RunService/GetRunData", { run_id }, signal);
  const summary = `The lives of the run ${run_id} as it stands now. Each replacement, repair or restart begins a new life.`;
  return { data, name: `the run ${run_id}`, summary };
}

function fitCards({ request, fit }, source, signal) {
  const subject = { fit: request };
  const { distribution, known_shape } = request.options;
  const actions = h(
    "div.row.at-foot",
    reportButton(subject, "analysis", () => ({ source })),
    csvButton("Save as CSV", subject, "ESTIMATES"),
  );
  const plot = h("div.card", chart([subject], "PROBABILITY", signal));
  const tests = call("AnalysisService/GoodnessOfFit", { data: request.data, distribution, known_shape }, signal).then(
    (found) => [fitTests(found), h("div.row", csvButton("Save as CSV", subject, "FIT_TESTS"))],
  );
  return [
    h("div.lead-pair", plot, card(`${familyName(distribution)} estimates`, estimates(fit), actions)),
    card("Fit tests", eventually("Simulating the tests…", tests)),
  ];
}
