// The page of any calculation: its data, its form and its answer.

import { addressOf } from "../jobs/index.js";
import { Refusal } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { keep, kept } from "../shared/kept.js";
import { card, linkButton, problem } from "../shared/widgets.js";
import { askToSave } from "../studies/saving.js";
import { fieldsOf, subjectsOf } from "./fields.js";
import { headingOf } from "./heading.js";
import { withLaws } from "./laws.js";
import { resultsPane } from "./results.js";

// A longer address does not survive an email.
const MOST_IN_ADDRESS = 2000;

/** `source` is that of sources/index.js, if the calculation has one. opening.js decides what the page begins with. */
export function workbench(calculation, source, leaving) {
  const fields = fieldsOf(calculation, source?.supplies);
  const knowing = (spec) => ({ ...spec, when: spec.when && ((texts) => spec.when(texts, source?.read)) });
  const [main, more] = [fields.main.map(knowing), fields.more.map(knowing)];
  const form = new Form(() => void calculate(true));
  const folded = h(
    "details",
    { hidden: !more.length && "" },
    h("summary", "More options"),
    form.fields(more, "listed"),
  );
  const advice = calculation.advice && h("p.hint", calculation.advice);
  form.lay(advice, form.fields(main, "listed"), folded, h("div.row.buttons", form.button("Calculate")));
  const [notice, banner] = [h("div.stack.on-screen"), h("div.stack")];
  const results = resultsPane({ refused, cancelled, rounding, save }, leaving);
  const key = `work.${calculation.id}`;
  // The study that a save would add to, and whether the answer on show is that of the form as it stands.
  let study, calculated;
  let loading = false;

  const state = () => ({ texts: form.changedTexts(true), study, calculated });

  function remember(address = addressOf(calculation)) {
    keep(key, { ...state(), query: address.split("?")[1] });
    // A browser allows only so many changes of address in a minute.
    if (!leaving.aborted && location.hash !== address) history.replaceState(null, "", address);
  }

  function withdraw(text = "Choose “Calculate” for the answer to these inputs.") {
    const untouched = !Object.keys(form.changedTexts()).length && !source?.read;
    const invitation = [
      h("p", calculation.example.story),
      h("button", { type: "button", onclick: showExample }, "Show this example"),
    ];
    results.withdraw(h("div.empty", untouched ? invitation : h("p", text)));
    calculated = false;
    if (loading) return;
    banner.querySelector(".unsaved")?.removeAttribute("hidden");
    // An example's story no longer holds, but the way back does.
    notice.querySelector("span")?.remove();
    if (!notice.textContent) fill(notice);
    remember();
  }

  function cancelled() {
    withdraw("Cancelled. Choose “Calculate” to start again.");
    form.element.querySelector(".buttons button").focus();
  }

  function aboutOf({ subject, ...more }) {
    const doubts = source?.read?.data ? [] : source?.read?.doubts?.map(({ message }) => message);
    const pooled = source?.read?.groups?.length > 1 && !subject.compare_groups && !subject.comparison;
    const preface = () =>
      pooled && h("p.callout.caution", "The table has groups. This answer is for all of them together.");
    const meanwhile = calculation.meanwhile?.(subject);
    const tools = (summary) => calculation.tools?.(subject, summary, { source, change });
    const own = { subject, doubts, preface, tools, meanwhile, source: source?.read && source.origin() };
    // The title changes no number, so the answer stays while it is typed.
    return Object.defineProperties(
      { ...own, ...more },
      {
        title: { get: () => form.texts().title },
        name: { get: () => form.texts().title || calculation.name },
      },
    );
  }

  async function calculate(asked = false) {
    await source?.settle?.();
    if (source && !source.read) return asked && source.point();
    const given = source ? source.part() : {};
    const typed = given && form.values();
    if (!typed) return;
    const query = new URLSearchParams(form.changedTexts()).toString();
    calculated = true;
    remember(addressOf(calculation) + (query && query.length < MOST_IN_ADDRESS ? `?${query}` : ""));
    source?.fold?.();
    const shown = results.show(async (signal) => {
      const values = await withLaws({ ...typed, ...calculation.derive?.(typed, source?.read) }, signal);
      const subjects = subjectsOf(calculation).map((name) => ({ [name]: fields.requestOf(name, values, given) }));
      const subject = subjects.length > 1 ? { comparison: { subjects, names: calculation.names } } : subjects[0];
      const context = { values, given, read: source?.read, change, signal };
      return aboutOf((await calculation.refine?.(subject, context)) ?? { subject });
    });
    if (asked) results.reveal();
    await shown;
    if (asked && !form.element.querySelector("[aria-invalid]")) results.reveal();
  }

  function change(texts) {
    form.setTexts({ ...form.texts(true), ...texts });
    const control = form.control(Object.keys(texts)[0]);
    (control.closest("details:not([open])") ? results.element[0] : control).focus({ preventScroll: true });
    calculate();
  }

  function rounding(how, step) {
    source.setRounding(how, step);
    calculate(true);
  }

  function refused(whole) {
    if (!(whole instanceof Refusal)) throw whole;
    // The place within a comparison matters only where the user chose its members.
    const place = calculation.subject === "comparison" ? /^subject\.\w+\./ : /^(subject\.\w+\.)?(subjects\[\d+\]\.)?/;
    const refusal = { ...whole, field: whole.field.replace(place, ""), message: whole.message.replace(place, "") };
    if (!/^(data|groups)\b/.test(refusal.field) && form.fieldOf(refusal)) {
      form.showError(refusal);
      return h("p.empty", "There is no answer for these inputs. The form says why.");
    }
    const said = { ...refusal, message: form.inLabels(refusal.message.replace(/^(options|requirement)\./, "")) };
    const ofData = source?.refused?.({
      ...refusal,
      message: refusal.message.replace(/`?\b[a-z]+(_[a-z]+)+\b`?/g, inLabel),
    });
    return card("No answer", ofData || problem(said));
  }

  function inLabel(name) {
    const label = form.labelOf(name.replaceAll("`", ""));
    return label ? `“${label}”` : name;
  }

  function save({ subject, title }, summary) {
    const saved = { calculation: calculation.id, texts: form.changedTexts(true), source: source?.state() };
    askToSave({ subject, name: study?.name ?? (title || summary.title), study, saved, source }, (newer, view) => {
      study = newer;
      fill(banner, view);
      fill(notice);
      remember(`#/studies/${encodeURIComponent(study.id)}`);
    });
  }

  /** Menus of the table's columns follow the table. */
  function followSource() {
    const texts = form.texts(true);
    for (const spec of source?.read ? [...main, ...more] : [])
      Object.assign(texts, spec.follow?.(source.read, form, texts, spec));
    form.setTexts(texts);
  }

  /** Puts other work in the place of this. `data` is a state of the source. */
  async function load({ texts = {}, study: given, data }, view) {
    loading = true;
    study = given;
    fill(banner, view);
    if (data) await source.restore(data);
    // Twice, since a menu of columns takes its text only once it has its choices.
    for (const step of [followSource, () => form.setTexts(texts), followSource]) step();
    form.clearErrors();
    folded.open = more.some(({ name }) => name in form.changedTexts());
    withdraw();
    loading = false;
  }

  /** As `load`, with a way back to what the user had. */
  async function replace(work, text, view) {
    const before = { ...(kept(key) ?? {}), data: source?.state() };
    const had = Object.keys(before.texts ?? {}).length > 0 || (source && !source.isEmpty(before.data));
    await load(work, view);
    const same = JSON.stringify([before.texts, before.data]) === JSON.stringify([state().texts, source?.state()]);
    const putBack = async () => {
      fill(notice);
      await load(before);
      await (before.calculated ? calculate() : remember());
    };
    const undo = had && !same && linkButton("Put back what I had", putBack);
    fill(
      notice,
      (text || undo) &&
        h("p.notice", text ? h("span", text, " ") : "This has taken the place of your work in hand. ", undo),
    );
  }

  async function showExample() {
    const { story, texts, data } = calculation.example;
    await replace({ texts, data }, `Example: ${story}`);
    await calculate(true);
  }

  form.element.addEventListener("input", ({ target }) => {
    if (target.name === "title") return remember();
    const spec = [...main, ...more].find(({ name }) => name === target.name);
    if (spec?.onChoose)
      return void spec.onChoose(target.value, source).then(() => (source.read ? target.focus() : source.point()));
    const again = calculated && target.name === "distribution" && source;
    form.refresh();
    withdraw();
    if (again) calculate();
  });
  if (source) {
    source.onSubmit = () => calculate(true);
    source.listener = () => {
      if (leaving.aborted) return;
      followSource();
      withdraw();
    };
  }

  return {
    element: h("div.stack", headingOf(calculation, showExample), notice, banner, layout(source, form, main, results)),
    textsOf: fields.textsOf,
    load,
    replace,
    calculate,
    /** A subject that need not be what the form would make, such as a study's. */
    show(about, address) {
      calculated = true;
      remember(address);
      source?.fold?.();
      return results.show(() => aboutOf(about));
    },
  };
}

/** A few fields stand beside their answer. Data, grids and laws need the width, so there the answer is below. */
function layout(source, form, main, results) {
  const inputs = h("section.card.inputs.on-screen", { "aria-label": "Inputs" }, form.element);
  if (!source && !main.some(({ type, name }) => type === "grid" || name === "model_law"))
    return h("div.workbench.narrow", inputs, h("div.stack", results.element));
  const data = source && card(source.heading, source.input);
  const top = source?.findings
    ? h(
        source.evenHalves ? "div.halves" : "div.workbench",
        data,
        h("div.stack", source.findings, !source.evenHalves && inputs),
      )
    : data;
  return [h("div.stack.on-screen", top, (!source?.findings || source.evenHalves) && inputs), results.element];
}
