// The dialog in which data are corrected, or typed in the first place.

import { isBlank, rowsOfText, textOfRows } from "../shared/cells.js";
import { cancelButton, modal } from "../shared/dialog.js";
import { h } from "../shared/dom.js";
import { grid } from "../shared/grid.js";

const KEYS = "Enter and the arrows move down and up, and cells can be pasted.";

/** `onDone` gets the rows. */
export function askToCorrect(headers, rows, wereRead, onDone) {
  const cells = grid({ label: "Data", columns: headers.map((label) => ({ label })) }, { "aria-label": "Cells" });
  cells.value = textOfRows(rows);
  const before = cells.value;
  const onclick = () => {
    dialog.finish();
    if (cells.value !== before) onDone(rowsOfText(cells.value).filter((row) => !isBlank(row)));
  };
  const about = wereRead ? "These are the rows as they were understood. Your own file is not changed. " : "";
  const buttons = h(
    "div.row.buttons",
    h("button.primary", { type: "button", onclick }, "Use these data"),
    cancelButton(),
  );
  const dialog = modal(
    wereRead ? "Correct the data" : "Type the data",
    [h("p.quiet", about, KEYS), cells, buttons],
    "large",
  );
  // Escape leaves a cell in a spreadsheet. Here it would throw away all that was typed.
  dialog.element.addEventListener("cancel", (event) => cells.value === before || event.preventDefault());
  cells.querySelector("input").focus();
}
