// Where a calculation's answer is shown, with what can be done with it.

import { askToStart } from "../runs/start.js";
import { summaryView } from "../shared/document.js";
import { fill, h } from "../shared/dom.js";
import { action, cancellable } from "../shared/widgets.js";
import { sourceOf } from "../sources/index.js";
import { answerView, documentOf } from "./answer.js";
import { onwardButton } from "./onward.js";
import { roundingQuestion } from "./rounding.js";

/** `on` has `refused`, which gives what to show of a refusal, `cancelled`, `rounding` and `save`. */
export function resultsPane(on, leaving) {
  const element = h("section.stack.results", { "aria-label": "Result", tabindex: -1 });
  const heard = h("p.heard", { role: "status" });
  let work = new AbortController();

  function withdraw(...content) {
    work.abort();
    work = new AbortController();
    heard.textContent = "";
    fill(element, content);
    return AbortSignal.any([leaving, work.signal]);
  }

  /** `prepare` gets a signal, and resolves to an `about` as in outputs.js, perhaps with a `preface`. */
  async function show(prepare) {
    const signal = withdraw(cancellable("Calculating…", on.cancelled));
    try {
      const about = await prepare(signal);
      signal.throwIfAborted();
      if (about.subject.comparison) await showMembers(about, signal);
      else await showOne(about, element, signal, about);
    } catch (refusal) {
      if (!signal.aborted) fill(element, on.refused(refusal));
    }
  }

  /** The comparison, or any one of the things compared, which can then start a run or have its own report. */
  function showMembers(whole, signal) {
    const { subjects, names } = whole.subject.comparison;
    const nameAt = (at) => names[at] || `Number ${at + 1}`;
    const member = (subject, at) => ({
      subject,
      name: nameAt(at),
      source: whole.source && `${whole.source}; ${nameAt(at)}`,
      get title() {
        return whole.titleOf?.(nameAt(at)) ?? whole.title;
      },
    });
    const place = h("div.stack");
    let picked = new AbortController();
    async function pick(about, button) {
      picked.abort();
      const wanted = AbortSignal.any([signal, (picked = new AbortController()).signal]);
      for (const other of buttons) other.ariaPressed = String(other === button);
      fill(place, cancellable("Calculating…", on.cancelled));
      await showOne(about, place, wanted, whole).catch((refusal) => wanted.aborted || fill(place, on.refused(refusal)));
    }
    const buttons = [whole, ...subjects.map(member)].map((about, at) =>
      h("button", { type: "button", onclick: ({ target }) => pick(about, target) }, at ? about.name : "Side by side"),
    );
    fill(element, h("div.row.switch.on-screen", { role: "group", "aria-label": "What to show" }, buttons), place);
    return pick(whole, buttons[0]);
  }

  /** The quick part of an answer. It has no buttons, since a report or a study must hold the whole. */
  async function showMeanwhile(about, place, signal) {
    const { subject, awaited } = about.meanwhile;
    const summary = await documentOf({ subject }, "SUMMARY", signal);
    const heading = h("h2", about.title || summary.title);
    fill(place, h("article.card.document", heading, cancellable(awaited, on.cancelled), summaryView(summary, null, about)));
  }

  async function showOne(about, place, signal, whole) {
    if (about.meanwhile) await showMeanwhile(about, place, signal);
    const summary = await documentOf(about, "SUMMARY", signal);
    const { plan, rounding_step: step } = summary;
    const actions = [
      plan && h("button.primary", { type: "button", onclick: () => askToStart(plan, about.title) }, "Start a run"),
      about === whole && h("button", { type: "button", onclick: () => on.save(about, summary) }, "Save"),
      (plan || about.subject.fit) && addButton(about, summary),
      onwardButton(about, about === whole, signal),
    ];
    const preface = [about.preface?.(summary), about.tools?.(summary), step && roundingQuestion(step, on.rounding)];
    fill(place, answerView(about, summary, { actions, preface, signal }));
    heard.textContent = summary.headline;
  }

  return { element: [element, heard], withdraw, show, reveal: () => reveal(element) };
}

function addButton(about, { headline }) {
  const button = action("Add to comparison", async () => {
    const count = (await sourceOf("shortlist")).add({
      name: about.title || about.name,
      subject: about.subject,
      headline,
    });
    const link = h("a", { href: "#/compare/plans" }, `In the comparison (${count})`);
    button.replaceWith(link);
    link.focus();
  });
  return button;
}

/** Only if the answer would be out of sight. */
function reveal(element) {
  const { top } = element.getBoundingClientRect();
  if (top < 0 || top > 0.55 * innerHeight) element.scrollIntoView({ block: "start" });
}
