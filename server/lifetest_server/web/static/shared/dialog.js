// A modal question with one field.

import { h } from "./dom.js";
import { Form } from "./form.js";

/** Resolves to whether `submit` succeeded. A refusal is shown in the dialog, which then stays open. */
export function ask({ title, text, field, action, submit }) {
  const form = new Form(async (values) => {
    await submit(values);
    dialog.close("done");
  });
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  form.lay(h("h2", title), h("p", text), form.field(field), h("div.row", form.button(action), cancel));
  const dialog = h("dialog", { "aria-label": title }, form.element);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "done");
    });
  });
}
