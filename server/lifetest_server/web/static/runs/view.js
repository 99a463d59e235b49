// One run. It asks for the run again every few seconds, since a rig or a colleague may be logging too.

import { boundaryTable, describePlan } from "../plan/describe.js";
import { call } from "../shared/api.js";
import { ask } from "../shared/dialog.js";
import { fill, h } from "../shared/dom.js";
import { csvButton, figure, reportButton } from "../shared/outputs.js";
import { action, card, problem, progress } from "../shared/widgets.js";
import { eventForm } from "./event_form.js";
import { lastEvents, logTable } from "./log.js";
import { record, standing } from "./standing.js";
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
  const [badges, state, log, about] = [
    h("div.row"),
    h("div.stack", { "aria-live": "polite" }),
    h("div.stack"),
    h("div"),
  ];
  const staircase = h("div.chart", progress("Drawing…"));
  const form = eventForm(first, refresh);
  const logging = card("Log an event", form.element);
  const close = h(
    "button",
    { type: "button", onclick: async () => (await askToClose(first)) && refresh() },
    "Close the run",
  );
  const actions = h(
    "div.row",
    first.trials == null && h("a", { href: `#/analyse?run=${first.id}` }, "Analyse its lives"),
    reportButton(subject, `run ${first.id}`),
    csvButton("Export CSV", subject, "EVENTS", ""),
    close,
  );
  const { plan } = first;
  const limits = plan?.boundaries.length > 0 && h("details", h("summary", "Boundary table"), boundaryTable(plan));
  let eventCount = EVENTS_AT_FIRST;

  async function showLog(run) {
    const events = await lastEvents(run, eventCount, signal);
    const earlier = () => {
      eventCount *= 5;
      return showLog(run);
    };
    fill(
      log,
      logTable(run, events, refresh),
      events.length < run.sequence && h("div.row", action("Show earlier events", earlier)),
    );
  }

  async function show(run) {
    fill(badges, verdictBadge(run), run.closed && h("span.badge", "Closed"));
    fill(state, standing(run));
    fill(about, record(run));
    logging.hidden = close.hidden = run.closed;
    form.update(run);
    staircase.ariaBusy = "true";
    await showLog(run);
    fill(staircase, await figure([subject], "BOUNDARIES", signal));
    staircase.ariaBusy = null;
  }

  const heading = h("div.row.spread", h("div.row", h("h1", first.name || `Run ${first.id}`), badges), actions);
  const element = [
    h("div.card", heading, state),
    h("div.workbench.level", logging, h("div.card", staircase)),
    card("Log", log),
    h("div.pair", plan && card("Plan", describePlan(plan), limits), card("Record", about)),
  ];
  return { element, show };
}

function askToClose(run) {
  return ask({
    title: "Close the run",
    text: "A closed run is frozen for good: no event can be added or voided.",
    field: { name: "note", label: "Closing note" },
    action: "Close for good",
    submit: ({ note }) => call("RunService/CloseRun", { run_id: run.id, note }),
  });
}
