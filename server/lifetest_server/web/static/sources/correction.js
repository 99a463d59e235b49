// The dialog in which data are corrected, or typed in the first place.

import { isBlank, rowsOfText, textOfRows } from "../shared/cells.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { grid } from "../shared/grid.js";

const KEYS = "Enter and the arrows move down and up, and cells can be pasted. No file of yours is changed.";

/** `onDone` gets the rows. */
export function askToCorrect(title, headers, rows, onDone) {
  const cells = grid({ label: "Data", columns: headers.map((label) => ({ label })) }, { "aria-label": "Cells" });
  cells.value = textOfRows(rows);
  const before = cells.value;
  const onclick = () => {
    dialog.finish();
    if (cells.value !== before) onDone(rowsOfText(cells.value).filter((row) => !isBlank(row)));
  };
  const buttons = h(
    "div.row.buttons",
    h("button.primary", { type: "button", onclick }, "Use these data"),
    cancelButton(),
  );
  const dialog = modal(title, [h("p.quiet", KEYS), cells, buttons], "large");
  // Escape leaves a cell in a spreadsheet. Here it would throw away all that was typed.
  dialog.element.addEventListener("cancel", (event) => cells.value === before || event.preventDefault());
  cells.querySelector("input").focus();
}
