// Lays out a Document. Every result on the page comes through here, and nothing here knows any statistics.

import { h } from "./dom.js";
import { number } from "./format.js";
import { pictureFigure } from "./outputs.js";
import { notes, table } from "./widgets.js";

// A table with more columns than this needs the whole width, and so does not stand beside the chart.
const MOST_COLUMNS_BESIDE = 5;
const OPEN_AT_FIRST = 2;
// Whether the user last left each section of detail open, by its heading.
const opened = new Map();

/** The sections by where they go. The main chart is the one that needs no heading. */
export function partsOf({ sections: [opening, ...others] }) {
  const summary = others.filter((section) => !section.detail);
  const isProse = ({ blocks }) => blocks.every((block) => block.notes);
  return {
    opening,
    chart: summary.find((section) => !section.heading),
    results: summary.filter((section) => section.heading && !isProse(section)),
    remarks: summary.filter((section) => section.heading && isProse(section)),
    details: others.filter((section) => section.detail),
  };
}

/** `chart` is the element in the chart's place, if there is one. */
export function summaryView(document, chart, about) {
  const { opening, results, remarks } = partsOf(document);
  const titled = (section) => h("section", h("h3", section.heading), blocksOf(section, about));
  const tables = results.flatMap(({ blocks }) => blocks.flatMap((block) => block.table ?? []));
  // What stands beside the chart: the results, or the assumptions if the results are too wide, or both if they are short.
  const widest = Math.max(0, ...tables.map(({ headings }) => headings.length));
  const look = !chart ? "" : widest > MOST_COLUMNS_BESIDE ? "by-remarks" : widest ? "by-results" : "by-both";
  const body = results.length > 0 && h("div.stack.outcome", results.map(titled));
  const prose = remarks.length > 0 && h("div.stack.remarks", remarks.map(titled));
  return [h("div.opening", blocksOf(opening, about)), h(`div.body.${look}`, chart, body, prose)];
}

export function detailsView(document, about) {
  return partsOf(document).details.map((section, place) => {
    const onclick = () => opened.set(section.heading, !folder.open);
    const open = (opened.get(section.heading) ?? place < OPEN_AT_FIRST) && "";
    const heading = h("summary", { onclick }, h("h3", section.heading || "Charts"));
    const folder = h("details", { open }, heading, h("div.stack", blocksOf(section, about)));
    return folder;
  });
}

/** `about` is that of outputs.js. Its `retell`, if any, may reword each note. */
export function blocksOf({ heading, blocks }, about) {
  return blocks.map((block) => {
    const [[kind, content]] = Object.entries(block).filter(([, value]) => value != null);
    return BLOCKS[kind]?.(content, about, heading);
  });
}

const labelled = ({ label, value, remark }) => h("div", h("dt", label), h("dd", value, remark && h("small", remark)));

const BLOCKS = {
  text: (text) => h("p", text),
  callout: ({ text, tone, heading }) =>
    h(`p.callout.${tone}`, { role: tone === "warning" && "alert" }, heading && [h("strong", heading), " "], text),
  figures: ({ items }) => h("dl.figures", items.map(labelled)),
  facts: ({ items }) => h("dl.facts", items.map(labelled)),
  notes: ({ items }, about) => notes(items.map((note) => about?.retell?.(note) ?? note)),
  pictures: ({ items }, about) =>
    h(
      `div.${items.length > 1 ? "pair" : "single"}`,
      items.map((it) => pictureFigure(it, about)),
    ),
  table({ caption, headings, text_columns, rows, row_count }, _, heading) {
    const columns = headings.map((name, at) => [name, (row) => row.items[at], text_columns[at] ? "text" : ""]);
    const extent = rows.length < row_count && ` The first ${number(rows.length)} of ${number(row_count)} rows.`;
    return h("div.table", table(heading, columns, rows), h("p.quiet", caption, extent));
  },
};

// Paper can't be unfolded.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll(".details > details:not([open])");
  for (const part of folded) part.open = true;
  addEventListener("afterprint", () => folded.forEach((part) => (part.open = false)), { once: true });
});
