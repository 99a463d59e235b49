// The Analyse page: read the data, confirm the reading, and fit.

import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { chart, csvButton, reportButton } from "../shared/outputs.js";
import { card, eventually, notes, problem, progress } from "../shared/widgets.js";
import { familyName, FIT_FIELDS } from "./fields.js";
import { estimates, fitTests, preview, ranking } from "./results.js";
import { sourcePanel } from "./source.js";

export function analyseView() {
  const reading = h("div.stack");
  const results = h("div.stack");
  const form = new Form((values) => void analyse(values));
  form.lay(form.fields(FIT_FIELDS), h("div.row", form.button("Analyse")));
  form.refresh();
  const options = card("Fit", form.element);
  const source = sourcePanel({
    onChange() {
      // The address may still name a run.
      history.replaceState(null, "", "#/analyse");
      forget();
    },
    onRead: read,
  });
  let readingWork = new AbortController();
  let fitWork = new AbortController();
  // What was read: the data, where they came from, the rows shown, and the ranking for each stopping rule.
  let sample = null;

  function withdraw() {
    fitWork.abort();
    fitWork = new AbortController();
    fill(results);
  }

  function forget() {
    withdraw();
    readingWork.abort();
    readingWork = new AbortController();
    options.hidden = true;
    fill(
      reading,
      h("p.empty", "Give a file, cells or a bundled data set. You will see how it was read before anything is fitted."),
    );
  }

  async function read(fetchSample) {
    forget();
    const { signal } = readingWork;
    fill(reading, progress("Reading…"));
    try {
      const found = await fetchSample(signal);
      const rows =
        found.preview && h("details", { open: "" }, h("summary", "Rows and columns"), h("div.stack", preview(found)));
      const origin = found.sha256 ? `${found.name}, SHA-256 ${found.sha256}` : found.name;
      sample = { data: found.data, origin, rows, rankings: new Map() };
      fill(reading, card("How it was read", h("p.callout", found.summary), notes(found.notes), rows));
      // How one test stopped says nothing about the next.
      form.setTexts({ ...form.texts(), rule: "", times: "", known_shape: "" });
      form.clearErrors();
      options.hidden = false;
    } catch (refusal) {
      if (!signal.aborted) fill(reading, card("It could not be read", problem(refusal)));
    }
  }

  function ranked(data) {
    const { rankings } = sample;
    const key = JSON.stringify(data.stopping);
    if (!rankings.has(key)) {
      rankings.set(key, call("AnalysisService/RankDistributions", { data }, readingWork.signal));
      rankings.get(key).catch(() => rankings.delete(key));
    }
    return rankings.get(key);
  }

  function chooseFamily(distribution) {
    form.control("distribution").value = distribution;
    form.control("distribution").focus();
    form.element.requestSubmit();
  }

  async function analyse({ rule, time, failures, ...fitOptions }) {
    withdraw();
    const { signal } = fitWork;
    const data = rule ? { ...sample.data, stopping: { rule, time, failures } } : sample.data;
    const request = { data, options: fitOptions };
    sample.rows?.removeAttribute("open");
    fill(results, progress("Fitting…"));
    let shown;
    try {
      shown = fitCards(request, await call("AnalysisService/Fit", request, signal), sample.origin, signal);
    } catch (refusal) {
      if (signal.aborted) return;
      if (form.fieldOf(refusal)) form.showError(refusal);
      shown = card("No fit", problem(refusal));
    }
    const families = ranked(data).then((found) => [
      ranking(found, fitOptions.distribution, chooseFamily),
      h("div.row", csvButton("Save as CSV", { fit: request }, "RANKING")),
    ]);
    fill(results, shown, card("Families compared", eventually("Fitting and testing each family…", families)));
  }

  form.element.addEventListener("input", ({ target }) => {
    const refit = target.name === "distribution" && results.hasChildNodes();
    withdraw();
    form.refresh();
    if (refit) form.element.requestSubmit();
  });
  forget();
  const element = h("div.workbench", source.element, h("div.stack", reading, options, results));
  return {
    element,
    open(parameters) {
      const run_id = parameters.get("run");
      if (!run_id) return;
      source.clear();
      read((signal) => runSample(run_id, signal));
    },
  };
}

/** The lives are fetched once, so that every result on the page is of the same moment of the run. */
async function runSample(run_id, signal) {
  const { data } = await call("RunService/GetRunData", { run_id }, signal);
  const summary = `The lives of the run ${run_id} as it stands now. Each replacement, repair or restart begins a new life.`;
  return { data, name: `the run ${run_id}`, summary, notes: [] };
}

function fitCards(request, fit, source, signal) {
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
