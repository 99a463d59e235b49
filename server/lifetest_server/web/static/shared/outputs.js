// Charts, reports and tables from the report service.

import { call } from "./api.js";
import { h } from "./dom.js";
import { words } from "./format.js";
import { action, eventually } from "./widgets.js";

export function chart(subjects, kind, signal) {
  return eventually("Drawing…", figure(subjects, kind, signal), h("div.chart"));
}

export async function figure(subjects, kind, signal) {
  const draw = (format, signal) =>
    call(
      "ReportService/DrawChart",
      { subjects, chart: `CHART_KIND_${kind}`, format: `IMAGE_FORMAT_${format}` },
      signal,
    );
  const drawn = await draw("SVG", signal);
  const image = h("img", { src: URL.createObjectURL(fileOf(drawn)), alt: `Chart: ${words(kind)}` });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const saving = ["SVG", "PNG", "PDF"].map((format) =>
    action(format, async () => save(fileOf(await draw(format)), `${words(kind)}.${format.toLowerCase()}`), "link"),
  );
  return h("figure", image, h("figcaption", `${drawn.caption} Save as `, saving));
}

/** `heading` gives the report's title and source at the moment of the click. */
export function reportButton(subject, name, heading = () => ({})) {
  return action("Report", async () => {
    const { html } = await call("ReportService/CreateReport", { subject, ...heading() });
    save(new Blob([html], { type: "text/html" }), `${name}.html`);
  });
}

export function csvButton(text, subject, kind, look = "link") {
  const work = async () => {
    const { csv } = await call("ReportService/ExportTable", { subject, table: `TABLE_KIND_${kind}` });
    save(new Blob([csv], { type: "text/csv" }), `${words(kind)}.csv`);
  };
  return action(text, work, look);
}

export function fileOf({ content, media_type }) {
  return new Blob([Uint8Array.from(atob(content), (char) => char.charCodeAt(0))], { type: media_type });
}

export function save(blob, name) {
  const link = h("a", { href: URL.createObjectURL(blob), download: name.replaceAll(" ", "-") });
  link.click();
  // The browser reads the blob some time after the click.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
