// The fields of a requirement, and the two requests that they make.

const stated =
  (...bases) =>
  (texts) =>
    bases.includes(texts.basis);
const either =
  (...tests) =>
  (texts) =>
    tests.some((test) => test(texts));
const designed = stated("mtbf", "reliability", "life", "fraction");
const timed = stated("mtbf", "reliability", "life");
// The hidden field `table` says what kind of table was read, since that decides which levels it needs.
const tableOf =
  (...kinds) =>
  (texts) =>
    texts.basis === "contract" && kinds.includes(texts.table || "times");
const byMtbf = either(stated("mtbf"), tableOf("times", "duration"));
const byFraction = either(stated("fraction"), tableOf("trials"));
const onClock = either(timed, tableOf("times", "duration"));
const nominal = (party) => ({
  name: `requested_${party}_risk`,
  label: `Nominal risk to the ${party}, %`,
  type: "percent",
  below: 50,
  width: "wide",
  when: stated("contract"),
  hint: "As the contract states it",
});
const needed = (name, label, type, value, when, more) => ({ name, label, type, value, when, required: true, ...more });

export const MAIN_FIELDS = [
  {
    name: "basis",
    label: "Requirement stated as",
    width: "wide",
    options: [
      ["mtbf", "MTBF or mean life"],
      ["reliability", "Reliability at a mission time"],
      ["life", "B-life"],
      ["fraction", "Fraction defective (pass/fail)"],
      ["contract", "A contract's table"],
    ],
  },
  { name: "table", label: "Kind of table", when: () => false },
  needed("acceptable_mtbf", "Acceptable MTBF", "number", "2000", byMtbf, { hint: "A good product" }),
  needed("rejectable_mtbf", "Rejectable MTBF", "number", "1000", byMtbf, { hint: "A bad product" }),
  needed("acceptable_reliability", "Acceptable R, %", "percent", "95", stated("reliability"), {
    hint: "A good product",
  }),
  needed("rejectable_reliability", "Rejectable R, %", "percent", "90", stated("reliability"), {
    hint: "A bad product",
  }),
  needed("acceptable_life", "Acceptable life", "number", "200", stated("life"), { hint: "A good product" }),
  needed("rejectable_life", "Rejectable life", "number", "100", stated("life"), { hint: "A bad product" }),
  needed("acceptable_fraction", "Acceptable, %", "percent", "1", byFraction, { hint: "A good product" }),
  needed("rejectable_fraction", "Rejectable, %", "percent", "6", byFraction, { hint: "A bad product" }),
  needed("producer_risk", "Producer's risk, %", "percent", "10", designed, { below: 50, hint: "Good, yet rejected" }),
  needed("consumer_risk", "Consumer's risk, %", "percent", "10", designed, { below: 50, hint: "Bad, yet accepted" }),
  needed("mission_time", "Mission time", "number", "100", stated("reliability"), { width: "wide" }),
  needed("life_fraction", "Failed by that life, %", "percent", "10", stated("life"), {
    width: "wide",
    hint: "10 for B10",
  }),
  needed("units", "Units on test", "whole", "10", onClock),
  { name: "time_unit", label: "Unit of time", value: "h", when: onClock },
  {
    name: "failed",
    label: "A failed unit is",
    width: "wide",
    when: either(timed, tableOf("times")),
    options: [
      ["R", "replaced (R)"],
      ["M", "repaired (M)"],
      ["U", "left out (U)"],
    ],
  },
];

export const MORE_FIELDS = [
  {
    name: "stop",
    label: "The fixed plan stops",
    width: "wide",
    when: timed,
    options: [
      ["T", "at a set time"],
      ["(r,T)", "at a set time, or on rejection"],
      ["r", "at a set number of failures"],
    ],
  },
  {
    name: "method",
    label: "Sequential boundaries",
    width: "wide",
    when: designed,
    options: [
      ["OPTIMAL", "Optimal: both risks hold"],
      ["WALD", "Wald's lines: risks may not hold"],
    ],
  },
  {
    name: "max_total_time",
    label: "Most total time of the sequential plan",
    type: "number",
    width: "wide",
    when: timed,
  },
  { name: "max_trials", label: "Most trials", type: "whole", when: stated("fraction"), hint: "Sequential plan" },
  { name: "lot_size", label: "Lot size", type: "whole", when: stated("fraction"), hint: "Single sample" },
  { name: "shape", label: "Weibull shape", type: "number", when: timed, hint: "If known; U only" },
  { name: "acceleration_factor", label: "Acceleration factor", type: "number", when: onClock },
  nominal("producer"),
  nominal("consumer"),
];

/** For each plan: its title, its method, its field in a report's Subject, and its request. */
export function designs(values) {
  const { basis, units, failed, stop, method, max_total_time, max_trials, lot_size, ...requirement } = values;
  const sequential = { requirement, method: `SEQUENTIAL_METHOD_${method}` };
  const found =
    basis === "fraction"
      ? [
          ["Single sample", "PlanAttribute", "plan_attribute", { requirement, lot_size }],
          ["Sequential plan", "PlanSequentialAttribute", "plan_sequential_attribute", { ...sequential, max_trials }],
        ]
      : [
          ["Fixed plan", "PlanFixed", "plan_fixed", { requirement, units, scheme: `N${failed}${stop}` }],
          [
            "Sequential plan",
            "PlanSequential",
            "plan_sequential",
            { ...sequential, units, scheme: failed, max_total_time },
          ],
        ];
  return found.map(([title, method, field, request]) => ({ title, method, request, subject: { [field]: request } }));
}
