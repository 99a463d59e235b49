// Cells to type or paste into, as in a spreadsheet. Like any control it has a `value`: its rows as pasted text.

import { isBlank, rowsOfText, textOfRows } from "./cells.js";
import { fill, h } from "./dom.js";
import { number, sentence } from "./format.js";

// A browser slows down with many thousands of boxes.
const PAGE_ROWS = 100;
const STEPS = { ArrowDown: 1, Enter: 1, ArrowUp: -1 };
const YES = /^(yes|y|true|1|x)$/i;

/** Each of `columns` is a field's spec: a box, a menu or a tick. There is always an empty row at the end. */
export function grid({ label, columns, load }, attributes = {}) {
  const [body, pager] = [h("tbody"), h("div.row")];
  const heading = (column) => h("th.text", { scope: "col" }, column.label);
  const head = h("tr", h("th", { scope: "col" }, "Row"), columns.map(heading), h("td"));
  const table = h("table", { "aria-label": label }, h("thead", head), body);
  const meanings = columns.filter(({ hint }) => hint).map((it) => h("div", h("dt", it.label), h("dd", it.hint)));
  const legend = meanings.length > 0 && h("dl.legend", meanings);
  const element = h("div.grid", { ...attributes, role: "group", tabindex: -1 }, h("div.scroll", table), pager, legend);
  if (load) element.prepend(...fileChooser());
  const blank = () => columns.map(() => "");
  let rows = [];
  let first = 0;

  const changed = () => element.dispatchEvent(new Event("input", { bubbles: true }));
  const boxAt = (row, column) => body.rows[row - first]?.cells[column + 1].firstChild;

  function fileChooser() {
    const said = h("div.stack", { role: "status" });
    const again = h("button.link", { type: "button", hidden: "", onclick: () => read(true) }, "Read it with options");
    let file;
    async function read(withOptions) {
      try {
        const { text, remarks } = await load({ file, withOptions });
        element.value = text;
        fill(said, remarks.map(([remark, tone]) => h(tone ? `p.callout.${tone}` : "p.quiet", remark)));
        changed();
      } catch (refusal) {
        fill(said, h("p.callout.problem", sentence(refusal.message)));
      }
    }
    async function onchange({ target }) {
      if (!target.files.length) return;
      [file] = target.files;
      await read(false);
      again.hidden = false;
      // So that the same file can be chosen again once it is mended.
      target.value = "";
    }
    return [h("label.row", `${label} from a file`, h("input", { type: "file", onchange })), said, h("div.row", again)];
  }

  function goTo(row, column) {
    if (row < 0 || row >= rows.length) return;
    if (!boxAt(row, column)) draw(row);
    boxAt(row, column).focus();
    boxAt(row, column).select?.();
  }

  function box(row, place) {
    const column = columns[place];
    const text = rows[row][place];
    const shared = { "aria-label": `${column.label}, row ${row + 1}` };
    // A pasted word that is no choice stays in view until it is mended.
    const strange = text && !column.options?.some(([value]) => value === text) ? [[text, text]] : [];
    const option = ([value, name]) => h("option", { value }, name);
    const control = column.options
      ? h("select", shared, [...column.options, ...strange].map(option))
      : h("input", { ...shared, type: column.type === "checkbox" && "checkbox", ...column.attributes });
    if (column.type === "checkbox") control.checked = Boolean(text);
    else control.value = text;
    control.addEventListener("input", () => {
      rows[row][place] = column.type === "checkbox" ? (control.checked ? "yes" : "") : control.value;
      if (row < rows.length - 1) return;
      rows.push(blank());
      if (rows.length - first <= PAGE_ROWS) body.append(line(row + 1));
    });
    control.addEventListener("keydown", (event) => {
      if (!STEPS[event.key] || column.options) return;
      event.preventDefault();
      goTo(row + (event.shiftKey ? -1 : STEPS[event.key]), place);
    });
    control.addEventListener("paste", (event) => paste(event, row, place));
    return control;
  }

  function paste(event, row, place) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const pasted = rowsOfText(text);
    const plain = (words) => words.toLowerCase().replace(/[\W_]/g, "");
    const isHeading = (cell, at) =>
      [columns[place + at]?.label, columns[place + at]?.name].some((name) => name && plain(name) === plain(cell));
    if (pasted[0].every(isHeading)) pasted.shift();
    if (pasted.some((cells) => !isBlank(cells.slice(columns.length - place))))
      return void fill(pager, h("p.error", { role: "alert" }, "Those cells have more columns than fit from here."));
    pasted.forEach((cells, down) => {
      rows[row + down] ??= blank();
      cells.slice(0, columns.length - place).forEach((cell, across) => {
        rows[row + down][place + across] = asChoice(cell.trim(), columns[place + across]);
      });
    });
    draw(row);
    goTo(row, place);
    changed();
  }

  function line(row) {
    const onclick = () => {
      rows.splice(row, 1);
      draw(Math.min(row, rows.length - 1));
      goTo(Math.min(row, rows.length - 1), 0);
      changed();
    };
    const remove = h("button.link", { type: "button", "aria-label": `Remove row ${row + 1}`, onclick }, "×");
    const boxes = columns.map((_, place) => h("td", box(row, place)));
    return h("tr", h("td.quiet", String(row + 1)), boxes, h("td", remove));
  }

  /** The page that holds this row. */
  function draw(row = first) {
    if (!rows.length || !isBlank(rows.at(-1))) rows.push(blank());
    first = Math.max(0, row) - (Math.max(0, row) % PAGE_ROWS);
    const end = Math.min(first + PAGE_ROWS, rows.length);
    fill(
      body,
      Array.from({ length: end - first }, (_, at) => line(first + at)),
    );
    const turn = (text, to) => h("button.link", { type: "button", onclick: () => goTo(to, 0) }, text);
    const extent = `Rows ${number(first + 1)} to ${number(Math.min(end, rows.length - 1))} of ${number(rows.length - 1)}.`;
    const onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      goTo(Math.min(parseInt(event.target.value.replaceAll(",", "")) || 1, rows.length) - 1, 0);
    };
    const jump = h("label.jump", "Go to row", h("input", { inputmode: "numeric", onkeydown }));
    const turns = [first > 0 && turn("Earlier rows", first - PAGE_ROWS), end < rows.length && turn("Later rows", end)];
    fill(pager, rows.length > PAGE_ROWS && [h("span.quiet", extent), turns, jump]);
  }

  Object.defineProperty(element, "value", {
    get: () => textOfRows(rows.slice(0, rows.findLastIndex((row) => !isBlank(row)) + 1)),
    set(text) {
      rows = rowsOfText(text).map((cells) => columns.map((column, at) => asChoice(cells[at] ?? "", column)));
      draw(0);
    },
  });
  draw();
  return element;
}

/** A menu's choice may be given by its text. */
function asChoice(cell, { type, options }) {
  if (type === "checkbox") return YES.test(cell) ? "yes" : "";
  return options?.find(([, text]) => text.toLowerCase() === cell.toLowerCase())?.[0] ?? cell;
}
