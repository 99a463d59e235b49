// The answer to a question: its summary at once, then its chart, then the detail. Any of them can be cancelled.

import { call } from "../shared/api.js";
import { blocksOf, detailsView, partsOf, summaryView } from "../shared/document.js";
import { fill, h } from "../shared/dom.js";
import { words } from "../shared/format.js";
import { chartButton, csvButton, reportButtons } from "../shared/outputs.js";
import { action, cancellable, problem, progress } from "../shared/widgets.js";

export async function documentOf({ subject, title }, depth, signal) {
  return (await call("ReportService/GetDocument", { subject, title, depth: `DEPTH_${depth}` }, signal)).document;
}

/** `about` is that of outputs.js, and `summary` its Document. `actions` are buttons, and `preface` precedes the answer. */
export function answerView(about, summary, { actions, preface, signal }) {
  const chart = summary.charts.length > 0 && h("div.chart", progress("Drawing…"));
  const details = h("div.details");
  let drawn = !chart;

  function showChart(document) {
    const section = partsOf(document).chart;
    fill(chart, section && blocksOf(section, about));
    chart.classList.toggle("both", chart.querySelectorAll("figure").length > 1);
    drawn = true;
  }

  async function deepen() {
    const cancel = new AbortController();
    const wanted = AbortSignal.any([signal, cancel.signal]);
    fill(
      details,
      cancellable("Working out the detail…", () => cancel.abort()),
    );
    try {
      if (!drawn) showChart(await documentOf(about, "CHART", wanted));
      fill(details, detailsView(await documentOf(about, "FULL", wanted), about));
    } catch (refusal) {
      if (!drawn) fill(chart, h("p.empty", "The chart is not drawn."));
      const again = action(drawn ? "Show the detail" : "Show the chart and the detail", () => (complete = deepen()));
      fill(details, h("div.stack.on-screen", !wanted.aborted && problem(refusal), h("div.row", again)));
      if (cancel.signal.aborted) again.focus();
    }
  }

  let complete = deepen();
  const files = (text, kinds, button) =>
    kinds.length > 0 &&
    h(
      "p.quiet.on-screen",
      text,
      kinds.map((kind) => [button(kind), " "]),
    );
  return h(
    "article.card.document",
    h(
      "div.row.spread",
      h("div", h("h2", summary.title), summary.title !== summary.kind && h("p.quiet", summary.kind)),
      h(
        "div.row.on-screen",
        actions,
        reportButtons(about, () => complete),
      ),
    ),
    preface,
    summaryView(summary, chart, about),
    details,
    h(
      "div.files",
      files("Tables as CSV: ", summary.tables, (kind) => csvButton(words(kind), about, kind)),
      files("Charts as PNG: ", summary.charts, (kind) => chartButton(words(kind), about, kind, "PNG")),
    ),
  );
}
