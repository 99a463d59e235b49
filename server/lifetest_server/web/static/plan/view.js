// The Plan page: a requirement in, a fixed and a sequential plan out. Its address holds the whole requirement.

import { askToStart } from "../runs/start.js";
import { call } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { Form } from "../shared/form.js";
import { chart, csvButton, reportButton } from "../shared/outputs.js";
import { card, problem, progress } from "../shared/widgets.js";
import { contractDesign, contractReader, tableKind } from "./contract.js";
import { boundaryTable, describePlan, excessWarning } from "./describe.js";
import { designs, MAIN_FIELDS, MORE_FIELDS } from "./requirement.js";

const NAME_FIELD = {
  name: "name",
  label: "Product or contract",
  width: "wide",
  hint: "Names the run and heads the report",
  attributes: { maxlength: 200 },
};

export function planView() {
  const results = h("div.stack");
  const form = new Form((values) => void calculate(values));
  const more = h("details", h("summary", "More options"), form.fields(MORE_FIELDS));
  form.lay(h("h1", "Plan a test"), form.fields([...MAIN_FIELDS, NAME_FIELD]), more);
  // The table has a form of its own, which stands between this one and its button.
  const button = form.button("Calculate plans");
  button.setAttribute("form", (form.element.id = "requirement"));
  const [source, reading] = [h("div.stack"), h("div.stack")];
  const contract = contractReader((read) => {
    table = read?.plan;
    if (table?.time_unit) form.control("time_unit").value = table.time_unit;
    withdraw();
  });
  const byContract = () => form.texts().basis === "contract";
  const query = () => new URLSearchParams(form.texts()).toString();
  const name = () => form.texts().name;
  let work = null;
  let opened = false;
  // The contract's table, once it is read and no doubt is left.
  let table = null;

  function withdraw() {
    work?.abort();
    if (table) form.control("table").value = tableKind(table);
    form.refresh();
    // Taken off the page and not just hidden, so that it catches no dropped file.
    if (byContract() !== source.hasChildNodes()) {
      fill(source, byContract() && [h("h2", "The contract's table"), contract.form.element]);
      fill(reading, byContract() && contract.element);
    }
    button.textContent = byContract() ? "Calculate its risks" : "Calculate plans";
    const next = byContract()
      ? "Give the levels that the contract names, and choose “Calculate its risks”."
      : "Choose “Calculate plans” to see the plans for these inputs.";
    fill(results, (table || !byContract()) && h("p.empty", next));
  }

  function remember() {
    history.replaceState(null, "", `#/plan?${query()}`);
  }

  async function calculate({ name: _, ...values }) {
    withdraw();
    remember();
    const { signal } = (work = new AbortController());
    if (byContract() && !table) return contract.point();
    if (byContract()) contract.fold();
    fill(results, progress(byContract() ? "Calculating…" : "Designing the plans…"));
    const wanted = byContract() ? [contractDesign(table, values)] : designs(values);
    const outcomes = await Promise.all(wanted.map((design) => designed(design, signal)));
    if (signal.aborted) return;
    const refused = outcomes.filter((outcome) => outcome.refusal).map((outcome) => outcome.refusal);
    if (refused.length < outcomes.length) fill(results, comparison(outcomes, name, signal));
    else fill(results, h("p.empty", "There is no plan for these inputs. The form says why."));
    const shown =
      refused.find((refusal) => form.fieldOf(refusal)) ?? (refused.length === outcomes.length && refused[0]);
    if (shown) form.showError(shown);
  }

  // The name changes no number, so the plans stay.
  form.element.addEventListener("input", (event) => event.target.name === "name" || withdraw());
  form.control("name").addEventListener("change", remember);
  return {
    element: h("div.workbench", h("div.card", form.element, source, button), h("div.stack", reading, results)),
    open(parameters) {
      if (opened && (!parameters.size || parameters.toString() === query())) return remember();
      opened = true;
      form.setTexts(Object.fromEntries(parameters));
      more.open = MORE_FIELDS.some(
        (spec) => (parameters.get(spec.name) || spec.options?.[0][0]) !== spec.options?.[0][0],
      );
      withdraw();
      if (!byContract()) form.element.requestSubmit();
    },
  };
}

async function designed(design, signal) {
  try {
    return { ...design, ...(await call(`PlanningService/${design.method}`, design.request, signal)) };
  } catch (refusal) {
    return { ...design, refusal };
  }
}

function comparison(outcomes, name, signal) {
  const subjects = outcomes.filter(({ plan }) => plan).map(({ plan }) => ({ evaluate_plan: { plan } }));
  const { plan, subject } = outcomes.findLast((outcome) => outcome.plan);
  const drawn = (kind, shown) => h("div.card", chart(shown, kind, signal));
  const limits =
    plan.boundaries.length > 0 &&
    card("Sequential boundaries", boundaryTable(plan), h("div.row", csvButton("Save as CSV", subject, "BOUNDARIES")));
  return [
    h(
      outcomes.length > 1 ? "div.pair" : "div.stack",
      outcomes.map((outcome) => planCard(outcome, name)),
    ),
    h("div.pair", drawn("OPERATING_CHARACTERISTIC", subjects), drawn("EXPECTED_TIME", subjects)),
    h("div.lead-pair", drawn("BOUNDARIES", subjects.slice(-1)), limits),
  ];
}

function planCard({ title, subject, plan, refusal }, name) {
  if (refusal) return card(title, problem(refusal));
  const actions = [
    h("button.primary", { type: "button", onclick: () => askToStart(plan, name()) }, "Start a run"),
    reportButton(subject, title.toLowerCase(), () => ({ title: name() })),
    csvButton("Curve as CSV", subject, "OPERATING_CHARACTERISTIC"),
  ];
  return card(title, excessWarning(plan), describePlan(plan), h("div.row.at-foot", actions));
}
