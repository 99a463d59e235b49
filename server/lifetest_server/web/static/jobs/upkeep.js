// Keeping equipment going, and what that costs.

import { COSTS, FROM_DATA, INTERVAL, REPAIRED, WARRANTY } from "./upkeep_data.js";

const WEAK = `mixture:
- {share: 0.03, distribution: exponential, mean: 200}
- {share: 0.97, distribution: exponential, mean: 500000}`;
const WEIBULL = { distribution: "DISTRIBUTION_WEIBULL", model_shape: "2", model_scale: "1000" };

export const UPKEEP = {
  id: "upkeep",
  name: "Upkeep and costs",
  about: "Replacement, burn-in, inspections, spares and crews.",
  calculations: [
    {
      id: "maintenance",
      shares: "maintenance",
      name: "Replacement",
      question: "When should a part be replaced, or how long burnt in?",
      subject: "plan_maintenance",
      main: ["distribution", "preventive_cost", "failure_cost", "by_calendar", "mission_time", "time_unit"],
      fields: {
        ...COSTS,
        distribution: { hint: "The item's life." },
        more_models: { label: "Further failure modes", columnsAre: { parameters: { hint: null } } },
      },
      example: {
        story: "A belt wears out with shape 2.5 and scale 4,000 h. A planned change costs 200, and a breakdown 3,000.",
        texts: {
          distribution: "DISTRIBUTION_WEIBULL",
          model_shape: "2.5",
          model_scale: "4000",
          preventive_cost: "200",
          failure_cost: "3000",
          time_unit: "h",
        },
      },
    },
    {
      id: "burn-in",
      shares: "burn-in",
      name: "Burn-in of least cost",
      question: "Does burn-in pay, and for how long?",
      subject: "plan_burn_in",
      main: [
        ...["distribution", "model_law", "warranty", "time_unit", "acceleration"],
        ...["cost_per_time", "cost_in_house", "cost_in_field", "repaired"],
      ],
      fields: {
        distribution: { hint: "The life in the field." },
        repaired: REPAIRED,
        warranty: { type: "time" },
      },
      example: {
        story:
          "3% of the units are weak. An hour in the oven stands for ten and costs 0.02. " +
          "A failure costs 15 there, and 400 in the first year.",
        texts: {
          ...{ model_law: WEAK, warranty: "8760", acceleration: "10", time_unit: "h" },
          ...{ cost_per_time: "0.02", cost_in_house: "15", cost_in_field: "400" },
        },
      },
    },
    {
      id: "inspections",
      shares: "inspections",
      name: "Hidden failures",
      question: "How often should I inspect for failures that stay hidden?",
      subject: "plan_inspections",
      main: ["rate", "inspection_cost", "downtime_cost", "interval", "coverage", "intervals_per_overhaul", "time_unit"],
      fields: {
        rate: { label: "Failure rate", hint: "Or give a life under “More options”." },
        interval: INTERVAL,
        distribution: { hint: "In place of the rate. A life that ages needs full coverage." },
      },
      example: {
        story: "An alarm fails unseen once in 10,000 h. A check costs 150, and each hour without the alarm 4.",
        texts: { rate: "0.0001", inspection_cost: "150", downtime_cost: "4", time_unit: "h" },
      },
    },
    {
      id: "renewals",
      shares: "renewals",
      name: "Cost of a warranty",
      question: "How many replacements will a warranty cost me?",
      subject: "analyze_renewals",
      main: ["distribution", "times", "claim_cost", "time_unit"],
      fields: { distribution: { hint: "The unit's life." }, times: WARRANTY },
      example: {
        story: "A part with shape 2 and scale 1,000 h is replaced free for 1,500 h, at a cost of 80.",
        texts: { ...WEIBULL, times: "1500", claim_cost: "80", time_unit: "h" },
      },
    },
    {
      id: "stock",
      shares: "stock",
      name: "Spare parts",
      question: "How many spare parts should I stock?",
      subject: "size_stock",
      main: ["rate", "units", "period", "confidence"],
      example: {
        story: "40 pumps each fail once in 20,000 h, and the store is refilled yearly.",
        texts: { rate: "5e-5", units: "40", period: "8760" },
      },
    },
    {
      id: "redesign",
      name: "Worth of a redesign",
      question: "How reliable should it be, and does a redesign pay?",
      subject: "assess_redesign",
      main: ["rate", "unit_cost", "service_time", "failure_cost", "exponent", "new_rate", "new_unit_cost", "time_unit"],
      fields: { new_unit_cost: { hint: "The cost of a redesigned unit." } },
      example: {
        story:
          "A unit costs 1,000, fails once in 5,000 h at a cost of 600, and serves 40,000 h. " +
          "One that fails half as often costs 1,800.",
        texts: {
          ...{ rate: "0.0002", unit_cost: "1000", service_time: "40000", failure_cost: "600" },
          ...{ exponent: "0.8", new_rate: "0.0001", new_unit_cost: "1800", time_unit: "h" },
        },
      },
    },
    {
      id: "reserve",
      name: "Time in hand",
      question: "Will the work be done in time, despite repairs?",
      subject: "analyze_time_reserve",
      main: ["work", "mtbf", "mttr", "reserve", "target", "allowed_repair", "time_unit"],
      fields: {
        mtbf: { hint: "The mean time of work between failures." },
        mttr: { required: (texts) => !texts.repair && !texts.repair_law },
        rate: { hint: "In place of the MTBF." },
        repair: { hint: "In place of the MTTR: the law of the repair time." },
      },
      example: {
        story: "A job of 100 h has 5 h in hand. The machine fails once in 100 h, and a repair takes 2 h.",
        texts: { work: "100", mtbf: "100", mttr: "2", reserve: "5", target: "99", time_unit: "h" },
      },
    },
    {
      id: "readiness",
      name: "Readiness",
      question: "How ready is the equipment, with its delays and upkeep?",
      subject: "compute_indices",
      main: ["mtbf", "mttr", "logistic_delay", "maintenance_ratio", "mission_time"],
      example: {
        story: "The MTBF is 800 h. A repair takes 5 h, after a day's wait for parts. A mission lasts 48 h.",
        texts: { mtbf: "800", mttr: "5", logistic_delay: "24", mission_time: "48" },
      },
    },
    {
      id: "crews",
      name: "Repair crews",
      question: "How many repair crews do I need?",
      subject: "analyze_queue",
      main: ["arrival_rate", "service_rate", "servers", "sources", "server_cost", "downtime_cost"],
      fields: { servers: { label: "Crews" }, sources: { label: "Machines" }, server_cost: { label: "Crew cost" } },
      example: {
        story:
          "20 machines each fail every 100 h, and a repair takes 8 h. An hour costs 60 for a crew and 150 for a stopped machine.",
        texts: { arrival_rate: "0.01", service_rate: "0.125", sources: "20", server_cost: "60", downtime_cost: "150" },
      },
    },
    ...FROM_DATA,
  ],
};
