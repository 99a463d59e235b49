// A demonstration solves for the one input that is left out. With none left out, the question is whether they suffice.

import { call, Refusal } from "../shared/api.js";
import { h } from "../shared/dom.js";

const WAYS = [
  ["duration", "Work out the time"],
  ["total_time", "Work out the total time"],
  ["units", "Work out the units"],
];

export async function whetherEnough({ plan_demonstration: request }, { values, change, signal }) {
  const { confidence, units, duration, total_time } = request;
  const sized = total_time || (units && (duration || values.basis === "trials"));
  if (!(confidence && sized && (request.mtbf || request.reliability))) return null;

  const without = (name) => ({ ...request, [name]: undefined });
  const solved = (name) => call("PlanningService/PlanDemonstration", without(name), signal);
  const asItIs = await solved("confidence");
  const enough = (asItIs.posterior_probability ?? asItIs.confidence) >= confidence;
  const ways = [];
  for (const [name, text] of WAYS.filter(([name]) => request[name])) {
    const other = await solved(name).catch((error) => (error instanceof Refusal ? null : Promise.reject(error)));
    const button = h("button.on-screen", { type: "button", onclick: () => change({ [name]: "" }) }, text);
    if (other && (!enough || other[name] < request[name])) ways.push(h("div.row", button, h("span", other.plan?.rule)));
  }
  const verdict = enough ? "This test is enough." : "This test is not enough.";
  const next = enough
    ? "It gives at least the confidence that you asked for."
    : "It gives less confidence than you asked for.";
  const lead = ways.length > 0 && (enough ? " A smaller one would do:" : " It would take:");
  const preface = () =>
    h(
      `div.callout.doubt.${enough ? "accept" : "reject"}`,
      { role: "group", "aria-label": "Is it enough?" },
      h("p", h("strong", verdict), ` ${next}`, lead),
      ways,
    );
  return { subject: { plan_demonstration: without("confidence") }, preface };
}
