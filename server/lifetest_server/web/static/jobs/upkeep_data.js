// The questions about upkeep whose life is fitted to the user's data, so that the answer allows for that fit's error.

import { fieldSpec, propertiesOf } from "../shared/schema.js";

export const COSTS = {
  preventive_cost: { hint: "Of a planned replacement." },
  failure_cost: { hint: "The whole cost of a replacement after a failure." },
};
export const REPAIRED = { hint: "A failed unit is repaired, and as old as it was. Otherwise it is scrapped." };
export const INTERVAL = { hint: "The time between inspections. If empty: the cheapest.", attributes: {}, type: "time" };
export const WARRANTY = { label: "Length of the warranty", required: true };

const BEARINGS = { dataset: "ball_bearings" };
const FITTED_AS = [
  ["", "One population", "All units have a life of that family."],
  ["FITTED_AS_DEFECTIVE", "A defective share", "The other units never fail."],
  ["FITTED_AS_MIXTURE", "A mixture", "Two subpopulations, such as weak and strong."],
  ["FITTED_AS_THRESHOLD", "With a threshold", "An age before which nothing fails."],
  ["FITTED_AS_ANY_THRESHOLD", "With any threshold", "It may be negative."],
];

/** The fields that say what is fitted to life data. */
export function fitFields() {
  const own = (name) => fieldSpec(name, propertiesOf("LifeModel")[name]);
  const family = own("distribution");
  const options = [["", "Weibull"], ...family.options.filter(([value]) => value && !/WEIBULL/.test(value))];
  const explained = Object.fromEntries(FITTED_AS.map(([value, , meaning]) => [value, meaning]));
  return [
    { ...family, options, hint: "Fitted to the data.", answersFor: ["models", "model"] },
    { name: "fitted_as", label: "Fitted as", options: FITTED_AS, explained },
    { ...own("known_shape"), hint: "Holds the family's shape or spread.", when: (texts) => !texts.fitted_as },
  ];
}

function fromData(sameAs, subject, main, { field = "model", left = [], fields } = {}) {
  const lawOf = (request) => [request[field]].flat()[0];
  // A law that was changed or named has fields that this form lacks.
  const isPlain = (law) => ["share", "truncated", "time_factor", "hazard_factor"].every((name) => law[name] == null);
  return {
    sameAs,
    shares: sameAs,
    subject,
    source: "life",
    advice: "Give times in the unit of the data.",
    suits: (request) => Boolean(lawOf(request)?.data) && isPlain(lawOf(request)) && !request[field][1],
    dataOf: (request) => ({ data: lawOf(request).data }),
    omit: [field, "time_unit", ...left],
    main: ["distribution", "fitted_as", ...main],
    get fields() {
      const infer = (name) => (_, request) => String(lawOf(request)[name] ?? "").replace(/.*UNSPECIFIED/, "");
      return { ...fields, ...Object.fromEntries(fitFields().map((it) => [it.name, { ...it, infer: infer(it.name) }])) };
    },
    refine({ [subject]: request }, { values: { distribution, fitted_as, known_shape }, given: { data } }) {
      const law = { distribution, fitted_as, known_shape, data };
      const whole = { ...request, [field]: field === "models" ? [law] : law, time_unit: data.time_unit };
      return { subject: { [subject]: whole } };
    },
  };
}

const BURN_IN = ["warranty", "acceleration", "cost_per_time", "cost_in_house", "cost_in_field", "repaired"];

export const FROM_DATA = [
  {
    id: "replace",
    name: "Replacement, from data",
    question: "Do my data show that replacing early pays?",
    ...fromData("maintenance", "plan_maintenance", ["preventive_cost", "failure_cost", "by_calendar"], {
      field: "models",
      fields: COSTS,
    }),
    example: {
      story: "23 ball bearings were run to failure. A planned change costs 100, and a breakdown 900.",
      data: BEARINGS,
      texts: { preventive_cost: "100", failure_cost: "900" },
    },
  },
  {
    id: "burn-in-data",
    name: "Burn-in, from data",
    question: "Do my data show that burn-in pays?",
    ...fromData("burn-in", "plan_burn_in", BURN_IN, { fields: { repaired: REPAIRED } }),
    example: {
      story:
        "Of 4,156 integrated circuits, 28 failed early. An hour of burn-in costs 0.02. " +
        "A failure costs 15 there, and 400 in the first year.",
      data: { dataset: "lfp1370" },
      texts: {
        ...{ fitted_as: "FITTED_AS_DEFECTIVE", warranty: "8760" },
        ...{ cost_per_time: "0.02", cost_in_house: "15", cost_in_field: "400" },
      },
    },
  },
  {
    id: "inspections-data",
    name: "Hidden failures, from data",
    question: "How often do my data say to inspect for hidden failures?",
    ...fromData("inspections", "plan_inspections", ["inspection_cost", "downtime_cost", "interval"], {
      left: ["rate"],
      fields: { interval: INTERVAL },
    }),
    example: {
      story: "Of 70 generator fans, 12 have failed. A check costs 150, and each hour with a fan stopped 4.",
      data: { dataset: "genfan" },
      texts: { inspection_cost: "150", downtime_cost: "4" },
    },
  },
  {
    id: "renewals-data",
    name: "Cost of a warranty, from data",
    question: "What will a warranty cost, by my data?",
    ...fromData("renewals", "analyze_renewals", ["times", "claim_cost"], { fields: { times: WARRANTY } }),
    example: {
      story: "Of 70 generator fans, 12 have failed. One is replaced free for 8,000 h, at a cost of 80.",
      data: { dataset: "genfan" },
      texts: { times: "8000", claim_cost: "80" },
    },
  },
  {
    id: "wear-stock",
    name: "Spare parts, from data",
    question: "How many spares do my life data call for?",
    ...fromData("stock", "size_stock", ["units", "period", "confidence"], { left: ["rate"] }),
    example: {
      story: "12 new bearings, like the 23 that were tested, will each run 100 million revolutions.",
      data: BEARINGS,
      texts: { units: "12", period: "100" },
    },
  },
];
