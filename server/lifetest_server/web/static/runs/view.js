// One run. It asks for the run again every few seconds, since a rig or a colleague may be logging too.

import { boundaryTable, describePlan } from "../plan/describe.js";
import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { csvButton, figure, reportButton } from "../shared/outputs.js";
import { action, card, problem, progress } from "../shared/widgets.js";
import { countsTrials } from "./clocks.js";
import { askToClose, askToVerify } from "./closing.js";
import { entries } from "./entries.js";
import { lastEvents, logTable } from "./log.js";
import { recordFacts, standing, subjectLine } from "./standing.js";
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
  const subject = { get_run: { run_id: first.id } };
  const [badges, units, about] = [h("div.row"), h("div.stack"), h("div")];
  const [state, log] = [h("div.stack", { "aria-live": "polite" }), h("div.stack", { tabindex: -1 })];
  const staircase = h("div.chart", progress("Drawing…"));
  let current = first;
  let eventCount = EVENTS_AT_FIRST;
  let drawing = new AbortController();
  const latest = () => refresh().then(() => current);

  const logging = entries(first, latest, signal);
  const closeRun = async () => (await askToClose(current)) && refresh();
  const close = h("button", { type: "button", onclick: closeRun }, "Close the run");
  const actions = h(
    "div.row",
    !countsTrials(first) && h("a", { href: `#/analyse?run=${first.id}` }, "Analyse its lives"),
    reportButton(subject, `run ${first.id}`),
    csvButton("Export CSV", subject, "EVENTS", ""),
    h("button", { type: "button", onclick: () => askToVerify(first) }, "Verify"),
    close,
  );
  const { plan } = first;
  const limits = plan?.boundaries.length > 0 && h("details", h("summary", "Boundary table"), boundaryTable(plan));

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

  /** Nothing waits for the chart, which takes longer than all the rest. */
  async function draw() {
    drawing.abort();
    drawing = new AbortController();
    const wanted = AbortSignal.any([signal, drawing.signal]);
    staircase.ariaBusy = "true";
    const drawn = await figure([subject], "BOUNDARIES", wanted).catch((refusal) =>
      h("div.stack", problem(refusal), h("div.row", action("Draw again", draw))),
    );
    if (wanted.aborted) return;
    fill(staircase, drawn);
    staircase.ariaBusy = null;
  }

  async function show(run) {
    current = run;
    // The log comes first, since the notes name its events by their numbers.
    await showLog(run);
    fill(badges, (plan || !run.closed) && verdictBadge(run), run.closed && h("span.badge", "Closed"));
    fill(state, standing(run));
    fill(units, unitsTable(run));
    fill(about, recordFacts(run));
    logging.element.hidden = close.hidden = run.closed;
    logging.update(run);
    draw();
  }

  const heading = h("div.row.spread", h("div.row", h("h1", first.name || `Run ${first.id}`), badges), actions);
  const progressCards = h("div.stack", !countsTrials(first) && card("Units", units), h("div.card", staircase));
  const element = [
    h("div.card", heading, subjectLine(first), state),
    h("div.workbench", logging.element, progressCards),
    card("Log", log),
    h("div.pair", plan && card("Plan", describePlan(plan), limits), card("Record", about)),
  ];
  return { element, show };
}
