// Products in service: their repairs, their returns and their upkeep.

import { HOURS, rows } from "./common.js";

const GROWTH = {
  advice: "Leave one of the growth rate, the test time and the target empty to have it worked out.",
  main: ["initial_mtbf", "first_phase", "growth_rate", "test_time", "target_mtbf"],
};
const PLANNED = { initial_mtbf: "48", first_phase: "500", growth_rate: "0.3", target_mtbf: "140" };

export const FIELD = {
  id: "field",
  name: "Repairs and field data",
  about: "Fleets, returns, spares and maintenance.",
  calculations: [
    {
      id: "repairs",
      name: "Repairs of a fleet",
      question: "Is my fleet failing more often as it ages?",
      subject: "analyze_repairs",
      source: "histories",
      main: ["confidence"],
      example: {
        story: "Ten machines were repaired at each failure.",
        data: { dataset: "histories/repair_histories" },
      },
    },
    {
      id: "growth",
      name: "Plan growth",
      question: "How long must I test and fix to reach an MTBF?",
      subject: "plan_growth",
      omit: ["histories", "grouped", "confidence"],
      ...GROWTH,
      main: [...GROWTH.main, "time_unit"],
      fields: { time_unit: HOURS },
      example: { story: "The MTBF is 48 h over the first 500 h, and must grow to 140 h.", texts: PLANNED },
    },
    {
      id: "growth-so-far",
      name: "Track growth",
      question: "Is my growth test on its planned curve?",
      subject: "plan_growth",
      source: "histories",
      suits: (request) => request.histories?.length || request.grouped,
      ...GROWTH,
      example: {
        story: "After 2,000 h of that programme, its failures have been counted every 500 h.",
        data: { cells: rows(["To (h)", "Failures"], [500, 12], [1000, 6], [1500, 5], [2000, 4]) },
        texts: PLANNED,
      },
    },
    {
      id: "warranty",
      name: "Warranty",
      question: "How many returns will come, and what will they cost?",
      subject: "analyze_warranty",
      source: "warranty",
      main: ["periods", "warranty_length", "cost_per_return", "future_shipments", "returns_dated"],
      example: {
        story: "Five months of sales are under a warranty of two years, and a return costs 180.",
        data: {
          cells: rows(
            ["Month", "Shipped", "Jan", "Feb", "Mar", "Apr", "May"],
            ["Jan", 1200, 2, 7, 9, 12, 8],
            ["Feb", 1350, "", 3, 8, 7, 11],
            ["Mar", 1500, "", "", 8, 21, 27],
            ["Apr", 1400, "", "", "", 3, 7],
            ["May", 1450, "", "", "", "", 2],
          ),
        },
        texts: { warranty_length: "24", cost_per_return: "180" },
      },
    },
    {
      id: "forecast",
      name: "Forecast",
      question: "How many more will fail in the next period?",
      subject: "forecast_failures",
      source: "life",
      main: ["period", "distribution", "confidence"],
      example: {
        story: "58 generator fans are still running. How many fail in the next 2,000 h?",
        data: { dataset: "genfan" },
        texts: { period: "2000" },
      },
    },
    {
      id: "subpopulation",
      name: "Weak batch",
      question: "Is there a weak batch, or a failure-free period?",
      subject: "fit_field_model",
      source: "life",
      main: ["field_model", "distribution", "confidence", "times"],
      fields: { field_model: { label: "Model" } },
      example: {
        story: "Of 4,156 integrated circuits, 28 failed early and then no more. What share is defective?",
        data: { dataset: "lfp1370" },
        texts: { field_model: "FIELD_MODEL_DEFECTIVE", times: "1000" },
      },
    },
    {
      id: "stock",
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
      id: "maintenance",
      name: "Replacement and burn-in",
      question: "When should a part be replaced, or how long burnt in?",
      subject: "plan_maintenance",
      main: ["distribution", "preventive_cost", "failure_cost", "mission_time"],
      fields: {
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
        },
      },
    },
    {
      id: "availability",
      name: "Observed availability",
      question: "What availability do my records show?",
      subject: "estimate_availability",
      main: ["mtbf", "mttr", "failures", "confidence"],
      example: {
        story: "Over 14 failures, a line ran for 420 h between them and took 6 h to repair.",
        texts: { mtbf: "420", mttr: "6", failures: "14" },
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
  ],
};
