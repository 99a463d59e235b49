// Charts, reports and tables from the report service, as pictures on the page and as files.

import { call } from "./api.js";
import { h } from "./dom.js";
import { bytesOf } from "./files.js";
import { capital, words } from "./format.js";
import { action } from "./widgets.js";

const REPORTS = { Word: "DOCX", Excel: "XLSX", HTML: "HTML" };

// What is shown or saved is an `about`: a `subject`, with a `name` for its files and perhaps a `title` and a `source`.

function drawn({ subject, title }, kind, format, signal) {
  const request = { subjects: [subject], chart: `CHART_KIND_${kind.toUpperCase()}`, format: `IMAGE_FORMAT_${format}` };
  return call("ReportService/DrawChart", { ...request, title }, signal);
}

export async function figure(about, kind, signal) {
  const { content, caption } = await drawn(about, kind, "SVG", signal);
  return pictureFigure({ svg: content, title: capital(words(kind)), caption, kind }, about);
}

/** Of a Picture in a Document. */
export function pictureFigure({ svg, title, caption, kind }, about) {
  const src = URL.createObjectURL(fileOf({ content: svg, media_type: "image/svg+xml" }));
  // The address lives on for a while, so that the browser's own "Copy image" can use it.
  setTimeout(() => URL.revokeObjectURL(src), 600_000);
  const saving =
    kind &&
    about &&
    h(
      "span.on-screen",
      " Save as ",
      ["PNG", "SVG", "PDF"].map((format) => chartButton(format, about, kind, format)),
    );
  return h("figure", h("img", { src, alt: `Chart: ${title}` }), h("figcaption", caption, saving));
}

export function chartButton(text, about, kind, format) {
  const work = async () =>
    save(fileOf(await drawn(about, kind, format)), `${about.name} ${words(kind)}.${format.toLowerCase()}`);
  return action(text, work, "link");
}

/** `beforePrinting` may wait for what is not yet on the page. */
export function reportButtons(about, beforePrinting = () => {}) {
  const button = ([text, format]) =>
    action(text, async () => {
      const { subject, title, source, doubts } = about;
      const report = await call("ReportService/CreateReport", {
        subject,
        title,
        source,
        doubts,
        format: `REPORT_FORMAT_${format}`,
      });
      save(fileOf(report), `${about.name}.${format.toLowerCase()}`);
    });
  const printing = action("Print", async () => {
    await beforePrinting();
    await Promise.allSettled([...document.images].map((image) => image.decode()));
    print();
  });
  return h(
    "div.row.joined",
    { role: "group", "aria-label": "Report" },
    h("span.quiet", "Report"),
    Object.entries(REPORTS).map(button),
    printing,
  );
}

export function csvButton(text, about, kind, look = "link") {
  const work = async () => {
    const { csv } = await call("ReportService/ExportTable", {
      subject: about.subject,
      table: `TABLE_KIND_${kind.toUpperCase()}`,
    });
    save(new Blob([csv], { type: "text/csv" }), `${about.name} ${words(kind)}.csv`);
  };
  return action(text, work, look);
}

export function fileOf({ content, media_type }) {
  return new Blob([bytesOf(content)], { type: media_type });
}

export function save(blob, name) {
  const link = h("a", { href: URL.createObjectURL(blob), download: name.replaceAll(" ", "-") });
  link.click();
  // The browser reads the blob some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
