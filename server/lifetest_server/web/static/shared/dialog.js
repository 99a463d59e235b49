// Modal dialogs: a frame for any form, a question with a few fields, and a yes or no.

import { h } from "./dom.js";
import { Form } from "./form.js";

/** Opens at once. `done` resolves to whether it was finished, and not cancelled. */
export function modal(title, content, look = "") {
  const element = h(`dialog.${look}`, { "aria-label": title }, h("div.stack", h("h2", title), content));
  const cancel = () => element.close();
  // What it asks about belongs to the view that is being left.
  addEventListener("hashchange", cancel);
  document.body.append(element);
  element.showModal();
  const done = new Promise((resolve) => {
    element.addEventListener("close", () => {
      removeEventListener("hashchange", cancel);
      element.remove();
      resolve(element.returnValue === "done");
    });
  });
  return { element, done, finish: () => element.close("done") };
}

export function cancelButton(text = "Cancel") {
  // The second half of the double click that opened the dialog must not answer it.
  const onclick = ({ target, detail }) => detail > 1 || target.closest("dialog").close();
  return h("button", { type: "button", onclick }, text);
}

/** Resolves to whether `submit` succeeded. If it is refused, or returns false, the dialog stays open. */
export function ask({ title, text, warning, fields, action, submit }) {
  const form = new Form(async (values) => (await submit(values)) === false || dialog.finish());
  form.lay(
    h("p", text),
    warning,
    fields.map((field) => form.field(field)),
    h("div.row", form.button(action), cancelButton()),
  );
  const dialog = modal(title, form.element);
  return dialog.done;
}

/** Cancel has the focus, so that Enter pressed twice agrees to nothing. */
export function confirmed({ title, content, action }) {
  const agree = h("button.primary", { type: "button", onclick: ({ detail }) => detail > 1 || dialog.finish() }, action);
  const cancel = cancelButton();
  const dialog = modal(title, [content, h("div.row", agree, cancel)]);
  cancel.focus();
  return dialog.done;
}
