// A form whose fields are named as the request's are, so that a refusal can be shown beside its field.

import { controlOf, options, setText, textOf } from "./controls.js";
import { fill, h, newId } from "./dom.js";
import { sentence } from "./format.js";
import { labelled } from "./option_names.js";
import { parsed, readAs } from "./parse.js";

export class Form {
  #fields = new Map();
  #error = h("p.error", { role: "alert" });
  #button;

  constructor(onSubmit) {
    this.element = h("form", { novalidate: "", autocomplete: "off" });
    this.element.addEventListener("input", () => {
      this.clearErrors();
      this.#sayBack();
    });
    this.element.addEventListener("submit", async (event) => {
      event.preventDefault();
      const values = !this.#button || this.#button.ariaBusy ? null : this.values();
      if (!values) return;
      this.#button.ariaBusy = "true";
      try {
        await onSubmit(values);
      } catch (refusal) {
        this.showError(refusal);
      } finally {
        this.#button.ariaBusy = null;
      }
    });
  }

  lay(...children) {
    fill(this.element, children, this.#error);
    // A dialog's buttons stay in view while it scrolls, and so must the reason that one did nothing.
    this.element.querySelector(".buttons")?.append(this.#error);
  }

  button(text, look = "primary") {
    return (this.#button = h(`button.${look}`, text));
  }

  /**
   * `type` is one that parse.js or controls.js knows. `options` are pairs of a value and its text. `when`, and
   * `required` if it is a function, get the form's texts. `remedies` gives pairs of a button's text and the value that
   * it enters, for a refusal's message. `explained` has a hint for each option.
   */
  field(spec) {
    const id = newId();
    const control = controlOf(spec, {
      id,
      name: spec.name,
      "aria-describedby": `${id}-error ${id}-echo ${id}-hint`,
      "aria-required": spec.required === true && "true",
    });
    if (spec.value) control.value = spec.value;
    const isGroup = ["radios", "ticks", "grid"].includes(spec.type);
    const label = isGroup ? h("span.label", { id: `${id}-label` }, spec.label) : h("label", { for: id }, spec.label);
    const error = h("span.error", { id: `${id}-error`, role: "alert" });
    const hint = (spec.hint || spec.explained) && h("span.hint", { id: `${id}-hint` }, spec.hint);
    const echo = h("span.echo", { id: `${id}-echo` });
    const parts = spec.type === "checkbox" ? h("div.option", control, label) : [label, control];
    const box = h(`div.field.${spec.width ?? ""}`, parts, error, echo, hint);
    this.#fields.set(spec.name, { spec, control, label, error, echo, hint, box });
    return box;
  }

  /** The look "listed" puts each label and its hint beside the box. */
  fields(specs, look = "") {
    return h(
      `div.fields.${look}`,
      specs.map((spec) => this.field(spec)),
    );
  }

  control(name) {
    return this.#fields.get(name).control;
  }

  labelOf(name) {
    return this.#fields.get(name)?.spec.label;
  }

  /** Go to a field, even if it is folded away. */
  reveal(name) {
    const { control, box } = this.#fields.get(name);
    control.closest("details")?.setAttribute("open", "");
    control.focus();
    box.scrollIntoView({ block: "nearest" });
  }

  setOptions(name, pairs) {
    fill(this.control(name), options(pairs));
  }

  /** Show each field whose `when` holds for what is typed now. */
  refresh() {
    const texts = this.texts(true);
    for (const { spec, box } of this.#fields.values()) box.hidden = spec.when ? !spec.when(texts) : false;
    this.#sayBack();
  }

  #sayBack() {
    const texts = this.texts(true);
    for (const [name, { spec, echo, hint }] of this.#fields) {
      echo.textContent = readAs(texts[name], spec, texts);
      if (hint && spec.explained) hint.textContent = spec.explained[texts[name]] ?? spec.hint;
    }
  }

  /** The texts that differ from how the form began. */
  changedTexts(hiddenToo = false) {
    const isChanged = ([name, text]) => text !== startOf(this.#fields.get(name).spec);
    return Object.fromEntries(Object.entries(this.texts(hiddenToo)).filter(isChanged));
  }

  texts(hiddenToo = false) {
    const shown = [...this.#fields].filter(([, { box }]) => hiddenToo || !box.hidden);
    return Object.fromEntries(shown.map(([name, { control }]) => [name, textOf(control)]));
  }

  /** Fields that `texts` leaves out go back to how they began. */
  setTexts(texts) {
    for (const [name, { spec, control }] of this.#fields) {
      if (control.type !== "file") setText(control, texts[name] ?? startOf(spec));
    }
    this.refresh();
  }

  /** The values of the fields that are shown and filled, or null after marking those that are wrong. */
  values() {
    this.clearErrors();
    const values = {};
    const wrong = [];
    const texts = this.texts();
    for (const [name, text] of Object.entries(texts)) {
      const field = this.#fields.get(name);
      const { required } = field.spec;
      try {
        if (text) values[name] = parsed(text, field.spec, texts);
        else if (typeof required === "function" ? required(texts) : required) throw new Error("Required.");
      } catch (problem) {
        wrong.unshift([field, problem.message]);
      }
    }
    for (const [field, message] of wrong) this.#mark(field, message);
    return wrong.length ? null : values;
  }

  /** The shown field that a refusal names, if any. */
  fieldOf(refusal) {
    // A place in a list, such as stages[2].cost, belongs to the list's field.
    const names = this.#asPlace(refusal)?.replace(/\[.*/, "").split(".") ?? [];
    const shown = [...this.#fields.values()].filter(({ box }) => !box.hidden);
    const named = (name) => shown.find(({ spec }) => spec.name === name || spec.answersFor?.includes(name));
    return named(names.at(-1)) ?? null;
  }

  /** An item may be named between points, as in factors.Supplier.reference. A row is one of the data's. */
  #asPlace({ field, row }) {
    const [, list, item, column] = /^(\w+)\.(.+)\.(\w+)$/.exec(field) ?? [];
    return this.#fields.get(list)?.spec.type === "grid" && !row ? `${list}[${item}].${column}` : field;
  }

  showError(refusal) {
    if (refusal.name === "AbortError") return;
    const field = this.fieldOf(refusal);
    if (!field) {
      this.#error.textContent = sentence(this.inLabels(refusal.message));
      return;
    }
    const place = refusal.row ? `${refusal.field}, ` : `${refusal.field}: `;
    const problem = refusal.message.startsWith(place) ? refusal.message.slice(place.length) : refusal.message;
    const said = this.inLabels(problem);
    const placed = { ...refusal, field: this.#asPlace(refusal) };
    this.#mark(field, sentence(field.spec.placed?.(placed, said, textOf(field.control)) ?? said));
  }

  /** A message with the labels of this form's fields in place of their names. */
  inLabels(message) {
    const asLabel = (name) => (this.labelOf(name) ? `“${this.labelOf(name)}”` : name);
    return labelled(message, this).replace(/\b[a-z]+(_[a-z]+)+\b/g, asLabel);
  }

  clearErrors() {
    this.#error.textContent = "";
    for (const { control, error } of this.#fields.values()) {
      control.ariaInvalid = null;
      error.textContent = "";
    }
  }

  #mark({ spec, control, error }, message) {
    const remedy = ([text, value]) => {
      const onclick = () => {
        control.value = value;
        control.focus();
        control.dispatchEvent(new Event("input", { bubbles: true }));
      };
      return [" ", h("button.link", { type: "button", onclick }, text)];
    };
    control.ariaInvalid = "true";
    fill(error, message, spec.remedies?.(message).map(remedy));
    this.reveal(spec.name);
  }
}

function startOf({ value, type, options }) {
  return String(value ?? (type === "ticks" ? "" : (options?.[0][0] ?? "")));
}
