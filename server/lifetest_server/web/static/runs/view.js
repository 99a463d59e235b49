// One run. It asks for the run again every few seconds, since a rig or a colleague may be logging too.

import { call } from "../shared/api.js";
import { summaryView } from "../shared/document.js";
import { fill, h } from "../shared/dom.js";
import { csvButton, figure, reportButtons } from "../shared/outputs.js";
import { action, card, eventually, problem, progress } from "../shared/widgets.js";
import { documentOf } from "../work/answer.js";
import { countsTrials } from "./clocks.js";
import { askToClose, askToVerify } from "./closing.js";
import { entries } from "./entries.js";
import { numbered } from "./event_numbers.js";
import { lastEvents, logTable } from "./log.js";
import { recordFacts, subjectLine } from "./record.js";
import { unitsTable } from "./units.js";
import { verdictBadge } from "./verdict.js";

const POLL_MILLISECONDS = 2000;
const EVENTS_AT_FIRST = 200;

export function runView(run_id, signal) {
  const trouble = h("div.stack");
  const body = h("div.stack", progress("Loading the run…"));
  let page = null;
  let shown = null;
  let updating = Promise.resolve();

  async function update() {
    try {
      const { run } = await call("RunService/GetRun", { run_id }, signal);
      if (!page) fill(body, (page = runPage(run, refresh, signal)).element);
      if (run.sequence !== shown?.sequence || run.closed !== shown.closed) await page.show(run);
      shown = run;
      fill(trouble);
    } catch (refusal) {
      if (signal.aborted) return;
      if (!page) fill(body);
      const warning = problem(refusal);
      if (page) warning.append(" What is shown may be out of date.");
      if (warning.textContent !== trouble.textContent) fill(trouble, warning);
      if (refusal.reason === "NOT_FOUND") clearInterval(timer);
    }
  }

  // One update at a time, so that an older state never replaces a newer one.
  let waiting = 0;
  function refresh() {
    waiting += 1;
    return (updating = updating.then(update).finally(() => (waiting -= 1)));
  }

  const timer = setInterval(() => waiting || document.hidden || shown?.closed || refresh(), POLL_MILLISECONDS);
  signal.addEventListener("abort", () => clearInterval(timer));
  refresh();
  return h("div.stack", trouble, body);
}

function runPage(first, refresh, signal) {
  const about = {
    subject: { get_run: { run_id: first.id } },
    name: first.name || `run ${first.id}`,
    retell: (note) => numbered(first, note),
  };
  const [badges, units, record] = [h("div.row"), h("div.stack"), h("div")];
  const [state, log] = [h("div.stack", { "aria-live": "polite" }), h("div.stack", { tabindex: -1 })];
  const staircase = h("div.chart", progress("Drawing…"));
  let current = first;
  let eventCount = EVENTS_AT_FIRST;
  let drawing = new AbortController();
  const latest = () => refresh().then(() => current);

  const logging = entries(first, latest, signal);
  logging.element.classList.add("on-screen");
  const closeRun = async () => (await askToClose(current)) && refresh();
  const close = h("button", { type: "button", onclick: closeRun }, "Close the run");
  const actions = h(
    "div.row.on-screen",
    !countsTrials(first) && h("a", { href: `#/failures/fit?run=${encodeURIComponent(first.id)}` }, "Analyse its lives"),
    csvButton("Export CSV", about, "events", ""),
    h("button", { type: "button", onclick: () => askToVerify(first) }, "Verify"),
    close,
    reportButtons(about),
  );
  const { plan } = first;
  const aboutPlan =
    plan && documentOf({ subject: { evaluate_plan: { plan } } }, "SUMMARY", signal).then((it) => summaryView(it));

  async function showLog(run) {
    const { events, notes } = await lastEvents(run, eventCount, signal);
    const earlier = () => {
      eventCount *= 5;
      return showLog(run);
    };
    // The button that had the focus is drawn anew.
    const onCorrected = () => refresh().then(() => log.focus({ preventScroll: true }));
    fill(
      log,
      notes.map((message) => problem({ message })),
      logTable(run, events, onCorrected),
      eventCount < run.sequence && h("div.row", action("Show earlier events", earlier)),
    );
  }

  /** Logging waits for neither of these, which queue with everyone's calculations. */
  async function present(run) {
    drawing.abort();
    drawing = new AbortController();
    const wanted = AbortSignal.any([signal, drawing.signal]);
    const failed = (refusal) =>
      h(
        "div.stack",
        problem(refusal),
        h(
          "div.row",
          action("Try again", () => present(run)),
        ),
      );
    const put = (place, content) => wanted.aborted || (fill(place, content).ariaBusy = null);
    state.ariaBusy = staircase.ariaBusy = "true";
    // A run that can't be laid out still has its verdict.
    const plainly = (refusal) => [h("p.callout", run.conclusion, " ", run.summary), failed(refusal)];
    put(state, await documentOf(about, "SUMMARY", wanted).then((it) => summaryView(it, null, about), plainly));
    put(staircase, await figure(about, "boundaries", wanted).catch(failed));
  }

  async function show(run) {
    current = run;
    // The log comes first, since the notes name its events by their numbers.
    await showLog(run);
    fill(badges, (plan || !run.closed) && verdictBadge(run), run.closed && h("span.badge", "Closed"));
    fill(units, unitsTable(run));
    fill(record, recordFacts(run));
    logging.element.hidden = close.hidden = run.closed;
    logging.update(run);
    present(run);
  }

  const heading = h("div.row.spread", h("div.row", h("h1", first.name || `Run ${first.id}`), badges), actions);
  const progressCards = h("div.stack", !countsTrials(first) && card("Units", units), h("div.card", staircase));
  const element = [
    h("div.card.document", heading, subjectLine(first), h("h2.heard", "Where it stands"), state),
    h("div.workbench", logging.element, progressCards),
    card("Log", log),
    h("div.pair", plan && card("Plan", eventually("Loading…", aboutPlan)), card("Record", record)),
  ];
  return { element, show };
}
