// Products in service: their repairs, their returns and their upkeep.

import { HOURS, rows } from "./common.js";

const GROWTH = {
  advice: "Leave one of the growth rate, the test time and the target empty to have it worked out.",
  main: ["initial_mtbf", "first_phase", "growth_rate", "test_time", "target_mtbf"],
};
const PLANNED = { initial_mtbf: "48", first_phase: "500", growth_rate: "0.3", target_mtbf: "140" };
const COUNTS = [2, 0, 7, 1, 3, 9, 0, 2, 1, 5];

export const FIELD = {
  id: "field",
  name: "Repairs and field data",
  about: "Fleets, returns and availability.",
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
      fields: { warranty_length: { hint: "In the chart's periods: 24 for two years, if they are months." } },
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
      id: "counts",
      name: "Counts of failures",
      question: "Do some units fail more often than others?",
      subject: "compare_counts",
      source: "counts",
      main: [],
      example: {
        story: "Ten like machines ran for the same time.",
        data: { cells: rows(["Machine", "Failures"], ...COUNTS.map((failures, at) => [`M${at + 1}`, failures])) },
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
  ],
};
